#include "cli/source.h"

#include "base/file.h"
#include "changes/list.h"

#include <errno.h>

bool source_is_list(const struct options *options) {
    return options->test_files.count || options->files_from;
}

const char *source_event(const struct options *options) {
    return options->event || source_is_list(options) ? options->event : environment("GITHUB_EVENT_NAME");
}

bool source_names_head(const struct options *options) {
    return options->head || string_is(source_event(options), "pull_request_target");
}

static struct changes read_lists(const struct options *options, const char *root) {
    struct changes changes = {.label = "the paths given by --test-files"};
    string_list paths = {0};
    EACH (words, options->test_files)
        strings_split(&paths, *words, " \t\n\v\f\r");
    EACH (path, paths)
        list_add_path(&changes, root, *path);
    if (!options->files_from)
        return changes;
    struct text bytes = {0};
    if (!file_read(options->files_from, NO_LIMIT, &bytes)) {
        problem_set(&changes.problem, "check the command that should write it", "cannot read %s: %s",
                    options->files_from, strerror(errno));
        return changes_unknown(changes.problem);
    }
    changes.label = string_format(
        "the paths in %s", string_is(options->files_from, "-") ? "standard input" : options->files_from);
    list_add_file(&changes, root, &bytes);
    return changes;
}

bool source_is_workflow(const struct options *options) {
    return !source_is_list(options) &&
           (environment("GITHUB_EVENT_NAME") || string_is(environment("GITHUB_ACTIONS"), "true") ||
            (options->event && environment("GITHUB_EVENT_PATH")));
}

struct changes source_changes(const struct options *options, const struct repo *repo,
                              struct workflow_run *run) {
    if (source_is_list(options))
        return read_lists(options, repo->root);
    if (run)
        return workflow_changes(run, options->base, options->head);
    if (!options->base && options->empty_base)
        return changes_unknown((struct problem){"--base is empty, and there is no event to take a base from",
                                                "give it a branch or a commit"});
    return changes_of_range(repo, options->base, options->head);
}
