#include "coverage/lexer.h"

#include <ctype.h>

enum { DEEPEST_HOLE = 32 };

/* Each skip_ function takes a position and returns the one after what it skipped, or NULL on doubt. */
struct lexer {
    enum language language;
    lexeme_list *lexemes;
    id_list open;
    const char *counted; /* lines are counted up to here */
    unsigned line, holes;
    bool may_hold_jsx;
};

static const char *skip_code(struct lexer *lexer, const char *at, bool in_hole);

static const char *after(const char *at, const char *end) {
    const char *found = strstr(at, end);
    return found ? found + strlen(end) : NULL;
}

static bool is_continued(const char *line_end) {
    const char *last = line_end - 1;
    while (*last == '\r' || *last == ' ' || *last == '\t')
        last--;
    return *last == '\\';
}

/* Returns `at` itself if no comment starts there. */
static const char *skip_comment(const struct lexer *lexer, const char *at) {
    if (at[0] != '/' || (at[1] != '/' && at[1] != '*'))
        return at;
    const char *end = at[1] == '*' ? after(at + 2, "*/") : at + strcspn(at, "\n");
    if (!end || lexer->language != LANGUAGE_C)
        return end;
    /* In C, a backslash joins lines before comments are found. */
    for (const char *c = at; at[1] == '*' && c < end; c++)
        if (c[0] == '*' && c[1] == '\\' && isspace((unsigned char)c[2]))
            return NULL;
    return at[1] == '/' && is_continued(end) ? NULL : end;
}

struct quoting {
    const char *end, *hole; /* `hole` starts code within it; may be NULL */
    bool escapes, multiline;
};

static const char *skip_quoted(struct lexer *lexer, const char *at, struct quoting quoting) {
    while (at && *at && (quoting.multiline || *at != '\n')) {
        bool doubled = at[0] == at[1] && lexer->language == LANGUAGE_CSHARP &&
                       (*at == '{' || (*at == '"' && !quoting.escapes));
        if (doubled || (quoting.escapes && *at == '\\' && at[1]))
            at += string_starts(at, "\\\r\n") ? 3 : 2;
        else if (*at == *quoting.end && string_starts(at, quoting.end))
            return at + strlen(quoting.end);
        else if (quoting.hole && *at == *quoting.hole && string_starts(at, quoting.hole))
            at = skip_code(lexer, at + strlen(quoting.hole), true);
        else
            at++;
    }
    return NULL;
}

static const char *skip_csharp_string(struct lexer *lexer, const char *at) {
    struct slice prefix = {at, strspn(at, "$@")};
    bool verbatim = memchr(at, '@', prefix.length), interpolated = memchr(at, '$', prefix.length);
    at += prefix.length;
    size_t quotes = strspn(at, "\"");
    if (quotes >= 3 && !verbatim)
        return interpolated ? NULL : after(at + quotes, slice_copy((struct slice){at, quotes}));
    return skip_quoted(lexer, at + 1, (struct quoting){"\"", interpolated ? "{" : NULL, !verbatim, verbatim});
}

/* Returns `at` itself if no string starts there. */
static const char *skip_string(struct lexer *lexer, const char *at) {
    enum language language = lexer->language;
    if (language == LANGUAGE_CSHARP && strchr("$@\"", *at) && at[strspn(at, "$@")] == '"')
        return skip_csharp_string(lexer, at);
    if (language == LANGUAGE_JAVASCRIPT && *at == '`')
        return skip_quoted(lexer, at + 1, (struct quoting){"`", "${", true, true});
    return *at == '"' || *at == '\''
               ? skip_quoted(lexer, at + 1, (struct quoting){*at == '"' ? "\"" : "'", NULL, true, false})
               : at;
}

static const char *skip_regex(const char *at) {
    bool in_class = false;
    for (at++; *at && *at != '\n'; at += *at == '\\' && at[1] && at[1] != '\n' ? 2 : 1) {
        if (*at == '/' && !in_class)
            return at + 1;
        in_class = *at == '[' || (in_class && *at != ']');
    }
    return NULL;
}

/* Spaces beyond ASCII would pass for a part of a word, and hide a keyword. */
static bool is_wide_space(const char *at) {
    static const char *const starts[] = {"\xc2\xa0",     "\xe1\x9a\x80", "\xe2\x80",
                                         "\xe2\x81\x9f", "\xe3\x80\x80", "\xef\xbb\xbf"};
    for (size_t i = 0; *at & 0x80 && i < COUNT(starts); i++)
        if (string_starts(at, starts[i]))
            return true;
    return false;
}

