#include "coverage/mapping.h"

#include "base/encoding.h"
#include "base/file.h"
#include "base/path.h"

#include <ctype.h>
#include <strings.h>

/* One way to turn a report's paths into the repository's. The way that places the most files is taken to be
 * right. */
enum move { MOVE_NONE, MOVE_DROP_PREFIX, MOVE_ADD_PREFIX };

struct way {
    enum move move;
    const char *prefix;
    size_t votes, last_voter;
};

struct reading {
    size_t file, tracked, way;
};

struct ballot {
    struct mapping *mapping;
    struct map way_ids;
    VECTOR(struct way) ways;
    VECTOR(struct reading) readings; /* by file */
};

static size_t find_name(const struct map *names, size_t scope, const char *path) {
    char *name = string_lower(path_name(path));
    size_t id = map_get_in(names, scope, slice_of(name));
    mem_free(name);
    return id;
}

struct mapping mapping_new(const struct tree *tree) {
    struct mapping mapping = {.tree = tree, .files = mem_alloc(tree->files.count, sizeof *mapping.files)};
    for (size_t i = 0; i < tree->files.count; i++) {
        if (tree->files.items[i].untracked)
            continue;
        multimap_add(&mapping.names, 0, slice_of(string_lower(path_name(tree->files.items[i].path))), i);
    }
    return mapping;
}

/* With '/' between folders, and "C:" as a folder beneath "/". */
static char *as_posix(const char *raw, bool *windows) {
    bool url = string_starts(raw, "file://");
    struct text path = {0};
    *windows = *windows || strchr(raw, '\\');
    for (const char *c = raw + (url ? strlen("file://") : 0); *c; c++) {
        int escape = url ? percent_escape(c) : -1;
        if (!path.length && isalpha((unsigned char)c[0]) && c[1] == ':') {
            text_char(&path, '/');
            *windows = true;
        }
        text_char(&path, (char)(escape >= 0 ? escape : *c == '\\' ? '/' : *c));
        c += escape < 0 ? 0 : 2;
    }
    return path_normalize(text_string(&path));
}

static void vote(struct ballot *ballot, size_t file, size_t tracked, enum move move, struct slice prefix) {
    size_t id = map_add_in(&ballot->way_ids, move, prefix, ballot->ways.count);
    if (id == ballot->ways.count)
        PUSH(ballot->ways, (struct way){move, slice_copy(prefix), 0, NO_ID});
    struct way *way = &ballot->ways.items[id];
    way->votes += way->last_voter != file;
    way->last_voter = file;
    PUSH(ballot->readings, (struct reading){file, tracked, id});
}

/* The length of what stands before `end` in `path`, if that is whole folders; else NO_ID. */
static size_t prefix_before(const char *path, const char *end, bool any_case) {
    size_t length = strlen(path), tail = strlen(end);
    if (tail > length || (any_case ? strcasecmp : strcmp)(path + length - tail, end) != 0)
        return NO_ID;
    return tail == length ? 0 : path[length - tail - 1] == '/' ? length - tail : NO_ID;
}

/* The file, or the submodule that holds it. */
static const struct tree_file *find_tracked(const struct tree *tree, const char *path) {
    const struct tree_file *file = tree_find(tree, path);
    for (const char *folder = path; !file && *(folder = path_folder(folder));)
        file = (file = tree_find(tree, folder)) && file->mode == MODE_SUBMODULE ? file : NULL;
    return file && !file->untracked ? file : NULL;
}

static void vote_absolute(struct ballot *ballot, size_t file, const char *path, const id_list *namesakes,
                          bool windows) {
    const struct tree *tree = ballot->mapping->tree;
    const char *inside = path_within(tree->repo->root, path);
    const char *real = inside && tree_find(tree, inside) ? NULL : file_real_path(path);
    inside = real ? path_within(tree->repo->root, real) : inside;
    const struct tree_file *tracked = string_or_null(inside) ? find_tracked(tree, inside) : NULL;
    if (tracked)
        vote(ballot, file, (size_t)(tracked - tree->files.items), MOVE_NONE, slice_of(""));
    for (size_t i = 0; !inside && i < namesakes->count; i++) {
        size_t length = prefix_before(path, tree->files.items[namesakes->items[i]].path, windows);
        if (length != NO_ID)
            vote(ballot, file, namesakes->items[i], MOVE_DROP_PREFIX, (struct slice){path, length});
    }
}

static void vote_relative(struct ballot *ballot, size_t file, const char *path, const id_list *namesakes,
                          bool windows) {
    const struct tree *tree = ballot->mapping->tree;
    const char *end = path;
    while (string_starts(end, "../"))
        end += strlen("../");
    const struct tree_file *holder = find_tracked(tree, end);
    if (holder && holder->mode == MODE_SUBMODULE)
        vote(ballot, file, (size_t)(holder - tree->files.items), MOVE_ADD_PREFIX, slice_of(""));
    EACH (id, *namesakes) {
        size_t length = prefix_before(tree->files.items[*id].path, end, windows);
        if (length != NO_ID)
            vote(ballot, file, *id, MOVE_ADD_PREFIX, (struct slice){tree->files.items[*id].path, length});
    }
}

static void vote_path(struct ballot *ballot, size_t file, const char *path, bool windows) {
    size_t id = find_name(&ballot->mapping->names.keys, 0, path);
    const id_list *namesakes = id == NO_ID ? &(id_list){0} : &ballot->mapping->names.lists.items[id];
    (path[0] == '/' ? vote_absolute : vote_relative)(ballot, file, path, namesakes, windows);
}

