/* package.json, as npm, pnpm, Yarn and Bun write it. */
#include "base/json.h"
#include "base/path.h"
#include "projects/reader.h"

static const char *const sections[] = {"dependencies", "devDependencies", "peerDependencies",
                                       "optionalDependencies"};

struct package {
    json_t *json; /* NULL if it cannot be read */
    const char *trouble;
};

struct workspace {
    struct reading *reading;
    struct multimap names;   /* within a layout → its projects */
    manifest_list manifests; /* grows by the packages that paths lead to */
    struct map listed;
    bool inheriting; /* the dependencies being read are those of a workspace's root */
};

static bool reads(const char *path) {
    return string_is(path_name(path), "package.json");
}

static void prepare(struct reading *reading) {
    const struct tree_file *root = tree_find(reading->tree, "package.json");
    if (root)
        reading_document(reading, root);
}

static const struct package *parse(struct reading *reading, const struct manifest *manifest) {
    struct document *document = reading_document(reading, manifest->file);
    if (!document && (!reading_load(reading) || !(document = reading_document(reading, manifest->file))))
        return NEW(struct package);
    if (!document->parsed) {
        struct package *package = document->parsed = NEW(struct package);
        struct problem problem = {"it is not an object", NULL};
        json_t *json = json_read(document->content, &problem);
        *package = (struct package){json_is_object(json) ? json : NULL, problem.cause};
    }
    return document->parsed;
}

static void add_name(struct workspace *workspace, const struct manifest *manifest, const char *name) {
    multimap_add(&workspace->names, manifest->layout, slice_of(name), manifest->project);
}

static bool depend_on_name(struct workspace *workspace, const struct manifest *user, struct slice name) {
    id_list namesakes = multimap_get(&workspace->names, user->layout, name);
    EACH (used, namesakes)
        reading_depend(workspace->reading, (struct user){user->project, !workspace->inheriting}, *used);
    return namesakes.count;
}

/* A package that a path leads to is followed even if no pattern names it. False if the path leads to none. */
static bool depend_on_path(struct workspace *workspace, const struct manifest *user, const char *relative) {
    struct reading *reading = workspace->reading;
    char *slashed = slice_copy(slice_of(relative));
    for (char *c = slashed; (c = strchr(c, '\\'));)
        *c = '/';
    const char *path = path_normalize(path_join(path_folder(user->file->path), slashed));
    if (path_escapes(path))
        return false;
    const struct tree_file *file = tree_find(reading->tree, path_join(path, "package.json"));
    if (!file) {
        reading_link_path(reading, (struct user){user->project, !workspace->inheriting}, path);
        /* Within a package, it is something that the package builds, such as dist or an archive. */
        while (*path && !file)
            file = *(path = path_folder(path)) ? tree_find(reading->tree, path_join(path, "package.json"))
                                               : NULL;
        if (!file || path_within(path, user->file->path))
            return false;
    }
    size_t used = reading_project(reading, path);
    reading_depend(reading, (struct user){user->project, !workspace->inheriting}, used);
    if (map_add(&workspace->listed, slice_of(file->path), workspace->manifests.count) ==
        workspace->manifests.count)
        PUSH(workspace->manifests, (struct manifest){file, used, user->layout, false});
    return true;
}

/* The name in "name@range" or "@scope/name". */
static struct slice alias_name(const char *alias) {
    return (struct slice){alias, *alias ? 1 + strcspn(alias + 1, "@") : 0};
}

static void read_dependency(struct workspace *workspace, const struct manifest *user, const char *name,
                            const char *wanted) {
    static const char *const path_protocols[] = {"file:", "link:", "portal:"};
    const char *target = strchr(wanted, ':') ? strchr(wanted, ':') + 1 : wanted;
    bool in_workspace = string_starts(wanted, "workspace:");
    bool by_path = (in_workspace || target == wanted) && target[0] == '.';
    for (size_t i = 0; i < COUNT(path_protocols); i++)
        by_path = by_path || string_starts(wanted, path_protocols[i]);
    if (by_path) {
        if (!depend_on_path(workspace, user, target))
            depend_on_name(workspace, user, slice_of(name));
        return;
    }
    bool aliased = (in_workspace || string_starts(wanted, "npm:")) &&
                   depend_on_name(workspace, user, alias_name(target));
    if (aliased || depend_on_name(workspace, user, slice_of(name)) || !in_workspace)
        return;
    if (tree_find(workspace->reading->tree,
                  path_join(target, "package.json"))) /* Yarn counts from the root */
        depend_on_path(workspace,
                       &(struct manifest){&(struct tree_file){.path = "package.json"}, user->project,
                                          user->layout, false},
                       target);
    else if (!workspace->inheriting)
        reading_doubt(
            workspace->reading, user->project, user->file->path, 0,
            string_format("no manifest of its entry of 'projects' is the workspace package '%s'", name));
}

