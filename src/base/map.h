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
