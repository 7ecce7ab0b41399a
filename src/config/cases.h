/* Case tables: what a config is expected to run for given files. */
#pragma once

#include "config/config.h"

struct test_case {
    const char *name, *event, *reason; /* the last two may be NULL */
    struct place place;
    const struct value *config; /* a path, a mapping or NULL; the table's unless it has its own */
    value_list files, run;
    bool run_all;
};

typedef VECTOR(struct test_case) case_list;

/* Returns false after adding every error to `diagnostics`. */
bool cases_read(struct source *source, case_list *cases, diagnostic_list *diagnostics);
