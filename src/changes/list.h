/* Changes given as a list of paths. Each has every status and counts as existing; the disk is not asked.
 * Paths are from the repository's `root`; an absolute one must lie beneath it. A bad one makes the changes
 * unknown. */
#pragma once

#include "changes/changes.h"

/* Adds one path. With a trailing slash it stands for any file beneath it. */
void list_add_path(struct changes *changes, const char *root, const char *path);
/* Adds the paths of a file: NUL-separated, or one a line. `bytes` is changed in place and must stay put.
 * A list with no path is unknown, since that is what a failed command leaves. */
void list_add_file(struct changes *changes, const char *root, struct text *bytes);
