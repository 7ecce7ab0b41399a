#include "glob/search.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

enum { MOST_HEAP_KIB = 64 << 10 };

struct search {
    pcre2_code *code;
    pcre2_match_data *data;
    pcre2_match_context *limits;
};

static void *allocate(size_t size, void *unused) {
    (void)unused;
    return mem_resize(NULL, size);
}

static void release(void *block, void *unused) {
    (void)unused;
    mem_free(block);
}

struct search *search_compile(const char *expression, struct problem *problem) {
    pcre2_general_context *memory = pcre2_general_context_create(allocate, release, NULL);
    int error;
    PCRE2_SIZE offset;
    uint32_t captures = 0;
    pcre2_code *code = pcre2_compile((PCRE2_SPTR)expression, PCRE2_ZERO_TERMINATED,
                                     PCRE2_UTF | PCRE2_MULTILINE | PCRE2_NEVER_BACKSLASH_C, &error, &offset,
                                     pcre2_compile_context_create(memory));
    if (!code) {
        PCRE2_UCHAR message[256];
        pcre2_get_error_message(error, message, sizeof message);
        problem_set(problem, "write it in PCRE's syntax, within single quotes",
                    "the regular expression is bad at character %zu: %s", (size_t)offset + 1,
                    (char *)message);
        return NULL;
    }
    pcre2_pattern_info(code, PCRE2_INFO_CAPTURECOUNT, &captures);
    if (!captures) {
        problem_set(problem, "put parentheses around the part that holds the names",
                    "the regular expression captures nothing");
        return NULL;
    }
    struct search *search = NEW(struct search);
    *search = (struct search){code, pcre2_match_data_create_from_pattern(code, memory),
                              pcre2_match_context_create(memory)};
    pcre2_set_heap_limit(search->limits, MOST_HEAP_KIB);
    return search;
}

bool search_captures(const struct search *search, struct slice text, string_list *captures) {
    for (size_t at = 0; at <= text.length;) {
        int result = pcre2_match(search->code, (PCRE2_SPTR)text.data, text.length, at, PCRE2_NO_UTF_CHECK,
                                 search->data, search->limits);
        if (result < 0)
            return result == PCRE2_ERROR_NOMATCH;
        const PCRE2_SIZE *ends = pcre2_get_ovector_pointer(search->data);
        if (result > 1 && ends[2] < ends[3])
            PUSH(*captures, slice_copy((struct slice){text.data + ends[2], ends[3] - ends[2]}));
        for (at = ends[1] > at ? ends[1] : at + 1; at < text.length && (text.data[at] & 0xc0) == 0x80;)
            at++;
    }
    return true;
}
