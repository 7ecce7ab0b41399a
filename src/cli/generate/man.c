#include "cli/generate/generate.h"

#include <ctype.h>

/* Text that roff prints as it stands, so that an option can be searched for and pasted. */
static const char *roff(const char *string) {
    struct text out = {0};
    if (*string == '.')
        text_add(&out, "\\&");
    for (; *string; string++) {
        const char *name = *string == '-'    ? "\\-"
                           : *string == '\\' ? "\\e"
                           : *string == '\'' ? "\\(aq"
                                             : NULL;
        text_append(&out, name ? slice_of(name) : (struct slice){string, 1});
    }
    return text_string(&out);
}

static void add_usage(struct text *out, const struct command_spec *command) {
    text_add(out, "\\fBpathscope");
    if (command->name)
        text_format(out, " %s", roff(command->name));
    text_add(out, "\\fR [\\fIoptions\\fR]");
    if (command->operands)
        text_format(out, " \\fI%s\\fR", roff(command->operands));
    text_char(out, '\n');
}

void man_synopsis(struct text *out) {
    for (size_t i = 0; i < COMMAND_COUNT; i++)
        add_usage(out, &command_specs[i]);
}

static bool is_common(const struct option_spec *option) {
    for (size_t i = 0; i < COMMAND_COUNT; i++)
        if (!command_takes(i, option))
            return false;
    return true;
}

static void add_option(struct text *out, const struct option_spec *option) {
    text_add(out, ".TP\n");
    if (option->alias)
        text_format(out, "\\fB%s\\fR, ", roff(option->alias));
    text_format(out, "\\fB%s\\fR", roff(option->name));
    if (option->value)
        text_format(out, " \\fI%s\\fR", roff(option->value));
    text_format(out, "\n%s%s\n", roff(option->help), option->kind == OPTION_REPEATED ? " (repeatable)" : "");
}

void man_options(struct text *out) {
    text_add(out, ".SH COMMANDS\n");
    for (size_t i = 0; i < COMMAND_COUNT; i++) {
        const struct command_spec *command = &command_specs[i];
        text_format(out, ".SS pathscope %s\n%c%s.\n", command->name ? roff(command->name) : "(no command)",
                    toupper((unsigned char)*command->help), roff(command->help + 1));
        for (const struct option_spec *option = option_specs; option->name; option++)
            if (command_takes(i, option) && !is_common(option))
                add_option(out, option);
    }
    text_add(out, ".SH OPTIONS\nEvery command takes these.\n");
    for (const struct option_spec *option = option_specs; option->name; option++)
        if (is_common(option))
            add_option(out, option);
}
