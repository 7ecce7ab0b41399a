#include "base/memory.h"

#include "base/status.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct block {
    _Alignas(max_align_t) struct block *previous;
    struct block *next;
};

static struct block blocks = {&blocks, &blocks};

_Noreturn void mem_exhausted(void) {
    static const char message[] = "pathscope: error: out of memory\n";
    (void)!write(STDERR_FILENO, message, sizeof message - 1);
    _exit(EXIT_NO_RESULT);
}

static size_t checked_size(size_t count, size_t size) {
    if (size && count > SIZE_MAX / 2 / size)
        mem_exhausted();
    return count * size;
}

static void *adopt(struct block *block) {
    if (!block)
        mem_exhausted();
    *block = (struct block){&blocks, blocks.next};
    blocks.next->previous = block;
    blocks.next = block;
    return block + 1;
}

static struct block *disown(void *data) {
    if (!data)
        return NULL;
    struct block *block = (struct block *)data - 1;
    block->previous->next = block->next;
    block->next->previous = block->previous;
    return block;
}

void *mem_alloc(size_t count, size_t size) {
    return adopt(calloc(1, sizeof(struct block) + checked_size(count, size)));
}

void *mem_resize(void *block, size_t size) {
    return adopt(realloc(disown(block), sizeof(struct block) + checked_size(1, size)));
}

void *mem_copy(const void *source, size_t size) {
    void *copy = mem_resize(NULL, size);
    return size ? memcpy(copy, source, size) : copy;
}

void mem_free(void *block) {
    free(disown(block));
}

void mem_free_all(void) {
    for (struct block *block = blocks.next, *next; block != &blocks; block = next) {
        next = block->next;
        free(block);
    }
    blocks = (struct block){&blocks, &blocks};
}

void *mem_grow(void *items, size_t *capacity, size_t needed, size_t size) {
    *capacity = needed > *capacity * 2 ? needed : *capacity * 2;
    return mem_resize(items, checked_size(*capacity, size));
}

void mem_sort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *)) {
    if (count > 1)
        qsort(items, count, size, compare);
}

static int compare_ids(const void *left, const void *right) {
    size_t a = *(const size_t *)left, b = *(const size_t *)right;
    return (a > b) - (a < b);
}

void ids_sort_unique(id_list *ids) {
    /* Each path sorts its few hits, which qsort is slow at. */
    enum { FEW = 16 };
    if (ids->count > FEW)
        SORT(*ids, compare_ids);
    for (size_t i = 1; i < ids->count; i++) {
        size_t id = ids->items[i], at = i;
        for (; at && ids->items[at - 1] > id; at--)
            ids->items[at] = ids->items[at - 1];
        ids->items[at] = id;
    }
    size_t kept = 0;
    EACH (id, *ids)
        if (!kept || ids->items[kept - 1] != *id)
            ids->items[kept++] = *id;
    ids->count = kept;
}

bool ids_contain(const id_list *ids, size_t id) {
    EACH (item, *ids)
        if (*item == id)
            return true;
    return false;
}

void ids_mark_reachable(const id_list *edges, id_list starts, bool *marks) {
    for (size_t i = 0; i < starts.count; i++) {
        EACH (id, edges[starts.items[i]]) {
            if (!marks[*id])
                PUSH(starts, *id);
            marks[*id] = true;
        }
    }
}
