#include "changes/event.h"

#include "base/file.h"
#include "base/json.h"
#include "git/remote.h"

#include <errno.h>

/* A payload writes zeros for a commit that does not exist. */
static const char *id_or_null(const char *text) {
    return text && git_is_id(slice_of(text)) && text[strspn(text, "0")] ? text : NULL;
}

void event_parse(struct event *event, struct slice payload) {
    const json_t *root = json_read(payload, &event->unread);
    if (!root)
        problem_set(&event->unread, "check GITHUB_EVENT_PATH", "the event's payload is not JSON: %s",
                    event->unread.cause);
    event->pull_base = id_or_null(json_string_at(root, "pull_request.base.sha"));
    event->pull_head = id_or_null(json_string_at(root, "pull_request.head.sha"));
    event->queue_base = json_string_at(root, "merge_group.base_ref");
    event->queue_head = id_or_null(json_string_at(root, "merge_group.head_sha"));
    event->ref = json_string_at(root, "ref");
    event->default_branch = json_string_at(root, "repository.default_branch");
    event->before = id_or_null(json_string_at(root, "before"));
    event->after = json_is_true(json_at(root, "deleted")) ? NULL : id_or_null(json_string_at(root, "after"));
}

struct workflow_run *workflow_open(struct repo *workspace, const char *event_name) {
    struct workflow_run *run = NEW(struct workflow_run);
    *run = (struct workflow_run){.event = {.name = event_name, .sha = id_or_null(environment("GITHUB_SHA"))},
                                 .workspace = workspace};
    const char *path = environment("GITHUB_EVENT_PATH");
    struct text payload = {0};
    if (path && file_read(path, NO_LIMIT, &payload))
        event_parse(&run->event, text_slice(&payload));
    else
        problem_set(&run->event.unread, "give --base, or check GITHUB_EVENT_PATH",
                    "the event's payload cannot be read: %s",
                    path ? strerror(errno) : "GITHUB_EVENT_PATH is not set");
    PUSH(workspace->environment, "GIT_NO_LAZY_FETCH=1");
    PUSH(workspace->environment, "GIT_ALLOW_PROTOCOL=none"); /* for a git too old to know the above */
    struct process *git = GIT(workspace, "rev-parse", "--verify", "HEAD");
    struct problem problem = {0};
    run->checked_out = workspace->found ? id_or_null(git_line(git, &problem)) : NULL;
    if (git->outcome != PROCESS_EXITED)
        run->broken = problem;
    if (workspace->found && !run->checked_out && !problem.cause)
        git_garbled("rev-parse", &problem);
    run->unread_head = problem;
    return run;
}

static const struct repo *scratch_of(struct workflow_run *run, struct problem *problem) {
    if (!run->scratch && !run->broken.cause) {
        const char *token = environment("PATHSCOPE_TOKEN"),
                   *any_id = run->checked_out ? run->checked_out : run->event.sha;
        struct remote_settings settings = {environment("GITHUB_SERVER_URL"), environment("GITHUB_REPOSITORY"),
                                           token ? token : environment("GITHUB_TOKEN"),
                                           any_id ? strlen(any_id) : 0};
        run->scratch = remote_open(run->checked_out ? run->workspace : NULL, settings, &run->broken);
    }
    *problem = run->broken;
    return run->scratch;
}

static bool is_pull_request(const struct event *event) {
    return event->name && string_starts(event->name, "pull_request");
}

static bool has_test_merge(const struct event *event) {
    return is_pull_request(event) && !string_is(event->name, "pull_request_target") && event->sha;
}

static bool get_own_commit(struct workflow_run *run, string_list *parents, struct problem *problem) {
    return scratch_of(run, problem) &&
           remote_commit(run->scratch, run->event.sha, has_test_merge(&run->event) ? 2 : 1, parents, problem);
}

const struct repo *workflow_commit(struct workflow_run *run, struct problem *problem) {
    return get_own_commit(run, NULL, problem) ? run->scratch : NULL;
}

