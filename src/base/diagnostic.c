#include "base/diagnostic.h"

#include "base/encoding.h"

enum { LINES_PER_MARK = 256 };

const char *const severity_names[] = {"error", "warning", "note"};

struct diagnostic *diagnose(diagnostic_list *list, struct place place, const char *fix, const char *format,
                            ...) {
    struct text message = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vformat(&message, format, arguments);
    va_end(arguments);
    struct diagnostic diagnostic = {.place = place, .message = message.data, .order = list->count};
    if (fix)
        PUSH(diagnostic.hints, fix);
    PUSH(*list, diagnostic);
    return &LAST(*list);
}

size_t diagnostics_count(const diagnostic_list *list, enum severity severity) {
    size_t count = 0;
    EACH (diagnostic, *list)
        count += diagnostic->severity == severity;
    return count;
}

static int compare_places(struct place a, struct place b) {
    int by_name = strcmp(a.source->name, b.source->name);
    if (by_name)
        return by_name;
    if (a.line != b.line)
        return a.line < b.line ? -1 : 1;
    return (a.column > b.column) - (a.column < b.column);
}

static int compare_diagnostics(const void *left, const void *right) {
    const struct diagnostic *a = left, *b = right;
    int by_place = compare_places(a->place, b->place);
    return by_place ? by_place : a->order < b->order ? -1 : 1;
}

void diagnostics_sort(diagnostic_list *list) {
    SORT(*list, compare_diagnostics);
    size_t kept = 0;
    EACH (diagnostic, *list) {
        const struct diagnostic *last = kept ? &list->items[kept - 1] : NULL;
        if (!last || compare_places(last->place, diagnostic->place) ||
            !string_is(last->message, diagnostic->message))
            list->items[kept++] = *diagnostic;
    }
    list->count = kept;
}

void source_mark_lines(struct source *source) {
    source->marks.count = 0;
    struct slice rest = source->text, text;
    for (size_t line = 1; slice_next(&rest, '\n', &text); line++)
        if (line % LINES_PER_MARK == 0)
            PUSH(source->marks, source->text.length - rest.length);
}

struct slice source_line(const struct source *source, unsigned line) {
    struct slice rest = source->text, text = {"", 0};
    unsigned mark = line ? (line - 1) / LINES_PER_MARK : 0;
    if (mark && mark <= source->marks.count) {
        rest = slice_from(rest, source->marks.items[mark - 1]);
        line -= mark * LINES_PER_MARK;
    }
    while (line--)
        if (!slice_next(&rest, '\n', &text))
            return (struct slice){"", 0};
    return text;
}

struct place source_place(const struct source *source, size_t offset) {
    struct place place = {source, 1, 1, 1};
    size_t line_start = 0;
    for (size_t i = 0; i < offset; i++) {
        if (source->text.data[i] == '\n') {
            place.line++;
            line_start = i + 1;
        }
    }
    place.column += (unsigned)utf8_width((struct slice){source->text.data + line_start, offset - line_start});
    return place;
}
