#include "glob/index.h"

static void reach_node(struct glob_set *set, size_t id) {
    if (set->nodes.items[id].visit != set->visit) {
        set->nodes.items[id].visit = set->visit;
        PUSH(set->reached, id);
    }
}

static bool regex_matches(struct glob_set *set, struct glob_regex *regex, struct slice subject) {
    enum match match = regex ? glob_regex_match(regex, subject) : MATCH_YES;
    set->unfinished = set->unfinished || match == MATCH_UNFINISHED;
    return match == MATCH_YES;
}

static void try_edges(struct glob_set *set, size_t first, struct slice name) {
    for (size_t id = first; id && id != NO_ID; id = set->edges.items[id].next) {
        const struct edge *edge = &set->edges.items[id];
        struct slice prefix = edge->prefix, suffix = edge->suffix;
        if (name.length >= prefix.length + suffix.length &&
            slice_equal((struct slice){name.data, prefix.length}, prefix) &&
            slice_equal(slice_from(name, name.length - suffix.length), suffix) &&
            regex_matches(set, edge->regex, name))
            reach_node(set, edge->child);
    }
}

static void try_affixes(struct glob_set *set, size_t id, enum table table, uint32_t lengths,
                        struct slice name) {
    for (; lengths; lengths &= lengths - 1) {
        size_t length = (size_t)__builtin_ctz(lengths);
        if (length > name.length)
            return;
        struct slice key = {table == TABLE_PREFIX ? name.data : name.data + name.length - length, length};
        try_edges(set, map_get_in(&set->tables, table_scope(id, table), key), name);
    }
}

static size_t last_level_start(const struct glob_set *set) {
    return set->level_ends.count > 1 ? set->level_ends.items[set->level_ends.count - 2] : 0;
}

/* Appends to `reached` the nodes that `name` leads to from the last level. */
static void step(struct glob_set *set, struct slice name) {
    uint64_t first = name.length ? filter_bit(name.data[0]) : 0,
             last = name.length ? filter_bit(name.data[name.length - 1]) : 0;
    set->visit++;
    set->reached.count = LAST(set->level_ends);
    for (size_t i = last_level_start(set); i < LAST(set->level_ends); i++) {
        size_t id = set->reached.items[i];
        const struct node *node = &set->nodes.items[id];
        if (node->loops)
            reach_node(set, id);
        size_t child =
            node->names & first ? map_get_in(&set->tables, table_scope(id, TABLE_NAME), name) : NO_ID;
        if (child != NO_ID)
            reach_node(set, child);
        if (node->prefixes & first)
            try_affixes(set, id, TABLE_PREFIX, node->prefix_lengths, name);
        if (node->suffixes & last)
            try_affixes(set, id, TABLE_SUFFIX, node->suffix_lengths, name);
        try_edges(set, node->other_edges, name);
    }
}

/* Makes a level of the nodes just reached. Only here is "**" entered, since it needs a name after it:
 * that is why a pattern ending in it does not match a file named like its folder. */
static void close_level(struct glob_set *set) {
    for (size_t i = set->level_ends.count ? LAST(set->level_ends) : 0; i < set->reached.count; i++)
        if (set->nodes.items[set->reached.items[i]].globstar)
            reach_node(set, set->nodes.items[set->reached.items[i]].globstar);
    PUSH(set->level_ends, set->reached.count);
}

/* Walks the folders of `path`, reusing those that it shares with the last one. Returns its last name. */
static struct slice enter_folders(struct glob_set *set, struct slice path) {
    if (!set->level_ends.count || set->unfinished) {
        set->unfinished = false;
        set->reached.count = set->level_ends.count = set->folder_ends.count = 0;
        set->visit++;
        reach_node(set, ROOT);
        close_level(set);
        PUSH(set->folder_ends, 0);
    }
    while (LAST(set->folder_ends) > path.length ||
           (LAST(set->folder_ends) && memcmp(path.data, set->folder.data, LAST(set->folder_ends)) != 0))
        set->level_ends.count = --set->folder_ends.count;
    struct slice rest = slice_from(path, LAST(set->folder_ends));
    set->folder.length = LAST(set->folder_ends);
    for (const char *slash; (slash = memchr(rest.data, '/', rest.length));) {
        size_t length = (size_t)(slash - rest.data);
        step(set, (struct slice){rest.data, length});
        close_level(set);
        text_append(&set->folder, (struct slice){rest.data, length + 1});
        PUSH(set->folder_ends, set->folder.length);
        rest = slice_from(rest, length + 1);
    }
    return rest;
}

static bool match(struct glob_set *set, struct slice path, bool with_implied, id_list *hits) {
    step(set, enter_folders(set, path));
    hits->count = 0;
    for (size_t i = LAST(set->level_ends); i < set->reached.count; i++) {
        for (size_t id = set->nodes.items[set->reached.items[i]].endings; id;
             id = set->endings.items[id].next) {
            const struct ending *ending = &set->endings.items[id];
            if ((with_implied || !ending->implied) && regex_matches(set, ending->check, path))
                PUSH(*hits, ending->pattern);
        }
    }
    ids_sort_unique(hits);
    return !set->unfinished;
}

bool glob_set_match(struct glob_set *set, struct slice path, id_list *hits) {
    return match(set, path, true, hits);
}

bool glob_set_match_exactly(struct glob_set *set, struct slice path, id_list *hits) {
    return match(set, path, false, hits);
}

static void raise_endings(const struct glob_set *set, const struct node *node, enum reach to,
                          enum reach *reach) {
    for (size_t id = node->endings; id; id = set->endings.items[id].next) {
        const struct ending *ending = &set->endings.items[id];
        enum reach level = ending->check && to == REACH_ALL ? REACH_SOME : to;
        if (reach[ending->pattern] < level)
            reach[ending->pattern] = level;
    }
}

static void raise_descendants(const struct glob_set *set, const struct node *node, enum reach to,
                              enum reach *reach) {
    for (size_t id = node->first_child; id; id = set->nodes.items[id].next_sibling) {
        raise_endings(set, &set->nodes.items[id], to, reach);
        raise_descendants(set, &set->nodes.items[id], to, reach);
    }
}

bool glob_set_reach(struct glob_set *set, struct slice folder, enum reach *reach) {
    for (size_t id = 0; id < set->patterns.entries.count; id++)
        reach[id] = REACH_NONE;
    struct text inside = {0};
    text_append(&inside, folder);
    text_char(&inside, '/');
    enter_folders(set, text_slice(&inside));
    mem_free(inside.data);
    for (size_t i = last_level_start(set); i < LAST(set->level_ends); i++) {
        const struct node *node = &set->nodes.items[set->reached.items[i]];
        raise_endings(set, node, node->loops ? REACH_ALL : REACH_SOME, reach);
        raise_descendants(set, node, node->below_name && !node->below_loop ? REACH_INSIDE : REACH_SOME,
                          reach);
        for (size_t id = node->first_child; id && node->loops; id = set->nodes.items[id].next_sibling)
            if (set->nodes.items[id].takes_any)
                raise_endings(set, &set->nodes.items[id], REACH_ALL, reach);
    }
    return !set->unfinished;
}
