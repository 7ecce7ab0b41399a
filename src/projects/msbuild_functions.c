#include "base/path.h"
#include "projects/msbuild_expand.h"

#include <strings.h>

const char *msbuild_folder(const char *path) {
    return path_join(MARK_ROOT, path_folder(path));
}

static char *without_guess_marks(const char *value) {
    char *plain = slice_copy(slice_of(value)), *end = plain;
    for (const char *c = value; *c; c++)
        if (*c != MARK_GUESSED[0])
            *end++ = *c;
    *end = '\0';
    return plain;
}

static bool is_rooted(const char *value) {
    value += strspn(value, MARK_GUESSED);
    return value[0] == '/' || value[0] == MARK_UNKNOWN[0] || (value[0] && value[1] == ':');
}

const char *msbuild_full_path(const char *folder, const char *value) {
    const char *joined = is_rooted(value) ? value : path_join(folder, value);
    bool guessed = strchr(joined, MARK_GUESSED[0]);
    const char *path = guessed ? without_guess_marks(joined) : joined;
    /* Nothing is known of where ".." leads from an unknown folder, or from any number of them. */
    const char *vague = strstr(path, "**"), *unknown = strchr(path, MARK_UNKNOWN[0]), *rest = NULL;
    vague = unknown && (!vague || unknown < vague) ? unknown : vague;
    for (const char *up = vague; up && (up = strstr(up, "..")); up++)
        if (strchr("/" MARK_UNKNOWN, up[-1]) && (up[2] == '/' || !up[2]))
            rest = up + 2;
    path = rest ? string_format(MARK_UNKNOWN "%s", rest) : path;
    const char *normal = path_normalize(path);
    bool slash = string_ends(path, "/") && !string_ends(normal, "/");
    return guessed || slash ? string_format("%s%s%s", guessed ? MARK_GUESSED : "", normal, slash ? "/" : "")
                            : normal;
}

static const char *project_file(struct evaluation *evaluation) {
    footprint_add(&evaluation->used, NULL);
    return evaluation->path;
}

const char *msbuild_project_path(struct evaluation *evaluation, const char *value) {
    return msbuild_full_path(is_rooted(value) ? "" : msbuild_folder(project_file(evaluation)), value);
}

static const char *with_slash(const char *value) {
    return !*value || string_ends(value, "/") ? value : string_format("%s/", value);
}

static const char *extension_of(const char *path) {
    const char *dot = strrchr(path_name(path), '.');
    return dot ? dot : "";
}

static const char *stem_of(const char *path) {
    return slice_copy((struct slice){path_name(path), strlen(path_name(path)) - strlen(extension_of(path))});
}

static const char *folder_of(const char *path) {
    return strchr(path_name(path), MARK_UNKNOWN[0]) ? MARK_UNKNOWN : path_folder(path);
}

/* Parts of a file's full path, by the names that properties and metadata give them. */
static const char *path_part(const char *full, const char *part) {
    return string_is(part, "fullpath")    ? full
           : string_is(part, "directory") ? with_slash(folder_of(full))
           : string_is(part, "name")      ? stem_of(full)
           : string_is(part, "extension") ? extension_of(full)
           : !*part                       ? path_name(full)
                                          : NULL;
}

const char *msbuild_reserved(struct evaluation *evaluation, const struct msbuild_file *file,
                             const char *name) {
    static const char this_file[] = "msbuildthisfile", project[] = "msbuildproject";
    if (string_starts(name, this_file))
        return path_part(path_join(MARK_ROOT, file->path), name + strlen(this_file));
    if (string_is(name, "msbuildprojectdirectory"))
        return msbuild_folder(project_file(evaluation));
    const char *part = string_is(name, "projectdir")           ? "directory"
                       : string_is(name, "msbuildprojectfile") ? ""
                       : string_starts(name, project)          ? name + strlen(project)
                                                               : NULL;
    return part ? path_part(path_join(MARK_ROOT, project_file(evaluation)), part) : NULL;
}

const char *msbuild_default(const char *name) {
    /* How deep a configuration's folder lies is not known, nor therefore where ".." leads from it. */
    static const char *const defaults[][2] = {
        {"baseintermediateoutputpath", "obj/"},
        {"intermediateoutputpath", "obj/**/"},
        {"baseoutputpath", "bin/"},
        {"outputpath", "bin/**/"},
        {"outdir", "bin/**/"},
        {"targetdir", "bin/**/"},
        {"publishdir", "bin/**/"},
        {"msbuildbinpath", "/sdk"},
        {"msbuildtoolspath", "/sdk"},
        {"msbuildextensionspath", "/sdk/"},
        {"msbuildextensionspath32", "/sdk/"},
        {"msbuildsdkspath", "/sdk"},
        {"nugetpackageroot", "/packages/"},
    };
    for (size_t i = 0; i < COUNT(defaults); i++)
        if (string_is(defaults[i][0], name))
            return defaults[i][1];
    return NULL;
}

const char *msbuild_metadata(struct evaluation *evaluation, const char *item, const char *name) {
    if (string_is(name, "identity"))
        return item;
    if (string_is(name, "relativedir"))
        return with_slash(folder_of(item));
    const char *part = string_is(name, "filename")                                   ? "name"
                       : string_is(name, "fullpath") || string_is(name, "extension") ? name
                                                                                     : NULL;
    return part ? path_part(msbuild_project_path(evaluation, item), part) : NULL;
}

