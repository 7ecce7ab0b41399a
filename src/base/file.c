#include "base/file.h"

#include "base/path.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* An inherited descriptor may be non-blocking. */
static bool should_retry(int descriptor, short event) {
    return errno == EINTR || (errno == EAGAIN && poll(&(struct pollfd){descriptor, event, 0}, 1, -1) > 0);
}

static bool close_after(int descriptor, bool ok) {
    int cause = errno;
    if (close(descriptor) && ok)
        return false;
    errno = cause;
    return ok;
}

bool file_read(const char *path, size_t limit, struct text *out) {
    int descriptor = string_is(path, "-") ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    struct stat status;
    bool sized = !fstat(descriptor, &status) && status.st_size > 0 && (size_t)status.st_size <= limit;
    text_room(out, sized ? (size_t)status.st_size + 1 : 1 << 16);
    text_grown(out, 0);
    while (out->length <= limit) {
        char *room = text_room(out, 1);
        ssize_t got = read(descriptor, room, out->capacity - out->length - 1);
        if (got > 0)
            text_grown(out, (size_t)got);
        else if (!got || !should_retry(descriptor, POLLIN))
            return close_after(descriptor, !got);
    }
    return close_after(descriptor, true);
}

bool file_write_all(int descriptor, struct slice bytes) {
    while (bytes.length) {
        ssize_t written = write(descriptor, bytes.data, bytes.length);
        if (written >= 0)
            bytes = slice_from(bytes, (size_t)written);
        else if (!should_retry(descriptor, POLLOUT))
            return false;
    }
    return true;
}

static bool ends_mid_line(const char *path, off_t size) {
    int descriptor = size > 0 ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    char last = '\n';
    return descriptor >= 0 && close_after(descriptor, pread(descriptor, &last, 1, size - 1) == 1) &&
           last != '\n';
}

bool file_append(const char *path, struct slice bytes) {
    int descriptor = open(path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return false;
    off_t before = lseek(descriptor, 0, SEEK_END);
    bool ok = (!ends_mid_line(path, before) || file_write_all(descriptor, slice_of("\n"))) &&
              file_write_all(descriptor, bytes);
    int cause = errno;
    if (!ok && before >= 0)
        (void)!ftruncate(descriptor, before);
    errno = cause;
    return close_after(descriptor, ok);
}

bool file_replace(const char *path, struct slice bytes) {
    if (!folder_make(path_folder(path)))
        return false;
    char *temporary = string_format("%s.%ld.tmp", path, (long)getpid());
    unlink(temporary);
    int descriptor = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return false;
    if (close_after(descriptor, file_write_all(descriptor, bytes)) && !rename(temporary, path))
        return true;
    int cause = errno;
    unlink(temporary);
    errno = cause;
    return false;
}

bool folder_make(const char *path) {
    char *partial = slice_copy(slice_of(path));
    if (!path[0] || folder_exists(path))
        return true;
    for (char *slash = partial; (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        mkdir(partial, 0777); /* a failure shows in the last step */
    }
    return !mkdir(path, 0777) || (errno == EEXIST && folder_exists(path));
}

bool file_exists(const char *path) {
    struct stat status;
    return !lstat(path, &status);
}

bool folder_exists(const char *path) {
    struct stat status;
    return !stat(path, &status) && S_ISDIR(status.st_mode);
}

char *file_real_path(const char *path) {
    char resolved[PATH_MAX];
    return realpath(path, resolved) ? slice_copy(slice_of(resolved)) : NULL;
}

char *file_link_target(const char *path) {
    char target[PATH_MAX];
    ssize_t length = readlink(path, target, sizeof target);
    return length < 0 ? NULL : slice_copy((struct slice){target, (size_t)length});
}
