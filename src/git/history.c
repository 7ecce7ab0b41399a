#include "git/history.h"

#include "base/file.h"
#include "base/path.h"

#include <stdlib.h>

static const char FETCH_MORE[] = "fetch more history, as with 'git fetch --unshallow' or 'fetch-depth: 0'";

/* Given a tag and a branch of one name, git warns and takes the tag. */
static bool is_ambiguous(const struct process *git) {
    return strstr(git->err.data, "' is ambiguous.") != NULL;
}

const char *history_resolve(const struct repo *repo, const char *revision, struct problem *problem) {
    static const char *const prefixes[] = {"", "refs/remotes/origin/"};
    for (size_t i = 0; i < COUNT(prefixes); i++) {
        struct process *git = GIT(repo, "rev-parse", "--verify", "--end-of-options",
                                  string_format("%s%s^{commit}", prefixes[i], revision));
        const char *id = git_line(git, problem);
        if (id && is_ambiguous(git)) {
            problem_set(problem, "write it in full, starting with refs/heads/, refs/remotes/ or refs/tags/",
                        "the name '%s' has several meanings", revision);
            return NULL;
        }
        if (id)
            return git_is_id(slice_of(id)) || git_garbled("rev-parse", problem) ? id : NULL;
        if (git->outcome != PROCESS_EXITED || !strstr(git->err.data, "Needed a single revision"))
            return NULL;
    }
    problem_set(problem, "check the name, or fetch that commit first", "git knows no commit '%s'", revision);
    return NULL;
}

/* One process resolves both names and finds the merge bases. Its last line shows that none was lost. */
static bool ask_fork_point(const struct repo *repo, const char *base, const char *head,
                           struct fork_point *fork, bool *shallow, struct process **git,
                           struct problem *problem) {
    *git = GIT(repo, "rev-parse", string_format("%s^{commit}...%s^{commit}", base, head),
               "--is-shallow-repository", "--");
    if (!git_run(*git, problem) || is_ambiguous(*git))
        return false;
    string_list lines = {0};
    strings_split(&lines, (*git)->out.data, "\n");
    *shallow = slice_ends(text_slice(&(*git)->out), "\ntrue\n--\n");
    if (lines.count < 4 || !(*shallow || slice_ends(text_slice(&(*git)->out), "\nfalse\n--\n")))
        return git_garbled("rev-parse", problem);
    *fork = (struct fork_point){.head = lines.items[0], .base = lines.items[1]};
    for (size_t i = 0; i < lines.count - 2; i++) {
        const char *id = lines.items[i] + (i >= 2);
        if (!git_is_id(slice_of(id)))
            return git_garbled("rev-parse", problem);
        if (i >= 2)
            PUSH(fork->merge_bases, id);
    }
    return true;
}

/* History that is cut off only beneath the merge base cannot hide a better one. */
static bool check_not_cut(const struct repo *repo, const struct fork_point *fork, struct problem *problem) {
    const char *beneath = string_format("^%s", fork->merge_bases.items[0]);
    const char *count = git_line(
        GIT(repo, "rev-list", "--max-parents=0", "--count", fork->base, fork->head, beneath, "--"), problem);
    if (!count)
        return false;
    if (string_is(count, "0") && fork->merge_bases.count == 1)
        return true;
    struct process *git = GIT(repo, "rev-list", "--max-parents=0", fork->base, fork->head, beneath, "--");
    if (!git_run(git, problem))
        return false;
    const char *folder = repo_common_folder(repo);
    struct text cuts = {0};
    bool certain =
        fork->merge_bases.count == 1 && folder && file_read(path_join(folder, "shallow"), NO_LIMIT, &cuts);
    string_list roots = {0};
    strings_split(&roots, git->out.data, "\n");
    if (roots.count != strtoul(count, NULL, 10))
        return git_garbled("rev-list", problem);
    EACH (root, roots)
        certain = certain && !strstr(cuts.data, *root);
    return certain ||
           problem_set(problem, FETCH_MORE, "the clone is too shallow to be sure of the merge base");
}

static bool is_plain_revision(const char *revision) {
    return !strchr("-^", revision[0]) && !strstr(revision, "..") && !strchr(revision, ':');
}

