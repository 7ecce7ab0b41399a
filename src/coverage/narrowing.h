/* What has changed since a record was made, and which of that the record shows to be harmless. */
#pragma once

#include "base/map.h"
#include "changes/changes.h"
#include "coverage/record.h"

struct narrowing {
    const struct record *record;
    change_list others;    /* all changes since the record's commit, but for the harmless ones */
    struct map harmless;   /* a file edited only inside unentered bodies → an index of `functions` */
    string_list functions; /* their names, joined */
};

/* `changes` only tell where the head is. NULL if the record's commit or its files cannot be had. */
struct narrowing *narrowing_read(const struct record *record, const struct changes *changes,
                                 struct problem *problem);

static inline const char *narrowing_functions(const struct narrowing *narrowing, const char *path) {
    size_t id = map_get(&narrowing->harmless, slice_of(path));
    return id == NO_ID ? NULL : narrowing->functions.items[id];
}
