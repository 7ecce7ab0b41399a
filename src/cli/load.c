#include "cli/load.h"

#include "base/file.h"
#include "base/path.h"
#include "report/log.h"

#include <errno.h>

enum { MAX_LINKS = 40 };

static const char *const default_names[] = {".github/test-filters.yml", ".github/test-filters.yaml"};

string_list default_config_paths(void) {
    string_list paths = {0};
    for (size_t i = 0; i < COUNT(default_names); i++)
        PUSH(paths, default_names[i]);
    return paths;
}

static void add_if_inside(string_list *paths, const struct repo *repo, const char *absolute) {
    const char *inside = string_or_null(path_within(repo->root, absolute));
    if (inside)
        PUSH(*paths, inside);
}

/* Follows a path as the system does. Adds each link on the way and then the file, where the repository holds
 * them. */
static void trace_links(const struct repo *repo, const char *path, string_list *paths) {
    const char *walked = "/";
    struct slice rest = slice_of(path_join(path_join(repo->root, repo->prefix), path)), name;
    for (size_t links = 0; links < MAX_LINKS && slice_next(&rest, '/', &name);) {
        const char *next = path_normalize(path_join(walked, slice_copy(name))),
                   *target = file_link_target(next);
        if (!target) {
            walked = next;
            continue;
        }
        add_if_inside(paths, repo, next);
        rest = slice_of(path_join(path_join(walked, target), slice_copy(rest)));
        walked = "/";
        links++;
    }
    add_if_inside(paths, repo, walked);
}

struct source *load_source(const struct repo *repo, const char *path, const char *what) {
    struct text text = {0};
    if (!file_read(path, MAX_YAML_BYTES, &text)) {
        log_error("check the path", "cannot read %s %s: %s", what, path, strerror(errno));
        return NULL;
    }
    struct source *source = NEW(struct source);
    bool piped = string_is(path, "-");
    const char *real = piped ? NULL : file_real_path(path), *inside = path_within(repo->root, path);
    *source = (struct source){piped    ? "<stdin>"
                              : inside ? inside
                                       : path,
                              real ? path_within(repo->root, real) : NULL, text_slice(&text)};
    return source;
}

static const char *find_default(const struct repo *repo) {
    for (size_t i = 0; i < COUNT(default_names); i++)
        if (file_exists(path_join(repo->root, default_names[i])))
            return path_join(repo->root, default_names[i]);
    log_error("write one, or name another with --config", "there is no config at %s",
              path_join(repo->root, default_names[0]));
    return NULL;
}

bool load_config(const struct repo *repo, const char *path, struct inputs *inputs) {
    path = path ? path : find_default(repo);
    struct source *source = path ? load_source(repo, path, "the config") : NULL;
    if (!source)
        return false;
    inputs->config_paths = default_config_paths();
    if (string_is(path, "-")) {
        PUSH(inputs->config_paths, ".github/workflows");
        PUSH(inputs->config_paths, ".github/actions");
    } else {
        trace_links(repo, path, &inputs->config_paths);
    }
    strings_sort_unique(&inputs->config_paths);
    diagnostic_list diagnostics = {0};
    inputs->config = config_read(source, &diagnostics);
    log_diagnostics(&diagnostics, false);
    return inputs->config != NULL;
}
