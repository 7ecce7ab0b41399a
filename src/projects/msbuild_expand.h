/* Expands $(Property), @(Item) and the common functions to every value that they may have.
 * A value is text with '/' between folders, and with three marks in it. */
#pragma once

#include "git/tree.h"
#include "projects/msbuild_file.h"

#define MARK_UNKNOWN "\001" /* stands for anything */
#define MARK_ROOT "/\002"   /* the repository's root, as an absolute path */
#define MARK_GUESSED                                                                                         \
    "\003" /* stands for nothing, but the value came from a file that may not be imported                    \
            */

struct imported {
    struct msbuild_file *file;
    bool certain;
};

struct known_values {
    string_list values;
    struct footprint used;
};

/* One project, with the files that it is known to import so far. */
struct evaluation {
    const struct tree *tree;
    const char *path; /* of the project's file */
    VECTOR(struct imported) files;

    struct map known; /* names, scoped as in msbuild_file → an index of `values` */
    VECTOR(struct known_values) values;
    struct footprint used; /* the names that expansions have read, since it was last cleared */
    size_t work, depth, cuts;
    bool overflowed; /* there were too many values, and some are lost */
};

/* The values of `text`, which stands in `file`. Lists are not yet split at ';'. */
string_list msbuild_expand(struct evaluation *evaluation, const struct msbuild_file *file, const char *text);
/* Drops what was remembered, once another file is imported. */
void msbuild_forget(struct evaluation *evaluation);
/* The entries of lists that ';' separates. */
string_list msbuild_split(const string_list *values);

/* For msbuild_expand.c, from msbuild_functions.c. `name` is in lower case. */

/* The absolute folder of a file of the tree, with no slash at its end. */
const char *msbuild_folder(const char *path);
/* `value` made absolute and normal. It starts with MARK_UNKNOWN if its start is not known. */
const char *msbuild_full_path(const char *folder, const char *value);
/* The same from the project's folder. */
const char *msbuild_project_path(struct evaluation *evaluation, const char *value);
/* These return NULL for a name that they do not know. */
const char *msbuild_reserved(struct evaluation *evaluation, const struct msbuild_file *file,
                             const char *name);
const char *
msbuild_default(const char *name); /* what the SDK sets, as far as it matters: no tracked file is there */
const char *msbuild_metadata(struct evaluation *evaluation, const char *item, const char *name);
/* `name` is such as "msbuild::normalizepath", or ".trimend" with the subject as the first argument. */
const char *msbuild_call(struct evaluation *evaluation, const struct msbuild_file *file, const char *name,
                         const string_list *arguments);
