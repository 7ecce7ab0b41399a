/* A first config for a repository. */
#pragma once

#include "advise/draft.h"
#include "git/tree.h"

/* `paths` are the tracked files, sorted, and `manifests` those that layout_is_manifest() accepts. Every
 * pattern of the result matches a file or a project, but for that of the workflows. */
struct draft starter_draft(const string_list *paths, const blob_list *manifests);
