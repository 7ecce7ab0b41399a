/* The part of a pattern that no table can answer, matched by PCRE2. Nothing is compiled until a path
 * reaches it. */
#pragma once

#include "glob/syntax.h"

enum match { MATCH_NO, MATCH_YES, MATCH_UNFINISHED };

struct glob_regex {
    struct slice pattern; /* brace-free */
    struct compiled_regex *compiled;
};

/* Matches all of `subject`, in bounded time. */
enum match glob_regex_match(struct glob_regex *regex, struct slice subject);
void glob_regex_release(struct glob_regex *regex);
