#include "cli/generate/generate.h"

/* What is offered for a value or an operand, in each shell's words. */
struct offer {
    const char *placeholder, *bash, *zsh, *fish;
};

static const struct offer offers[] = {
    {"DIR", "@folders", "_files -/", "-x -a '(__fish_complete_directories)'"},
    {"REV", "@revisions", "_pathscope_revisions", "-x -a '(__pathscope_revisions)'"},
    {"RANGE", "@revisions", "_pathscope_revisions", "-x -a '(__pathscope_revisions)'"},
    {"CATEGORY", "@categories", "_pathscope_categories", "-x -a '(__pathscope_categories)'"},
    {"NAME", "@nothing", " ", "-x"},
    {"N", "@nothing", " ", "-x"},
    {"JOBS", "@nothing", " ", "-x"},
};

/* `placeholder` is as the help shows it: "DIR", "[CATEGORY...]", "text|json". Any other names a file. */
static struct offer offer_for(const char *placeholder) {
    string_list words = {0};
    strings_split(&words, placeholder, "|[].");
    if (strchr(placeholder, '|')) {
        const char *choices = strings_join(&words, " ");
        return (struct offer){placeholder, choices, string_format("(%s)", choices),
                              string_format("-x -a '%s'", choices)};
    }
    for (size_t i = 0; i < sizeof offers / sizeof *offers; i++)
        if (strings_contain(&words, offers[i].placeholder))
            return offers[i];
    return (struct offer){placeholder, "@files", "_files", "-r -F"};
}

/* The scripts call the main job "-". */
static const char *key_of(size_t command) {
    return command_specs[command].name ? command_specs[command].name : "-";
}

static string_list operands_of(size_t command) {
    string_list operands = {0};
    if (command_specs[command].operands)
        strings_split(&operands, command_specs[command].operands, " ");
    return operands;
}

static string_list spellings_of(const struct option_spec *option) {
    string_list spellings = {0};
    PUSH(spellings, option->name);
    if (option->alias)
        PUSH(spellings, option->alias);
    return spellings;
}

/* The options whose next word is a value, which must not be taken for the command. */
static const char *valued_options(void) {
    string_list names = {0};
    for (const struct option_spec *option = option_specs; option->name; option++) {
        string_list spellings = spellings_of(option);
        if (option->kind != OPTION_FLAG)
            PUSH(names, strings_join(&spellings, " "));
    }
    return strings_join(&names, " ");
}

static const char *sh_quoted(const char *string) {
    return string_format("\"%s\"", backslashed(string, "\\\"$`"));
}

void bash_tables(struct text *out) {
    text_format(out, "_pathscope_valued='%s'\n_pathscope_table() {\n    case $1 in\n", valued_options());
    string_list commands = {0};
    for (size_t i = 0; i < COMMAND_COUNT; i++) {
        if (command_specs[i].name)
            PUSH(commands, command_specs[i].name);
        string_list names = {0}, operands = operands_of(i);
        for (const struct option_spec *option = option_specs; option->name; option++) {
            string_list spellings = command_takes(i, option) ? spellings_of(option) : (string_list){0};
            EACH (name, spellings) {
                PUSH(names, *name);
                if (option->value)
                    text_format(out, "    '%s %s') offer='%s' ;;\n", key_of(i), *name,
                                offer_for(option->value).bash);
            }
        }
        text_format(out, "    '%s options') offer='%s' ;;\n", key_of(i), strings_join(&names, " "));
        for (size_t at = 0; at < operands.count; at++)
            text_format(out, "    '%s operand '%s) offer='%s' ;;\n", key_of(i),
                        strstr(operands.items[at], "...") ? "*" : string_format("%zu", at + 1),
                        offer_for(operands.items[at]).bash);
    }
    text_format(out, "    '- operand 1') offer='%s' ;;\n    esac\n}\n", strings_join(&commands, " "));
}

static const char *zsh_option(const struct option_spec *option, const char *name) {
    const char *repeats = option->kind == OPTION_REPEATED ? "*" : "",
               *help = backslashed(option->help, "\\[]:");
    if (!option->value)
        return string_format("%s[%s]", name, help);
    return string_format("%s%s%s[%s]:%s:%s", repeats, name, name[1] == '-' ? "=" : "+", help,
                         backslashed(option->value, ":"), offer_for(option->value).zsh);
}

void zsh_tables(struct text *out) {
    text_format(out, "local -a valued=(%s)\nlocal -a commands_described=(\n", valued_options());
    for (size_t i = 0; i < COMMAND_COUNT; i++)
        if (command_specs[i].name)
            text_format(out, "    %s\n", sh_quoted(string_format("%s:%s", key_of(i), command_specs[i].help)));
    text_add(out, ")\n_pathscope_table() {\n    case $1 in\n");
    for (size_t i = 0; i < COMMAND_COUNT; i++) {
        text_format(out, "    %s) specs=(\n", key_of(i));
        for (const struct option_spec *option = option_specs; option->name; option++) {
            string_list spellings = command_takes(i, option) ? spellings_of(option) : (string_list){0};
            EACH (name, spellings)
                text_format(out, "        %s\n", sh_quoted(zsh_option(option, *name)));
        }
        string_list operands = operands_of(i);
        EACH (operand, operands)
            text_format(out, "        '%s:%s:%s'\n", strstr(*operand, "...") ? "*" : "", *operand,
                        offer_for(*operand).zsh);
        text_add(out, "    ) ;;\n");
    }
    text_add(out, "    esac\n}\n");
}

static const char *fish_quoted(const char *string) {
    return string_format("'%s'", backslashed(string, "\\'"));
}

static void fish_option(struct text *out, const struct option_spec *option) {
    text_add(out, "complete -c pathscope -n '__pathscope_in");
    for (size_t i = 0; i < COMMAND_COUNT; i++)
        if (command_takes(i, option))
            text_format(out, " %s", key_of(i));
    text_char(out, '\'');
    string_list spellings = spellings_of(option);
    EACH (name, spellings)
        text_format(out, " %s %s", string_starts(*name, "--") ? "-l" : "-s", *name + strspn(*name, "-"));
    text_format(out, " -d %s %s\n", fish_quoted(option->help),
                option->value ? offer_for(option->value).fish : "");
}

void fish_tables(struct text *out) {
    text_format(out, "set -g __pathscope_valued %s\n", valued_options());
    for (size_t i = 0; i < COMMAND_COUNT; i++) {
        if (command_specs[i].name)
            text_format(out, "complete -c pathscope -n '__pathscope_in -' -a %s -d %s\n", key_of(i),
                        fish_quoted(command_specs[i].help));
        string_list operands = operands_of(i);
        for (size_t at = 0; at < operands.count; at++)
            text_format(out, "complete -c pathscope -n '__pathscope_operand %s %s %zu' %s\n", key_of(i),
                        strstr(operands.items[at], "...") ? "-ge" : "-eq", at + 1,
                        offer_for(operands.items[at]).fish);
    }
    for (const struct option_spec *option = option_specs; option->name; option++)
        fish_option(out, option);
}
