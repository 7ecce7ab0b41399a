#include "glob/regex.h"

#include "base/encoding.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <ctype.h>
#include <pcre2.h>

enum {
    STRAY_BYTES = 0x10ff00,   /* where stray bytes go, so that each is one character */
    QUICK_STEPS = 20000,      /* of backtracking, before the automaton takes over */
    NEGATION_STEPS = 5000000, /* the automaton cannot negate, so these get longer */
    USES_BEFORE_JIT = 64,
};

struct compiled_regex {
    pcre2_code *code;
    pcre2_match_context *context;
    size_t uses, workspace_size;
    bool negates, backtracks_badly, given_up;
};

/* One for all patterns and for the life of the process: PCRE2 keeps 20 KB of stack in each. */
static pcre2_match_data *match_data;

static uint32_t take_character(struct slice *bytes) {
    uint32_t code = STRAY_BYTES + (unsigned char)bytes->data[0];
    size_t length = utf8_read(*bytes, &code);
    *bytes = slice_from(*bytes, length ? length : 1);
    return code;
}

static uint32_t take_escaped_character(struct slice *bytes) {
    if (bytes->data[0] == '\\' && bytes->length > 1)
        *bytes = slice_from(*bytes, 1);
    return take_character(bytes);
}

static void add_literals(struct text *out, struct slice text) {
    while (text.length) {
        uint32_t code = take_escaped_character(&text);
        if (code < 0x80 && isalnum((int)code))
            text_char(out, (char)code);
        else
            text_format(out, "\\x{%x}", code);
    }
}

static size_t class_name_length(struct slice text) {
    static const char *const names[] = {"[:alnum:]", "[:alpha:]", "[:blank:]", "[:cntrl:]",
                                        "[:digit:]", "[:graph:]", "[:lower:]", "[:print:]",
                                        "[:punct:]", "[:space:]", "[:upper:]", "[:xdigit:]"};
    for (size_t i = 0; i < COUNT(names); i++)
        if (slice_starts(text, names[i]))
            return strlen(names[i]);
    return 0;
}

static void add_bracket(struct text *out, struct slice bracket) {
    bool negated = bracket.data[1] == '!' || bracket.data[1] == '^';
    struct slice members = {bracket.data + 1 + negated, bracket.length - 2 - negated};
    /* The slash keeps the class from being empty, and the lookahead takes it out again. */
    text_format(out, "(?:(?!/)[%s/", negated ? "^" : "");
    while (members.length) {
        size_t name = class_name_length(members);
        if (name) {
            text_append(out, (struct slice){members.data, name});
            members = slice_from(members, name);
            continue;
        }
        uint32_t low = take_escaped_character(&members), high = low;
        if (members.length > 1 && members.data[0] == '-') {
            members = slice_from(members, 1);
            high = take_escaped_character(&members);
        }
        if (low <= high)
            text_format(out, "\\x{%x}-\\x{%x}", low, high);
    }
    text_add(out, "]|");
    add_literals(out, bracket);
    text_char(out, ')');
}

/* Returns whether the pattern holds a negation. */
static bool translate(struct slice pattern, struct text *out) {
    static const char *const plain[] = {
        [TOKEN_SLASH] = "/", [TOKEN_ANY] = "[^/]", [TOKEN_STAR] = "[^/]*", [TOKEN_OR] = "|"};
    token_list tokens = {0};
    string_list endings = {0};
    size_t captures = 0;
    glob_tokenize(pattern, &tokens);
    for (size_t i = 0; i < tokens.count; i++) {
        struct token token = tokens.items[i];
        if (token.kind == TOKEN_LITERAL) {
            while (i + 1 < tokens.count && tokens.items[i + 1].kind == TOKEN_LITERAL)
                token.text.length += tokens.items[++i].text.length;
            add_literals(out, token.text);
        } else if (token.kind == TOKEN_BRACKET) {
            add_bracket(out, token.text);
        } else if (token.kind == TOKEN_GLOBSTAR) {
            bool folders = (!i || tokens.items[i - 1].kind == TOKEN_SLASH) && i + 1 < tokens.count &&
                           tokens.items[i + 1].kind == TOKEN_SLASH;
            text_add(out, folders ? "(?:.*/)?" : ".*");
            i += folders;
        } else if (token.kind == TOKEN_OPEN && token.byte == '!') {
            /* Choose what will follow the group, refuse the choice if the group's patterns lead there,
             * and go there. A plain lookahead would also refuse "foobar" for !(foo). */
            captures++;
            text_add(out, "(?*[^/]*(.*+))(?!(?:");
            PUSH(endings, string_format(")\\g{%zu}\\z)[^/]*(?=\\g{%zu}\\z)", captures, captures));
        } else if (token.kind == TOKEN_OPEN) {
            text_add(out, "(?:");
            PUSH(endings, token.byte == '@' ? ")" : string_format(")%c", token.byte));
        } else if (token.kind == TOKEN_CLOSE) {
            text_add(out, endings.count ? endings.items[--endings.count] : "");
        } else {
            text_add(out, plain[token.kind]);
        }
    }
    text_add(out, "\\z");
    mem_free(tokens.items);
    return captures > 0;
}

