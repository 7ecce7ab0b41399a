/* The changes of a GitHub Actions run, on any checkout or on none. */
#pragma once

#include "changes/changes.h"

/* What the runner says of the event. Any field may be NULL; ids are checked to be ids. */
struct event {
    const char *name, *sha;
    const char *pull_base, *pull_head;
    const char *queue_base, *queue_head;
    const char *ref, *default_branch, *before, *after;
    struct problem unread; /* why the payload could not be read */
};

struct workflow_run {
    struct event event;
    struct repo *workspace;
    const char *checked_out;    /* the id of the workspace's HEAD, or NULL with no checkout */
    struct problem unread_head; /* why it is NULL, where there is a checkout all the same */
    struct repo *scratch;       /* made on first use */
    struct problem broken;      /* why it could not be */
};

/* Reads the payload's fields into `event`. */
void event_parse(struct event *event, struct slice payload);

/* Reads the environment and the payload. From here on, git fetches nothing into the workspace. */
struct workflow_run *workflow_open(struct repo *workspace, const char *event_name);
/* The repository that holds GITHUB_SHA and its trees, or NULL. */
const struct repo *workflow_commit(struct workflow_run *run, struct problem *problem);
/* Notes in a pull request's changes the commit that they are to meet, and fetches it. */
bool workflow_meet(struct workflow_run *run, struct changes *changes, struct problem *problem);
/* The event's changes. `base` and `head` replace its own, and may be NULL. */
struct changes workflow_changes(struct workflow_run *run, const char *base, const char *head);
