#include "git/scratch.h"

#include "base/file.h"
#include "base/path.h"

#include <errno.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>

static const char *created;

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    (void)remove(path);
    return 0;
}

static void remove_created(void) {
    nftw(created, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

static const char *make_folder(void) {
    const char *parents[] = {environment("RUNNER_TEMP"), environment("TMPDIR"), "/tmp"};
    for (size_t i = 0; i < COUNT(parents) && !created; i++) {
        const char *parent = parents[i] ? file_real_path(parents[i]) : NULL;
        created = parent ? mkdtemp(path_join(parent, "pathscope-XXXXXX")) : NULL;
    }
    return created && !atexit(remove_created) ? created : NULL;
}

static bool write_file(const char *name, const char *text) {
    return file_replace(path_join(created, name), slice_of(text));
}

static bool borrow(const char *lender) {
    struct text cuts = {0};
    if (file_read(path_join(lender, "shallow"), NO_LIMIT, &cuts) ? !write_file("shallow", cuts.data)
                                                                 : errno != ENOENT)
        return false;
    return write_file("objects/info/alternates", string_format("%s/objects\n", lender));
}

struct repo *scratch_create(const struct repo *workspace, size_t id_length, struct problem *problem) {
    const char *lender = workspace ? repo_common_folder(workspace) : NULL;
    const char *config =
        string_format("[core]\nrepositoryformatversion = 1\nbare = true\n[extensions]\nobjectformat = %s\n",
                      id_length == 64 ? "sha256" : "sha1");
    if (!make_folder() || !folder_make(path_join(created, "objects")) ||
        !folder_make(path_join(created, "refs")) || !write_file("HEAD", "ref: refs/heads/none\n") ||
        !write_file("config", config) || (lender && !borrow(lender))) {
        problem_set(problem, "check RUNNER_TEMP and the disk", "no scratch repository could be made: %s",
                    strerror(errno));
        return NULL;
    }
    struct repo *scratch = repo_of_bare(created);
    repo_configure(scratch, "core.hooksPath", "/dev/null");
    repo_configure(scratch, "core.commitGraph", "false"); /* a borrowed one knows parents that a cut hides */
    return scratch;
}
