#include "git/tree.h"

#include <stdlib.h>

static int compare_files(const void *a, const void *b) {
    return strcmp(((const struct tree_file *)a)->path, ((const struct tree_file *)b)->path);
}

struct tree_file *tree_find(const struct tree *tree, const char *path) {
    struct tree_file key = {.path = path};
    return tree->files.count ? bsearch(&key, tree->files.items, tree->files.count, sizeof key, compare_files)
                             : NULL;
}

void tree_sort(struct tree *tree) {
    SORT(tree->files, compare_files);
}
