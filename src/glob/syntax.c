#include "glob/syntax.h"

#include <stdint.h>

static const char ESCAPABLE[] = "[]{}()!?,\\";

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
    *size = (struct glob_size){1, text.length};
    if (!strchr(pattern, '{'))
        return true;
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
    if (!strchr(pattern, '{')) {
        PUSH(*alternatives, slice_copy(slice_of(pattern)));
        return;
    }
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

/* For one offset of a pattern: the offset after the ']' that would end a bracket's members from there, and
 * after the first ')' that nothing from there on opens. 0 where the segment has none. */
struct ends {
    size_t bracket, group;
};

/* The offset after the bracket expression that starts at `at`, or 0. */
static size_t bracket_end(struct slice pattern, const struct ends *ends, size_t at) {
    if (pattern.data[at++] != '[')
        return 0;
    at += at < pattern.length && (pattern.data[at] == '!' || pattern.data[at] == '^');
    at += at < pattern.length && pattern.data[at] == ']';
    return ends[at].bracket;
}

/* The offset after the member of a bracket that starts at `at`. */
static size_t member_end(struct slice pattern, size_t at) {
    if (!slice_starts(slice_from(pattern, at), "[:"))
        return at + 1 + (pattern.data[at] == '\\');
    size_t end = at + 2;
    while (end < pattern.length && pattern.data[end] >= 'a' && pattern.data[end] <= 'z')
        end++;
    return end > at + 2 && slice_starts(slice_from(pattern, end), ":]") ? end + 2 : at + 1;
}

/* One pass from the right, since a search from each opener takes cubic time on "@([@([@([". NULL if nothing
 * in the pattern could close. */
static struct ends *find_ends(struct slice pattern) {
    if (!memchr(pattern.data, ']', pattern.length) && !memchr(pattern.data, ')', pattern.length))
        return NULL;
    struct ends *ends = mem_alloc(pattern.length + 2, sizeof *ends);
    for (size_t at = pattern.length; at--;) {
        char c = pattern.data[at];
        if (c == '/')
            continue;
        ends[at].bracket = c == ']' ? at + 1 : ends[member_end(pattern, at)].bracket;
        size_t next = c == '(' ? ends[at + 1].group : bracket_end(pattern, ends, at);
        if (!next && c != '(')
            next = at + 1 + (c == '\\');
        ends[at].group = c == ')' ? at + 1 : next ? ends[next].group : 0;
    }
    return ends;
}

/* The offset after the extended glob that starts at `at`, or 0. */
static size_t extended_glob_end(struct slice pattern, const struct ends *ends, size_t at) {
    bool opens =
        ends && at + 2 < pattern.length && pattern.data[at + 1] == '(' && strchr("@?+*!", pattern.data[at]);
    return opens ? ends[at + 2].group : 0;
}

void glob_tokenize(struct slice pattern, token_list *tokens) {
    id_list closers = {0};
    struct ends *ends = find_ends(pattern);
    for (size_t at = 0; at < pattern.length; at += LAST(*tokens).text.length) {
        struct slice rest = slice_from(pattern, at);
        struct token token = {TOKEN_LITERAL, rest.data[0], {rest.data, 1}};
        size_t end = extended_glob_end(pattern, ends, at),
               bracket = ends ? bracket_end(pattern, ends, at) : 0;
        if (token.byte == '\\' && rest.length > 1) {
            token = (struct token){TOKEN_LITERAL, rest.data[1], {rest.data, 2}};
        } else if (end) {
            token = (struct token){TOKEN_OPEN, token.byte, {rest.data, 2}};
            PUSH(closers, end - 1);
        } else if (closers.count && at == LAST(closers)) {
            token.kind = TOKEN_CLOSE;
            closers.count--;
        } else if (bracket) {
            token = (struct token){TOKEN_BRACKET, '[', {rest.data, bracket - at}};
        } else if (token.byte == '*') {
            while (token.text.length < rest.length && rest.data[token.text.length] == '*' &&
                   !extended_glob_end(pattern, ends, at + token.text.length))
                token.text.length++;
            token.kind = token.text.length > 1 && !closers.count ? TOKEN_GLOBSTAR : TOKEN_STAR;
        } else if (token.byte == '?' || token.byte == '/' || (token.byte == '|' && closers.count)) {
            token.kind = token.byte == '?' ? TOKEN_ANY : token.byte == '/' ? TOKEN_SLASH : TOKEN_OR;
        }
        PUSH(*tokens, token);
    }
    mem_free(closers.items);
    mem_free(ends);
}
