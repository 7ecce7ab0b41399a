/* A user's regular expression, searched for in a file's text. */
#pragma once

#include "base/problem.h"

struct search;

/* Returns NULL if the expression is bad or has no capture. */
struct search *search_compile(const char *expression, struct problem *problem);
/* Appends the first capture of every match in valid UTF-8. False if the search could not be finished. */
bool search_captures(const struct search *search, struct slice text, string_list *captures);
