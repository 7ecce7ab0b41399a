#include "config/yaml_advice.h"

#include "base/encoding.h"

size_t yaml_offset(struct place place) {
    struct slice line = source_line(place.source, place.line);
    if (!line.length)
        return place.source->text.length;
    size_t at = 0;
    for (unsigned column = 1; column < place.column && at < line.length; column++) {
        size_t length = utf8_read(slice_from(line, at), NULL);
        at += length ? length : 1;
    }
    return (size_t)(line.data - place.source->text.data) + at;
}

struct slice yaml_word_at(const struct source *source, size_t offset) {
    struct slice rest = slice_from(source->text, offset), word = {rest.data, 0};
    for (int depth = 0; word.length < rest.length; word.length++) {
        char c = rest.data[word.length];
        depth += (c == '{' || c == '[') - (c == '}' || c == ']');
        if (strchr(" \t\n", c) || depth < 0 || (c == ',' && !depth))
            break;
    }
    return word;
}

void yaml_advise_quotes(diagnostic_list *diagnostics, struct place place, struct slice word) {
    place.width = (unsigned)utf8_width(word);
    const char *fix = string_format("quote it: \"%s\"", slice_copy(word));
    if (word.length && strchr("*!{[@%`", word.data[0]))
        diagnose(diagnostics, place, fix, "a pattern that starts with '%c' needs quotes", word.data[0]);
    else
        diagnose(diagnostics, place, fix, "this pattern needs quotes, since YAML reads its punctuation");
}

/* The word around `offset` that YAML took for syntax, if it looks like a pattern. */
static struct slice unquoted_pattern(const struct source *source, size_t offset) {
    const char *text = source->text.data;
    size_t start = offset;
    while (start && !strchr(" \t\n", text[start - 1]))
        start--;
    struct slice word = yaml_word_at(source, start);
    /* A word that ends in its only bracket, or never closes it, is a list and its entry. */
    while (word.length && word.data[0] == '[' &&
           (slice_ends(word, "]") || !memchr(word.data, ']', word.length)))
        word = yaml_word_at(source, ++start);
    while (start + word.length < offset)
        word = yaml_word_at(source, start += word.length + 1);
    const char *copy = slice_copy(word);
    bool is_pattern = word.length && !strpbrk(copy, "\"'") && !strchr(copy, ':') &&
                      (strchr("*!@%`", copy[0]) || (strpbrk(copy, "{[?") && strpbrk(copy, "/*.")));
    return is_pattern ? word : slice_of("");
}

struct slice yaml_advise(diagnostic_list *diagnostics, struct place place, struct place context,
                         const char *problem) {
    static const char *const fixes[][2] = {
        {"unknown escape character",
         "use / between folders; within double quotes YAML reads a backslash itself"},
        {"hexdecimal number", "use / between folders; within double quotes YAML reads a backslash itself"},
        {"end of stream", "close the quote"},
        {"mapping values are not allowed", "check the indentation, or quote text that holds ': '"},
        {"expected ':'", "put ': ' after a key, or '- ' before an entry of a list"},
        {"expected ','", "separate entries with commas, and close the bracket"},
        {"control characters", "remove it, and save the file as UTF-8"},
        {"", "line the entries up with spaces, and quote any pattern that starts with punctuation"},
    };
    struct slice line = source_line(place.source, place.line);
    size_t indent = 0;
    while (indent < line.length && strchr(" -", line.data[indent]))
        indent++;
    if (indent < line.length && line.data[indent] == '\t') {
        place.column = (unsigned)indent + 1;
        diagnose(diagnostics, place, "indent with spaces", "a tab cannot be used as indentation");
        return slice_of("");
    }
    if (slice_starts(line, "<<<<<<<") || slice_starts(source_line(place.source, context.line), "<<<<<<<")) {
        diagnose(diagnostics, context.line ? context : place, "finish the merge",
                 "the file holds a merge conflict");
        return slice_of("");
    }
    struct slice word = unquoted_pattern(place.source, yaml_offset(place));
    if (word.length) {
        yaml_advise_quotes(diagnostics,
                           source_place(place.source, (size_t)(word.data - place.source->text.data)), word);
        return word;
    }
    size_t row = 0;
    while (!strstr(problem, fixes[row][0]))
        row++;
    bool opened_earlier =
        context.line && (strstr(problem, "end of stream") || strstr(problem, "expected ':'"));
    diagnose(diagnostics, opened_earlier ? context : place, fixes[row][1], "this is not valid YAML: %s",
             problem);
    return word;
}
