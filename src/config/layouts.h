/* The config's `projects`: where the projects are, and where they say what they use. */
#pragma once

#include "config/rules.h"
#include "glob/search.h"

struct edge_rule {
    struct matcher in; /* from the project's folder */
    const struct search *match;
};

/* One entry of `projects`. */
struct layout {
    struct place place;
    struct matcher manifests, folders;
    struct matcher private_files; /* from the project's folder */
    VECTOR(struct edge_rule) edges;
};

typedef VECTOR(struct layout) layout_list;

void layouts_index(layout_list *layouts);
