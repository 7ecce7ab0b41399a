#include "config/fields.h"

#include "base/encoding.h"

#include <stdlib.h>
#include <strings.h>

enum { MAX_PATTERNS = 100000, MAX_ENTRIES = 1000000, MAX_EXPANDED_BYTES = 64 << 20, MAX_LISTED = 30 };

void field_over_limit(struct field_reader *reader, struct place place, const char *limit) {
    if (!reader->over_limit)
        diagnose(reader->diagnostics, place, "use fewer, wider patterns",
                 "the file is over the limit of %s, after aliases and braces are expanded", limit);
    reader->over_limit = true;
}

bool field_gave_up(const struct field_reader *reader) {
    return reader->over_limit || reader->diagnostics->count >= MAX_FIELD_MISTAKES;
}

bool field_expect(struct field_reader *reader, const struct value *value, enum value_kind kind,
                  const char *what, const char *fix) {
    if (value->kind != kind && value->kind != VALUE_BROKEN && !field_gave_up(reader))
        diagnose(reader->diagnostics, value->place, fix, "%s must be %s, not %s", what,
                 value_describe(&(struct value){.kind = kind}), value_describe(value));
    return value->kind == kind && !field_gave_up(reader);
}

void field_unknown(diagnostic_list *diagnostics, const struct value *word, const char *what,
                   const char *plural, const string_list *known) {
    const char *nearest = strings_nearest(known, word->text);
    struct diagnostic *error =
        diagnose(diagnostics, word->place, nearest ? string_format("did you mean '%s'?", nearest) : NULL,
                 "unknown %s '%.200s'", what, word->text);
    if (known->count <= MAX_LISTED)
        PUSH(error->hints, string_format("known %s: %s", plural, strings_join(known, ", ")));
}

void fields_read(struct field_reader *reader, const struct field *fields, const struct value *map,
                 void *target, const char *what) {
    if (map->kind == VALUE_EMPTY ||
        !field_expect(reader, map, VALUE_MAP, what, string_format("write keys such as '%s:'", fields->key)))
        return;
    EACH_PAIR (pair, map) {
        const struct field *field = fields;
        while (field->key && !string_is(field->key, pair[0]->text))
            field++;
        if (field_gave_up(reader))
            return;
        if (field->key) {
            field->read(reader, field, pair[1], (char *)target + field->offset);
            continue;
        }
        string_list known = {0};
        for (field = fields; field->key; field++)
            PUSH(known, field->key);
        field_unknown(reader->diagnostics, pair[0], "key", "keys", &known);
    }
}

void fields_read_root(struct field_reader *reader, const struct field *fields, const struct value *map,
                      void *target, const char *what) {
    struct value kept = {.place = map->place, .text = map->text, .kind = map->kind};
    EACH_PAIR (pair, map) {
        if (!string_starts(pair[0]->text, "x-")) {
            PUSH(kept.items, pair[0]);
            PUSH(kept.items, pair[1]);
        }
    }
    fields_read(reader, fields, &kept, target, what);
}

value_list field_entries(struct field_reader *reader, const struct value *value) {
    value_list entries = {0};
    if ((reader->entries += value->leaves) > MAX_ENTRIES)
        field_over_limit(reader, value->place, "1,000,000 entries of lists");
    if (!field_gave_up(reader) && value->kind != VALUE_EMPTY)
        value_flatten(value, &entries);
    return entries;
}

FIELD_READER(field_value) {
    (void)reader, (void)field;
    *(const struct value **)target = value;
}

FIELD_READER(field_text) {
    if (value->kind != VALUE_EMPTY &&
        field_expect(reader, value, VALUE_TEXT, string_format("'%s'", field->key),
                     "write it on one line, in quotes"))
        *(const char **)target = value->text;
}

FIELD_READER(field_texts) {
    value_list entries = field_entries(reader, value);
    const char *what = string_format("an entry of '%s'", field->key);
    EACH (entry, entries)
        if (field_expect(reader, *entry, VALUE_TEXT, what, "put it in quotes"))
            PUSH(*(value_list *)target, *entry);
    mem_free(entries.items);
}

FIELD_READER(field_bool) {
    bool yes = !strcasecmp(value->text, "true");
    if (yes || !strcasecmp(value->text, "false"))
        *(bool *)target = yes;
    else if (value->kind != VALUE_BROKEN)
        diagnose(reader->diagnostics, value->place,
                 string_format("write '%s: true' or '%s: false'", field->key, field->key),
                 "'%s' must be true or false", field->key);
}

