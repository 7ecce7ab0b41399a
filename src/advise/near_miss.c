#include "advise/near_miss.h"

#include "base/map.h"
#include "base/path.h"
#include "glob/set.h"
#include "glob/syntax.h"

#include <strings.h>

enum { MOST_PATTERNS = 300 };

/* Every file and folder, by its parent and by its name. */
struct listing {
    struct map entries, folders, names;
    VECTOR(string_list) children, namesakes;
};

static void add_entry(struct listing *listing, struct slice entry) {
    if (map_get(&listing->entries, entry) != NO_ID)
        return;
    map_intern(&listing->entries, entry);
    const char *path = slice_copy(entry), *name = path_name(path);
    size_t folder = map_intern(&listing->folders, (struct slice){path, (size_t)(name - path)});
    size_t namesake = map_intern(&listing->names, slice_of(name));
    if (folder == listing->children.count)
        PUSH(listing->children, (string_list){0});
    if (namesake == listing->namesakes.count)
        PUSH(listing->namesakes, (string_list){0});
    PUSH(listing->children.items[folder], name);
    PUSH(listing->namesakes.items[namesake], path);
}

static struct listing list_entries(const change_list *files) {
    struct listing listing = {0};
    EACH (file, *files) {
        for (const char *slash = file->path; (slash = strchr(slash, '/')); slash++)
            add_entry(&listing, (struct slice){file->path, (size_t)(slash - file->path)});
        add_entry(&listing, slice_of(file->path));
    }
    return listing;
}

/* The length of the whole segments that come before the first wildcard. */
static size_t literal_length(const char *pattern) {
    size_t length = strcspn(pattern, "*?[{(\\");
    while (length && pattern[length] && pattern[length] != '/')
        length--;
    return length - (length && pattern[length - 1] == '/');
}

/* Replaces each literal segment that does not exist with the nearest name in its folder. */
static const char *respelled(const struct listing *listing, const char *pattern) {
    struct slice rest = {pattern, literal_length(pattern)}, segment;
    const char *tail = pattern + rest.length, *path = "";
    while (slice_next(&rest, '/', &segment)) {
        const char *name = slice_copy(segment), *parent = path_join(path, "x");
        size_t folder = map_get(&listing->folders, (struct slice){parent, strlen(parent) - 1});
        if (folder == NO_ID)
            return NULL;
        if (!strings_contain(&listing->children.items[folder], name) &&
            !(name = strings_nearest(&listing->children.items[folder], name)))
            return NULL;
        path = path_join(path, name);
    }
    return *path ? string_format("%s%s", glob_quote(path), tail) : NULL;
}

static const char *moved(const struct listing *listing, const char *pattern) {
    size_t length = literal_length(pattern);
    size_t id = map_get(&listing->names, slice_of(path_name(slice_copy((struct slice){pattern, length}))));
    bool named_file = !strchr(pattern, '/') && strchr(pattern, '.');
    if (id == NO_ID || named_file || listing->namesakes.items[id].count > 1)
        return NULL;
    return string_format("%s%s", glob_quote(listing->namesakes.items[id].items[0]), pattern + length);
}

/* In the order of trust. */
enum guess { GUESS_CASE, GUESS_MOVED, GUESS_DEEPER, GUESS_SPELLING, GUESS_FOLDED, GUESS_COUNT };

struct candidate {
    const char *pattern;
    size_t id;
};

static void guess(const struct listing *listing, const char *pattern, struct glob_set **sets,
                  struct candidate *candidates) {
    pattern += string_starts(pattern, "./") ? 2 : pattern[0] == '/';
    const char *spelling = respelled(listing, pattern);
    candidates[spelling && !strcasecmp(spelling, pattern) ? GUESS_CASE : GUESS_SPELLING].pattern = spelling;
    candidates[GUESS_MOVED].pattern = moved(listing, pattern);
    candidates[GUESS_DEEPER].pattern = string_format("**/%s", pattern);
    candidates[GUESS_FOLDED].pattern = string_lower(pattern);
    for (size_t kind = 0; kind < GUESS_COUNT; kind++) {
        struct glob_size size;
        bool usable =
            candidates[kind].pattern && glob_check(candidates[kind].pattern, &size, &(struct problem){0});
        candidates[kind].id =
            usable ? glob_set_add(sets[kind == GUESS_FOLDED], candidates[kind].pattern) : NO_ID;
    }
}

/* By pattern id, a file that it matches. */
static const char **find_examples(struct glob_set *set, const change_list *files, bool folded) {
    const char **examples = mem_alloc(glob_set_count(set), sizeof *examples);
    id_list hits = {0};
    EACH (file, *files) {
        char *lower = folded ? string_lower(file->path) : NULL;
        glob_set_match(set, slice_of(lower ? lower : file->path), &hits);
        EACH (id, hits)
            examples[*id] = examples[*id] ? examples[*id] : file->path;
        mem_free(lower);
    }
    return examples;
}

string_list near_miss_fixes(const string_list *patterns, const change_list *files) {
    static const char *const remarks[] = {" Case counts.", " It seems to have moved.",
                                          " A pattern starts at the root.", ""};
    string_list fixes = {0};
    if (!patterns->count)
        return fixes;
    size_t count = patterns->count < MOST_PATTERNS ? patterns->count : MOST_PATTERNS;
    struct listing listing = list_entries(files);
    struct glob_set *sets[] = {glob_set_new(), glob_set_new()};
    struct candidate *candidates = mem_alloc(count * GUESS_COUNT, sizeof *candidates);
    for (size_t i = 0; i < count; i++)
        guess(&listing, patterns->items[i], sets, &candidates[i * GUESS_COUNT]);
    const char **examples[] = {find_examples(sets[0], files, false), find_examples(sets[1], files, true)};
    for (size_t i = 0; i < patterns->count; i++) {
        const char *fix = NULL;
        for (size_t kind = 0; i < count && kind < GUESS_COUNT && !fix; kind++) {
            struct candidate candidate = candidates[i * GUESS_COUNT + kind];
            const char *example = candidate.id == NO_ID ? NULL : examples[kind == GUESS_FOLDED][candidate.id];
            if (example)
                fix = kind == GUESS_FOLDED
                          ? string_format("case counts: in another case it would match %s", example)
                          : string_format("did you mean \"%s\"?%s", candidate.pattern, remarks[kind]);
        }
        PUSH(fixes, fix ? fix : "remove it, unless such files are still to come");
    }
    return fixes;
}
