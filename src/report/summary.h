/* The step summary. Without GITHUB_STEP_SUMMARY these do nothing, and a failed write is only a warning. */
#pragma once

#include "decide/decide.h"
#include "decide/gate.h"

void summary_of_decision(const struct decision *decision, const char *label, struct problem problem);
void summary_of_gate(const struct gate *gate, const char *conclusion);
