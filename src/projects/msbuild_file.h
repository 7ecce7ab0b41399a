/* One MSBuild file, reduced to what can name other files. Any condition may hold, or fail. */
#pragma once

#include "base/map.h"
#include "base/problem.h"

enum element_kind {
    ELEMENT_PROPERTY,
    ELEMENT_VALUE, /* an item that is no file, such as a package */
    ELEMENT_ITEM,  /* one that may be a file */
    ELEMENT_COMPILE,
    ELEMENT_REFERENCE,
    ELEMENT_IMPORT,
};

/* A set of names that may hold a few too many. NULL stands for the project's own path. */
struct footprint {
    uint64_t bits[8];
};

void footprint_add(struct footprint *footprint, const char *name);
void footprint_merge(struct footprint *footprint, const struct footprint *other);
bool footprints_meet(const struct footprint *a, const struct footprint *b);

struct element {
    enum element_kind kind;
    const char *name; /* in lower case; for an item, its type */
    const char *text;
    const struct msbuild_file *file;
    unsigned line;
    size_t previous; /* the element before it with this name and kind of name, or NO_ID */
    bool optional;   /* a property that a condition may leave unset */
    bool active;     /* it is being expanded */
};

struct msbuild_file {
    const char *path;
    VECTOR(struct element) elements;
    struct map last;       /* in scope 0 properties, in scope 1 item types → an index of `last_elements` */
    id_list last_elements; /* the last element of each name */
    struct footprint defined;
    id_list imports,
        paths; /* the elements that import, and those others that may lead out of a project's folder */
    struct problem problem;
    unsigned problem_line;
};

/* Never NULL: a file that cannot be read has a problem. */
struct msbuild_file *msbuild_parse(const char *path, struct slice bytes);
