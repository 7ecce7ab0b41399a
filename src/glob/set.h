/* Many patterns, matched against a path in one pass. */
#pragma once

#include "base/text.h"

struct glob_set;

struct glob_set *glob_set_new(void);
/* Frees what PCRE2 holds; optional, like mem_free(). */
void glob_set_release(struct glob_set *set);

/* Adds a pattern that passed glob_check(), and returns its id. Ids count from 0, and equal patterns share
 * one. The string must stay put. */
size_t glob_set_add(struct glob_set *set, const char *pattern);
size_t glob_set_count(const struct glob_set *set);

/* Replaces `hits` with the ids of the patterns that match `path`, in ascending order. Paths in sorted order
 * are fastest. Returns false if a pattern could not be decided; `hits` is then incomplete. */
bool glob_set_match(struct glob_set *set, struct slice path, id_list *hits);
/* The same, for patterns that choose folders: one with no wildcard matches that folder alone. */
bool glob_set_match_exactly(struct glob_set *set, struct slice path, id_list *hits);

/* How much of a folder of unknown files a pattern reaches. Doubt gives REACH_SOME. */
enum reach {
    REACH_NONE,
    REACH_SOME,   /* the folder's own path, or some file beneath it, could match */
    REACH_INSIDE, /* the same, and the pattern spells out the way in */
    REACH_ALL,
};

/* Fills `reach`, which has an element for every id. Returns false as glob_set_match() does. */
bool glob_set_reach(struct glob_set *set, struct slice folder, enum reach *reach);
