/* The log of a decision: what was compared, what changed, and what runs because of it. */
#pragma once

#include "decide/decide.h"

/* `label` says what was compared, and is NULL if nothing was. */
void story_log(const struct decision *decision, const char *label);
/* The width of a column of category names. */
int story_name_width(const struct config *config);
