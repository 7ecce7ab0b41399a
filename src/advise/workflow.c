#include "advise/workflow.h"

#include "base/path.h"

static bool is_other_config(const struct workflow_context *context, const char *path) {
    return string_or_null(path) ? !strings_contain(context->config_paths, path_normalize(path))
                                : !context->is_default_config;
}

static bool uses_pathscope(const struct workflow_context *context, const char *uses) {
    const char *action = string_lower(path_normalize(slice_copy((struct slice){uses, strcspn(uses, "@")})));
    return *action ? string_starts(path_name(action), "pathscope") : context->root_is_pathscope;
}

static void read_action(struct job *job, struct our_step step, const struct value *inputs,
                        const struct workflow_context *context) {
    const char *command = string_or_null(value_text(inputs, "command"));
    job->is_gate = job->is_gate || string_is(command, "gate");
    if (command && !string_is(command, "decide"))
        return;
    struct text options = {0};
    EACH_PAIR (pair, inputs)
        text_format(&options, "--%s ", pair[0]->text);
    step.options = text_string(&options);
    step.other_config = is_other_config(context, value_text(inputs, "config"));
    PUSH(job->deciding, step);
}

static void read_script(struct job *job, struct our_step step, const char *script,
                        const struct workflow_context *context) {
    string_list lines = {0}, words = {0};
    strings_split(&lines, script, "\n;&|");
    EACH (line, lines) {
        words.count = 0;
        strings_split(&words, *line, " \t\"'=");
        if (!words.count || !string_is(path_name(words.items[0]), "pathscope"))
            continue;
        job->is_gate = job->is_gate || strings_contain(&words, "gate");
        if (words.count > 1 && !strchr("-\\>", words.items[1][0]))
            continue;
        const char *option = strstr(script, "--config");
        words.count = 0;
        strings_split(&words, option ? option : "", " \t\n\"'=");
        PUSH(job->deciding,
             (struct our_step){step.id, script, true,
                               is_other_config(context, words.count > 1 ? words.items[1] : NULL)});
    }
}

static struct job read_job(const struct value *name, const struct value *body,
                           const struct workflow_context *context) {
    struct job job = {.id = string_lower(name->text), .name = name, .body = body};
    const struct value *needs = value_get(body, "needs"), *steps = value_get(body, "steps");
    if (needs) {
        PUSH(job.needs, string_lower(needs->text));
        EACH (need, needs->items)
            PUSH(job.needs, string_lower((*need)->text));
    }
    for (size_t i = 0; steps && i < steps->items.count; i++) {
        const struct value *step = steps->items.items[i];
        const char *id = value_text(step, "id"), *uses = value_text(step, "uses"),
                   *script = value_text(step, "run");
        struct our_step ours = {.id = id ? string_lower(id) : NULL};
        PUSH(job.step_ids, ours.id);
        if (uses && uses_pathscope(context, uses))
            read_action(&job, ours, value_get(step, "with"), context);
        else if (script)
            read_script(&job, ours, script, context);
    }
    return job;
}

struct workflow workflow_read(const struct value *root, const struct workflow_context *context) {
    struct workflow workflow = {.root = root};
    const struct value *jobs = value_get(root, "jobs");
    EACH_PAIR (pair, jobs)
        PUSH(workflow.jobs, read_job(pair[0], pair[1], context));
    return workflow;
}

const struct job *workflow_job(const struct workflow *workflow, const char *id) {
    EACH (job, workflow->jobs)
        if (string_is(job->id, id))
            return job;
    return NULL;
}
