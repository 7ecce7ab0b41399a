/* Messages about a place in a file. They are collected as records, and drawn by report/diagnostics.h. */
#pragma once

#include "base/text.h"

struct source {
    const char *name;      /* as the user knows it */
    const char *repo_path; /* from the repository's root, for annotations; may be NULL */
    struct slice text;
    id_list marks; /* from source_mark_lines() */
    bool legacy;   /* it was not Unicode, and was read as Windows-1252 */
};

/* Lines and columns count from 1, in characters. Line 0 is the file as a whole. */
struct place {
    const struct source *source;
    unsigned line, column, width;
};

enum severity { SEVERITY_ERROR, SEVERITY_WARNING, SEVERITY_NOTE };
extern const char *const severity_names[];

struct diagnostic {
    struct place place;
    enum severity severity;
    const char *kind; /* may be NULL */
    const char *message;
    string_list hints;
    size_t order;
};

typedef VECTOR(struct diagnostic) diagnostic_list;

/* Adds an error. `fix` may be NULL. The result is good until the next one is added. */
struct diagnostic *diagnose(diagnostic_list *list, struct place place, const char *fix, const char *format,
                            ...) PRINTF(4);
size_t diagnostics_count(const diagnostic_list *list, enum severity severity);
/* By file, line and column. Repeats are dropped: an alias brings one mistake to many places. */
void diagnostics_sort(diagnostic_list *list);
/* Optional: notes where some lines start, so that many messages about a long file are quick. */
void source_mark_lines(struct source *source);
/* The text of a line, without its end. */
struct slice source_line(const struct source *source, unsigned line);
/* The place of the byte at `offset`. */
struct place source_place(const struct source *source, size_t offset);
