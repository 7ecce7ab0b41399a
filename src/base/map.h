/* A hash table from bytes to an index. All zero is empty. Keys are not copied, so they must stay put. */
#pragma once

#include "base/text.h"

#include <stdint.h>

struct map_entry {
    struct slice key;
    size_t scope, value;
};

struct map {
    VECTOR(struct map_entry) entries; /* in the order of insertion */
    uint64_t *slots;
    size_t slot_count;
};

/* A `scope` keeps equal keys apart, so that one table can serve many owners. NO_ID means absent. */
size_t map_get_in(const struct map *map, size_t scope, struct slice key);
/* Adds the key unless it is there, and returns the value that it has now. */
size_t map_add_in(struct map *map, size_t scope, struct slice key, size_t value);

static inline size_t map_get(const struct map *map, struct slice key) {
    return map_get_in(map, 0, key);
}

static inline size_t map_add(struct map *map, struct slice key, size_t value) {
    return map_add_in(map, 0, key, value);
}

/* Numbers distinct keys from zero. */
static inline size_t map_intern(struct map *map, struct slice key) {
    return map_add(map, key, map->entries.count);
}

void map_release(struct map *map);
uint32_t map_hash(struct slice key);

/* A list of indexes for each key. All zero is empty. */
struct multimap {
    struct map keys;
    VECTOR(id_list) lists; /* in the order of the keys */
};

/* Adds the key if it is new. The list is good until the next key is added. */
id_list *multimap_at(struct multimap *multimap, size_t scope, struct slice key);
void multimap_add(struct multimap *multimap, size_t scope, struct slice key, size_t value);
/* Empty for a key that is absent. */
id_list multimap_get(const struct multimap *multimap, size_t scope, struct slice key);
