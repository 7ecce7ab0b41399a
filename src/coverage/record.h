/* What a category's tests executed at one commit, and its stored form. */
#pragma once

#include "coverage/report.h"

/* The body of a plain function that the tests never entered. */
struct unentered {
    const char *name;
    unsigned line, last_line;
};

typedef VECTOR(struct unentered) unentered_list;

struct recorded_file {
    const char *path;
    bool ran;
    /* NULL if it only widens. Its source is read when it changes, so recording takes no longer than the
     * reports do, and always the newest rules say which bodies are plain. */
    struct measured_file *measured;
    unentered_list functions; /* found then; not stored */
};

struct record {
    const char *category, *commit;
    const char *origin;                 /* the file that it was read from */
    VECTOR(struct recorded_file) files; /* sorted by path */
};

const char *record_path(const char *folder, const char *category);
struct slice record_format(const struct record *record);
/* Checks the whole record before it gives any of it. */
bool record_parse(struct slice bytes, struct record *record, struct problem *problem);
const struct recorded_file *record_find(const struct record *record, const char *path);
