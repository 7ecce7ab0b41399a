/* Function bodies in C, C++, Java, C#, JavaScript and TypeScript. */
#include "coverage/lexer.h"

#include <strings.h>

enum { LONGEST_TAIL = 40 };

/* Words that let a body act without being entered, or make a function no plain one. */
static const struct {
    const char *in_head, *in_body;
} hazards[] = {
    [LANGUAGE_C] = {"auto decltype naked", "co_await co_yield co_return asm __asm __asm__ _Pragma __pragma "
                                           "__attribute__ __declspec __COUNTER__ extern"},
    [LANGUAGE_JAVA] = {"", "class interface enum record"},
    [LANGUAGE_CSHARP] = {"async", "yield await"},
    [LANGUAGE_JAVASCRIPT] = {"async", "yield await import vi"},
};

static const char NOT_NAMES[] = "if for foreach while switch catch with using lock fixed synchronized return "
                                "try when await new class extends";

/* The ')' that ends the parameters of the function which this brace opens, or NO_ID. Qualifiers, a `throws`
 * or a return type may stand between. */
static size_t find_parameters(const lexeme_list *lexemes, size_t brace) {
    for (size_t at = brace; at-- && brace - at < LONGEST_TAIL;) {
        const struct lexeme *lexeme = &lexemes->items[at];
        if (lexeme_is(lexeme, ")"))
            return at;
        if (lexeme->kind == LEXEME_WORD
                ? lexeme_among(lexeme,
                               "else do try finally class struct union enum namespace interface return new")
                : lexeme->kind != LEXEME_MARK || lexeme->text.length > 1 ||
                      !strchr(":,.<>[]|&?*-", lexeme->text.data[0]))
            return NO_ID;
    }
    return NO_ID;
}

/* Where the declaration that holds this lexeme starts. */
static size_t find_head(const lexeme_list *lexemes, size_t at) {
    for (; at; at--) {
        const struct lexeme *before = &lexemes->items[at - 1];
        if (lexeme_is(before, ")") || lexeme_is(before, "]"))
            at = before->partner + 1;
        else if (before->kind == LEXEME_MARK && strchr(";{}([", before->text.data[0]))
            break;
    }
    return at;
}

static bool holds_folded(struct slice text, const char *part) {
    for (size_t i = 0; i + strlen(part) <= text.length; i++)
        if (!strncasecmp(text.data + i, part, strlen(part)))
            return true;
    return false;
}

static bool is_plain_head(enum language language, const lexeme_list *lexemes, size_t name, size_t brace) {
    for (size_t at = find_head(lexemes, name); at < brace; at++) {
        const struct lexeme *lexeme = &lexemes->items[at];
        /* A macro may stand for constexpr. */
        bool compile_time =
            language == LANGUAGE_C && lexeme->kind == LEXEME_WORD &&
            (holds_folded(lexeme->text, "constexpr") || holds_folded(lexeme->text, "consteval"));
        if (compile_time || lexeme_among(lexeme, hazards[language].in_head) ||
            (at > name && lexeme->kind == LEXEME_DIRECTIVE) ||
            (language == LANGUAGE_JAVASCRIPT && at <= name + 1 && lexeme_is(lexeme, "*")))
            return false;
    }
    return true;
}

/* The lexeme where a report says that the function starts, or NO_ID if this brace opens none. */
static size_t find_function(enum language language, const lexeme_list *lexemes, size_t brace,
                            struct slice *name) {
    bool script = language == LANGUAGE_JAVASCRIPT;
    if (script && brace > 1 && lexeme_is(&lexemes->items[brace - 1], "=>")) {
        size_t parameters = lexeme_is(&lexemes->items[brace - 2], ")") ? brace - 2 : NO_ID;
        bool one_name = lexemes->items[brace - 2].kind == LEXEME_WORD &&
                        (brace < 3 || !lexeme_is(&lexemes->items[brace - 3], ":"));
        if (parameters == NO_ID && !one_name)
            parameters = find_parameters(lexemes, brace - 1);
        return parameters != NO_ID ? lexemes->items[parameters].partner : one_name ? brace - 2 : NO_ID;
    }
    size_t parameters = find_parameters(lexemes, brace),
           open = parameters == NO_ID ? 0 : lexemes->items[parameters].partner;
    const struct lexeme *word = open ? &lexemes->items[open - 1] : NULL;
    if (!word || word->kind != LEXEME_WORD || lexeme_among(word, NOT_NAMES) ||
        (open > 1 && lexeme_among(word - 1, "new extends")))
        return NO_ID;
    /* In TypeScript a brace after these starts a type. */
    if (script && parameters + 1 < brace &&
        (!lexeme_is(&lexemes->items[parameters + 1], ":") ||
         (lexemes->items[brace - 1].kind == LEXEME_MARK &&
          !strchr(">]", lexemes->items[brace - 1].text.data[0]))))
        return NO_ID;
    if (!script || !lexeme_is(word, "function"))
        *name = word->text;
    return open - 1;
}

bool bodies_in_braces(enum language language, struct slice source, body_list *bodies) {
    lexeme_list lexemes = {0};
    bool certain = lex(language, source, &lexemes);
    /* By lexeme: how many before it are hazards, so that nested bodies need no second look. */
    size_t *dangers = mem_alloc(lexemes.count + 1, sizeof *dangers);
    for (size_t i = 0; certain && i < lexemes.count; i++)
        dangers[i + 1] = dangers[i] + (lexemes.items[i].kind == LEXEME_DIRECTIVE ||
                                       lexeme_among(&lexemes.items[i], hazards[language].in_body) ||
                                       (lexemes.items[i].text.data[0] == '`' &&
                                        text_has_word(lexemes.items[i].text, hazards[language].in_body)));
    for (size_t i = 0; certain && i < lexemes.count; i++) {
        const struct lexeme *open = &lexemes.items[i], *close = &lexemes.items[open->partner];
        struct slice name = {"", 0};
        size_t head = lexeme_is(open, "{") ? find_function(language, &lexemes, i, &name) : NO_ID;
        if (head == NO_ID || dangers[open->partner] != dangers[i] ||
            !is_plain_head(language, &lexemes, head, i))
            continue;
        if (language == LANGUAGE_JAVASCRIPT &&
            strchr("\"'", open[1].text.data[0])) /* a directive, such as "use server" */
            continue;
        PUSH(*bodies, (struct body){(size_t)(open->text.data - source.data) + 1,
                                    (size_t)(close->text.data - source.data), name, lexemes.items[head].line,
                                    open->line, open[1].line, close->line});
    }
    mem_free(lexemes.items);
    mem_free(dangers);
    return certain;
}
