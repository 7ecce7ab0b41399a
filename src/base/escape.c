#include "base/escape.h"

#include "base/encoding.h"

#include <ctype.h>

static bool is_invisible(uint32_t code) {
    static const uint32_t ranges[][2] = {
        {0, 0x1f},        {0x7f, 0x9f},     {0xad, 0xad},     {0x200b, 0x200f},
        {0x2028, 0x202e}, {0x2060, 0x2069}, {0xfeff, 0xfeff},
    };
    for (size_t i = 0; i < COUNT(ranges); i++)
        if (code >= ranges[i][0] && code <= ranges[i][1])
            return true;
    return false;
}

void escape_line(struct text *out, struct slice raw) {
    bool leading = true; /* the runner trims Unicode white space too, so only ASCII ends the lead */
    while (raw.length) {
        uint32_t code = 0;
        size_t length = utf8_read(raw, &code);
        bool plain = length && !is_invisible(code) && !(code == '#' && slice_starts(raw, "##[")) &&
                     !(leading && slice_starts(raw, "::"));
        length += !length;
        if (plain)
            text_append(out, (struct slice){raw.data, length});
        else if (code == '\n' || code == '\r' || code == '\t')
            text_add(out, code == '\n' ? "\\n" : code == '\r' ? "\\r" : "\\t");
        else
            for (size_t i = 0; i < length; i++)
                text_format(out, "\\x%02x", (unsigned char)raw.data[i]);
        leading = leading && plain && (code == ' ' || code > 0x7f);
        raw = slice_from(raw, length);
    }
}

char *escaped_line(const char *raw) {
    struct text out = {0};
    escape_line(&out, slice_of(raw));
    return text_string(&out);
}

void escape_command(struct text *out, const char *raw, bool property) {
    for (const char *c = escaped_line(raw); *c; c++) {
        if (*c == '%' || (property && (*c == ':' || *c == ',')))
            text_format(out, "%%%02X", (unsigned)*c);
        else
            text_char(out, *c);
    }
}

char *escaped_markup(const char *raw) {
    struct text out = {0};
    const char *line = escaped_line(raw);
    for (const char *c = line; *c; c++) {
        bool within_word =
            *c == '_' && c > line && isalnum((unsigned char)c[-1]) && isalnum((unsigned char)c[1]);
        if (ispunct((unsigned char)*c) && !strchr("/.,;-()%", *c) && !within_word)
            text_format(&out, "&#%d;", *c);
        else
            text_char(&out, *c);
    }
    return text_string(&out);
}

static bool is_simple_word(const char *raw) {
    for (const char *c = raw; *c; c++)
        if (!isalnum((unsigned char)*c) && !strchr("/._-+@", *c))
            return false;
    return *raw;
}

void escape_shell(struct text *out, const char *raw) {
    if (is_simple_word(raw)) {
        text_add(out, raw);
        return;
    }
    text_char(out, '\'');
    for (const char *c = raw; *c; c++) {
        text_char(out, *c);
        if (*c == '\'')
            text_add(out, "\\''");
        else if (*c == '\n' || *c == '\r' || string_starts(c, "##["))
            text_add(out, "''"); /* nothing to the shell, but it breaks up a workflow command */
    }
    text_char(out, '\'');
}

bool escape_csv(struct text *out, const char *raw) {
    const char *safe = strstr(raw, "##[") || strstr(raw, "::") ? escaped_line(raw) : raw;
    const char *quote = is_simple_word(safe) ? "" : "\"";
    text_add(out, quote);
    for (const char *c = safe; *c; c++) {
        text_char(out, *c);
        if (*c == '"')
            text_char(out, '"');
    }
    text_add(out, quote);
    return string_is(safe, raw);
}
