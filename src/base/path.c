#include "base/path.h"

char *path_join(const char *folder, const char *name) {
    struct text path = {0};
    text_room(&path, strlen(folder) + 1 + strlen(name));
    text_add(&path, name[0] == '/' ? "" : folder);
    if (path.length && name[0] && path.data[path.length - 1] != '/')
        text_char(&path, '/');
    text_add(&path, name);
    return path.data;
}

char *path_normalize(const char *path) {
    struct text out = {0};
    text_room(&out, strlen(path));
    text_add(&out, path[0] == '/' ? "/" : "");
    size_t floor = out.length;
    for (struct slice rest = slice_of(path), segment; slice_next(&rest, '/', &segment);) {
        bool up = slice_is(segment, "..");
        if (!segment.length || slice_is(segment, ".") || (up && path[0] == '/' && out.length == 1))
            continue;
        if (up && out.length > floor) {
            size_t length = out.length - 1;
            while (length > floor && out.data[length] != '/')
                length--;
            text_truncate(&out, length);
            continue;
        }
        if (out.length && out.data[out.length - 1] != '/')
            text_char(&out, '/');
        text_append(&out, segment);
        if (up)
            floor = out.length;
    }
    return out.data;
}

char *path_folder(const char *path) {
    const char *slash = strrchr(path, '/');
    return slice_copy((struct slice){path, !slash ? 0 : slash == path ? 1 : (size_t)(slash - path)});
}

const char *path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_within(const char *folder, const char *path) {
    size_t length = strlen(folder);
    if (strncmp(path, folder, length) != 0)
        return NULL;
    if (!length || folder[length - 1] == '/' || !path[length])
        return path + length;
    return path[length] == '/' ? path + length + 1 : NULL;
}

bool path_escapes(const char *path) {
    return path[0] == '/' || path_within("..", path);
}
