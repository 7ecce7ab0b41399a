/* The files of a commit or of the working tree. */
#pragma once

#include "git/diff.h"

struct tree_file {
    const char *path;
    const char *id; /* NULL for a file that differs from the index, until worktree_hash() */
    unsigned mode;
};

struct tree {
    const struct repo *repo;
    const char *commit;             /* NULL for the working tree */
    VECTOR(struct tree_file) files; /* sorted by path */
};

struct tree_file *tree_find(const struct tree *tree, const char *path);
void tree_sort(struct tree *tree);
