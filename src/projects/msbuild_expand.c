#include "projects/msbuild_expand.h"

#include <ctype.h>

enum { MOST_VALUES = 4096, MOST_WORK = 200000, DEEPEST = 64, LONGEST_VALUE = 1 << 16 };
enum scope { PROPERTIES, ITEMS };

struct context {
    struct evaluation *evaluation;
    const struct msbuild_file *file;
    const char *item; /* within a transform, else NULL */
};

static string_list expand(struct context context, struct slice text);

static string_list one(const char *value) {
    string_list values = {0};
    PUSH(values, value ? value : MARK_UNKNOWN);
    return values;
}

static bool spend(struct evaluation *evaluation, size_t values) {
    evaluation->work += values;
    evaluation->overflowed = evaluation->overflowed || values > MOST_VALUES || evaluation->work > MOST_WORK ||
                             evaluation->depth > DEEPEST;
    return !evaluation->overflowed;
}

void msbuild_forget(struct evaluation *evaluation) {
    map_release(&evaluation->known);
    evaluation->values.count = 0;
}

string_list msbuild_split(const string_list *values) {
    string_list entries = {0};
    EACH (value, *values) {
        bool guessed = strchr(*value, MARK_GUESSED[0]);
        for (struct slice rest = slice_of(*value), entry; slice_next(&rest, ';', &entry);) {
            entry = slice_trim(entry);
            if (strspn(entry.data, MARK_GUESSED) >= entry.length)
                continue;
            if (entry.length == strlen(*value))
                PUSH(entries, *value);
            else
                PUSH(entries,
                     string_format("%s%.*s", guessed ? MARK_GUESSED : "", (int)entry.length, entry.data));
        }
    }
    return entries;
}

/* Adds the values of a file's definitions of a name. Returns one that refers to itself, if any. */
static const struct element *add_definitions(struct evaluation *evaluation, struct imported from,
                                             enum scope scope, const char *name, string_list *values,
                                             bool *surely_set) {
    const struct element *cut = NULL;
    size_t slot = map_get_in(&from.file->last, scope, slice_of(name));
    for (size_t id = slot == NO_ID ? NO_ID : from.file->last_elements.items[slot]; id != NO_ID;
         id = from.file->elements.items[id].previous) {
        struct element *element = &from.file->elements.items[id];
        if (element->active) {
            evaluation->cuts++;
            cut = element;
            continue;
        }
        *surely_set = *surely_set || !element->optional;
        element->active = true;
        string_list own = expand((struct context){evaluation, from.file, NULL}, slice_of(element->text));
        element->active = false;
        EACH (value, own)
            PUSH(*values, from.certain ? *value : string_format(MARK_GUESSED "%s", *value));
    }
    return cut;
}

static string_list look_up(struct context context, enum scope scope, const char *name) {
    struct evaluation *evaluation = context.evaluation;
    const char *reserved = scope == PROPERTIES ? msbuild_reserved(evaluation, context.file, name) : NULL;
    size_t known = map_get_in(&evaluation->known, scope, slice_of(name)), cuts = evaluation->cuts;
    if (reserved)
        return one(reserved);
    if (known != NO_ID) {
        footprint_merge(&evaluation->used, &evaluation->values.items[known].used);
        return evaluation->values.items[known].values;
    }
    struct footprint before = evaluation->used;
    evaluation->used = (struct footprint){0};
    footprint_add(&evaluation->used, name);
    string_list values = {0};
    const struct element *cut = NULL;
    bool surely_set = false;
    EACH (imported, evaluation->files) {
        const struct element *own = add_definitions(evaluation, *imported, scope, name, &values, &surely_set);
        cut = own ? own : cut;
    }
    if (scope == ITEMS)
        values = msbuild_split(&values);
    else if (!values.count) /* a list that adds to itself starts empty */
        values = one(cut && strchr(cut->text, ';') ? "" : msbuild_default(name));
    else if (!surely_set)
        PUSH(values, string_format(MARK_GUESSED "%s", msbuild_default(name) ? msbuild_default(name) : ""));
    /* A file gives these only a default, and a build often chooses another. */
    if (scope == PROPERTIES && surely_set &&
        (string_is(name, "configuration") || string_is(name, "platform")))
        PUSH(values, MARK_GUESSED "*");
    strings_sort_unique(&values);
    if (cuts == evaluation->cuts) {
        map_add_in(&evaluation->known, scope, slice_of(name), evaluation->values.count);
        PUSH(evaluation->values, (struct known_values){values, evaluation->used});
    }
    footprint_merge(&evaluation->used, &before);
    return values;
}

