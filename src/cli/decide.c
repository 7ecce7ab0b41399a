#include "base/file.h"
#include "cli/commands.h"
#include "cli/graph.h"
#include "cli/load.h"
#include "cli/rollout.h"
#include "cli/source.h"
#include "report/document.h"
#include "report/lists.h"
#include "report/log.h"
#include "report/story.h"
#include "report/summary.h"
#include "report/why.h"

#include <errno.h>

static void warn_if_unknown(const struct decision *decision, struct problem problem) {
    if (decision->reason != REASON_UNKNOWN)
        return;
    if (!problem.cause)
        problem = (struct problem){why_decision(decision), "simplify the patterns that hold !(...)"};
    log_warning(problem.fix, "everything runs, because %s", problem.cause);
}

/* The runner's file comes last, so that no failure can follow a `false`. */
static int publish(const struct options *options, const struct decision *decision,
                   const struct changes *changes, output_list outputs) {
    struct problem problem = {0};
    if ((options->list_files || options->list_dir) &&
        !lists_report(decision, options->list_files, options->list_dir, &outputs, &problem)) {
        log_error(problem.fix, "%s", problem.cause);
        return EXIT_NO_RESULT;
    }
    if (!options->dry_run)
        summary_of_decision(decision, changes->label, changes->problem);
    struct slice lines = outputs_format(&outputs);
    const char *file = options->dry_run ? NULL : environment("GITHUB_OUTPUT");
    if (string_is(options->format, "json"))
        result_write(json_document(document_of(decision, changes, &outputs)));
    else if (!file)
        result_write(lines);
    if (result_error())
        return EXIT_NO_RESULT;
    if (file && !file_append(file, lines)) {
        log_error("check GITHUB_OUTPUT and the disk", "cannot write the outputs to %s: %s", file,
                  strerror(errno));
        return EXIT_NO_RESULT;
    }
    return options->strict && decision->reason == REASON_UNKNOWN ? EXIT_NO_RESULT : EXIT_DECIDED;
}

/* A full run needs the changes only to list them, or to tell the gate what a push alone would have run. */
static bool needs_changes(const struct options *options, const struct config *config,
                          struct situation situation) {
    return !is_full_run(config, situation) || source_is_list(options) || options->list_files ||
           options->list_dir || string_is(situation.event, "push") ||
           (options->head && config->layouts.count);
}

static void add_graph(struct inputs *inputs, const struct repo *repo, struct workflow_run *run,
                      struct changes *changes) {
    struct problem problem = {0};
    const struct tree *tree = head_tree(repo, run, changes, &problem);
    if (tree && graph_load(inputs, tree, changes, false, &problem))
        return;
    log_warning(problem.fix, "the projects cannot be read, so every projects_ output is empty: %s",
                problem.cause);
    if (!changes->problem.cause)
        *changes = changes_unknown(problem);
}

static void warn_of_matrices(const struct decision *decision) {
    enum { MOST_JOBS = 256 };
    for (size_t i = 0; decision->wiring->graph && i < decision->config->categories.count; i++) {
        const struct category *category = &decision->config->categories.items[i];
        size_t count = decision_projects(decision, i).count;
        if (count > MOST_JOBS)
            log_warning("split the category, or test several projects in one job",
                        "projects_%s lists %zu projects, and a matrix holds at most 256 jobs", category->name,
                        count);
        if (category->projects.count && !decision->wiring->chosen[i].count)
            log_warning("see 'pathscope check'", "the 'projects' of '%s' match no project", category->name);
    }
}

int command_decide(const struct options *options) {
    bool in_workflow = source_is_workflow(options);
    if (options->head && !options->base && !options->empty_base && !in_workflow) {
        log_error("add --base REV", "--head needs a base to compare with");
        return EXIT_USAGE;
    }
    struct repo *repo = repo_discover();
    struct situation situation = {
        .event = source_event(options), .forced = options->all, .audit = options->audit};
    /* A list of paths needs the workflow's commit too, for a config that is not checked out. */
    struct workflow_run *run = in_workflow || (source_is_list(options) && environment("GITHUB_SHA"))
                                   ? workflow_open(repo, situation.event)
                                   : NULL;
    struct inputs inputs = {0};
    struct changes changes = {0};
    bool own_range = (options->base && !string_is(situation.event, "pull_request_target")) || !in_workflow ||
                     !situation.event || !config_event(situation.event);
    if (run ? !load_workflow_config(run, options->config, own_range, &inputs, &changes.problem)
            : !load_config(repo, options->config, &inputs))
        return EXIT_USAGE;
    /* Files can be matched as git lists them, unless the graph has to come from the changes first. */
    struct evaluator *evaluator = inputs.config->layouts.count ? NULL : evaluator_new(inputs);
    repo->observer = (struct change_observer){evaluator ? evaluator_foresee : NULL, evaluator};
    if (!changes.problem.cause && needs_changes(options, inputs.config, situation))
        changes = source_changes(options, repo, run);
    if (!evaluator) {
        add_graph(&inputs, repo, run && (in_workflow || !run->checked_out) ? run : NULL, &changes);
        evaluator = evaluator_new(inputs);
    }
    situation.unknown = changes.problem.cause != NULL;
    situation.may_skip = inputs.config->categories.count ? rollout_read(inputs.config) : NULL;

    const struct decision *decision = decide(evaluator, changes.files, situation), *pushed = NULL;
    if (string_is(situation.event, "push") && !situation.unknown)
        pushed = decide(evaluator, changes.files, (struct situation){0});
    story_log(decision, changes.label);
    warn_if_unknown(decision, changes.problem);
    warn_of_matrices(decision);
    if (changes.ambiguous)
        log_warning("write the list in UTF-8, with '/' between folders and no spaces around a path",
                    "lines such as '%s' count both as written and as tidied, so more may run",
                    changes.ambiguous);
    if (!inputs.config->categories.count && decision->reason != REASON_UNKNOWN)
        log_warning(changes.problem.fix, "the config could not be read, because %s", changes.problem.cause);
    return publish(options, decision, &changes, outputs_of(decision, pushed));
}
