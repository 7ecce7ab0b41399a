#include "config/rules.h"

void rules_index(rule_list *rules, struct glob_set *patterns) {
    EACH (rule, *rules)
        rule->pattern = glob_set_add(patterns, rule->text + rule->negated);
}

const struct rule *rules_winner(const rule_list *rules, const id_list *hits) {
    for (size_t i = rules->count; hits->count && i--;)
        if (ids_contain(hits, rules->items[i].pattern))
            return rules->items[i].negated ? NULL : &rules->items[i];
    return NULL;
}

void matcher_index(struct matcher *matcher) {
    matcher->patterns = glob_set_new();
    rules_index(&matcher->rules, matcher->patterns);
}

bool matcher_matches(struct matcher *matcher, const char *path, bool in_doubt) {
    if (!matcher->rules.count)
        return false;
    return glob_set_match(matcher->patterns, slice_of(path), &matcher->hits)
               ? rules_winner(&matcher->rules, &matcher->hits) != NULL
               : in_doubt;
}

bool matcher_chooses(struct matcher *matcher, struct slice folder) {
    return !glob_set_match_exactly(matcher->patterns, folder, &matcher->hits) ||
           rules_winner(&matcher->rules, &matcher->hits);
}
