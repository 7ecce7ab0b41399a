/* Outside text on its way out. A CI log is a command channel, so every format that can reach one is
 * written so that no line starts with "::" or holds "##[". */
#pragma once

#include "base/text.h"

/* One line for a log or a terminal: control and invisible characters, stray bytes and whatever could start
 * a workflow command become \xNN. Every other escaper for people builds on this one. */
void escape_line(struct text *out, struct slice raw);
char *escaped_line(const char *raw);
/* The message, or a property, of a workflow command. */
void escape_command(struct text *out, const char *raw, bool property);
