#include "decide/coverage.h"

void decision_widen(struct evaluator *evaluator, struct decision *decision) {
    EACH (group, decision->groups) {
        if (!group->profile->executed_by.count)
            continue;
        /* Where the rules run a category for this file anyway, they also say which part of it to run. */
        struct decision *alone = decision_by_rules(
            evaluator, (change_list){(struct change *)group->first, 1, 1}, (struct situation){0});
        EACH (category, group->profile->executed_by) {
            if (decision_trigger(alone, *category))
                continue;
            PUSH(group->widens, *category);
            if (!decision->verdicts[*category].executed)
                decision->verdicts[*category].executed = group->first;
        }
        decision_free(alone);
    }
}

static bool runs(struct evaluator *evaluator, change_list files, size_t category) {
    struct decision *decision = decide(evaluator, files, (struct situation){0});
    bool would_run = decision->verdicts[category].would_run;
    decision_free(decision);
    return would_run;
}

/* The category is skipped if it would be without the harmless edits: for this change, and for all since the
 * record. */
static bool is_narrowed(struct evaluator *evaluator, const struct decision *decision, size_t category) {
    const struct narrowing *narrowing = decision->situation.narrowings[category];
    change_list rest = {0};
    EACH (file, decision->files)
        if (!narrowing_functions(narrowing, file->path))
            PUSH(rest, *file);
    EACH (file, narrowing->others) {
        PUSH(rest, *file);
        LAST(rest).statuses = STATUS_ANY; /* whatever it was, the record no longer tells what runs */
    }
    bool narrowed = !runs(evaluator, rest, category);
    mem_free(rest.items);
    return narrowed;
}

void decision_narrow(struct evaluator *evaluator, struct decision *decision) {
    if (!decision->situation.narrowings || decision->reason != REASON_MATCHED)
        return;
    for (size_t i = 0; i < decision->config->categories.count; i++)
        decision->verdicts[i].narrowed = decision->situation.narrowings[i] && decision_trigger(decision, i) &&
                                         is_narrowed(evaluator, decision, i);
}
