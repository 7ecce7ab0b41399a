#include "cli/options.h"

const struct command_spec command_specs[COMMAND_COUNT] = {
    [COMMAND_DECIDE] = {NULL, NULL, "decide which categories of tests a change can skip"},
    [COMMAND_TEST] = {"test", "CASES...", "run tables of cases against a config"},
    [COMMAND_GATE] = {"gate", NULL, "be the one required check of a workflow"},
    [COMMAND_EXPLAIN] = {"explain", "PATH...", "show why these paths run what they run"},
    [COMMAND_CHECK] = {"check", NULL, "find mistakes in a config"},
    [COMMAND_REPLAY] = {"replay", "[RANGE]", "show what the config would have done to past commits"},
    [COMMAND_INIT] = {"init", NULL, "write a first config, or convert dorny/paths-filter's"},
    [COMMAND_RUN] = {"run", "[CATEGORY...]", "run the affected categories' commands here"},
};

enum {
    DECIDE = 1 << COMMAND_DECIDE,
    TEST = 1 << COMMAND_TEST,
    GATE = 1 << COMMAND_GATE,
    EXPLAIN = 1 << COMMAND_EXPLAIN,
    CHECK = 1 << COMMAND_CHECK,
    REPLAY = 1 << COMMAND_REPLAY,
    INIT = 1 << COMMAND_INIT,
    RUN = 1 << COMMAND_RUN,
    EVERY = (1 << COMMAND_COUNT) - 1,
};

#define FLAG(field) NULL, OPTION_FLAG, offsetof(struct options, field)
#define VALUE(name, field) name, OPTION_VALUE, offsetof(struct options, field)
#define REPEATED(name, field) name, OPTION_REPEATED, offsetof(struct options, field)

const struct option_spec option_specs[] = {
    {"--config", NULL, VALUE("FILE", config), RUN | DECIDE | TEST | EXPLAIN | CHECK | REPLAY | INIT,
     "the config, or - for standard input (default: .github/test-filters.yml)"},
    {"--base", NULL, VALUE("REV", base), RUN | DECIDE,
     "compare from the merge base with REV; auto finds the nearest branch"},
    {"--head", NULL, VALUE("REV", head), DECIDE, "compare up to REV instead of the working tree"},
    {"--test-files", NULL, REPEATED("PATHS", test_files), RUN | DECIDE,
     "use these paths, split at white space, instead of git"},
    {"--files-from", NULL, VALUE("FILE", files_from), RUN | DECIDE,
     "read the paths from FILE or -, one a line or NUL-separated"},
    {"--event", NULL, VALUE("NAME", event), RUN | DECIDE, "act as on this workflow event"},
    {"--all", NULL, FLAG(all), DECIDE | RUN, "make it a full run"},
    {"--dry-run", NULL, FLAG(dry_run), RUN | INIT | DECIDE | GATE, "write no file; print what would be done"},
    {"--audit", NULL, FLAG(audit), DECIDE, "decide and report, but let everything run"},
    {"--strict", NULL, FLAG(strict), DECIDE | CHECK,
     "exit 3 when the changes cannot be determined; for check, fail on warnings too"},
    {"--format", NULL, VALUE("text|json", format), DECIDE | EXPLAIN | CHECK | REPLAY,
     "json prints the whole result as one document"},
    {"--list-files", NULL, VALUE("json|shell|csv", list_files), DECIDE,
     "also output each category's matching files"},
    {"--list-dir", NULL, VALUE("DIR", list_dir), DECIDE, "write those lists to DIR/<category>.<format>"},
    {"--keys", NULL, FLAG(keys), DECIDE, "also output each category's content key"},
    {"--no-cache", NULL, FLAG(no_cache), RUN, "neither use nor store passes"},
    {"--advisory", NULL, FLAG(advisory), RUN, "report failures, but exit 0"},
    {"--needs", NULL, VALUE("FILE", needs), GATE, "the workflow's toJSON(needs), or - for standard input"},
    {"--allow-skipped", NULL, REPEATED("JOBS", allow_skipped), GATE,
     "jobs of no category that may be skipped"},
    {"--last", NULL, VALUE("N", last), REPLAY,
     "replay the newest N commits (default: 500, or all of BASE..HEAD)"},
    {"--against", NULL, VALUE("FILE", against), REPLAY,
     "list the commits where the config differs from this older one"},
    {"--html", NULL, VALUE("FILE", html), REPLAY, "also write a page with plots"},
    {"--from", NULL, VALUE("FILE", from), INIT,
     "convert dorny/paths-filter's file, or a workflow that uses it"},
    {"--quantifier", NULL, VALUE("some|every|some-with-excludes", quantifier), INIT,
     "dorny's predicate-quantifier (default: the workflow's, or some)"},
    {"-C", NULL, REPEATED("DIR", folders), EVERY, "start in DIR"},
    {"--verbose", "-v", FLAG(verbose), EVERY, "cut no list, and show every pattern tried"},
    {"--quiet", "-q", FLAG(quiet), EVERY, "log only warnings and errors"},
    {"--color", NULL, VALUE("auto|always|never", color), EVERY, "when to use colour; NO_COLOR is honoured"},
    {"--help", "-h", FLAG(help), EVERY, "show the options"},
    {"--version", NULL, FLAG(version), EVERY, "show the version"},
    {0},
};