static void read_package(struct workspace *workspace, struct manifest manifest) {
    const struct package *package = parse(workspace->reading, &manifest);
    const char *trouble = package->json ? NULL : package->trouble, *name;
    for (size_t i = 0; package->json && i < COUNT(sections); i++) {
        json_t *section = json_object_get(package->json, sections[i]), *wanted;
        if (section && !json_is_object(section) && !json_is_null(section))
            trouble = string_format("'%s' is not an object", sections[i]);
        json_object_foreach (section, name, wanted)
            read_dependency(workspace, &manifest, name,
                            json_is_string(wanted) ? json_string_value(wanted) : "");
    }
    if (trouble)
        reading_doubt(workspace->reading, manifest.project, manifest.file->path, 0,
                      string_format("it is not a valid package.json (%s)", trouble));
}

/* What the root of a workspace depends on is installed where each of its packages can import it. */
static void inherit(struct workspace *workspace, struct manifest member) {
    struct reading *reading = workspace->reading;
    workspace->inheriting = true;
    for (const char *folder = path_folder(member.file->path); *folder;) {
        folder = path_folder(folder);
        if (!(member.file = tree_find(reading->tree, path_join(folder, "package.json"))))
            continue;
        if (json_object_get(parse(reading, &member)->json, "workspaces") ||
            tree_find(reading->tree, path_join(folder, "pnpm-workspace.yaml"))) {
            reading_link_path(reading, (struct user){member.project, false}, member.file->path);
            read_package(workspace, member);
        }
    }
    workspace->inheriting = false;
}

/* The projects that depend on a name that no manifest of their entry has. */
static id_list users_of_strangers(struct workspace *workspace, size_t layout) {
    id_list users = {0};
    EACH (manifest, workspace->manifests) {
        const json_t *json = manifest->layout == layout ? parse(workspace->reading, manifest)->json : NULL;
        const char *name;
        json_t *wanted;
        for (size_t i = 0; i < COUNT(sections); i++)
            json_object_foreach (json_object_get(json, sections[i]), name, wanted)
                if (!multimap_get(&workspace->names, layout, slice_of(name)).count)
                    PUSH(users, manifest->project);
    }
    ids_sort_unique(&users);
    return users;
}

static bool may_hold_package(const struct matcher *manifests, const char *submodule) {
    enum reach *reach = mem_alloc(glob_set_count(manifests->patterns), sizeof *reach);
    bool may = !glob_set_reach(manifests->patterns, slice_of(submodule), reach);
    EACH (rule, manifests->rules)
        may = may || (!rule->negated && reach[rule->pattern]);
    mem_free(reach);
    return may;
}

/* A package that cannot be read, or lies in a submodule, has no known name: any stranger may be it. */
static void guess_users(struct workspace *workspace, size_t layout) {
    struct reading *reading = workspace->reading;
    size_t unread = NO_ID; /* every change affects each of them, so one stands for all */
    EACH (manifest, workspace->manifests)
        if (manifest->layout == layout && !parse(reading, manifest)->json)
            unread = manifest->project;
    string_list submodules = {0};
    EACH (file, reading->tree->files)
        if (file->mode == MODE_SUBMODULE &&
            may_hold_package(&reading->graph->layouts->items[layout].manifests, file->path))
            PUSH(submodules, file->path);
    id_list users =
        unread != NO_ID || submodules.count ? users_of_strangers(workspace, layout) : (id_list){0};
    EACH (user, users) {
        if (unread != NO_ID)
            reading_depend(reading, (struct user){*user, false}, unread);
        EACH (submodule, submodules)
            reading_link_path(reading, (struct user){*user, false}, *submodule);
    }
}

static void read_packages(struct reading *reading, const manifest_list *manifests) {
    struct workspace workspace = {.reading = reading};
    EACH (manifest, *manifests) {
        map_add(&workspace.listed, slice_of(manifest->file->path), workspace.manifests.count);
        PUSH(workspace.manifests, *manifest);
        const char *name = json_string_at(parse(reading, manifest)->json, "name");
        add_name(&workspace, manifest, name ? name : path_name(path_folder(manifest->file->path)));
    }
    for (size_t i = 0; i < workspace.manifests.count; i++) {
        read_package(&workspace, workspace.manifests.items[i]);
        inherit(&workspace, workspace.manifests.items[i]);
    }
    for (size_t layout = 0; layout < reading->graph->layouts->count; layout++)
        guess_users(&workspace, layout);
}

const struct manifest_reader npm_reader = {reads, prepare, NULL, read_packages};
