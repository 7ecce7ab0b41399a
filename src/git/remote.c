#include "git/remote.h"

#include "base/path.h"
#include "git/scratch.h"

#include <nettle/base64.h>

enum { ATTEMPTS = 3 };

static const unsigned deepening_steps[] = {16, 128, 1024, 8192};

struct address {
    const char *url;
    bool ids_only;          /* it may be a fork, whose branches are not ours; an id means the same anywhere */
    struct problem failure; /* once it is given up */
};

struct remote {
    struct repo connected; /* the scratch repository with the credentials, for the calls that need them */
    VECTOR(struct address) addresses;
    string_list secrets;
};

/* Takes over the checkout's credentials and proxies, and returns its origin's URL. */
static const char *inherit_settings(struct remote *remote, const struct repo *workspace) {
    struct process *git = GIT(workspace, "config", "-z", "--local", "--includes", "--get-regexp",
                              "^(http\\.|credential\\.|url\\.|core\\.sshcommand$|remote\\.origin\\.url$)");
    const char *origin = NULL;
    if (!git_run(git, &(struct problem){0}))
        return NULL;
    for (struct slice rest = text_slice(&git->out), entry, key; slice_next(&rest, '\0', &entry);) {
        slice_next(&entry, '\n', &key);
        if (slice_is(key, "remote.origin.url"))
            origin = slice_copy(entry);
        else if (key.length)
            repo_configure(&remote->connected, slice_copy(key), slice_copy(entry));
    }
    return origin && origin[0] == '.' ? path_join(workspace->root, origin) : string_or_null(origin);
}

static void use_token(struct remote *remote, const char *server, const char *token) {
    const char *login = string_format("x-access-token:%s", token);
    char *encoded = mem_alloc(BASE64_ENCODE_RAW_LENGTH(strlen(login)) + 1, 1);
    base64_encode_raw(encoded, strlen(login), (const uint8_t *)login);
    PUSH(remote->secrets, token);
    PUSH(remote->secrets, encoded);
    const char *key = string_format("http.%sextraheader", path_join(server, "."));
    repo_configure(&remote->connected, key, ""); /* drops the checkout's header: a server refuses two */
    repo_configure(&remote->connected, key, string_format("AUTHORIZATION: basic %s", encoded));
}

static bool names_repository(const char *url, const char *repository) {
    const char *lower = string_lower(url), *name = string_lower(repository);
    struct slice path = slice_of(lower);
    path.length -= slice_ends(path, "/");
    path.length -= slice_ends(path, ".git") && !string_ends(name, ".git") ? strlen(".git") : 0;
    return slice_ends(path, string_format("/%s", name)) || slice_ends(path, string_format(":%s", name));
}

struct repo *remote_open(const struct repo *workspace, struct remote_settings settings,
                         struct problem *problem) {
    struct repo *scratch = scratch_create(workspace, settings.id_length, problem);
    if (!scratch)
        return NULL;
    struct remote *remote = scratch->remote = NEW(struct remote);
    remote->connected = repo_copy(scratch);
    const char *origin = workspace ? inherit_settings(remote, workspace) : NULL;
    bool hosted = settings.server && settings.repository;
    bool foreign = origin && hosted && !names_repository(origin, settings.repository);
    if (hosted && (!origin || foreign))
        PUSH(remote->addresses, (struct address){.url = path_join(settings.server, settings.repository)});
    if (origin)
        PUSH(remote->addresses, (struct address){.url = origin, .ids_only = foreign});
    if (settings.token && settings.server && string_starts(settings.server, "http"))
        use_token(remote, settings.server, settings.token);
    /* After a redirect, git would send the header to the new address. */
    repo_configure(&remote->connected, "http.followRedirects", "false");
    repo_configure(&remote->connected, "remote.scratch.promisor", "true");
    repo_configure(&remote->connected, "remote.scratch.partialCloneFilter", "blob:none");
    repo_configure(&remote->connected, "protocol.version", "2");
    return scratch;
}

bool remote_is_foreign(const struct repo *scratch) {
    return remote_exists(scratch) && LAST(scratch->remote->addresses).ids_only;
}

bool remote_exists(const struct repo *scratch) {
    return scratch->remote->addresses.count;
}

static void hide_secrets(const struct remote *remote, char *words) {
    EACH (secret, remote->secrets)
        for (char *found = words; (found = strstr(found, *secret)); found += strlen(*secret))
            memset(found, '*', strlen(*secret));
}

static bool is_worth_retrying(const struct process *git) {
    static const char *const final[] = {"not our ref",
                                        "couldn't find remote ref",
                                        "Authentication failed",
                                        "could not read Username",
                                        "does not appear to be",
                                        "unadvertised object",
                                        "' not found"};
    for (size_t i = 0; i < COUNT(final); i++)
        if (strstr(git->err.data, final[i]))
            return false;
    return git->outcome != PROCESS_NOT_STARTED;
}

static bool try_address(const struct remote *remote, struct address *address, struct process *git,
                        struct problem *problem) {
    struct repo named = {.settings = remote->connected.settings};
    repo_configure(&named, "remote.scratch.url", address->url);
    EACH (change, named.environment)
        PUSH(git->environment, *change);
    for (int attempt = 1; !address->failure.cause; attempt++) {
        processes_run(&git, 1);
        hide_secrets(remote, text_string(&git->err));
        if (git_succeeded(git, problem))
            return true;
        if (!is_worth_retrying(git))
            return false;
        if (attempt == ATTEMPTS)
            address->failure =
                (struct problem){string_format("%s (%d tries)", problem->cause, ATTEMPTS), problem->fix};
        else
            sleep_seconds((git->silence < 15 ? git->silence / 30 : 0.5) * attempt);
    }
    *problem = address->failure;
    return false;
}