/* A word, a number, or C++'s R"x(...)x". */
static const char *skip_word(const struct lexer *lexer, const char *at) {
    const char *end = at;
    bool number = isdigit((unsigned char)*at);
    while (is_word_byte(*end) || (number && (*end == '.' || (lexer->language == LANGUAGE_C && *end == '\'' &&
                                                             is_word_byte(end[1])))))
        if (is_wide_space(end++))
            return NULL;
    if (lexer->language != LANGUAGE_C || *end != '"' ||
        !text_has_word((struct slice){at, (size_t)(end - at)}, "R LR uR UR u8R"))
        return end;
    size_t length = strcspn(end + 1, "(\n");
    return end[1 + length] == '(' ? after(end, string_format(")%.*s\"", (int)length, end + 1)) : NULL;
}

static const char *skip_directive(struct lexer *lexer, const char *at) {
    const char *name = at + 1 + strspn(at + 1, " \t");
    /* After #line, the report's lines are another file's. */
    if (isdigit((unsigned char)*name) || *name == '/' || *name == '\\' || string_starts(name, "line"))
        return NULL;
    if (lexer->language == LANGUAGE_CSHARP)
        return at + strcspn(at, "\n");
    while (at && *at && (*at != '\n' || is_continued(at))) {
        const char *end = skip_comment(lexer, at);
        if (end == at)
            end = is_word_byte(*at) ? skip_word(lexer, at) : skip_string(lexer, at);
        at = end == at ? at + 1 : end;
    }
    return at;
}

enum position { AFTER_OPERAND, BEFORE_OPERAND, EITHER };

/* Whether it is one of these words, and no property's name. */
static bool is_keyword(const lexeme_list *lexemes, size_t index, const char *words) {
    const struct lexeme *word = &lexemes->items[index];
    bool spread = index > 1 && lexeme_is(word - 2, ".");
    return lexeme_among(word, words) &&
           !(index && (lexeme_is(word - 1, "#") || (lexeme_is(word - 1, ".") && !spread)));
}

static enum position position_after(const lexeme_list *lexemes, size_t index) {
    const struct lexeme *last = &lexemes->items[index];
    if (last->kind == LEXEME_LITERAL || lexeme_is(last, "]"))
        return AFTER_OPERAND;
    if (last->kind == LEXEME_WORD)
        return is_keyword(lexemes, index, "of yield await") ? EITHER
               : is_keyword(lexemes, index,
                            "return typeof instanceof in new delete void throw case do else default extends")
                   ? BEFORE_OPERAND
                   : AFTER_OPERAND;
    if (lexeme_is(last, ")")) {
        size_t open = last->partner;
        bool for_await =
            open > 1 && lexeme_is(&lexemes->items[open - 1], "await") && is_keyword(lexemes, open - 2, "for");
        return for_await || (open && is_keyword(lexemes, open - 1, "if while for with")) ? BEFORE_OPERAND
                                                                                         : AFTER_OPERAND;
    }
    bool doubled =
        index && last[-1].text.data + 1 == last->text.data && last[-1].text.data[0] == last->text.data[0];
    return lexeme_is(last, "}") || lexeme_is(last, ">") || (doubled && strchr("+-", last->text.data[0]))
               ? EITHER
               : BEFORE_OPERAND;
}

/* In JavaScript this tells division from a regular expression, and "less than" from JSX. */
static enum position position_at(const lexeme_list *lexemes, const char *at) {
    size_t count = lexemes->count;
    while (count &&
           lexeme_is(&lexemes->items[count - 1], "!")) /* TypeScript writes it after an operand too */
        count--;
    enum position position = count ? position_after(lexemes, count - 1) : BEFORE_OPERAND;
    if (position != AFTER_OPERAND)
        return position;
    /* A line's end may end a statement, as after `break`. */
    struct slice last = lexemes->items[count - 1].text;
    return memchr(last.data + last.length, '\n', (size_t)(at - last.data) - last.length) ? EITHER
                                                                                         : AFTER_OPERAND;
}

/* Every element of JSX ends with one of two pairs of marks. */
static bool may_hold_jsx(const char *source) {
    char last = '\0';
    for (const char *at = source; *at; at++) {
        if ((last == '<' && *at == '/') || (last == '/' && *at == '>'))
            return true;
        if (!isspace((unsigned char)*at))
            last = *at;
    }
    return false;
}

static void add(struct lexer *lexer, enum lexeme_kind kind, const char *start, const char *end) {
    for (; lexer->counted < start; lexer->counted++)
        lexer->line += *lexer->counted == '\n';
    PUSH(*lexer->lexemes, (struct lexeme){kind, lexer->line, {start, (size_t)(end - start)}, 0});
}

