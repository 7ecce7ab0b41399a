/* Just enough of the languages with braces to tell code from comments and strings, and to pair brackets. */
#pragma once

#include "coverage/bodies.h"

enum lexeme_kind { LEXEME_WORD, LEXEME_LITERAL, LEXEME_MARK, LEXEME_DIRECTIVE };

struct lexeme {
    enum lexeme_kind kind;
    unsigned line;
    struct slice text; /* a mark is one character, or "=>" */
    size_t partner;    /* for a bracket, the index of the other */
};

typedef VECTOR(struct lexeme) lexeme_list;

/* False if the brackets do not pair, or some text could be read in two ways. */
bool lex(enum language language, struct slice source, lexeme_list *lexemes);

static inline bool lexeme_is(const struct lexeme *lexeme, const char *text) {
    return lexeme->kind != LEXEME_LITERAL && lexeme->text.data[0] == text[0] && slice_is(lexeme->text, text);
}

/* Whether it is one of `words`, which spaces separate. */
static inline bool lexeme_among(const struct lexeme *lexeme, const char *words) {
    return lexeme->kind == LEXEME_WORD && text_has_word(lexeme->text, words);
}
