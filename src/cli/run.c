#include "base/digest.h"
#include "base/file.h"
#include "base/json.h"
#include "base/path.h"
#include "base/shell.h"
#include "cli/cache.h"
#include "cli/commands.h"
#include "cli/gather.h"
#include "cli/load.h"
#include "report/log.h"
#include "report/plan.h"

#include <errno.h>
#include <signal.h>
#include <sys/stat.h>

#ifdef __APPLE__
#define st_ctim st_ctimespec
#endif

struct runner {
    struct gathered gathered;
    const struct decision *decision;
    const char *cache; /* its folder; NULL when there is none, or no keys */
    bool no_cache;     /* passes are neither used nor stored, but a failure still drops one */
    struct tree *tree; /* the working tree as it is now */
    struct keys keys;  /* of that tree */
};

/* Reads the working tree again unless it is given. */
static void update_keys(struct runner *runner, struct tree *tree) {
    struct problem problem = {0};
    runner->tree = tree ? tree : NEW(struct tree);
    if (!runner->cache || ((tree || worktree_files(runner->gathered.repo, runner->tree, &problem)) &&
                           gather_keys(&runner->gathered, runner->tree, &runner->keys, &problem)))
        return;
    if (!runner->no_cache)
        log_warning(problem.fix, "the cache is not used, because %s", problem.cause);
    runner->cache = NULL;
}

/* NULL for a step whose pass cannot be stored. */
static const char *identity_of(const struct runner *runner, const struct step *step) {
    bool always = runner->decision->config->categories.items[step->category].when == WHEN_ALWAYS;
    return runner->cache && !always && runner->keys.of[step->category]
               ? step_identity(step, runner->keys.of[step->category], &runner->tree->absent)
               : NULL;
}

static void look_up(const struct runner *runner, struct step *step) {
    if (step->outcome != OUTCOME_PENDING && step->outcome != OUTCOME_CACHED)
        return;
    const char *identity = runner->no_cache ? NULL : identity_of(runner, step);
    step->outcome = identity && cache_holds(runner->cache, identity) ? OUTCOME_CACHED : OUTCOME_PENDING;
}

/* The files beneath a submodule are inputs too. */
static string_list inputs_of(const struct runner *runner, const struct step *step) {
    string_list paths = keys_paths(&runner->keys, runner->tree, step->category);
    struct process *git = GIT(runner->gathered.repo, "ls-files", "-z", "--recurse-submodules", "--");
    size_t fixed = git->arguments.count;
    EACH (path, paths)
        if (tree_find(runner->tree, *path)->mode == MODE_SUBMODULE)
            PUSH(git->arguments, *path);
    if (git->arguments.count > fixed && git_run(git, &(struct problem){0}))
        for (struct slice rest = text_slice(&git->out), path; slice_next(&rest, '\0', &path);)
            PUSH(paths, path.data);
    return paths;
}

/* Differs once any of the files is written, even if the edit is then undone. */
static const char *stamp_of(const char *root, const string_list *paths) {
    struct digest digest;
    digest_init(&digest);
    EACH (path, *paths) {
        char *full = path_join(root, *path);
        struct stat status;
        if (lstat(full, &status) || S_ISDIR(status.st_mode))
            status = (struct stat){0};
        long long facts[] = {(long long)status.st_ino, status.st_size, status.st_ctim.tv_sec,
                             status.st_ctim.tv_nsec};
        digest_add(&digest, (struct slice){(const char *)facts, sizeof facts});
        mem_free(full);
    }
    return digest_finish(&digest);
}

static const char *failure_of(const struct shell_command *command) {
    if (command->interrupted_by)
        return "interrupted";
    if (command->outcome == PROCESS_NOT_STARTED)
        return string_format("sh could not be started: %s", strerror(command->code));
    if (command->outcome == PROCESS_KILLED)
        return command->code == SIGTTIN || command->code == SIGTTOU
                   ? "it wanted the terminal, and commands get no input"
                   : string_format("killed by signal %d", command->code);
    return command->code ? string_format("exit status %d", command->code) : NULL;
}