static bool ask_remote(const struct repo *scratch, struct process *git, bool by_id, struct problem *problem) {
    struct problem first = {0};
    git->silence /= 2; /* it gets several tries */
    EACH (address, scratch->remote->addresses) {
        if (address->ids_only && !by_id)
            continue;
        if (try_address(scratch->remote, address, git, problem)) {
            *problem = (struct problem){0};
            return true;
        }
        first = first.cause ? first : *problem;
    }
    *problem = first.cause ? first
                           : (struct problem){"a commit is missing and there is no remote to fetch it from",
                                              "check out with an 'origin', or with 'fetch-depth: 0'"};
    return false;
}

static struct process *prepare_fetch(const struct repo *scratch, const string_list *wanted) {
    /* Progress keeps a long fetch from looking silent. */
    struct process *git = GIT(&scratch->remote->connected, "fetch", "--progress", "--no-tags", "--no-auto-gc",
                              "--no-write-fetch-head", "--no-write-commit-graph", "--no-recurse-submodules",
                              "--filter=blob:none", "--stdin", "scratch");
    git->input = slice_of(string_format("%s\n", strings_join(wanted, "\n")));
    return git;
}

static bool fetch_commits(const struct repo *scratch, const char *const *ids, size_t count, unsigned depth,
                          struct problem *problem) {
    string_list refspecs = {0};
    for (size_t i = 0; i < count; i++) {
        const char *id = slice_copy((struct slice){ids[i], strcspn(ids[i], "~^")});
        PUSH(refspecs, string_format("+%s:refs/fetched/%s", id, id));
    }
    strings_sort_unique(&refspecs);
    struct process *git = prepare_fetch(scratch, &refspecs);
    PUSH(git->arguments, string_format("--depth=%u", depth));
    return ask_remote(scratch, git, true, problem);
}

bool remote_objects(const struct repo *scratch, const string_list *ids, struct problem *problem) {
    struct process *git = prepare_fetch(scratch, ids);
    /* A server that is told of our commits takes it that we have their blobs. */
    PUSH(git->environment, "GIT_CONFIG_PARAMETERS='fetch.negotiationAlgorithm=noop'");
    return ask_remote(scratch, git, true, problem);
}

bool remote_trees(const struct repo *scratch, const string_list *bases, const char *head) {
    struct process *git = GIT(scratch, "rev-list", "--quiet", "--no-walk", "--objects", "--filter=blob:none",
                              "--missing=print", head);
    EACH (base, *bases)
        PUSH(git->arguments, *base);
    struct problem ignored;
    string_list missing = {0};
    if (git_run(git, &ignored))
        strings_split(&missing, text_string(&git->out), "?\n");
    return missing.count && remote_objects(scratch, &missing, &ignored);
}

bool remote_commit(const struct repo *scratch, const char *id, unsigned depth, string_list *parents,
                   struct problem *problem) {
    struct process *git = GIT(scratch, "cat-file", "commit", id);
    if (!git_run(git, problem) && (git->outcome != PROCESS_EXITED ||
                                   !fetch_commits(scratch, &id, 1, depth, problem) || !git_run(git, problem)))
        return false;
    struct slice rest = text_slice(&git->out), line;
    if (!slice_starts(rest, "tree ") || !strstr(rest.data, "\nauthor "))
        return git_garbled("cat-file", problem);
    slice_next(&rest, '\n', &line);
    while (parents && slice_next(&rest, '\n', &line) && slice_starts(line, "parent ") &&
           git_is_id(slice_from(line, strlen("parent "))))
        PUSH(*parents, slice_copy(slice_from(line, strlen("parent "))));
    return true;
}

const char *remote_resolve(const struct repo *scratch, const char *name, struct problem *problem) {
    static const char *const forms[][2] = {
        {"", "^{}"}, {"", ""}, {"refs/heads/", ""}, {"refs/tags/", "^{}"}, {"refs/tags/", ""}};
    bool full = string_starts(name, "refs/");
    /* Unless it is told which kinds we want, the server lists a ref for every pull request. */
    struct process *git = full && !string_starts(name, "refs/heads/")
                              ? GIT(&scratch->remote->connected, "ls-remote", "scratch")
                              : GIT(&scratch->remote->connected, "ls-remote", "--heads",
                                    full ? "--heads" : "--tags", "scratch");
    string_list refs = {0};
    for (size_t i = full ? 0 : 2; i < (full ? 2 : COUNT(forms)); i++) {
        PUSH(refs, string_format("%s%s%s", forms[i][0], name, forms[i][1]));
        PUSH(git->arguments, LAST(refs));
    }
    if (!ask_remote(scratch, git, false, problem))
        return NULL;
    EACH (ref, refs)
        for (struct slice rest = text_slice(&git->out), line, id; slice_next(&rest, '\n', &line);)
            if (slice_next(&line, '\t', &id) && slice_is(line, *ref) && git_is_id(id) &&
                line.data[line.length] == '\n')
                return slice_copy(id);
    problem_set(problem, "check the name", "the remote has no branch or tag '%s'", name);
    return NULL;
}

bool remote_fork_point(const struct repo *scratch, const char *base, const char *head,
                       struct fork_point *fork, struct problem *problem) {
    for (size_t step = 0; !history_fork_point(scratch, base, head, fork, problem); step++) {
        if (step == COUNT(deepening_steps))
            return problem_set(problem, "merge the base into the branch, or check out with 'fetch-depth: 0'",
                               "%s, even with %u commits of each side", problem->cause,
                               deepening_steps[step - 1]);
        if (fork->git_broken ||
            !fetch_commits(scratch, (const char *[]){base, head}, 2, deepening_steps[step], problem))
            return false;
    }
    return true;
}
