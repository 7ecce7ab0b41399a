#include "base/text.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

bool slice_is(struct slice slice, const char *string) {
    return slice_equal(slice, slice_of(string));
}

bool slice_starts(struct slice slice, const char *prefix) {
    size_t length = strlen(prefix);
    return slice.length >= length && slice_is((struct slice){slice.data, length}, prefix);
}

bool slice_ends(struct slice slice, const char *suffix) {
    size_t length = strlen(suffix);
    return slice.length >= length && slice_is(slice_from(slice, slice.length - length), suffix);
}

struct slice slice_trim(struct slice slice) {
    while (slice.length && isspace((unsigned char)slice.data[0]))
        slice = slice_from(slice, 1);
    while (slice.length && isspace((unsigned char)slice.data[slice.length - 1]))
        slice.length--;
    return slice;
}

char *slice_copy(struct slice slice) {
    struct text copy = {0};
    text_append(&copy, slice);
    return copy.data;
}

bool slice_next(struct slice *rest, char separator, struct slice *piece) {
    if (!rest->length)
        return false;
    const char *end = memchr(rest->data, separator, rest->length);
    *piece = (struct slice){rest->data, end ? (size_t)(end - rest->data) : rest->length};
    *rest = slice_from(*rest, piece->length + (end != NULL));
    return true;
}

char *text_room(struct text *text, size_t extra) {
    text->data = mem_reserve(text->data, &text->capacity, text->length + extra + 1, 1);
    return text->data + text->length;
}

void text_grown(struct text *text, size_t used) {
    text->length += used;
    text->data[text->length] = '\0';
}

void text_append(struct text *text, struct slice slice) {
    char *room = text_room(text, slice.length);
    if (slice.length)
        memcpy(room, slice.data, slice.length);
    text_grown(text, slice.length);
}

void text_add(struct text *text, const char *string) {
    text_append(text, slice_of(string));
}

void text_char(struct text *text, char c) {
    *text_room(text, 1) = c;
    text_grown(text, 1);
}

void text_vformat(struct text *text, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    char small[256];
    int length = vsnprintf(small, sizeof small, format, arguments);
    if (length >= 0 && (size_t)length < sizeof small)
        memcpy(text_room(text, (size_t)length), small, (size_t)length);
    else if (length < 0 || vsnprintf(text_room(text, (size_t)length), (size_t)length + 1, format, again) < 0)
        mem_exhausted();
    va_end(again);
    text_grown(text, (size_t)length);
}

void text_format(struct text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    text_vformat(text, format, arguments);
    va_end(arguments);
}

void text_truncate(struct text *text, size_t length) {
    text->length = length;
    *text_room(text, 0) = '\0';
}

void text_drop(struct text *text, size_t length) {
    if (length)
        memmove(text->data, text->data + length, text->length - length);
    text_truncate(text, text->length - length);
}

char *text_string(struct text *text) {
    text_truncate(text, text->length);
    return text->data;
}

struct slice text_slice(const struct text *text) {
    return (struct slice){text->data ? text->data : "", text->length};
}

char *string_format(const char *format, ...) {
    struct text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vformat(&text, format, arguments);
    va_end(arguments);
    return text.data;
}

char *string_lower(const char *string) {
    char *lower = slice_copy(slice_of(string));
    for (char *c = lower; *c; c++)
        *c = (char)tolower((unsigned char)*c);
    return lower;
}

bool string_starts(const char *string, const char *prefix) {
    return !strncmp(string, prefix, strlen(prefix));
}

bool string_ends(const char *string, const char *suffix) {
    return slice_ends(slice_of(string), suffix);
}

bool string_ends_folded(const char *string, const char *suffix) {
    size_t length = strlen(string), tail = strlen(suffix);
    return length >= tail && !strcasecmp(string + length - tail, suffix);
}

const char *string_or_null(const char *string) {
    return string && *string ? string : NULL;
}

const char *environment(const char *name) {
    return string_or_null(getenv(name));
}

char *string_count(size_t count, const char *one, const char *many) {
    return string_format("%zu %s", count, count == 1 ? one : many);
}

void strings_split(string_list *strings, const char *string, const char *separators) {
    while (*(string += strspn(string, separators))) {
        size_t length = strcspn(string, separators);
        PUSH(*strings, slice_copy((struct slice){string, length}));
        string += length;
    }
}

char *strings_join(const string_list *strings, const char *separator) {
    struct text joined = {0};
    EACH (string, *strings)
        text_format(&joined, "%s%s", string == strings->items ? "" : separator, *string);
    return text_string(&joined);
}

char *strings_first_few(string_list strings, size_t most) {
    size_t more = strings.count > most ? strings.count - most : 0;
    strings.count -= more;
    char *joined = strings_join(&strings, ", ");
    return more ? string_format("%s and %zu more", joined, more) : joined;
}

bool strings_contain(const string_list *strings, const char *string) {
    EACH (item, *strings)
        if (string_is(*item, string))
            return true;
    return false;
}

static int compare_strings(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

void strings_sort_unique(string_list *strings) {
    SORT(*strings, compare_strings);
    size_t kept = 0;
    EACH (string, *strings)
        if (!kept || !string_is(strings->items[kept - 1], *string))
            strings->items[kept++] = *string;
    strings->count = kept;
}

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

enum { LONGEST_TYPO = 80 };

/* The edit distance without regard to case, where a swap of neighbours is one edit. */
static size_t typo_distance(struct slice a, struct slice b) {
    size_t rows[3][LONGEST_TYPO + 1];
    if (a.length > LONGEST_TYPO || b.length > LONGEST_TYPO)
        return NO_ID;
    for (size_t i = 0; i <= a.length; i++) {
        size_t *row = rows[i % 3], *above = rows[(i + 2) % 3], *two_above = rows[(i + 1) % 3];
        for (size_t j = 0; j <= b.length; j++) {
            if (!i || !j) {
                row[j] = i + j;
                continue;
            }
            bool differ = tolower((unsigned char)a.data[i - 1]) != tolower((unsigned char)b.data[j - 1]);
            row[j] = smaller(smaller(above[j], row[j - 1]) + 1, above[j - 1] + differ);
            if (i > 1 && j > 1 && a.data[i - 1] == b.data[j - 2] && a.data[i - 2] == b.data[j - 1])
                row[j] = smaller(row[j], two_above[j - 2] + 1);
        }
    }
    return rows[a.length % 3][b.length];
}

const char *strings_nearest(const string_list *candidates, const char *word) {
    const char *nearest = NULL;
    struct slice typed = {word, strnlen(word, LONGEST_TYPO + 1)};
    size_t best = typed.length / 4 + 2;
    EACH (candidate, *candidates) {
        size_t distance = typo_distance(typed, slice_of(*candidate));
        if (distance < best) {
            best = distance;
            nearest = *candidate;
        }
    }
    return nearest;
}
