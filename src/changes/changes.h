/* The changed files, as plain data, and the sources that they are read from. */
#pragma once

#include "git/worktree.h"

struct changes {
    change_list files;
    struct problem problem; /* if it has a cause, the changes are unknown and `files` is empty */
    const char *label;      /* what was compared, for the log */

    /* The two sides, for readers of file contents. A list of paths has neither. */
    const struct repo *repo;
    string_list bases;
    const char *head;
    struct worktree *worktree; /* instead of `head` */
};

/* From the merge bases to a named head. */
struct changes changes_of_range(const struct repo *repo, const char *base, const char *head);
/* From the merge bases to the working tree. `base` may be "auto", or NULL for the uncommitted changes. */
struct changes changes_of_worktree(const struct repo *repo, const char *base);
/* From each of `bases` straight to `head`; all are ids. */
struct changes changes_between(const struct repo *repo, string_list bases, const char *head,
                               const char *label);
struct changes changes_unknown(struct problem problem);
