/* The one allocation policy: every block belongs to the run and lives until it ends, so nothing needs
 * an owner. Allocation never returns NULL: without memory the process exits with EXIT_NO_RESULT. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Zeroed room for `count` items. */
void *mem_alloc(size_t count, size_t size) __attribute__((returns_nonnull));
void *mem_resize(void *block, size_t size) __attribute__((returns_nonnull));
void *mem_copy(const void *source, size_t size) __attribute__((returns_nonnull));
/* Optional: for large blocks, and for blocks made in a loop. */
void mem_free(void *block);
/* Frees every block, for hosts that make many runs in one process. */
void mem_free_all(void);
_Noreturn void mem_exhausted(void);

void *mem_grow(void *items, size_t *capacity, size_t needed, size_t size) __attribute__((returns_nonnull));

/* Returns `items` with room for at least `needed` of them. */
static inline void *mem_reserve(void *items, size_t *capacity, size_t needed, size_t size) {
    return items && needed <= *capacity ? items : mem_grow(items, capacity, needed, size);
}

#define NEW(type) ((type *)mem_alloc(1, sizeof(type)))
#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* A growing array. All zero is empty. */
#define VECTOR(type)                                                                                         \
    struct {                                                                                                 \
        type *items;                                                                                         \
        size_t count, capacity;                                                                              \
    }

/* The value must not read or grow the vector that it is pushed to. */
#define PUSH(vector, ...)                                                                                    \
    ((vector).items = mem_reserve((vector).items, &(vector).capacity, (vector).count + 1,                    \
                                  sizeof(__typeof__(*(vector).items))),                                      \
     (vector).items[(vector).count++] = (__VA_ARGS__))

#define LAST(vector) ((vector).items[(vector).count - 1])

/* Walks a vector that does not grow meanwhile; `item` points at each element. */
#define EACH(item, vector)                                                                                   \
    for (__typeof__(*(vector).items) *item = (vector).items; item && item < (vector).items + (vector).count; \
         item++)

#define SORT(vector, compare)                                                                                \
    mem_sort((vector).items, (vector).count, sizeof(__typeof__(*(vector).items)), compare)
void mem_sort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *));

typedef VECTOR(size_t) id_list;
typedef VECTOR(const char *) string_list;

/* "No such index." */
#define NO_ID ((size_t)-1)

/* Sorts, and drops repeats. */
void ids_sort_unique(id_list *ids);
bool ids_contain(const id_list *ids, size_t id);
/* Marks every id that one or more `edges` lead to from `starts`, which is used up. */
void ids_mark_reachable(const id_list *edges, id_list starts, bool *marks);
