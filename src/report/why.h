/* A decision in words, shared by the log, the step summary and the JSON. The text is not yet escaped. */
#pragma once

#include "decide/decide.h"

/* The reason for the whole decision, such as "no category claims README.md". */
const char *why_decision(const struct decision *decision);
/* Why a category runs or is skipped. */
const char *why_category(const struct decision *decision, size_t category);
/* The chain from a changed file to an affected project. */
const char *why_project(const struct decision *decision, size_t project);
/* "2 of 5 categories run". */
const char *why_tally(const struct decision *decision);
/* "added", "modified" or "deleted"; "changed" where it may be several. */
const char *status_name(const struct change *change);
