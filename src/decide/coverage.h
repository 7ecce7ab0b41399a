/* The steps of a decision that coverage records take, for decide.c. */
#pragma once

#include "decide/decide.h"

/* From decide.c: a decision as far as patterns, projects and dependencies take it. Nothing is settled yet. */
struct decision *decision_by_rules(struct evaluator *evaluator, change_list files,
                                   struct situation situation);

void decision_widen(struct evaluator *evaluator, struct decision *decision);
void decision_narrow(struct evaluator *evaluator, struct decision *decision);
