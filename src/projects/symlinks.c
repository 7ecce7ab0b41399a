/* A symbolic link brings its target into every project that holds the link, or uses a path through it. */
#include "base/path.h"
#include "projects/reader.h"

struct use {
    const struct tree_file *link;
    struct user user;
};

struct follower {
    struct reading *reading;
    struct tree links;
    VECTOR(struct use) uses;
    struct map seen;
};

void symlinks_prepare(struct reading *reading) {
    EACH (file, reading->tree->files)
        if (file->mode == MODE_LINK)
            reading_document(reading, file);
}

/* NULL if it leaves the repository. */
static const char *target_of(struct reading *reading, const struct tree_file *link) {
    const struct document *document = reading_document(reading, link);
    const char *path =
        document ? path_normalize(path_join(path_folder(link->path), document->content.data)) : NULL;
    return path && !path_escapes(path) ? path : NULL;
}

static void add_use(struct follower *follower, const struct tree_file *link, struct user user) {
    size_t count = follower->uses.count;
    if (map_add_in(&follower->seen, user.project * 2 + user.certain, slice_of(link->path), count) == count)
        PUSH(follower->uses, (struct use){link, user});
}

static void add_users(struct follower *follower, const struct tree_file *link, size_t pattern, bool certain) {
    EACH (user, follower->reading->graph->link_users.items[pattern])
        add_use(follower, link, (struct user){user->project, user->certain && certain});
}

static void find_uses(struct follower *follower, const struct tree_file *link) {
    const struct graph *graph = follower->reading->graph;
    const char *target = target_of(follower->reading, link);
    if (!target)
        return;
    for (const char *folder = path_folder(link->path); *folder; folder = path_folder(folder)) {
        size_t project = map_get(&graph->folders, slice_of(folder));
        if (project != NO_ID)
            add_use(follower, link, (struct user){project, true});
    }
    struct slice lower = slice_of(string_lower(link->path));
    id_list hits = {0};
    bool finished = glob_set_match(graph->links, lower, &hits);
    EACH (hit, hits)
        add_users(follower, link, *hit, true);
    const struct tree_file *file = tree_find(follower->reading->tree, target);
    if (finished && file && file->mode != MODE_LINK && file->mode != MODE_SUBMODULE)
        return;
    /* It may be a folder, of which a pattern uses some part. */
    enum reach *reach = mem_alloc(graph->link_users.count, sizeof *reach);
    finished = glob_set_reach(graph->links, lower, reach) && finished;
    for (size_t i = 0; i < graph->link_users.count; i++)
        if (reach[i] || !finished)
            add_users(follower, link, i, false);
    mem_free(reach);
}

static void follow(struct follower *follower, struct use use) {
    struct reading *reading = follower->reading;
    const struct tree *links = &follower->links;
    const char *target = target_of(reading, use.link);
    const char *own = reading->graph->projects.items[use.user.project].folder;
    if (!path_within(own, use.link->path))
        reading_link_path(reading, use.user, use.link->path);
    if (!target || path_within(own, target))
        return;
    reading_link_path(reading, use.user, target);
    if (!*target)
        return;
    size_t project = map_get(&reading->graph->folders, slice_of(target));
    if (project != NO_ID)
        reading_depend(reading, use.user, project);
    for (const char *path = target; *path; path = path_folder(path)) {
        const struct tree_file *next = tree_find(links, path);
        if (next)
            add_use(follower, next, (struct user){use.user.project, use.user.certain && path == target});
    }
    for (size_t i = tree_first_within(links, target);
         i < links->files.count && path_within(target, links->files.items[i].path); i++)
        add_use(follower, &links->files.items[i], use.user);
}

void symlinks_read(struct reading *reading) {
    struct follower follower = {.reading = reading};
    EACH (file, reading->tree->files)
        if (file->mode == MODE_LINK)
            PUSH(follower.links.files, *file);
    EACH (link, follower.links.files)
        find_uses(&follower, link);
    for (size_t i = 0; i < follower.uses.count; i++)
        follow(&follower, follower.uses.items[i]);
}