/* The length up to the first of `stops` that stands outside quotes and parentheses, or all of it. */
static size_t span_until(struct slice text, const char *stops) {
    size_t depth = 0;
    char quote = 0;
    for (size_t at = 0; at < text.length; at++) {
        char c = text.data[at];
        if (isalnum((unsigned char)c))
            continue;
        if (!quote && !depth && strchr(stops, c))
            return at;
        if (c == quote || (!quote && strchr("'\"`", c)))
            quote = (char)(quote ? 0 : c);
        else if (!quote)
            depth = c == '(' ? depth + 1 : c == ')' && depth ? depth - 1 : depth;
    }
    return text.length;
}

static struct slice take(struct slice *rest, size_t length, size_t skip) {
    struct slice taken = {rest->data, length};
    *rest = slice_from(*rest, length + skip < rest->length ? length + skip : rest->length);
    return taken;
}

static const char *lower_name(struct slice text) {
    char *name = slice_copy(slice_trim(text));
    for (char *c = name; *c; c++)
        *c = (char)tolower((unsigned char)*c);
    return name;
}

static struct slice unquoted(struct slice text) {
    text = slice_trim(text);
    bool quoted =
        text.length > 1 && strchr("'\"`", text.data[0]) && text.data[text.length - 1] == text.data[0];
    return quoted ? (struct slice){text.data + 1, text.length - 2} : text;
}

/* Calls the function that `rest` starts with, once for each choice of its arguments. */
static string_list call(struct context context, const char *prefix, const string_list *subject,
                        struct slice *rest) {
    const char *name = string_format("%s%s", prefix, lower_name(take(rest, span_until(*rest, "(."), 0)));
    VECTOR(string_list) choices = {0};
    if (subject)
        PUSH(choices, *subject);
    struct slice arguments = {"", 0};
    if (slice_starts(*rest, "(")) {
        take(rest, 1, 0);
        arguments = slice_trim(take(rest, span_until(*rest, ")"), 1));
    }
    while (arguments.length) {
        string_list values = expand(context, unquoted(take(&arguments, span_until(arguments, ","), 1)));
        PUSH(choices, values.count ? values : one(""));
    }
    size_t total = 1;
    EACH (choice, choices)
        total = total <= MOST_VALUES ? total * choice->count : total;
    string_list results = {0}, chosen = {0};
    for (size_t i = 0; i < total && (i || spend(context.evaluation, total)); i++) {
        size_t number = i;
        bool guessed = false;
        chosen.count = 0;
        EACH (choice, choices) {
            PUSH(chosen, choice->items[number % choice->count]);
            guessed = guessed || strchr(LAST(chosen), MARK_GUESSED[0]);
            number /= choice->count;
        }
        const char *result = msbuild_call(context.evaluation, context.file, name, &chosen);
        PUSH(results, !result ? MARK_UNKNOWN : guessed ? string_format(MARK_GUESSED "%s", result) : result);
    }
    strings_sort_unique(&results);
    return results;
}

/* $(Name), $([Type]::Function(...)), and either with .Method(...) after it. */
static string_list expand_property(struct context context, struct slice rest) {
    string_list values;
    if (slice_starts(rest, "[")) {
        take(&rest, 1, 0);
        const char *type = lower_name(take(&rest, span_until(rest, "]"), strlen("]::")));
        values = call(context, string_format("%s::", type), NULL, &rest);
    } else {
        values = look_up(context, PROPERTIES, lower_name(take(&rest, span_until(rest, "."), 0)));
    }
    while (slice_starts(rest, ".")) {
        take(&rest, 1, 0);
        values = call(context, ".", &values, &rest);
    }
    return slice_trim(rest).length ? one(NULL) : values;
}

static string_list transform(struct context context, const string_list *items, struct slice step) {
    /* These only drop or reorder items, and any item may stay. */
    static const char *const filters[] = {"distinct",          "distinctwithcase",    "exists",
                                          "reverse",           "clearmetadata",       "hasmetadata",
                                          "withmetadatavalue", "withoutmetadatavalue"};
    bool quoted = unquoted(step).length < slice_trim(step).length;
    const char *function = quoted ? NULL : lower_name(take(&step, span_until(step, "("), 0));
    for (size_t i = 0; i < COUNT(filters); i++)
        if (string_is(function, filters[i]))
            return *items;
    string_list results = {0};
    EACH (item, *items) {
        context.item = *item;
        string_list own = quoted ? expand(context, unquoted(step))
                                 : one(msbuild_metadata(context.evaluation, *item, function));
        EACH (value, own)
            PUSH(results, *value);
    }
    return results;
}