bool workflow_meet(struct workflow_run *run, struct changes *changes, struct problem *problem) {
    const struct event *event = &run->event;
    if (!is_pull_request(event) || !event->sha || !changes->repo || changes->repo != run->scratch ||
        string_is(changes->worktree ? run->checked_out : changes->head, event->sha) ||
        strings_contain(&changes->bases, event->sha))
        return true;
    changes->meets = event->sha;
    changes->meets_in_tests = has_test_merge(event) && !string_is(run->checked_out, event->pull_head);
    return get_own_commit(run, NULL, problem);
}

static const char *without_remote_name(const char *name) {
    static const char *const prefixes[] = {"refs/remotes/origin/", "origin/"};
    for (size_t i = 0; i < COUNT(prefixes); i++)
        if (string_starts(name, prefixes[i]))
            return name + strlen(prefixes[i]);
    return name;
}

/* An id for a revision, perhaps with a suffix such as "~1" that needs more history. */
static const char *locate(struct workflow_run *run, const char *revision, bool is_base,
                          struct problem *problem) {
    size_t length = strcspn(revision, "~^");
    const char *name = slice_copy((struct slice){revision, length}), *id = id_or_null(name);
    if (!id && string_is(name, "HEAD") && run->unread_head.cause) {
        *problem = run->unread_head;
        return NULL;
    }
    if (!id && string_is(name, "HEAD"))
        id = run->checked_out ? run->checked_out : run->event.sha;
    /* A fork's `main` may hold the pull request's own commits. */
    bool in_fork = remote_is_foreign(run->scratch) && string_is(run->checked_out, run->event.pull_head);
    bool ask_workspace = run->checked_out && !in_fork;
    /* A workspace that is kept between runs may hold an old copy of the base, and any may hold a tag of its
     * name. */
    bool remote_first = is_base && !revision[length] && !remote_is_foreign(run->scratch);
    if (!id && ask_workspace && !remote_first)
        id = history_resolve(run->workspace, name, problem);
    if (!id)
        id = remote_resolve(run->scratch, without_remote_name(name), problem);
    if (!id && ask_workspace && remote_first)
        id = history_resolve(run->workspace, name, &(struct problem){0});
    return id ? string_format("%s%s", id, revision + length) : NULL;
}

/* Whether the checkout is the event's commit, or builds on it. Any other lacks the changes to be tested. */
static bool check_checkout(struct workflow_run *run, const char *id, struct problem *problem) {
    const char *own = run->event.pull_head ? run->event.pull_head : run->event.sha;
    bool on_target = string_is(run->event.name, "pull_request_target"); /* where GITHUB_SHA is the base */
    if (on_target && !run->event.pull_head && run->event.sha)
        return problem_set(problem, "name a head", "the payload names no head of a pull request");
    if (!own || string_is(id, own) || (string_is(id, run->event.sha) && !on_target))
        return true;
    struct fork_point fork;
    if (!remote_fork_point(run->scratch, own, id, &fork, problem))
        return false;
    return strings_contain(&fork.merge_bases, own) ||
           problem_set(problem, "check out the event's commit, or name a head",
                       "the checkout (%s) does not hold the event's commit %s", git_short(id),
                       git_short(own));
}

/* `head` is NULL for the working tree. */
static struct changes from_merge_base(struct workflow_run *run, const char *base, const char *head) {
    struct problem problem = {0};
    struct fork_point fork;
    const char *base_id = locate(run, base, true, &problem),
               *head_id = base_id ? locate(run, head ? head : "HEAD", false, &problem) : NULL;
    if (!head_id || ((!head || string_is(head, "HEAD")) && !check_checkout(run, head_id, &problem)) ||
        !remote_fork_point(run->scratch, base_id, head_id, &fork, &problem))
        return changes_unknown(problem);
    struct changes changes = changes_of_fork(run->scratch, &fork, base, head);
    if (head)
        return changes;
    changes = changes_with_worktree(changes, run->workspace);
    /* No workflow runs for nothing, or for the files that its steps left, unless it asks for just those. */
    bool wanted = changes.files.count && string_is(base, "HEAD");
    if (!wanted && strings_contain(&fork.merge_bases, fork.head) && !changes.problem.cause)
        return changes_of_fork(run->scratch, &fork, base, "HEAD");
    return changes;
}

