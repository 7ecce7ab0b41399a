#include "glob/syntax.h"

#include <stdint.h>

static const char ESCAPABLE[] = "[]{}()!?,\\";

/* The length of the bracket expression that `text` starts with, or 0. */
static size_t bracket_length(struct slice text) {
    size_t at = 1;
    at += at < text.length && (text.data[at] == '!' || text.data[at] == '^');
    at += at < text.length && text.data[at] == ']';
    for (; at < text.length && text.data[at] != '/'; at++) {
        if (text.data[at] == ']')
            return at + 1;
        if (slice_starts(slice_from(text, at), "[:")) {
            size_t end = at + 2;
            while (end < text.length && text.data[end] >= 'a' && text.data[end] <= 'z')
                end++;
            at = end > at + 2 && slice_starts(slice_from(text, end), ":]") ? end + 1 : at;
        }
        at += text.data[at] == '\\';
    }
    return 0;
}

/* For each '{' or ',' of a brace group, the offset of the group's next ',' or '}'; 0 for other bytes. */
static size_t *link_braces(struct slice pattern) {
    size_t *next = mem_alloc(pattern.length + 1, sizeof *next);
    id_list open = {0}, last = {0};
    for (size_t at = 0; at < pattern.length; at++) {
        char c = pattern.data[at];
        if (c == '\\') {
            at++;
        } else if (c == '{') {
            PUSH(open, at);
            PUSH(last, at);
        } else if (c == ',' && open.count) {
            next[LAST(last)] = at;
            LAST(last) = at;
        } else if (c == '}' && open.count) {
            if (LAST(last) != LAST(open))
                next[LAST(last)] = at;
            open.count--;
            last.count--;
        }
    }
    EACH (unclosed, open)
        next[*unclosed] = 0;
    mem_free(open.items);
    mem_free(last.items);
    return next;
}

static size_t saturate(uint64_t value) {
    return value > INT32_MAX ? INT32_MAX : (size_t)value;
}

static struct glob_size measure(const char *pattern, const size_t *next, size_t at, size_t end) {
    struct glob_size size = {1, 0};
    for (; at < end; at++) {
        struct glob_size group = {1, 1};
        if (pattern[at] == '{' && next[at]) {
            for (group = (struct glob_size){0}; pattern[at] != '}'; at = next[at]) {
                struct glob_size choice = measure(pattern, next, at + 1, next[at]);
                group.patterns = saturate((uint64_t)group.patterns + choice.patterns);
                group.bytes = saturate((uint64_t)group.bytes + choice.bytes);
            }
        }
        size.bytes = saturate((uint64_t)size.bytes * group.patterns + (uint64_t)group.bytes * size.patterns);
        size.patterns = saturate((uint64_t)size.patterns * group.patterns);
    }
    return size;
}

static char *with_slashes(const char *pattern) {
    char *fixed = slice_copy(slice_of(pattern));
    for (char *c = fixed; (c = strchr(c, '\\'));)
        *c = '/';
    return fixed;
}

bool glob_check(const char *pattern, struct glob_size *size, struct problem *problem) {
    struct slice text = slice_of(pattern);
    if (!text.length)
        return problem_set(problem, "remove it, or write \"**\" for every file", "a pattern cannot be empty");
    if (text.length > MAX_PATTERN_BYTES)
        return problem_set(problem, "split it into several patterns",
                           "a pattern is over the limit of 4,096 bytes");
    for (const char *c = pattern; (c = strchr(c, '\\')); c += 2)
        if (!c[1] || !strchr(ESCAPABLE, c[1]))
            return problem_set(problem, string_format("use / between folders: \"%s\"", with_slashes(pattern)),
                               "a backslash can only escape one of %s", ESCAPABLE);
    for (struct slice rest = text, segment; slice_next(&rest, '/', &segment);)
        if (slice_is(segment, ".."))
            return problem_set(problem, "write the path from the repository's root", "no path holds '..'");
    size_t *next = link_braces(text);
    *size = measure(pattern, next, 0, text.length);
    mem_free(next);
    return true;
}

struct expansion {
    const char *pattern;
    size_t *next;
    size_t *resume; /* for each ',' or '}' that ends a choice, the offset after its group */
    struct text current;
    string_list *alternatives;
};