/* Returns the signal that interrupted it, or 0. */
static int execute(const struct runner *runner, struct step *step) {
    const struct category *category = &runner->decision->config->categories.items[step->category];
    struct shell_command command = {
        .script = step->command, .folder = runner->gathered.repo->root, .arguments = step->files};
    PUSH(command.environment, string_format("PATHSCOPE_CATEGORY=%s", category->name));
    PUSH(command.environment, string_format("PATHSCOPE_PROJECTS=%s", strings_join(&step->projects, "\n")));
    PUSH(command.environment,
         string_format("PATHSCOPE_PROJECTS_JSON=%s", json_line(json_strings(&step->projects))));
    PUSH(command.environment, "PATHSCOPE_TOKEN");
    /* Git sets these for its hooks. With them, a test that makes a repository would write into the user's. */
    if (file_exists(path_join(command.folder, ".git")))
        strings_split(&command.environment, "GIT_DIR GIT_WORK_TREE GIT_INDEX_FILE GIT_COMMON_DIR GIT_PREFIX",
                      " ");
    plan_print_start(runner->decision, step);
    double started = clock_seconds();
    shell_run(&command);
    step->seconds = clock_seconds() - started;
    step->remark = failure_of(&command);
    step->outcome = step->remark ? OUTCOME_FAILED : OUTCOME_PASSED;
    if (category->slow > 0 && step->seconds > category->slow)
        log_warning("speed it up, or give it 'when: full' so that only full runs have it",
                    "'%s' is slow: it took %s, and its 'slow' is %s", category->name,
                    duration_text(step->seconds), duration_text(category->slow));
    return command.interrupted_by;
}

static int run_step(struct runner *runner, struct step *step) {
    const char *identity = identity_of(runner, step), *root = runner->gathered.repo->root;
    bool storable = identity && !runner->no_cache;
    string_list inputs = storable ? inputs_of(runner, step) : (string_list){0};
    const char *stamp = stamp_of(root, &inputs);
    int interrupted_by = execute(runner, step);
    if (interrupted_by)
        return interrupted_by;
    if (step->outcome == OUTCOME_FAILED && identity)
        cache_forget(runner->cache, identity);
    else if (step->outcome == OUTCOME_PASSED && runner->cache && !runner->no_cache &&
             !runner->keys.of[step->category])
        step->remark = "not stored, as a submodule has changes that are not committed";
    update_keys(runner, NULL);
    if (step->outcome != OUTCOME_PASSED || !storable || !runner->cache)
        return 0;
    if (!string_is(identity, identity_of(runner, step)) || !string_is(stamp, stamp_of(root, &inputs)))
        step->remark = "not stored, as its inputs changed meanwhile";
    else if (!cache_store(runner->cache, identity))
        log_warning("check the folder and the disk", "cannot store the pass in %s: %s", runner->cache,
                    strerror(errno));
    return 0;
}

static int run_steps(struct runner *runner, const step_list *steps) {
    EACH (step, *steps) {
        look_up(runner, step); /* an earlier command may have changed its files */
        if (step->outcome == OUTCOME_CACHED)
            cache_renew(runner->cache, identity_of(runner, step));
        int interrupted_by = step->outcome == OUTCOME_PENDING ? run_step(runner, step) : 0;
        if (interrupted_by)
            return interrupted_by;
    }
    return 0;
}

static struct options with_default_base(struct options options) {
    if (!options.base && !options.empty_base && !options.test_files.count && !options.files_from)
        options.base = "auto";
    return options;
}

int command_run(const struct options *options) {
    struct options defaulted = with_default_base(*options);
    struct runner runner = {.no_cache = options->no_cache};
    id_list named = {0};
    if (!gather(&defaulted, &runner.gathered) ||
        !load_category_names(runner.gathered.evaluator->inputs.config, &options->operands, &named))
        return EXIT_USAGE;
    const struct changes *changes = &runner.gathered.changes;
    runner.decision = decide(runner.gathered.evaluator, changes->files, runner.gathered.situation);
    gather_warn(&runner.gathered, runner.decision);
    if (runner.decision->config->layouts.count && !runner.decision->wiring->graph) {
        log_error("see the warning above", "the commands cannot be told which projects to test");
        return EXIT_NO_RESULT;
    }
    step_list steps = plan_steps(runner.decision, &named);
    bool work = false, failed = false;
    EACH (step, steps)
        work = work || step->outcome == OUTCOME_PENDING;
    runner.cache = work ? cache_folder(runner.gathered.repo) : NULL;
    update_keys(&runner, changes->worktree ? &changes->worktree->tree : NULL);
    EACH (step, steps)
        look_up(&runner, step);
    plan_print(runner.decision, &steps, changes->label);
    if (options->dry_run)
        return EXIT_DECIDED;

    int interrupted_by = run_steps(&runner, &steps);
    plan_print_results(runner.decision, &steps);
    /* Ending by the same signal lets a shell's loop or a hook stop too. */
    if (interrupted_by && signal(interrupted_by, SIG_DFL) != SIG_ERR)
        (void)raise(interrupted_by);
    EACH (step, steps)
        failed = failed || step->outcome == OUTCOME_FAILED;
    return failed && !options->advisory ? EXIT_FINDINGS : EXIT_DECIDED;
}
