/* Content keys: for each category, a digest of the config and of every file that could run it. */
#pragma once

#include "base/digest.h"
#include "decide/decide.h"

/* The files that share a profile. Each file is hashed once, however many categories it reaches. */
struct file_class {
    const struct profile *profile;
    struct change example;
    struct digest digest;
    bool unknown;
};

/* Set the evaluator, whose graph must be of the one tree alone, and leave the rest zero. */
struct keys {
    struct evaluator *evaluator;
    VECTOR(struct file_class) classes;
    id_list class_of; /* by profile */

    /* By category, from keys_finish(). */
    const char **of;   /* NULL if one of its files has no id, as a submodule with edits has none */
    id_list *reaching; /* the classes that trigger it */
};

/* A tree's visitor, whose context is the keys. Files must come in order, and need not stay put. */
void keys_add(void *keys, const struct tree_file *file);
void keys_finish(struct keys *keys);
/* The paths of the tree that a category's key covers. */
string_list keys_paths(const struct keys *keys, const struct tree *tree, size_t category);

/* Any change to that file. */
struct change change_to(const struct tree_file *file);
