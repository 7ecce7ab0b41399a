/* Usage: generate TEMPLATE OUTPUT */
#include "cli/generate/generate.h"

#include <stdio.h>
#include <stdlib.h>

static void man_title(struct text *out) {
    text_format(out, ".TH PATHSCOPE 1 \"\" \"pathscope %s\" \"User Commands\"\n", PATHSCOPE_VERSION);
}

static const struct {
    const char *marker;
    void (*write)(struct text *out);
} parts[] = {
    {".\\\" @title@\n", man_title},     {".\\\" @synopsis@\n", man_synopsis},
    {".\\\" @options@\n", man_options}, {"# @bash tables@\n", bash_tables},
    {"# @zsh tables@\n", zsh_tables},   {"# @fish tables@\n", fish_tables},
};

static void add_line(struct text *out, const char *line) {
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
        if (string_is(line, parts[i].marker)) {
            parts[i].write(out);
            return;
        }
    }
    text_add(out, line);
}

static int failed(const char *path) {
    perror(path);
    return EXIT_FAILURE;
}

int main(int count, char **arguments) {
    if (count != 3) {
        fputs("usage: generate TEMPLATE OUTPUT\n", stderr);
        return EXIT_FAILURE;
    }
    FILE *template = fopen(arguments[1], "r");
    if (!template)
        return failed(arguments[1]);
    struct text out = {0};
    for (char line[BUFSIZ]; fgets(line, sizeof line, template);)
        add_line(&out, line);
    if (ferror(template) | fclose(template))
        return failed(arguments[1]);

    FILE *output = fopen(arguments[2], "w");
    if (!output || (fputs(text_string(&out), output) < 0) | fclose(output))
        return failed(arguments[2]);
    return EXIT_SUCCESS;
}
