/* The commands and options, in two tables that drive the parser and the help. */
#pragma once

#include "base/problem.h"

enum command {
    COMMAND_DECIDE,
    COMMAND_TEST,
    COMMAND_GATE,
    COMMAND_EXPLAIN,
    COMMAND_CHECK,
    COMMAND_REPLAY,
    COMMAND_INIT,
    COMMAND_RUN,
    COMMAND_RECORD,
    COMMAND_COUNT,
};

struct command_spec {
    const char *name;     /* NULL for the main job */
    const char *operands; /* NULL if it takes none; optional ones are in brackets */
    const char *help;
};

extern const struct command_spec command_specs[COMMAND_COUNT];

/* A value that was not given, or given empty, is NULL. */
struct options {
    enum command command;
    string_list operands;

    const char *config, *base, *head, *files_from, *event, *format, *color;
    const char *list_files, *list_dir, *coverage, *needs;
    const char *last, *against, *html;
    const char *from, *quantifier;
    string_list test_files, allow_skipped, folders;
    bool keys, no_cache, advisory;
    bool all, dry_run, audit, strict, verbose, quiet, help, version;
    bool empty_base; /* --base "" was given */
};

enum option_kind { OPTION_FLAG, OPTION_VALUE, OPTION_REPEATED };

struct option_spec {
    const char *name; /* with its dashes */
    const char *alias;
    /* For the help. Lower-case words with '|' between them are the only values allowed. */
    const char *value;
    enum option_kind kind;
    size_t offset;
    unsigned commands; /* a bit for each command that takes it */
    const char *help;
};

/* Ends with an empty row. */
extern const struct option_spec option_specs[];

bool options_parse(int count, char **arguments, struct options *options, struct problem *problem);
/* The values that an option allows, or none if any will do. */
string_list option_choices(const struct option_spec *option);
