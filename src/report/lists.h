/* Each category's matching files, as outputs and as files. */
#pragma once

#include "base/problem.h"
#include "report/outputs.h"

/* Adds count_ and whole_ for each category, and files_ if there is a `format`. With a `folder`, writes the
 * lists there too; returns false if that fails. */
bool lists_report(const struct decision *decision, const char *format, const char *folder,
                  output_list *outputs, struct problem *problem);