/* @(Type), with any number of ->'transform' and ->Function() after it. */
static string_list expand_items(struct context context, struct slice rest) {
    rest.length = span_until(rest, ",");
    size_t length = span_until(rest, ">");
    string_list items = look_up(
        context, ITEMS, lower_name(take(&rest, length - (length && length < rest.length), strlen("->"))));
    while (rest.length) {
        length = span_until(rest, ">");
        items =
            transform(context, &items, take(&rest, length - (length && length < rest.length), strlen("->")));
    }
    return items;
}

/* %(Name) within a transform, and %(Type.Name) anywhere. */
static string_list expand_metadata(struct context context, struct slice rest) {
    const char *name = lower_name(rest), *dot = strchr(name, '.');
    if (context.item || !dot)
        return one(context.item ? msbuild_metadata(context.evaluation, context.item, dot ? dot + 1 : name)
                                : NULL);
    string_list items = look_up(context, ITEMS, slice_copy((struct slice){name, (size_t)(dot - name)}));
    return transform(context, &items, slice_of(dot + 1));
}

static const char *literal(struct slice text) {
    char *copy = slice_copy(text);
    for (char *c = copy; (c = strchr(c, '\\'));)
        *c = '/';
    return copy;
}

static bool starts_expression(struct slice text, size_t at) {
    return at + 1 < text.length && text.data[at + 1] == '(' && strchr("$@%", text.data[at]);
}

/* Takes one expression, or the plain text up to the next. */
static string_list take_piece(struct context context, struct slice *rest) {
    if (!starts_expression(*rest, 0)) {
        size_t length = 1;
        while (length < rest->length && !starts_expression(*rest, length))
            length++;
        return one(literal(take(rest, length, 0)));
    }
    char sign = take(rest, 2, 0).data[0];
    struct slice inside = slice_trim(take(rest, span_until(*rest, ")"), 1));
    return sign == '$'   ? expand_property(context, inside)
           : sign == '@' ? expand_items(context, inside)
                         : expand_metadata(context, inside);
}

static const char *concatenate(struct evaluation *evaluation, const char *left, const char *right) {
    struct text joined = {0};
    text_room(&joined, strlen(left) + strlen(right));
    text_add(&joined, left);
    text_add(&joined, right);
    evaluation->overflowed = evaluation->overflowed || joined.length > LONGEST_VALUE;
    evaluation->work += joined.length / 256;
    return joined.data;
}

static string_list expand_entry(struct context context, struct slice rest) {
    string_list values = take_piece(context, &rest);
    while (rest.length) {
        string_list pieces = take_piece(context, &rest), joined = {0};
        if (!spend(context.evaluation, values.count * pieces.count))
            return joined;
        EACH (value, values)
            EACH (piece, pieces)
                PUSH(joined, concatenate(context.evaluation, *value, *piece));
        values = joined;
    }
    return values;
}

/* The length of the list's first entry. Quotes mean something only within an expression. */
static size_t entry_length(struct slice text) {
    size_t at = 0;
    while (at < text.length && text.data[at] != ';')
        at += starts_expression(text, at) ? 2 + span_until(slice_from(text, at + 2), ")") : 1;
    return at;
}

static string_list expand(struct context context, struct slice text) {
    struct evaluation *evaluation = context.evaluation;
    if (!text.length)
        return one("");
    string_list values = {0};
    evaluation->depth++;
    /* Each entry of a list gets its values alone, or they would multiply. */
    while (text.length && spend(evaluation, values.count + 1)) {
        struct slice entry = slice_trim(take(&text, entry_length(text), 1));
        string_list own = entry.length ? expand_entry(context, entry) : (string_list){0};
        EACH (value, own)
            PUSH(values, *value);
    }
    evaluation->depth--;
    return values;
}

string_list msbuild_expand(struct evaluation *evaluation, const struct msbuild_file *file, const char *text) {
    return expand((struct context){evaluation, file, NULL}, slice_of(text));
}
