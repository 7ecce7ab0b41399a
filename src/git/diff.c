#include "git/diff.h"

#include <limits.h>

/* Git echoes a line that names no commit, which proves that nothing before it was lost. */
static const char END_MARK[] = "the end\n";

unsigned diff_mode(struct slice digits) {
    unsigned mode = 0;
    for (size_t i = 0; i < 6; i++) {
        if (i >= digits.length || digits.data[i] < '0' || digits.data[i] > '7')
            return UINT_MAX;
        mode = mode * 8 + (unsigned)(digits.data[i] - '0');
    }
    return mode;
}

struct change diff_change(const char *path, unsigned before, unsigned after) {
    bool submodule = before == MODE_SUBMODULE || after == MODE_SUBMODULE;
    unsigned statuses = (before ? 0 : STATUS_ADDED) | (after ? 0 : STATUS_DELETED);
    if (!statuses)
        statuses = submodule ? STATUS_ANY : STATUS_MODIFIED;
    return (struct change){path, (unsigned char)statuses, after != 0, submodule};
}

bool diff_take_record(struct slice *rest, struct change *change) {
    struct slice header, path;
    const char *end = rest->data + rest->length;
    if (!slice_next(rest, '\0', &header) || !slice_next(rest, '\0', &path) ||
        path.data + path.length == end || !path.length || header.length < sizeof ":100644 100644 " ||
        header.data[0] != ':')
        return false;
    unsigned before = diff_mode(slice_from(header, 1)), after = diff_mode(slice_from(header, 8));
    *change = diff_change(path.data, before, after);
    return before != UINT_MAX && after != UINT_MAX;
}

bool diff_parse(struct slice output, change_list *changes) {
    for (struct change change; output.length && output.data[0] == ':';) {
        if (!diff_take_record(&output, &change))
            return false;
        PUSH(*changes, change);
    }
    return slice_is(output, END_MARK);
}

bool diff_commits(const struct repo *repo, const string_list *bases, const char *head, change_list *changes,
                  struct problem *problem) {
    struct text pairs = {0};
    EACH (base, *bases)
        text_format(&pairs, "%s %s\n", head, *base);
    text_add(&pairs, END_MARK);
    struct process *git = GIT(repo, "diff-tree", "--stdin", "--no-commit-id", "-r", "-z", "--raw",
                              "--no-renames", "--no-ext-diff", "--ignore-submodules=none", "-O/dev/null");
    git->input = text_slice(&pairs);
    PUSH(git->environment, "GIT_INDEX_FILE="); /* it would load the index for nothing */
    if (!git_run(git, problem))
        return false;
    /* With --stdin, git reports a commit that it cannot read and goes on. */
    if (strstr(git->err.data, "error: ")) {
        git->code = 1;
        return git_succeeded(git, problem);
    }
    return diff_parse(text_slice(&git->out), changes) || git_garbled("diff-tree", problem);
}
