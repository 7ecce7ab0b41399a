#include "base/file.h"
#include "cli/commands.h"
#include "cli/load.h"
#include "cli/rollout.h"
#include "cli/source.h"
#include "report/document.h"
#include "report/log.h"
#include "report/story.h"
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
                   const struct changes *changes) {
    output_list outputs = outputs_of(decision);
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

int command_decide(const struct options *options) {
    if (options->head && !options->base && !options->empty_base && !environment("GITHUB_EVENT_NAME")) {
        log_error("add --base REV", "--head needs a base to compare with");
        return EXIT_USAGE;
    }
    const struct repo *repo = repo_discover();
    struct inputs inputs = {0};
    if (!load_config(repo, options->config, &inputs))
        return EXIT_USAGE;
    struct situation situation = {.event = source_event(options),
                                  .forced = options->all,
                                  .audit = options->audit,
                                  .may_skip = rollout_read(inputs.config)};
    struct changes changes = {0};
    if (!is_full_run(inputs.config, situation) || source_is_list(options))
        changes = source_changes(options, repo);
    situation.unknown = changes.problem.cause != NULL;

    const struct decision *decision = decide(evaluator_new(inputs), changes.files, situation);
    story_log(decision, changes.label);
    warn_if_unknown(decision, changes.problem);
    return publish(options, decision, &changes);
}