static struct changes tree_to_tree(struct workflow_run *run, const char *before, const char *after,
                                   const char *what) {
    struct problem problem = {0};
    string_list bases = {0};
    PUSH(bases, before);
    if (!remote_commit(run->scratch, after, 1, NULL, &problem) ||
        !remote_commit(run->scratch, before, 1, NULL, &problem))
        return changes_unknown(problem);
    return changes_between(run->scratch, bases, after,
                           string_format("%s..%s (%s)", git_short(before), git_short(after), what));
}

/* A branch that the event names is taken as it is on the remote: a workspace that is kept between runs may
 * hold an old one. */
static struct changes from_branch(struct workflow_run *run, const char *ref, const char *head) {
    struct problem problem = {0};
    if (!remote_exists(run->scratch))
        return from_merge_base(run, ref, head);
    const char *id = remote_resolve(run->scratch, ref, &problem);
    return id ? from_merge_base(run, id, head) : changes_unknown(problem);
}

static struct changes lacking(const char *what) {
    struct problem problem;
    problem_set(&problem, "give a base and a head, or leave this event out of 'events'", "%s", what);
    return changes_unknown(problem);
}

static struct changes of_pull_request(struct workflow_run *run, const char *head) {
    const struct event *event = &run->event;
    string_list parents = {0};
    if (head && string_is(head, event->pull_head))
        head = NULL;
    /* The payload's base may lag by hours; the test merge's first parent is what the tests run on. */
    if (!head && has_test_merge(event) && get_own_commit(run, &parents, &(struct problem){0}) &&
        parents.count == 2 && string_is(parents.items[1], event->pull_head))
        return tree_to_tree(run, parents.items[0], event->sha, "the pull request's test merge");
    if (!event->pull_base || !event->pull_head)
        return lacking("the payload names no base and head of a pull request");
    return from_merge_base(run, event->pull_base, head ? head : event->pull_head);
}

static struct changes of_merge_group(struct workflow_run *run, const char *head) {
    const struct event *event = &run->event;
    head = head ? head : event->sha ? event->sha : event->queue_head;
    if (!event->queue_base || !head)
        return lacking("the payload names no base branch of a merge group");
    return from_branch(run, event->queue_base, head);
}

static struct changes of_push(struct workflow_run *run, const char *head) {
    const struct event *event = &run->event;
    if (!event->ref || !string_starts(event->ref, "refs/heads/") || !event->default_branch)
        return lacking("this is not a push to a branch");
    if (!event->after)
        return lacking("the push deleted its branch");
    if (!string_is(event->ref + strlen("refs/heads/"), event->default_branch))
        return from_branch(run, string_format("refs/heads/%s", event->default_branch),
                           head ? head : event->after);
    if (!event->before)
        return lacking("the push created its branch");
    return head && !string_is(head, event->after)
               ? from_merge_base(run, event->before, head)
               : tree_to_tree(run, event->before, event->after, "the push");
}

struct changes workflow_changes(struct workflow_run *run, const char *base, const char *head) {
    const struct event *event = &run->event;
    struct problem problem = {0};
    if (!scratch_of(run, &problem))
        return changes_unknown(problem);
    run->scratch->observer = run->workspace->observer;
    if (base && !string_is(base, "auto")) {
        /* On pull_request_target, the checkout and GITHUB_SHA are the base. */
        if (!head && string_is(event->name, "pull_request_target"))
            head = event->pull_head;
        return from_merge_base(run, base, head || run->checked_out ? head : "HEAD");
    }
    if (event->unread.cause)
        return changes_unknown(event->unread);
    if (is_pull_request(event))
        return of_pull_request(run, head);
    if (string_is(event->name, "merge_group"))
        return of_merge_group(run, head);
    return string_is(event->name, "push") ? of_push(run, head)
                                          : lacking("this event has no changes of its own");
}
