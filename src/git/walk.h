/* Past commits along first parents, each with its changes, from one git process. */
#pragma once

#include "git/diff.h"

/* All of it is good only while the visitor runs. */
struct past_commit {
    const char *id, *subject;
    long long time;    /* when it was committed, in seconds since 1970 */
    change_list files; /* against its first parent; a root commit adds all of its files */
};

struct walk {
    const char *head, *base; /* ids. `base` and its ancestors are left out; it may be NULL. */
    size_t limit;            /* 0 for none */
    void (*visit)(void *context, const struct past_commit *commit); /* newest first */
    void *context;

    /* The commit at which a shallow clone ended the walk, or NULL. Its changes cannot be known, so it was not
     * visited. */
    const char *cut;
};

/* Sets `head` and `base` from "REV" or "BASE..HEAD", where an empty side is HEAD. Three dots mean the same.
 */
bool walk_resolve(const struct repo *repo, const char *range, struct walk *walk, struct problem *problem);
bool walk_run(const struct repo *repo, struct walk *walk, struct problem *problem);
/* Visits all that walk_run() has git write, `step` bytes at a time. False if it is garbled. */
bool walk_parse(struct slice output, size_t step, struct walk *walk);
