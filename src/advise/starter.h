/* A first config for a repository. */
#pragma once

#include "advise/draft.h"

/* `paths` are the tracked files, sorted. Every pattern of the result matches one of them. */
struct draft starter_draft(const string_list *paths);
