#include "changes/list.h"

#include "base/encoding.h"
#include "base/path.h"

static bool is_normal(const char *segment) {
    for (;; segment++) {
        size_t dots = segment[0] != '.' ? 0 : segment[1] != '.' ? 1 : 2;
        if (!segment[dots] || segment[dots] == '/')
            return false;
        if (!(segment = strchr(segment, '/')))
            return true;
    }
}

void list_add_path(struct changes *changes, const char *root, const char *path) {
    struct change change = {.path = path, .statuses = STATUS_ANY, .exists = true};
    if (!is_normal(path)) {
        change.submodule = string_ends(path, "/");
        change.path = path_normalize(path);
        if (path[0] == '/' && path_within(root, change.path))
            change.path = path_within(root, change.path);
        if (!change.path[0] || path_escapes(change.path))
            problem_set(&changes->problem, "give paths from the repository's root",
                        "'%s' is not a path within the repository", path);
    }
    if (changes->problem.cause)
        changes->files.count = 0;
    else
        PUSH(changes->files, change);
}

/* Undoes git's C-style quoting. Returns NULL if the line is not in that form. */
static char *unquote(struct slice line) {
    static const char letters[] = "abtnvfr\"\\", meanings[] = "\a\b\t\n\v\f\r\"\\";
    if (line.length < 3 || line.data[0] != '"' || !slice_ends(line, "\""))
        return NULL;
    struct text path = {0};
    for (size_t at = 1; at < line.length - 1; at++) {
        const char *next = line.data + at + 1, *letter = strchr(letters, *next);
        if (line.data[at] != '\\') {
            text_char(&path, line.data[at]);
        } else if (letter && at + 2 < line.length) {
            text_char(&path, meanings[letter - letters]);
            at++;
        } else if (strspn(next, "01234567") >= 3 && next[0] <= '3' && !string_starts(next, "000")) {
            text_char(&path, (char)((next[0] - '0') << 6 | (next[1] - '0') << 3 | (next[2] - '0')));
            at += 3;
        } else {
            return NULL;
        }
    }
    return path.data;
}

/* Git would have quoted such a line, so a person or another tool wrote it, and may have meant another path.
 */
static const char *other_reading(struct slice line) {
    struct slice meant = decode_legacy(slice_trim(line));
    bool windows = memchr(meant.data, '\\', meant.length) && !memchr(meant.data, '/', meant.length);
    if (!windows && meant.length == line.length && meant.data == line.data)
        return NULL;
    char *path = slice_copy(meant);
    for (char *c = path; windows && (c = strchr(c, '\\'));)
        *c = '/';
    return path;
}

static void add_line(struct changes *changes, const char *root, struct slice line) {
    const char *unquoted = unquote(line), *other = unquoted ? NULL : other_reading(line);
    size_t status = strspn(line.data, "ACDMRTUX0123456789");
    bool short_status =
        strspn(line.data, " ACDMRTU?") >= 3 && line.data[2] == ' ' && !slice_starts(line, "  ");
    if (short_status || (status && line.data[status] == '\t' && line.data[status + 1]))
        problem_set(&changes->problem, "list the paths alone, as 'git diff --name-only --no-renames' does",
                    "the line '%s' has a status before its path", line.data);
    list_add_path(changes, root, unquoted ? unquoted : line.data);
    if (other)
        list_add_path(changes, root, other);
    if (other && !changes->ambiguous)
        changes->ambiguous = line.data;
}

void list_add_file(struct changes *changes, const char *root, struct text *bytes) {
    struct slice rest = decode_unicode(text_slice(bytes));
    bool by_nul = memchr(rest.data, '\0', rest.length);
    size_t before = changes->files.count;
    while (rest.length && !changes->problem.cause) {
        struct slice line = {rest.data, by_nul ? strlen(rest.data) : strcspn(rest.data, "\r\n")};
        rest = slice_from(rest, line.length + (line.length < rest.length));
        ((char *)line.data)[line.length] = '\0';
        if (by_nul && line.length && (rest.length || !slice_is(line, "\n")))
            list_add_path(changes, root, line.data);
        else if (!by_nul && slice_trim(line).length)
            add_line(changes, root, line);
    }
    if (changes->files.count == before && !changes->problem.cause)
        problem_set(&changes->problem,
                    "check the command that wrote it; for no changes, use --test-files \"\"",
                    "the list of files is empty");
    if (changes->problem.cause)
        changes->files.count = 0;
}
