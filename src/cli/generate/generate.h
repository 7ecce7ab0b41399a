/* The build's tool that writes the man page and the shell completions from the tables in option_table.c.
 * Each has a template in this folder, in which a marker line stands for a part that is generated. */
#pragma once

#include "cli/options.h"

void man_synopsis(struct text *out);
void man_options(struct text *out);

void bash_tables(struct text *out);
void zsh_tables(struct text *out);
void fish_tables(struct text *out);

static inline bool command_takes(size_t command, const struct option_spec *option) {
    return option->commands >> command & 1;
}

/* `string` with a backslash before each of the `special` characters. */
static inline const char *backslashed(const char *string, const char *special) {
    struct text out = {0};
    for (; *string; string++)
        text_format(&out, "%s%c", strchr(special, *string) ? "\\" : "", *string);
    return text_string(&out);
}
