#include "cli/gather.h"

#include "cli/graph.h"
#include "cli/load.h"
#include "cli/records.h"
#include "cli/rollout.h"
#include "cli/source.h"
#include "report/log.h"
#include "report/why.h"

/* A full run needs the changes only to list them, or to tell the gate what a push alone would have run. */
static bool needs_changes(const struct options *options, const struct config *config,
                          struct situation situation) {
    return !is_full_run(config, situation) || source_is_list(options) || options->list_files ||
           options->list_dir || string_is(situation.event, "push") ||
           (source_names_head(options) && (config->layouts.count || options->keys));
}

/* Returns the tree that it read, or NULL. */
static struct tree *add_graph(struct inputs *inputs, const struct repo *repo, struct workflow_run *run,
                              struct changes *changes) {
    struct problem problem = {0};
    struct tree *tree = head_tree(repo, run, changes, &problem);
    if (tree && (!run || workflow_meet(run, changes, &problem)) &&
        graph_load(inputs, tree, changes, false, &problem))
        return tree;
    log_warning(problem.fix, "the projects cannot be read, so every projects_ output is empty: %s",
                problem.cause);
    if (!changes->problem.cause)
        *changes = changes_unknown(problem);
    return NULL;
}

bool gather(const struct options *options, struct gathered *gathered) {
    bool in_workflow = source_is_workflow(options);
    if (options->head && !options->base && !options->empty_base && !in_workflow) {
        log_error("add --base REV", "--head needs a base to compare with");
        return false;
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
    bool named_range = options->base && options->head && !string_is(options->base, "auto");
    bool on_pull_head = run && string_is(run->checked_out, run->event.pull_head);
    bool own_range = (named_range && !on_pull_head && !string_is(situation.event, "pull_request_target")) ||
                     !in_workflow || !situation.event || !config_event(situation.event);
    if (run ? !load_workflow_config(run, options->config, own_range, &inputs, &changes.problem)
            : !load_config(repo, options->config, &inputs))
        return false;
    records_load(options, repo, &inputs);
    /* Files can be matched as git lists them, unless the graph has to come from the changes first. */
    struct evaluator *evaluator = inputs.config->layouts.count ? NULL : evaluator_new(inputs);
    repo->observer = (struct change_observer){evaluator ? evaluator_foresee : NULL, evaluator};
    if (!changes.problem.cause && needs_changes(options, inputs.config, situation))
        changes = source_changes(options, repo, run);
    changes.head_checked_out =
        run ? string_is(run->checked_out, changes.head) : string_is(options->head, "HEAD");
    run = run && (in_workflow || !run->checked_out) ? run : NULL;
    struct tree *head = evaluator ? NULL : add_graph(&inputs, repo, run, &changes);
    evaluator = evaluator ? evaluator : evaluator_new(inputs);
    situation.unknown = changes.problem.cause != NULL;
    situation.may_skip = inputs.config->categories.count ? rollout_read(inputs.config) : NULL;

    records_narrow(evaluator, changes.files, &changes, false, &situation);
    *gathered = (struct gathered){repo, run, changes, situation, evaluator, head};
    return true;
}

static void warn_if_unknown(const struct decision *decision, struct problem problem) {
    if (decision->reason != REASON_UNKNOWN)
        return;
    if (!problem.cause)
        problem = (struct problem){why_decision(decision), "simplify the patterns that hold !(...)"};
    log_warning(problem.fix, "everything runs, because %s", problem.cause);
}

void gather_warn(const struct gathered *gathered, const struct decision *decision) {
    struct changes changes = gathered->changes;
    warn_if_unknown(decision, changes.problem);
    if (changes.ambiguous)
        log_warning("write the list in UTF-8, with '/' between folders and no spaces around a path",
                    "lines such as '%s' count both as written and as tidied, so more may run",
                    changes.ambiguous);
    if (!decision->config->categories.count && decision->reason != REASON_UNKNOWN)
        log_warning(changes.problem.fix, "the config could not be read, because %s", changes.problem.cause);
    for (size_t i = 0; decision->wiring->graph && i < decision->config->categories.count; i++)
        if (decision->config->categories.items[i].projects.count && !decision->wiring->chosen[i].count)
            log_warning("see 'pathscope check'", "the 'projects' of '%s' match no project",
                        decision->config->categories.items[i].name);
}

bool gather_keys(struct gathered *gathered, struct tree *tree, struct keys *keys, struct problem *problem) {
    *keys = (struct keys){.evaluator = gathered->evaluator};
    const struct changes *changes = &gathered->changes;
    if (!tree && !keys->evaluator->inputs.config->layouts.count && changes->head &&
        tree_stream(changes->repo, changes->head, keys_add, keys)) {
        keys_finish(keys);
        return true;
    }
    if (!tree && !gathered->head)
        gathered->head = head_tree(gathered->repo, gathered->run, &gathered->changes, problem);
    tree = tree ? tree : gathered->head;
    if (!tree || (!tree->commit && !worktree_hash(tree, problem)))
        return false;
    /* A key must not depend on the base, so it needs the graph of its own tree alone. */
    struct inputs inputs = gathered->evaluator->inputs;
    bool same_graph = !inputs.config->layouts.count ||
                      (tree == gathered->head && inputs.graph && !inputs.graph->has_earlier);
    if (!same_graph && !graph_load(&inputs, tree, NULL, true, problem))
        return false;
    *keys = (struct keys){.evaluator = same_graph ? gathered->evaluator : evaluator_new(inputs)};
    EACH (file, tree->files)
        keys_add(keys, file);
    keys_finish(keys);
    return true;
}
