/* Paths as text, with '/' between folders. Nothing here asks the disk. */
#pragma once

#include "base/text.h"

/* `name` within `folder`; an absolute name, or an empty folder, leaves the name as it is. */
char *path_join(const char *folder, const char *name);
/* Resolves "." and "..", and drops repeated and trailing slashes. "." becomes "". */
char *path_normalize(const char *path);
/* "" when there is none. */
char *path_folder(const char *path);
const char *path_name(const char *path);
/* What follows `folder` in `path`: "" for the folder itself, and NULL for a path outside it. */
const char *path_within(const char *folder, const char *path);
/* Whether a normalized path leaves the folder that it starts from. */
bool path_escapes(const char *path);
