/* Files on disk. Functions that return false or NULL leave the cause in errno. */
#pragma once

#include "base/text.h"

#define NO_LIMIT ((size_t)-2)

/* Appends the file to `out`; "-" is standard input. Stops early once `out` is longer than `limit`. */
bool file_read(const char *path, size_t limit, struct text *out);
bool file_write_all(int descriptor, struct slice bytes);
/* Appends in one write, on a new line. If that fails, the file is cut back to what it was. */
bool file_append(const char *path, struct slice bytes);
/* Writes through a temporary file, so that a reader sees all of it or none. Makes missing folders. */
bool file_replace(const char *path, struct slice bytes);
bool folder_make(const char *path);

/* True for a dangling link too. */
bool file_exists(const char *path);
bool folder_exists(const char *path);
char *file_real_path(const char *path);
char *file_link_target(const char *path);
