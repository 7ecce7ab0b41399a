/* The files of a commit or of the working tree. */
#pragma once

#include "git/diff.h"

struct tree_file {
    const char *path;
    const char *id; /* NULL for a file that differs from the index, until worktree_hash(); "" for a submodule
                       with edits of its own */
    unsigned mode;
    bool untracked;
};

struct tree {
    const struct repo *repo;
    const char *commit;             /* NULL for the working tree */
    VECTOR(struct tree_file) files; /* sorted by path */
    string_list absent; /* of the working tree: its files and submodules that are not checked out */
};

/* Lists a commit's files: all of them, or with `only` the one entry at that path, which may be a folder. */
bool tree_list(const struct repo *repo, const char *commit, const char *only, struct tree *tree,
               struct problem *problem);
/* Shows each of a commit's files to `visit` as git lists it. If that fails, tree_list() may do better, or
 * says why not. */
bool tree_stream(const struct repo *repo, const char *commit,
                 void (*visit)(void *context, const struct tree_file *file), void *context);
/* Reads the output of `ls-tree -z`, which is changed in place. False if it is garbled. */
bool tree_parse(struct text *output, struct tree *tree);

struct blob {
    const struct tree_file *file;
    struct slice content; /* followed by a NUL */
};

typedef VECTOR(struct blob) blob_list;

/* Fills in each blob's content, with one git process at most (and one fetch, in a scratch repository). */
bool tree_read(const struct tree *tree, blob_list *blobs, struct problem *problem);

struct tree_file *tree_find(const struct tree *tree, const char *path);
/* The index of the first file whose path is not before `path`; and of the first beneath a folder, if it has
 * any. */
size_t tree_first_from(const struct tree *tree, const char *path);
size_t tree_first_within(const struct tree *tree, const char *folder);
void tree_sort(struct tree *tree);