bool history_fork_point(const struct repo *repo, const char *base, const char *head, struct fork_point *fork,
                        struct problem *problem) {
    bool shallow = false;
    struct process *git = NULL;
    if (!is_plain_revision(base) || !is_plain_revision(head) ||
        !ask_fork_point(repo, base, head, fork, &shallow, &git, problem)) {
        *fork = (struct fork_point){.git_broken = git && git->outcome != PROCESS_EXITED};
        if (fork->git_broken)
            return false;
        const char *base_id = history_resolve(repo, base, problem);
        const char *head_id = base_id ? history_resolve(repo, head, problem) : NULL;
        if (!head_id || !ask_fork_point(repo, base_id, head_id, fork, &shallow, &git, problem))
            return false;
    }
    if (!fork->merge_bases.count)
        return problem_set(problem, shallow ? FETCH_MORE : "choose a base that shares history with the head",
                           "'%s' and '%s' have no merge base%s", git_short(base), git_short(head),
                           shallow ? " in this shallow clone" : "");
    if (shallow && !check_not_cut(repo, fork, problem))
        return false;
    *problem = (struct problem){0};
    return true;
}

static bool is_trunk(const char *name) {
    return string_is(name, "develop") || string_is(name, "main") || string_is(name, "master");
}

struct branch {
    const char *name, *id;
};

typedef VECTOR(struct branch) branch_list;

static bool list_candidates(const struct repo *repo, branch_list *candidates, struct problem *problem) {
    enum { NAME, ID, CURRENT, UPSTREAM, UPSTREAM_THERE };
    struct process *git = GIT(repo, "for-each-ref",
                              "--format=%(refname) %(objectname) -%(HEAD) %(upstream) %(upstream:remoteref)",
                              "refs/heads", "refs/remotes");
    if (!git_run(git, problem))
        return false;
    if (!git->out.length)
        return git_confirms_nothing(GIT(repo, "show-ref", "--quiet", "--heads"), "for-each-ref", problem);
    if (!slice_ends(text_slice(&git->out), "\n"))
        return git_garbled("for-each-ref", problem);
    string_list lines = {0};
    branch_list branches = {0};
    const char *upstream = NULL;
    strings_split(&lines, git->out.data, "\n");
    EACH (line, lines) {
        string_list words = {0};
        strings_split(&words, *line, " ");
        if (words.count <= CURRENT)
            return git_garbled("for-each-ref", problem);
        if (string_is(words.items[CURRENT], "-*") && words.count > UPSTREAM_THERE &&
            !string_is(words.items[UPSTREAM_THERE], words.items[NAME]))
            upstream = words.items[UPSTREAM];
        PUSH(branches, (struct branch){words.items[NAME], words.items[ID]});
    }
    const char *remotes =
        strstr(git->out.data, "refs/remotes/origin/") ? "refs/remotes/origin" : "refs/remotes";
    EACH (branch, branches) {
        const char *local = path_within("refs/heads", branch->name);
        const char *remote =
            path_within(remotes, branch->name) ? strchr(branch->name + strlen("refs/remotes/"), '/') : NULL;
        if (string_is(branch->name, upstream) || is_trunk(local) ||
            (remote && (is_trunk(remote + 1) || string_is(remote, "/HEAD"))))
            PUSH(*candidates, *branch);
    }
    return true;
}

bool history_nearest_branch(const struct repo *repo, const char *head, const char **branch,
                            struct problem *problem) {
    branch_list candidates = {0};
    if (!list_candidates(repo, &candidates, problem))
        return false;
    size_t *distances = mem_alloc(candidates.count, sizeof *distances), nearest = NO_ID;
    *branch = NULL;
    for (size_t i = 0; i < candidates.count; i++) {
        struct branch candidate = candidates.items[i];
        size_t same = 0;
        while (!string_is(candidates.items[same].id, candidate.id))
            same++;
        if (same == i) {
            const char *count = git_line(GIT(repo, "rev-list", "--count", string_format("^%s", candidate.id),
                                             "--end-of-options", head, "--"),
                                         problem);
            if (!count)
                return false;
            distances[i] = strtoul(count, NULL, 10);
        }
        bool holds_head = !distances[same] && path_within("refs/heads", candidate.name);
        if (!holds_head && distances[same] <= nearest) {
            nearest = distances[same];
            *branch = candidate.name;
        }
    }
    return true;
}
