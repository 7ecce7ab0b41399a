/* A workflow's jobs, and the steps in them that are pathscope. */
#pragma once

#include "config/yaml.h"

struct our_step {
    const char *id;      /* in lower case; may be NULL */
    const char *options; /* the names of its inputs, or its script */
    bool is_script;      /* so it may write outputs of its own too */
    bool other_config;   /* so its categories are not the ones being checked */
};

struct job {
    const char *id; /* in lower case */
    const struct value *name, *body;
    string_list needs, step_ids;
    VECTOR(struct our_step) deciding;
    bool is_gate;
};

struct workflow {
    const struct value *root;
    VECTOR(struct job) jobs;
};

struct workflow_context {
    const string_list *config_paths; /* the names that the checked config goes by */
    bool is_default_config;
    bool root_is_pathscope; /* `uses: ./` is this Action */
};

struct workflow workflow_read(const struct value *root, const struct workflow_context *context);
const struct job *workflow_job(const struct workflow *workflow, const char *id);
