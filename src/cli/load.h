/* Finds and reads the config. Functions that fail have told the user why. */
#pragma once

#include "decide/profile.h"
#include "git/repo.h"

/* Reads a YAML file from disk, or standard input for "-". `what` names it in an error. */
struct source *load_source(const struct repo *repo, const char *path, const char *what);
/* Fills in the config and the paths that count as it. `path` is NULL for the default. */
bool load_config(const struct repo *repo, const char *path, struct inputs *inputs);
/* The paths that are the config whichever file is read. */
string_list default_config_paths(void);
