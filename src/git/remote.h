/* Fetching in CI. Everything goes into a scratch repository that borrows the workspace's objects, so the
 * user's repository never becomes shallow or partial. Git fetches nothing there unless it is asked to here.
 */
#pragma once

#include "git/history.h"

struct remote_settings {
    const char *server, *repository, *token; /* each may be NULL */
    size_t id_length;
};

/* `workspace` is NULL when there is no checkout. The scratch repository is removed when the process exits. */
struct repo *remote_open(const struct repo *workspace, struct remote_settings settings,
                         struct problem *problem);

/* Whether there is any address to fetch from. */
bool remote_exists(const struct repo *scratch);
/* Whether the checkout is of another repository than the workflow's, such as a fork. */
bool remote_is_foreign(const struct repo *scratch);
/* The parents that a commit names, even where the clone lacks them. Fetches `depth` commits if it is missing.
 */
bool remote_commit(const struct repo *scratch, const char *id, unsigned depth, string_list *parents,
                   struct problem *problem);
/* Fetches blobs, or trees without their blobs. */
bool remote_objects(const struct repo *scratch, const string_list *ids, struct problem *problem);
/* A treeless checkout has commits without their trees. Returns whether any was missing, and came. */
bool remote_trees(const struct repo *scratch, const string_list *bases, const char *head);
/* The id that a branch, a tag or a full ref has on the remote now, or NULL. */
const char *remote_resolve(const struct repo *scratch, const char *name, struct problem *problem);
/* As history_fork_point(), deepening in bounded steps. Both are ids, perhaps with a suffix such as "~1". */
bool remote_fork_point(const struct repo *scratch, const char *base, const char *head,
                       struct fork_point *fork, struct problem *problem);
