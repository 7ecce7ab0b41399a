#include "cli/options.h"

string_list option_choices(const struct option_spec *option) {
    string_list choices = {0};
    if (option->value && strchr(option->value, '|'))
        strings_split(&choices, option->value, "|");
    return choices;
}

static const char *suggestion(const string_list *known, const char *word) {
    const char *nearest = strings_nearest(known, word);
    return nearest ? string_format("did you mean '%s'?", nearest) : "see 'pathscope --help'";
}

static const struct option_spec *find_option(struct slice name, struct problem *problem) {
    string_list known = {0};
    for (const struct option_spec *option = option_specs; option->name; option++) {
        if (slice_is(name, option->name) || (option->alias && slice_is(name, option->alias)))
            return option;
        PUSH(known, option->name);
    }
    problem_set(problem, suggestion(&known, slice_copy(name)), "unknown option '%s'", slice_copy(name));
    return NULL;
}

static bool store(struct options *options, const struct option_spec *option, const char *value,
                  struct problem *problem) {
    void *field = (char *)options + option->offset;
    string_list choices = option_choices(option);
    if (option->kind == OPTION_FLAG) {
        *(bool *)field = true;
        return !value || problem_set(problem, "leave the value out", "%s takes no value", option->name);
    }
    if (!value)
        return problem_set(problem, string_format("write %s %s", option->name, option->value),
                           "%s needs a value", option->name);
    if (*value && choices.count && !strings_contain(&choices, value))
        return problem_set(problem, string_format("use one of: %s", strings_join(&choices, ", ")),
                           "%s cannot be '%s'", option->name, value);
    if (option->kind == OPTION_REPEATED)
        PUSH(*(string_list *)field, value);
    else if (*value)
        *(const char **)field = value;
    else if (field == &options->base)
        options->empty_base = true;
    return true;
}

/* Reads the option at `*at`, and moves past its value. */
static const struct option_spec *read_option(char **arguments, int *at, struct options *options,
                                             struct problem *problem) {
    const char *word = arguments[*at];
    struct slice name = {word, word[1] == '-' ? strcspn(word, "=") : word[1] == 'C' ? 2 : strlen(word)};
    const struct option_spec *option = find_option(name, problem);
    if (!option)
        return NULL;
    const char *value = word[name.length] ? word + name.length + (word[1] == '-') : NULL,
               *next = arguments[*at + 1];
    string_list choices = option_choices(option);
    if (!value && string_is(option->name, "--color") &&
        !(next && (!*next || strings_contain(&choices, next))))
        value = "always";
    /* An unquoted, empty expansion in a workflow must not swallow the next option. */
    if (!value && option->kind != OPTION_FLAG && next &&
        !(string_starts(next, "--") && find_option(slice_of(next), &(struct problem){0})))
        value = arguments[++*at];
    return store(options, option, value, problem) ? option : NULL;
}

static bool choose_command(struct options *options, const char *word, struct problem *problem) {
    string_list known = {0};
    for (size_t i = COMMAND_DECIDE + 1; i < COMMAND_COUNT; i++) {
        if (string_is(command_specs[i].name, word)) {
            options->command = (enum command)i;
            return true;
        }
        PUSH(known, command_specs[i].name);
    }
    const char *fix = options->test_files.count ? "put all the paths of --test-files in one pair of quotes"
                                                : suggestion(&known, word);
    return problem_set(problem, fix, "unknown command '%s'", word);
}

static bool check_combination(const struct options *options, struct problem *problem) {
    const struct command_spec *command = &command_specs[options->command];
    if (options->operands.count && !command->operands)
        return problem_set(problem, "see 'pathscope --help'", "unexpected argument '%s'",
                           options->operands.items[0]);
    if (!options->operands.count && command->operands && command->operands[0] != '[')
        return problem_set(problem,
                           string_format("write 'pathscope %s %s'", command->name, command->operands),
                           "'%s' needs an argument", command->name);
    if ((options->test_files.count || options->files_from) && (options->base || options->head))
        return problem_set(problem, "give either a list of paths or a range",
                           "--test-files and --files-from cannot go with --base or --head");
    if (string_is(options->config, "-") && string_is(options->files_from, "-"))
        return problem_set(problem, "put one of them in a file",
                           "--config and --files-from cannot both read standard input");
    return true;
}

bool options_parse(int count, char **arguments, struct options *options, struct problem *problem) {
    VECTOR(const struct option_spec *) given = {0};
    bool only_operands = false;
    for (int at = 1; at < count; at++) {
        const char *word = arguments[at];
        if (!only_operands && string_is(word, "--")) {
            only_operands = true;
        } else if (!only_operands && word[0] == '-' && word[1]) {
            const struct option_spec *option = read_option(arguments, &at, options, problem);
            if (!option)
                return false;
            PUSH(given, option);
        } else if (options->command != COMMAND_DECIDE) {
            PUSH(options->operands, word);
        } else if (!choose_command(options, word, problem)) {
            return false;
        }
    }
    if (options->help || options->version)
        return true;
    const char *name = command_specs[options->command].name;
    EACH (option, given)
        if (!((*option)->commands >> options->command & 1))
            return problem_set(problem,
                               string_format("see 'pathscope %s%s--help'", name ? name : "", name ? " " : ""),
                               "%s is not an option of %s", (*option)->name,
                               name ? string_format("'%s'", name) : "the main job");
    return check_combination(options, problem);
}
