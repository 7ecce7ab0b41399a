/* An empty bare repository in a temporary folder, which is removed when the process exits. */
#pragma once

#include "git/repo.h"

/* It borrows the objects of `workspace`, if that is not NULL. */
struct repo *scratch_create(const struct repo *workspace, size_t id_length, struct problem *problem);