struct call {
    struct evaluation *evaluation;
    const struct msbuild_file *file;
    const char *const *arguments;
    size_t count;
};

static const char *combine(const struct call *call) {
    const char *path = "";
    for (size_t i = 0; i < call->count; i++)
        path = is_rooted(call->arguments[i]) ? call->arguments[i] : path_join(path, call->arguments[i]);
    return path;
}

static const char *normalize_path(const struct call *call) {
    return msbuild_project_path(call->evaluation, combine(call));
}

static const char *normalize_directory(const struct call *call) {
    return with_slash(normalize_path(call));
}

static bool tree_has(const struct tree *tree, const char *folder, const char *name) {
    if (tree_find(tree, path_join(folder, name)))
        return true;
    const char *inside;
    for (size_t i = tree_first_within(tree, folder);
         i < tree->files.count && (inside = path_within(folder, tree->files.items[i].path));) {
        if (!strcasecmp(inside, name))
            return true;
        /* Skips a subfolder: '0' follows '/'. */
        const char *slash = strchr(inside, '/'), *path = tree->files.items[i].path;
        i = slash ? tree_first_from(tree, string_format("%.*s0", (int)(slash - path), path)) : i + 1;
    }
    return false;
}

/* The nearest folder from `start` upwards that holds `name`; "" if none does. */
static const char *folder_above(const struct call *call, const char *start, const char *name) {
    const char *folder = msbuild_project_path(call->evaluation, start);
    if (strpbrk(folder, MARK_UNKNOWN MARK_GUESSED) || strpbrk(name, MARK_UNKNOWN MARK_GUESSED))
        return MARK_UNKNOWN;
    for (folder = path_normalize(folder); path_within(MARK_ROOT, folder); folder = path_folder(folder))
        if (tree_has(call->evaluation->tree, path_within(MARK_ROOT, folder), name))
            return folder;
    return MARK_UNKNOWN; /* the change may have deleted it */
}

static const char *directory_of_file_above(const struct call *call) {
    return folder_above(call, call->arguments[0], call->arguments[1]);
}

static const char *path_of_file_above(const struct call *call) {
    return path_join(folder_above(call,
                                  call->count > 1 ? call->arguments[1] : msbuild_folder(call->file->path),
                                  call->arguments[0]),
                     call->arguments[0]);
}

static const char *value_or_default(const struct call *call) {
    return !*call->arguments[0] ? call->arguments[1] : call->arguments[0];
}

static const char *trim_end(const struct call *call) {
    struct slice text = slice_of(call->arguments[0]);
    for (size_t i = 1; i < call->count; i++)
        while (text.length && text.data[text.length - 1] != MARK_UNKNOWN[0] &&
               strchr(call->arguments[i], text.data[text.length - 1]))
            text.length--;
    return slice_copy(text);
}

static const char *replace(const struct call *call) {
    const char *rest = call->arguments[0], *old = call->arguments[1];
    if (!*old || strpbrk(old, MARK_UNKNOWN MARK_GUESSED) ||
        strlen(rest) * strlen(call->arguments[2]) > 1 << 20)
        return MARK_UNKNOWN;
    struct text result = {0};
    for (const char *found; (found = strstr(rest, old)); rest = found + strlen(old))
        text_format(&result, "%.*s%s", (int)(found - rest), rest, call->arguments[2]);
    text_add(&result, rest);
    return result.data;
}

static const char *unchanged(const char *value) {
    return value;
}

static const struct {
    const char *name;
    size_t fewest; /* arguments */
    const char *(*of_call)(const struct call *call);
    const char *(*of_value)(const char *value);
} functions[] = {
    {"msbuild::normalizepath", 1, normalize_path, NULL},
    {"msbuild::normalizedirectory", 1, normalize_directory, NULL},
    {"msbuild::getdirectorynameoffileabove", 2, directory_of_file_above, NULL},
    {"msbuild::getpathoffileabove", 1, path_of_file_above, NULL},
    {"msbuild::valueordefault", 2, value_or_default, NULL},
    {"msbuild::ensuretrailingslash", 1, NULL, with_slash},
    {"msbuild::escape", 1, NULL, unchanged},
    {"msbuild::unescape", 1, NULL, unchanged},
    {"system.io.path::combine", 1, combine, NULL},
    {"system.io.path::getfullpath", 1, normalize_path, NULL},
    {"system.io.path::getdirectoryname", 1, NULL, folder_of},
    {"system.io.path::getfilename", 1, NULL, path_name},
    {"system.io.path::getfilenamewithoutextension", 1, NULL, stem_of},
    {"system.string::copy", 1, NULL, unchanged},
    {".trimend", 1, trim_end, NULL},
    {".replace", 3, replace, NULL},
    /* Paths are matched without regard to case. */
    {".tolower", 1, NULL, unchanged},
    {".tolowerinvariant", 1, NULL, unchanged},
    {".toupper", 1, NULL, unchanged},
    {".toupperinvariant", 1, NULL, unchanged},
};

const char *msbuild_call(struct evaluation *evaluation, const struct msbuild_file *file, const char *name,
                         const string_list *arguments) {
    for (size_t i = 0; i < COUNT(functions); i++)
        if (string_is(functions[i].name, name) && arguments->count >= functions[i].fewest)
            return functions[i].of_value ? functions[i].of_value(arguments->items[0])
                                         : functions[i].of_call(&(struct call){
                                               evaluation, file, arguments->items, arguments->count});
    return NULL;
}
