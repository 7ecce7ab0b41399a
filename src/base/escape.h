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
/* Text for HTML, and for HTML within Markdown. */
char *escaped_markup(const char *raw);
/* One word for a POSIX shell, which reads it back as the same bytes. */
void escape_shell(struct text *out, const char *raw);
/* One CSV field. Returns false if it had to be changed, since CSV has no way to hide a workflow command. */
bool escape_csv(struct text *out, const char *raw);
