/* The two halves of narrowing: which bodies the tests never entered, and whether an edit stays inside those.
 */
#pragma once

#include "coverage/record.h"
#include "coverage/report.h"

/* Whether the source is worth reading for unentered_find(). */
bool unentered_possible(const char *path, const struct measured_file *measured);
/* The outermost ones. Sources must be followed by a NUL. */
unentered_list unentered_find(const char *path, struct slice source, const struct measured_file *measured);
/* The names of the functions that hold every difference between the recorded source and the new one. Empty if
 * any difference lies elsewhere, or there is none. */
string_list unentered_edits(const struct recorded_file *file, struct slice before, struct slice after);
