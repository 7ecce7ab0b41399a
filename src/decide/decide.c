#include "decide/decide.h"

const char *const reason_names[REASON_COUNT] = {"forced", "event",    "unknown",   "empty",
                                                "config", "fallback", "unmatched", "matched"};

bool is_full_run(const struct config *config, struct situation situation) {
    return situation.forced || (situation.event && !(config_event(situation.event) & config->events));
}

bool decision_runs_all(const struct decision *decision) {
    return decision->reason != REASON_EMPTY && decision->reason != REASON_MATCHED;
}

bool membership_triggers(const struct config *config, const struct membership *membership,
                         const struct change *change) {
    return !membership->removed_by &&
           (config->categories.items[membership->category].statuses & change->statuses);
}

static void group_files(struct evaluator *evaluator, struct decision *decision) {
    struct map groups = {0};
    size_t last_key = NO_ID, group = 0;
    decision->group_of = mem_alloc(decision->files.count, sizeof *decision->group_of);
    for (size_t i = 0; i < decision->files.count; i++) {
        const struct change *file = &decision->files.items[i];
        const struct profile *profile = evaluator_profile(evaluator, file);
        size_t key = profile->id * (STATUS_ANY + 1) + file->statuses;
        if (key != last_key)
            group = map_add_in(&groups, last_key = key, slice_of(""), decision->groups.count);
        if (group == decision->groups.count)
            PUSH(decision->groups, (struct group){profile, file, 0});
        /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): the map holds only indexes of groups */
        decision->groups.items[group].count++;
        decision->group_of[i] = (uint32_t)group;
    }
    map_release(&groups);
}

static enum reason reason_of(const struct profile *profile) {
    return profile->unfinished          ? REASON_UNKNOWN
           : profile->is_config         ? REASON_CONFIG
           : profile->fallback          ? REASON_FALLBACK
           : profile_unmatched(profile) ? REASON_UNMATCHED
                                        : REASON_MATCHED;
}

static void find_reason(struct decision *decision) {
    struct situation situation = decision->situation;
    decision->reason = situation.forced                           ? REASON_FORCED
                       : is_full_run(decision->config, situation) ? REASON_EVENT
                       : situation.unknown                        ? REASON_UNKNOWN
                       : !decision->files.count                   ? REASON_EMPTY
                                                                  : REASON_MATCHED;
    EACH (group, decision->groups) {
        if (reason_of(group->profile) < decision->reason) {
            decision->reason = reason_of(group->profile);
            decision->cause = (struct evidence){group->first, group->profile->fallback};
        }
    }
}

static void note(struct evidence *evidence, const struct change *file, const struct rule *rule) {
    if (!evidence->file)
        *evidence = (struct evidence){file, rule};
}

static void trigger_by_own_files(struct decision *decision) {
    EACH (group, decision->groups) {
        EACH (membership, group->profile->memberships) {
            struct verdict *verdict = &decision->verdicts[membership->category];
            if (membership_triggers(decision->config, membership, group->first)) {
                note(&verdict->own, group->first, membership->rule);
                verdict->own_count += group->count;
            } else {
                note(&verdict->near_miss, group->first, membership->removed_by);
            }
        }
    }
}

static void settle(struct decision *decision) {
    struct situation situation = decision->situation;
    decision->all = true;
    decision->any = !decision->config->categories.count; /* with no config, nothing may be skipped */
    for (size_t i = 0; i < decision->config->categories.count; i++) {
        struct verdict *verdict = &decision->verdicts[i];
        verdict->would_run = decision_runs_all(decision) || verdict->own.file;
        if (!verdict->would_run)
            verdict->override = situation.audit                                ? OVERRIDE_AUDIT
                                : situation.may_skip && !situation.may_skip[i] ? OVERRIDE_ROLLOUT
                                                                               : OVERRIDE_NONE;
        verdict->run = verdict->would_run || verdict->override;
        decision->any = decision->any || verdict->run;
        decision->all = decision->all && verdict->run;
    }
}

struct decision *decide(struct evaluator *evaluator, change_list files, struct situation situation) {
    struct decision *decision = NEW(struct decision);
    *decision = (struct decision){.config = evaluator->inputs.config, .situation = situation, .files = files};
    decision->verdicts = mem_alloc(decision->config->categories.count, sizeof *decision->verdicts);
    group_files(evaluator, decision);
    find_reason(decision);
    trigger_by_own_files(decision);
    settle(decision);
    return decision;
}

void decision_free(struct decision *decision) {
    mem_free(decision->verdicts);
    mem_free(decision->groups.items);
    mem_free(decision->group_of);
    mem_free(decision);
}