static struct compiled_regex *compile(struct slice pattern) {
    struct compiled_regex *compiled = NEW(struct compiled_regex);
    struct text source = {0};
    compiled->negates = translate(pattern, &source);
    compiled->workspace_size = 1000 + source.length * 24;
    int error;
    PCRE2_SIZE offset;
    compiled->code = pcre2_compile((PCRE2_SPTR)source.data, source.length,
                                   PCRE2_ANCHORED | PCRE2_DOTALL | PCRE2_UTF | PCRE2_NO_AUTO_POSSESS, &error,
                                   &offset, NULL);
    if (!match_data)
        match_data = pcre2_match_data_create(1, NULL);
    compiled->context = pcre2_match_context_create(NULL);
    compiled->given_up = !compiled->code || !match_data || !compiled->context;
    if (compiled->context)
        pcre2_set_match_limit(compiled->context, compiled->negates ? NEGATION_STEPS : QUICK_STEPS);
    mem_free(source.data);
    return compiled;
}

static int run(struct compiled_regex *compiled, struct slice subject) {
    PCRE2_SPTR bytes = (PCRE2_SPTR)subject.data;
    if (++compiled->uses == USES_BEFORE_JIT)
        pcre2_jit_compile(compiled->code, PCRE2_JIT_COMPLETE); /* where it fails, the interpreter goes on */
    if (!compiled->backtracks_badly) {
        int result = pcre2_match(compiled->code, bytes, subject.length, 0, PCRE2_NO_UTF_CHECK, match_data,
                                 compiled->context);
        if (result == PCRE2_ERROR_JIT_STACKLIMIT)
            result = pcre2_match(compiled->code, bytes, subject.length, 0, PCRE2_NO_UTF_CHECK | PCRE2_NO_JIT,
                                 match_data, compiled->context);
        if (result >= PCRE2_ERROR_NOMATCH || compiled->negates)
            return result;
        compiled->backtracks_badly = true;
    }
    int *workspace = mem_resize(NULL, compiled->workspace_size * sizeof *workspace);
    int result = pcre2_dfa_match(compiled->code, bytes, subject.length, 0, PCRE2_NO_UTF_CHECK, match_data,
                                 NULL, workspace, compiled->workspace_size);
    mem_free(workspace);
    return result;
}

enum match glob_regex_match(struct glob_regex *regex, struct slice subject) {
    if (!regex->compiled)
        regex->compiled = compile(regex->pattern);
    if (regex->compiled->given_up)
        return MATCH_UNFINISHED;
    struct text valid = {0};
    if (!utf8_valid(subject)) {
        while (subject.length)
            utf8_append(&valid, take_character(&subject));
        subject = text_slice(&valid);
    }
    int result = run(regex->compiled, subject);
    mem_free(valid.data);
    /* One unfinished match settles the decision, and more of them would only cost time. */
    regex->compiled->given_up = result < PCRE2_ERROR_NOMATCH;
    return result >= 0 ? MATCH_YES : result == PCRE2_ERROR_NOMATCH ? MATCH_NO : MATCH_UNFINISHED;
}

void glob_regex_release(struct glob_regex *regex) {
    if (!regex->compiled)
        return;
    pcre2_code_free(regex->compiled->code);
    pcre2_match_context_free(regex->compiled->context);
    regex->compiled = NULL;
}
