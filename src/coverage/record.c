/* The format is lines of text:
 *
 *   pathscope coverage 1
 *   category NAME
 *   commit ID
 *   ran PATH  or  idle PATH         for each file; "%XX" stands for a control character or '%'
 *   never LINE LAST_LINE NAME       for each unentered function of the file above
 *   sha256 DIGEST                   of all that is above
 */
#include "coverage/record.h"

#include "base/digest.h"
#include "base/path.h"
#include "git/repo.h"

#include <ctype.h>
#include <stdlib.h>

static const char FIRST_WORDS[] = "pathscope coverage ", FORMAT[] = "1";

const char *record_path(const char *folder, const char *category) {
    return path_join(folder, string_format("%s.record", category));
}

static void add_line(struct text *out, const char *start, const char *rest) {
    text_add(out, start);
    for (const char *c = rest; *c; c++) {
        if (iscntrl((unsigned char)*c) || *c == '%')
            text_format(out, "%%%02X", (unsigned char)*c);
        else
            text_char(out, *c);
    }
    text_char(out, '\n');
}

struct slice record_format(const struct record *record) {
    struct text out = {0};
    add_line(&out, FIRST_WORDS, FORMAT);
    add_line(&out, "category ", record->category);
    add_line(&out, "commit ", record->commit);
    EACH (file, record->files) {
        add_line(&out, file->ran ? "ran " : "idle ", file->path);
        EACH (function, file->functions) {
            text_format(&out, "never %u %u", function->line, function->last_line);
            add_line(&out, " ", function->name);
        }
    }
    add_line(&out, "sha256 ", digest_of(text_slice(&out)));
    return text_slice(&out);
}

static const char *unescaped(struct slice text) {
    char *plain = slice_copy(text), *end = plain;
    for (const char *c = plain; *c; c++) {
        bool escape = *c == '%' && isxdigit((unsigned char)c[1]) && isxdigit((unsigned char)c[2]);
        *end++ = (char)(escape ? (int)strtoul((char[]){c[1], c[2], '\0'}, NULL, 16) : *c);
        c += escape ? 2 : 0;
    }
    *end = '\0';
    return plain;
}

static bool parse_line(struct record *record, struct slice rest) {
    struct slice word = {"", 0}, line, last_line;
    slice_next(&rest, ' ', &word);
    if (slice_is(word, "category")) {
        record->category = unescaped(rest);
    } else if (slice_is(word, "commit") && git_is_id(rest)) {
        record->commit = unescaped(rest);
    } else if (slice_is(word, "ran") || slice_is(word, "idle")) {
        const char *path = unescaped(rest);
        if (!*path || (record->files.count && strcmp(LAST(record->files).path, path) >= 0))
            return false;
        PUSH(record->files, (struct recorded_file){.path = path, .ran = slice_is(word, "ran")});
    } else if (slice_is(word, "never") && record->files.count && slice_next(&rest, ' ', &line) &&
               slice_next(&rest, ' ', &last_line)) {
        struct unentered function = {unescaped(rest), (unsigned)strtoul(line.data, NULL, 10),
                                     (unsigned)strtoul(last_line.data, NULL, 10)};
        PUSH(record->files.items[record->files.count - 1].functions, function);
    } else {
        return false;
    }
    return true;
}

bool record_parse(struct slice bytes, struct record *record, struct problem *problem) {
    static const char fix[] = "record it again";
    /* A checkout on Windows may have changed its line ends. */
    struct text text = {0};
    for (struct slice line; slice_next(&bytes, '\n', &line); text_char(&text, '\n'))
        text_append(&text, (struct slice){line.data, line.length - slice_ends(line, "\r")});
    struct slice rest = text_slice(&text), line = {"", 0};
    size_t seal = strlen("sha256 \n") + DIGEST_DIGITS;
    bool sealed =
        rest.length > seal &&
        slice_is(slice_from(rest, rest.length - seal),
                 string_format("sha256 %s\n", digest_of((struct slice){rest.data, rest.length - seal})));
    rest.length -= sealed ? seal : 0;
    slice_next(&rest, '\n', &line);
    if (slice_starts(line, FIRST_WORDS) && !slice_is(slice_from(line, strlen(FIRST_WORDS)), FORMAT))
        return problem_set(problem, "update pathscope, or record it again",
                           "it has a format that this version does not know");
    bool whole = sealed && slice_starts(line, FIRST_WORDS);
    while (whole && slice_next(&rest, '\n', &line))
        whole = parse_line(record, line);
    return (whole && record->category && record->commit) || problem_set(problem, fix, "it is damaged");
}

static int compare_path(const void *path, const void *file) {
    return strcmp(path, ((const struct recorded_file *)file)->path);
}

const struct recorded_file *record_find(const struct record *record, const char *path) {
    return record->files.count ? bsearch(path, record->files.items, record->files.count,
                                         sizeof *record->files.items, compare_path)
                               : NULL;
}