FIELD_READER(field_duration) {
    static const struct {
        const char *name;
        double seconds;
    } units[] = {{"ms", 0.001}, {"s", 1}, {"m", 60}};
    char *unit;
    double number = strtod(value->text, &unit);
    for (size_t i = 0; i < COUNT(units); i++) {
        if (number > 0 && unit == value->text + strspn(value->text, "0123456789.") &&
            string_is(unit + (*unit == ' '), units[i].name)) {
            *(double *)target = number * units[i].seconds;
            return;
        }
    }
    if (value->kind != VALUE_BROKEN)
        diagnose(reader->diagnostics, value->place, "write a number and a unit, as in 500ms, 30s or 2m",
                 "'%s' must be a length of time", field->key);
}

static size_t word_index(struct field_reader *reader, const struct field *field, const struct value *value) {
    for (size_t i = 0; field->words[i]; i++)
        if (string_is(field->words[i], value->text))
            return i;
    string_list known = {0};
    for (size_t i = 0; field->words[i]; i++)
        PUSH(known, field->words[i]);
    const char *what = string_format("'%s' value", field->key);
    if (field_expect(reader, value, VALUE_TEXT, string_format("a %s", what),
                     string_format("write one of: %s", strings_join(&known, ", "))))
        field_unknown(reader->diagnostics, value, what, "values", &known);
    return NO_ID;
}

FIELD_READER(field_word) {
    size_t index = word_index(reader, field, value);
    if (index != NO_ID)
        *(unsigned *)target = (unsigned)index;
}

FIELD_READER(field_words) {
    value_list entries = field_entries(reader, value);
    unsigned bits = 0;
    for (size_t i = 0; i < entries.count && !field_gave_up(reader); i++) {
        size_t index = word_index(reader, field, entries.items[i]);
        bits |= index < 32 ? 1u << index : 0;
    }
    *(unsigned *)target = bits;
}

/* YAML accepts each of these as one odd pattern, which would then match nothing. */
static bool check_spelling(const struct value *value, const char *text, struct problem *problem) {
    if (value->block ? strpbrk(text, " \n") != NULL : value->multiline)
        return problem_set(problem, "use a list, with '- ' before each pattern",
                           "several lines cannot be one pattern");
    if (!value->quoted &&
        (strstr(text, ", ") || strstr(text, "** ") || (strstr(text, "*,") && !strchr(text, '{'))))
        return problem_set(problem, "use a list; if it is one pattern, quote it",
                           "this looks like several patterns in one");
    if (!value->quoted && (string_starts(text, "“") || string_starts(text, "‘")))
        return problem_set(problem, "use straight quotes", "YAML does not read curly quotes");
    if (!value->quoted && (string_starts(text, "\u00a0") || string_ends(text, "\u00a0")))
        return problem_set(problem, "remove it, or use a plain space",
                           "there is a no-break space beside this pattern");
    return true;
}

/* The number of patterns that a value expands to, or 0 after an error. */
static size_t check_pattern(struct field_reader *reader, const struct value *value) {
    size_t known = map_get_in(&reader->checked, (size_t)value, slice_of(""));
    if (known != NO_ID)
        return known;
    struct glob_size size = {0};
    struct problem problem = {0};
    const char *text = value->text;
    if (field_expect(reader, value, VALUE_TEXT, "a pattern",
                     value->kind == VALUE_EMPTY
                         ? "remove the entry; a pattern that starts with '#' or '&' needs quotes"
                         : "quote a pattern that starts with '{' or holds ': '") &&
        !(check_spelling(value, text, &problem) && glob_check(text + glob_negates(text), &size, &problem)))
        diagnose(reader->diagnostics, value->place, problem.fix, "%s", problem.cause);
    if (size.patterns && value->place.source->legacy && !ascii_only(slice_of(text)) && !reader->guessed)
        reader->guessed = value;
    reader->expanded.bytes += size.bytes;
    return map_add_in(&reader->checked, (size_t)value, slice_of(""), size.patterns);
}

FIELD_READER(field_rules) {
    rule_list *rules = target;
    if (value->kind == VALUE_LIST && reader->expanded.patterns + value->leaves > MAX_PATTERNS)
        field_over_limit(reader, value->place, "100,000 patterns");
    value_list entries = field_entries(reader, value);
    size_t negations = 0;
    for (size_t i = 0; i < entries.count && !field_gave_up(reader); i++) {
        const struct value *entry = entries.items[i];
        size_t patterns = check_pattern(reader, entry);
        const char *text = entry->text;
        if ((reader->expanded.patterns += patterns) > MAX_PATTERNS)
            field_over_limit(reader, entry->place, "100,000 patterns");
        else if (reader->expanded.bytes > MAX_EXPANDED_BYTES)
            field_over_limit(reader, entry->place, "64 MiB of distinct patterns");
        PUSH(*rules, (struct rule){.text = text, .negated = glob_negates(text), .place = entry->place});
        negations += glob_negates(text);
    }
    if (negations && negations == entries.count)
        diagnose(reader->diagnostics, rules->items[0].place, "put a pattern such as \"**\" before them",
                 "'%s' holds only negated patterns, and a '!' only takes back earlier entries", field->key);
    mem_free(entries.items);
}
