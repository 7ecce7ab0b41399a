#include "base/map.h"

/* A slot holds a key's 32-bit hash above its entry's number plus one. Zero is free. */

static uint64_t mix(uint64_t state, uint64_t word) {
    state = (state ^ word) * 0x9e3779b97f4a7c15u;
    return state ^ (state >> 29);
}

static uint64_t load(const char *data, size_t size) {
    uint64_t word = 0;
    memcpy(&word, data, size);
    return word;
}

/* The last bytes are read as words that overlap, which spares a loop over them. */
static uint32_t hash_of(size_t scope, struct slice key) {
    uint64_t state = mix(key.length, (uint64_t)scope << 12), last = 0;
    for (size_t at = 0; at + 8 < key.length; at += 8)
        state = mix(state, load(key.data + at, 8));
    if (key.length >= 8)
        last = load(key.data + key.length - 8, 8);
    else if (key.length >= 4)
        last = load(key.data, 4) << 8 ^ load(key.data + key.length - 4, 4) * 0x100000001b3u;
    else if (key.length)
        last = load(key.data, 1) * 65599 + load(key.data + key.length / 2, 1) * 257 +
               load(key.data + key.length - 1, 1);
    return (uint32_t)(mix(mix(state, last), 0) >> 32);
}

static const struct map_entry *entry_in(const struct map *map, uint64_t slot) {
    return &map->entries.items[(uint32_t)slot - 1];
}

static uint64_t *find_slot(const struct map *map, size_t scope, struct slice key, uint32_t hash) {
    for (size_t at = hash;; at++) {
        uint64_t *slot = &map->slots[at & (map->slot_count - 1)];
        if (!*slot || (*slot >> 32 == hash && entry_in(map, *slot)->scope == scope &&
                       slice_equal(entry_in(map, *slot)->key, key)))
            return slot;
    }
}

static void grow(struct map *map) {
    size_t count = map->slot_count ? map->slot_count * 2 : 16;
    if (count > UINT32_MAX / 2)
        mem_exhausted();
    uint64_t *slots = mem_alloc(count, sizeof *slots);
    for (size_t i = 0; i < map->slot_count; i++) {
        if (!map->slots[i])
            continue;
        size_t at = (size_t)(map->slots[i] >> 32);
        while (slots[at & (count - 1)])
            at++;
        slots[at & (count - 1)] = map->slots[i];
    }
    mem_free(map->slots);
    map->slots = slots;
    map->slot_count = count;
}

size_t map_get_in(const struct map *map, size_t scope, struct slice key) {
    uint64_t slot = map->slots ? *find_slot(map, scope, key, hash_of(scope, key)) : 0;
    return slot ? entry_in(map, slot)->value : NO_ID;
}

size_t map_add_in(struct map *map, size_t scope, struct slice key, size_t value) {
    if (map->entries.count * 2 >= map->slot_count)
        grow(map);
    uint32_t hash = hash_of(scope, key);
    uint64_t *slot = find_slot(map, scope, key, hash);
    if (!*slot) {
        PUSH(map->entries, (struct map_entry){key, scope, value});
        *slot = (uint64_t)hash << 32 | map->entries.count;
    }
    return entry_in(map, *slot)->value;
}

void map_release(struct map *map) {
    mem_free(map->entries.items);
    mem_free(map->slots);
    *map = (struct map){0};
}

uint32_t map_hash(struct slice key) {
    return hash_of(0, key);
}

id_list *multimap_at(struct multimap *multimap, size_t scope, struct slice key) {
    size_t id = map_add_in(&multimap->keys, scope, key, multimap->lists.count);
    if (id == multimap->lists.count)
        PUSH(multimap->lists, (id_list){0});
    return &multimap->lists.items[id];
}

void multimap_add(struct multimap *multimap, size_t scope, struct slice key, size_t value) {
    id_list *list = multimap_at(multimap, scope, key);
    PUSH(*list, value);
}

id_list multimap_get(const struct multimap *multimap, size_t scope, struct slice key) {
    size_t id = map_get_in(&multimap->keys, scope, key);
    return id == NO_ID ? (id_list){0} : multimap->lists.items[id];
}
