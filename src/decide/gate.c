#include "decide/gate.h"

#include "glob/set.h"
#include "glob/syntax.h"

enum { MOST_ALTERNATIVES = 100000 };

/* A category, as a forwarded decision tells of it. Whatever is not plainly "false" counts as true. */
struct told {
    const char *name;
    const json_t *jobs; /* NULL for the default */
    bool run, would_run;
};

struct decisions {
    VECTOR(struct told) categories;
    bool found, any;
};

static bool is_false(const json_t *value) {
    return string_is(json_string_value(value), "false");
}

static bool array_holds(const json_t *array, const char *text) {
    for (size_t i = 0; i < json_array_size(array); i++)
        if (string_is(json_string_value(json_array_get(array, i)), text))
            return true;
    return false;
}

static void read_decision(struct decisions *decisions, const char *output) {
    json_t *decision = output ? json_read(slice_of(output), &(struct problem){0}) : NULL, *value;
    if (json_number_value(json_object_get(decision, "pathscope")) != DECISION_FORMAT)
        return;
    decisions->found = true;
    decisions->any = decisions->any || !is_false(json_object_get(decision, "any"));
    const json_t *pushed = json_object_get(decision, "pushed");
    const char *key;
    json_object_foreach (decision, key, value) {
        if (!string_starts(key, "run_"))
            continue;
        const char *name = key + strlen("run_");
        bool would_run = pushed ? array_holds(pushed, name)
                                : !is_false(json_object_get(decision, string_format("would_%s", key)));
        PUSH(decisions->categories,
             (struct told){name, json_object_get(json_object_get(decision, "jobs"), name), !is_false(value),
                           would_run});
    }
}

/* The last entry that matches wins, as in every list of patterns. */
static bool list_matches(const json_t *patterns, const char *job) {
    bool matched = false;
    for (size_t i = 0; i < json_array_size(patterns); i++) {
        const char *pattern = json_string_value(json_array_get(patterns, i));
        bool negated = pattern && glob_negates(pattern);
        struct glob_size size;
        if (!pattern || !glob_check(pattern + negated, &size, &(struct problem){0}) ||
            size.patterns > MOST_ALTERNATIVES)
            continue;
        struct glob_set *set = glob_set_new();
        id_list hits = {0};
        glob_set_add(set, string_lower(pattern + negated));
        glob_set_match(set, slice_of(job), &hits);
        glob_set_release(set);
        matched = hits.count ? !negated : matched;
    }
    return matched;
}

/* The length of the category's name if the job is NAME, NAME_* or NAME-*; else 0. */
static size_t default_match(const struct told *category, const char *job) {
    size_t length = strlen(category->name);
    return !category->jobs && string_starts(job, string_lower(category->name)) && strchr("_-", job[length])
               ? length
               : 0;
}

struct owners {
    string_list all, running;
    bool would_run;
};

static struct owners owners_of(const struct decisions *decisions, const char *job) {
    size_t longest = 1;
    EACH (category, decisions->categories)
        longest = default_match(category, job) > longest ? default_match(category, job) : longest;
    struct owners owners = {0};
    EACH (category, decisions->categories) {
        if (default_match(category, job) != longest && !list_matches(category->jobs, job))
            continue;
        PUSH(owners.all, category->name);
        if (category->run)
            PUSH(owners.running, category->name);
        owners.would_run = owners.would_run || category->would_run;
    }
    return owners;
}

static void judge_skip(struct job_verdict *verdict, const struct decisions *decisions, struct owners owners,
                       bool allowed) {
    verdict->accepted =
        decisions->found && (owners.all.count ? !owners.running.count : !decisions->any || allowed);
    if (!decisions->found)
        verdict->why = "no decision allows that";
    else if (owners.running.count)
        verdict->why = string_format("its category %s should have run", strings_join(&owners.running, ", "));
    else if (owners.all.count)
        verdict->why = string_format("the change does not reach %s", strings_join(&owners.all, ", "));
    else if (!decisions->any)
        verdict->why = "nothing had to run";
    else
        verdict->why = allowed
                           ? "allow-skipped names it"
                           : "it belongs to no category; name it in a category's 'jobs', or in allow-skipped";
}

static struct job_verdict judge_job(const struct decisions *decisions, const char *job, const char *result,
                                    const json_t *allow_skipped) {
    struct job_verdict verdict = {job, result ? result : "no result", "", string_is(result, "success"),
                                  false};
    const char *lower = string_lower(job); /* a workflow's job ids ignore case */
    struct owners owners = owners_of(decisions, lower);
    if (string_is(result, "skipped"))
        judge_skip(&verdict, decisions, owners, list_matches(allow_skipped, lower));
    verdict.gap = string_is(result, "failure") && owners.all.count && !owners.would_run;
    if (verdict.gap)
        verdict.why = string_format("its category %s would have been skipped, so its patterns may have a gap",
                                    strings_join(&owners.all, ", "));
    return verdict;
}

struct gate gate_judge(const json_t *needs, const string_list *allow_skipped) {
    struct decisions decisions = {0};
    const char *job, *name;
    json_t *need, *output;
    json_object_foreach ((json_t *)needs, job, need)
        json_object_foreach (json_object_get(need, "outputs"), name, output)
            read_decision(&decisions, json_string_value(output));
    struct gate gate = {.has_decision = decisions.found, .passed = decisions.found};
    json_object_foreach ((json_t *)needs, job, need) {
        PUSH(gate.jobs,
             judge_job(&decisions, job, json_string_at(need, "result"), json_strings(allow_skipped)));
        gate.passed = gate.passed && LAST(gate.jobs).accepted;
    }
    return gate;
}
