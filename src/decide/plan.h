/* What `pathscope run` is to do with a decision. Pure. */
#pragma once

#include "decide/decide.h"

enum outcome {
    OUTCOME_SKIPPED,
    OUTCOME_NO_COMMAND,
    OUTCOME_PENDING,
    OUTCOME_CACHED,
    OUTCOME_PASSED,
    OUTCOME_FAILED,
};

struct step {
    size_t category;
    enum outcome outcome;
    bool named, unnamed;  /* the command line names it, or names only others */
    const char *command;  /* `run` or `run_files` */
    string_list files;    /* for `run_files` */
    string_list projects; /* the folders to test */

    double seconds;
    const char *remark; /* on how it went; may be NULL */
};

typedef VECTOR(struct step) step_list;

/* A step for every category: dependencies first, and otherwise in config order. If any are `named`, just
 * those run. */
step_list plan_steps(const struct decision *decision, const id_list *named);
/* Names a pass of the step for the cache, given its category's key. A key also covers files that are not
 * checked out; a pass while they were `absent` says nothing of them. */
const char *step_identity(const struct step *step, const char *key, const string_list *absent);
