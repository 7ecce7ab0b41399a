/* UTF-8, and the other encodings that people save text in. */
#pragma once

#include "base/text.h"

#include <stdint.h>

/* The length of the character that `bytes` starts with, or 0 for a stray byte. `code` may be NULL. */
size_t utf8_read(struct slice bytes, uint32_t *code);
void utf8_append(struct text *text, uint32_t code);
bool utf8_valid(struct slice bytes);
bool ascii_only(struct slice bytes);
/* The number of characters, for columns. */
size_t utf8_width(struct slice bytes);
/* What follows the first `count` of them. */
struct slice utf8_skip(struct slice bytes, size_t count);

/* Drops a byte-order mark, and turns UTF-16 and UTF-32 into UTF-8. Other bytes stay as they are. */
struct slice decode_unicode(struct slice bytes);
/* Reads each stray byte as Windows-1252, so the result is valid UTF-8. */
struct slice decode_legacy(struct slice bytes);
/* Both in turn. */
struct slice decode_text(struct slice bytes);

/* The byte that `text` starts by writing as %XX, or -1. */
int percent_escape(const char *text);
