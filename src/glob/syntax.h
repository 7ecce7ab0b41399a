/* The syntax of patterns: what is refused, how braces expand, and what a pattern's tokens are. */
#pragma once

#include "base/problem.h"

enum { MAX_PATTERN_BYTES = 4096 };

/* What a pattern expands to. Both figures saturate. */
struct glob_size {
    size_t patterns, bytes;
};

/* Whether an entry of a list takes back earlier ones. "!(" always starts an extended glob. */
static inline bool glob_negates(const char *entry) {
    return entry[0] == '!' && entry[1] != '(';
}

/* Checks a pattern without expanding it. A leading '!' is the caller's business. */
bool glob_check(const char *pattern, struct glob_size *size, struct problem *problem);
/* Appends the brace-free alternatives of a checked pattern. Commas and braces in them are literal. */
void glob_expand(const char *pattern, string_list *alternatives);
/* The pattern that matches this path and what is beneath it. */
char *glob_quote(const char *path);

enum token_kind {
    TOKEN_LITERAL, /* one byte */
    TOKEN_SLASH,
    TOKEN_ANY,
    TOKEN_STAR,
    TOKEN_GLOBSTAR,
    TOKEN_BRACKET,
    TOKEN_OPEN, /* `byte` is one of @?+*! */
    TOKEN_OR,
    TOKEN_CLOSE,
};

struct token {
    enum token_kind kind;
    char byte;
    struct slice text; /* as written */
};

typedef VECTOR(struct token) token_list;

/* Splits a brace-free pattern. Extended globs come out balanced, and hold no slash or globstar. */
void glob_tokenize(struct slice pattern, token_list *tokens);