static void expand_from(struct expansion *expansion, size_t at) {
    const char *pattern = expansion->pattern;
    size_t length = expansion->current.length;
    while (pattern[at] && !(pattern[at] == '{' && expansion->next[at])) {
        if (expansion->resume[at])
            at = expansion->resume[at];
        else
            text_char(&expansion->current, pattern[at++]);
    }
    if (!pattern[at])
        PUSH(*expansion->alternatives, slice_copy(text_slice(&expansion->current)));
    for (; pattern[at] && pattern[at] != '}'; at = expansion->next[at])
        expand_from(expansion, at + 1);
    text_truncate(&expansion->current, length);
}

void glob_expand(const char *pattern, string_list *alternatives) {
    size_t length = strlen(pattern);
    size_t *next = link_braces(slice_of(pattern)), *resume = mem_alloc(length + 1, sizeof *resume);
    for (size_t open = 0; open < length; open++) {
        if (pattern[open] != '{' || !next[open])
            continue;
        size_t close = open;
        while (pattern[close] != '}')
            close = next[close];
        for (size_t at = open; at != close; at = next[at])
            resume[next[at]] = resume[close + 1] ? resume[close + 1] : close + 1;
    }
    struct expansion expansion = {pattern, next, resume, {0}, alternatives};
    expand_from(&expansion, 0);
    mem_free(next);
    mem_free(resume);
    mem_free(expansion.current.data);
}

char *glob_quote(const char *path) {
    struct text quoted = {0};
    for (const char *c = path; *c; c++) {
        if (*c == '*') { /* a backslash cannot escape it */
            text_add(&quoted, "[*]");
            continue;
        }
        if (strchr("[]{}?,\\", *c) || (*c == '!' && c == path) ||
            (*c == '(' && c > path && strchr("@+!", c[-1])))
            text_char(&quoted, '\\');
        text_char(&quoted, *c);
    }
    return text_string(&quoted);
}

/* The offset of the ')' that closes the '(' which `text` starts with, or 0. */
static size_t closing_parenthesis(struct slice text) {
    size_t depth = 0;
    for (size_t at = 0; at < text.length && text.data[at] != '/'; at++) {
        char c = text.data[at];
        size_t bracket = c == '[' ? bracket_length(slice_from(text, at)) : 0;
        if (c == '\\' || bracket)
            at += bracket ? bracket - 1 : 1;
        else if (c == '(')
            depth++;
        else if (c == ')' && !--depth)
            return at;
    }
    return 0;
}

static size_t extended_glob_end(struct slice text) {
    if (text.length < 3 || text.data[1] != '(' || !strchr("@?+*!", text.data[0]))
        return 0;
    size_t close = closing_parenthesis(slice_from(text, 1));
    return close ? close + 1 : 0;
}

void glob_tokenize(struct slice pattern, token_list *tokens) {
    id_list closers = {0};
    for (size_t at = 0; at < pattern.length; at += LAST(*tokens).text.length) {
        struct slice rest = slice_from(pattern, at);
        struct token token = {TOKEN_LITERAL, rest.data[0], {rest.data, 1}};
        size_t end = extended_glob_end(rest), bracket = token.byte == '[' ? bracket_length(rest) : 0;
        if (token.byte == '\\' && rest.length > 1) {
            token = (struct token){TOKEN_LITERAL, rest.data[1], {rest.data, 2}};
        } else if (end) {
            token = (struct token){TOKEN_OPEN, token.byte, {rest.data, 2}};
            PUSH(closers, at + end);
        } else if (closers.count && at == LAST(closers)) {
            token.kind = TOKEN_CLOSE;
            closers.count--;
        } else if (bracket) {
            token = (struct token){TOKEN_BRACKET, '[', {rest.data, bracket}};
        } else if (token.byte == '*') {
            while (token.text.length < rest.length && rest.data[token.text.length] == '*' &&
                   !extended_glob_end(slice_from(rest, token.text.length)))
                token.text.length++;
            token.kind = token.text.length > 1 && !closers.count ? TOKEN_GLOBSTAR : TOKEN_STAR;
        } else if (token.byte == '?' || token.byte == '/' || (token.byte == '|' && closers.count)) {
            token.kind = token.byte == '?' ? TOKEN_ANY : token.byte == '/' ? TOKEN_SLASH : TOKEN_OR;
        }
        PUSH(*tokens, token);
    }
    mem_free(closers.items);
}