static void vote_file(struct ballot *ballot, const struct report *report, size_t file, const char *raw) {
    const struct tree *tree = ballot->mapping->tree;
    bool windows = false, here = false;
    const char *path = as_posix(raw, &windows);
    size_t before = ballot->readings.count;
    for (size_t i = 0; path[0] != '/' && i < report->roots.count; i++) {
        const char *joined = path_normalize(path_join(as_posix(report->roots.items[i], &windows), path));
        here = here || (path_within(tree->repo->root, joined) && file_exists(joined));
        vote_path(ballot, file, joined, windows);
    }
    if (before == ballot->readings.count && !here)
        vote_path(ballot, file, path, windows);
    /* It may lead through a link to a folder. */
    if (before == ballot->readings.count && !here && path[0] != '/')
        vote_path(ballot, file, path_join(tree->repo->root, path), windows);
}

/* Between ways with equal votes: the longest match of an absolute path, and for a relative one the folder
 * above the report, the current folder or the root. 0 for no preference. */
static size_t preference(const struct way *way, const struct repo *repo, const char *report_folder) {
    if (way->move == MOVE_DROP_PREFIX)
        return NO_ID - strlen(way->prefix);
    const char *folder = path_normalize(way->prefix);
    return *folder && report_folder && path_within(folder, report_folder) ? 2 + strlen(folder)
           : string_is(folder, repo->prefix)                              ? 2
                                                                          : !*folder;
}

/* NO_ID if two ways are equally good. */
static size_t elect(const struct ballot *ballot, const char *report_folder) {
    const struct repo *repo = ballot->mapping->tree->repo;
    size_t best = NO_ID, votes = 0, liking = 0;
    for (size_t i = 0; i < ballot->ways.count; i++) {
        const struct way *way = &ballot->ways.items[i];
        /* A report that was made here has no other root. */
        if (way->move == MOVE_NONE ||
            (way->move == MOVE_DROP_PREFIX && map_get_in(&ballot->way_ids, MOVE_NONE, slice_of("")) != NO_ID))
            continue;
        size_t own = preference(way, repo, report_folder);
        if (way->votes == votes && own == liking) {
            best = NO_ID;
        } else if (way->votes > votes || (way->votes == votes && own > liking)) {
            best = i;
            votes = way->votes;
            liking = own;
        }
    }
    return best;
}

static void widen_only(struct mapping *mapping, size_t tracked, bool ran) {
    if (!mapping->files[tracked])
        mapping->files[tracked] = NEW(struct measured_file);
    measured_merge(mapping->files[tracked], &(struct measured_file){.ran = ran, .vague = true});
}

static void place(struct mapping *mapping, size_t tracked, struct measured_file *from, bool sure) {
    const struct tree *tree = mapping->tree;
    const struct tree_file *file = &tree->files.items[tracked];
    const char *real =
                   file->mode == MODE_LINK ? file_real_path(path_join(tree->repo->root, file->path)) : NULL,
               *inside = real ? string_or_null(path_within(tree->repo->root, real)) : NULL;
    const struct tree_file *target = inside ? find_tracked(tree, inside) : NULL;
    if (target)
        widen_only(mapping, (size_t)(target - tree->files.items), from->ran);
    if (!sure || file->mode == MODE_SUBMODULE || file->mode == MODE_LINK) {
        widen_only(mapping, tracked, from->ran);
    } else if (mapping->files[tracked]) {
        measured_merge(mapping->files[tracked], from);
        measured_release(from);
    } else {
        mapping->files[tracked] = from;
    }
}

static void add_stranger(struct mapping *mapping, struct measured_file *file) {
    struct slice name = slice_of(string_lower(path_name(as_posix(file->path, &(bool){false}))));
    PUSH(mapping->strangers, file->path);
    map_add_in(&mapping->stranger_names, false, name, 0);
    map_add_in(&mapping->stranger_names, file->ran, name, 0);
    measured_release(file);
}

bool mapping_has_stranger(const struct mapping *mapping, const char *path, bool ran) {
    return find_name(&mapping->stranger_names, ran, path) != NO_ID;
}

/* Places one file by its readings: by the chosen ways if they agree, and else by all. */
static void place_file(struct ballot *ballot, struct measured_file *file, const struct reading *readings,
                       size_t count, size_t best) {
    id_list chosen = {0};
    for (size_t i = 0; i < count; i++)
        if (readings[i].way == best || ballot->ways.items[readings[i].way].move == MOVE_NONE)
            PUSH(chosen, readings[i].tracked);
    ids_sort_unique(&chosen);
    for (size_t i = 0; i < (chosen.count ? chosen.count : count); i++)
        place(ballot->mapping, chosen.count ? chosen.items[i] : readings[i].tracked, file, chosen.count == 1);
    ballot->mapping->unsure += count && chosen.count != 1;
    mem_free(chosen.items);
}

size_t mapping_add(struct mapping *mapping, const struct report *report, const char *report_folder) {
    struct ballot ballot = {.mapping = mapping};
    for (size_t i = 0; i < report->files.count; i++) {
        const char *raw = report->files.items[i]->path;
        size_t before = ballot.readings.count;
        vote_file(&ballot, report, i, raw);
        if (before == ballot.readings.count && !utf8_valid(slice_of(raw)))
            vote_file(&ballot, report, i, decode_legacy(slice_of(raw)).data);
    }
    size_t best = elect(&ballot, report_folder), placed = 0;
    for (size_t i = 0, at = 0; i < report->files.count; i++) {
        size_t first = at;
        while (at < ballot.readings.count && ballot.readings.items[at].file == i)
            at++;
        if (at > first)
            place_file(&ballot, report->files.items[i], &ballot.readings.items[first], at - first, best);
        else
            add_stranger(mapping, report->files.items[i]);
        placed += at > first;
    }
    mem_free(ballot.readings.items);
    return placed;
}
