/* Strings: views, a growing buffer, and small helpers. All results live as long as the run. */
#pragma once

#include "base/memory.h"

#include <stdarg.h>
#include <string.h>

#define PRINTF(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

/* Bytes that belong to someone else. They need not end in a NUL. */
struct slice {
    const char *data;
    size_t length;
};

static inline struct slice slice_of(const char *string) {
    return (struct slice){string, strlen(string)};
}

static inline struct slice slice_from(struct slice slice, size_t offset) {
    return (struct slice){slice.data + offset, slice.length - offset};
}

static inline bool slice_equal(struct slice a, struct slice b) {
    return a.length == b.length && (!a.length || !memcmp(a.data, b.data, a.length));
}

bool slice_is(struct slice slice, const char *string);
bool slice_starts(struct slice slice, const char *prefix);
bool slice_ends(struct slice slice, const char *suffix);
struct slice slice_trim(struct slice slice);
char *slice_copy(struct slice slice);
/* Moves what stands before the next `separator`, or all that is left, from `rest` to `piece`.
 * Returns false once `rest` is empty. */
bool slice_next(struct slice *rest, char separator, struct slice *piece);

/* A growing string that ends in a NUL. All zero is empty. */
struct text {
    char *data;
    size_t length, capacity;
};

/* Returns room for `extra` bytes at the end; text_grown() then says how many were used. */
char *text_room(struct text *text, size_t extra);
void text_grown(struct text *text, size_t used);
void text_append(struct text *text, struct slice slice);
void text_add(struct text *text, const char *string);
void text_char(struct text *text, char c);
void text_format(struct text *text, const char *format, ...) PRINTF(2);
void text_vformat(struct text *text, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));
void text_truncate(struct text *text, size_t length);
/* Removes bytes from the start. */
void text_drop(struct text *text, size_t length);
/* Neither is ever NULL. Both are good until the text changes. */
char *text_string(struct text *text);
struct slice text_slice(const struct text *text);

char *string_format(const char *format, ...) PRINTF(1);
char *string_lower(const char *string);
bool string_starts(const char *string, const char *prefix);
bool string_ends(const char *string, const char *suffix);
/* The same without regard to case. */
bool string_ends_folded(const char *string, const char *suffix);

static inline bool string_is(const char *a, const char *b) {
    return a && b && !strcmp(a, b);
}

/* NULL for an empty string, since an empty setting counts as not given. */
const char *string_or_null(const char *string);
const char *environment(const char *name);
/* "1 file", "2 files". */
char *string_count(size_t count, const char *one, const char *many);

/* Appends the pieces of `string` that stand between any of `separators`, empty ones aside. */
void strings_split(string_list *strings, const char *string, const char *separators);
char *strings_join(const string_list *strings, const char *separator);
/* "a, b and 3 more". */
char *strings_first_few(string_list strings, size_t most);
bool strings_contain(const string_list *strings, const char *string);
void strings_sort_unique(string_list *strings);
/* The candidate that `word` is most likely a typo of, or NULL. */
const char *strings_nearest(const string_list *candidates, const char *word);