static bool pair_brackets(struct lexer *lexer, char mark) {
    static const char openers[] = "([{", closers[] = ")]}";
    lexeme_list *lexemes = lexer->lexemes;
    if (strchr(openers, mark))
        PUSH(lexer->open, lexemes->count - 1);
    const char *closer = strchr(closers, mark);
    if (!closer)
        return true;
    if (!lexer->open.count || lexemes->items[LAST(lexer->open)].text.data[0] != openers[closer - closers])
        return false;
    LAST(*lexemes).partner = lexer->open.items[--lexer->open.count];
    lexemes->items[LAST(*lexemes).partner].partner = lexemes->count - 1;
    return true;
}

static const char *skip_mark(struct lexer *lexer, const char *at) {
    if (lexer->language == LANGUAGE_JAVASCRIPT) {
        const char *regex_end = *at == '/' ? skip_regex(at) : NULL;
        bool tag =
            *at == '<' && lexer->may_hold_jsx && at[1] != '=' && !(lexer->lexemes->count && at[-1] == '<');
        enum position position = regex_end || tag ? position_at(lexer->lexemes, at) : AFTER_OPERAND;
        if (regex_end && position == BEFORE_OPERAND) {
            add(lexer, LEXEME_LITERAL, at, regex_end);
            return regex_end;
        }
        /* Scripts still take HTML's comments. */
        if (position != AFTER_OPERAND || string_starts(at, "<!--") || string_starts(at, "-->"))
            return NULL;
    }
    if (*at == '\\' || (lexer->language == LANGUAGE_C &&
                        (string_starts(at, "<%") || string_starts(at, "%:") || string_starts(at, "%>"))))
        return NULL;
    const char *end = at + (string_starts(at, "=>") ? 2 : 1);
    add(lexer, LEXEME_MARK, at, end);
    return pair_brackets(lexer, *at) ? end : NULL;
}

static const char *skip_lexeme(struct lexer *lexer, const char *at) {
    const char *end = skip_comment(lexer, at);
    if (end != at) /* in a hole of C#, it may be a part of the format */
        return lexer->language == LANGUAGE_CSHARP && lexer->holes > 1 ? NULL : end;
    enum lexeme_kind kind = LEXEME_LITERAL;
    size_t count = lexer->lexemes->count;
    const char *counted = lexer->counted;
    unsigned line = lexer->line;
    if (*at == '#' && (lexer->language == LANGUAGE_C || lexer->language == LANGUAGE_CSHARP)) {
        kind = LEXEME_DIRECTIVE;
        end = skip_directive(lexer, at);
    } else if ((end = skip_string(lexer, at)) == at && is_word_byte(*at)) {
        end = skip_word(lexer, at);
        kind = isdigit((unsigned char)*at) || !end || end[-1] == '"' ? LEXEME_LITERAL : LEXEME_WORD;
    } else if (end == at) {
        return skip_mark(lexer, at);
    }
    /* The code within a string is a part of it. */
    lexer->lexemes->count = count;
    lexer->counted = counted;
    lexer->line = line;
    if (end)
        add(lexer, kind, at, end);
    return end;
}

static const char *skip_code(struct lexer *lexer, const char *at, bool in_hole) {
    size_t depth = lexer->open.count;
    if (lexer->holes++ > DEEPEST_HOLE)
        return NULL;
    if (in_hole)
        add(lexer, LEXEME_MARK, at - 1, at);
    while (at && *at && !(in_hole && *at == '}' && lexer->open.count == depth))
        at = lexer->open.count < depth ? NULL : isspace((unsigned char)*at) ? at + 1 : skip_lexeme(lexer, at);
    lexer->holes--;
    return !at || !in_hole ? at : *at ? at + 1 : NULL;
}

bool lex(enum language language, struct slice source, lexeme_list *lexemes) {
    struct lexer lexer = {.language = language, .lexemes = lexemes, .counted = source.data, .line = 1};
    const char *at = source.data + (slice_starts(source, "\xef\xbb\xbf") ? 3 : 0);
    if (language == LANGUAGE_JAVASCRIPT && string_starts(at, "#!"))
        at += strcspn(at, "\n");
    /* A trigraph can spell a bracket or a backslash, even in a comment. */
    for (const char *c = at; language == LANGUAGE_C && (c = strstr(c, "??")); c++)
        if (c[2] && strchr("/<>='", c[2]))
            return false;
    lexer.may_hold_jsx = language == LANGUAGE_JAVASCRIPT && may_hold_jsx(at);
    bool whole = skip_code(&lexer, at, false) && !lexer.open.count;
    mem_free(lexer.open.items);
    return whole;
}
