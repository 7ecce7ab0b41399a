/* Content keys: for each category, a digest of the config and of every file that could run it. */
#pragma once

#include "decide/decide.h"

struct keys {
    const char **of; /* by category; NULL if one of its files has no id, as a submodule with edits has none */

    const struct decision *all; /* for a change to every file of the tree */
    id_list *groups;            /* by category: the groups of `all` that trigger it */
};

/* The evaluator's graph must be of this tree alone, and its files must have their ids. */
struct keys keys_of(struct evaluator *evaluator, const struct tree *tree);
/* The paths that a category's key covers. */
string_list keys_paths(const struct keys *keys, size_t category);

/* A change to each tracked file of a tree, or to each of its files. */
change_list changes_to_all(const struct tree *tree, bool with_untracked);
