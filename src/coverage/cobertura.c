/* Cobertura XML. */
#include "base/xml.h"
#include "coverage/report.h"

struct cobertura {
    struct xml xml;
    struct report *report;
    const char *trouble;
    bool rooted, in_source;
    struct text source;

    struct measured_file *file; /* within a <class> */
    bool class_ran, class_has_methods;
    bool in_method, method_ran;
    size_t method_line; /* the first of its lines */
    struct text method_name;
};

static void read_line(struct cobertura *reader, const char **attributes) {
    const char *number = xml_attribute(attributes, "number"), *hits = xml_attribute(attributes, "hits");
    size_t line;
    if (!number || !hits || !report_number(slice_of(number), &line)) {
        reader->trouble =
            string_format("line %u: a <line> lacks its number or its hits", xml_line(&reader->xml));
        return;
    }
    bool ran = report_count_ran(slice_of(hits));
    measured_line(reader->file, line, ran);
    reader->class_ran = reader->class_ran || ran;
    if (reader->in_method) {
        reader->method_ran = reader->method_ran || ran;
        reader->method_line = line < reader->method_line ? line : reader->method_line;
    }
}

static void start(void *context, const char *tag, const char **attributes) {
    struct cobertura *reader = context;
    if (reader->trouble)
        return;
    if (!reader->rooted && !string_is(tag, "coverage"))
        reader->trouble =
            string_format("it is XML, but its root is <%s>, and Cobertura's is <coverage>", tag);
    reader->rooted = true;
    if (reader->file && string_is(tag, "line")) {
        read_line(reader, attributes);
    } else if (reader->file && string_is(tag, "method")) {
        const char *name = xml_attribute(attributes, "name"), *hits = xml_attribute(attributes, "hits");
        reader->in_method = reader->class_has_methods = true;
        reader->method_ran = hits && report_count_ran(slice_of(hits));
        reader->method_line = NO_ID;
        reader->method_name.length = 0;
        text_add(&reader->method_name, name ? name : "");
    } else if (string_is(tag, "class") && xml_attribute(attributes, "filename")) {
        reader->file = report_file(reader->report, slice_of(xml_attribute(attributes, "filename")));
        reader->class_ran = reader->class_has_methods = false;
    } else if (string_is(tag, "source")) {
        reader->in_source = true;
        reader->source.length = 0;
    }
}

static void end(void *context, const char *tag) {
    struct cobertura *reader = context;
    if (reader->file && reader->in_method && string_is(tag, "method")) {
        if (reader->method_line != NO_ID)
            measured_function(reader->file, reader->method_line, text_slice(&reader->method_name),
                              !reader->method_ran);
        reader->file->ran = reader->file->ran || reader->method_ran;
        reader->in_method = false;
    } else if (reader->file && string_is(tag, "class")) {
        reader->file->lines_only =
            reader->file->lines_only || (reader->class_ran && !reader->class_has_methods);
        reader->file = NULL;
    } else if (reader->in_source) {
        PUSH(reader->report->roots, slice_copy(slice_trim(text_slice(&reader->source))));
        reader->in_source = false;
    }
}

static void characters(void *context, struct slice text) {
    struct cobertura *reader = context;
    if (reader->in_source)
        text_append(&reader->source, text);
}

static void *open_cobertura(struct report *report) {
    struct cobertura *reader = NEW(struct cobertura);
    *reader = (struct cobertura){.xml = {start, end, characters, reader, NULL}, .report = report};
    xml_open(&reader->xml);
    return reader;
}

static bool feed_cobertura(void *context, struct slice text, bool last, struct problem *problem) {
    static const char fix[] = "have the coverage tool write the report again, as LCOV or Cobertura XML";
    struct cobertura *reader = context;
    if (!xml_feed(&reader->xml, text, last, problem) && !reader->trouble)
        return problem_set(problem, fix, "line %u: %s; it may be cut short", xml_line(&reader->xml),
                           problem->cause);
    return !reader->trouble || problem_set(problem, fix, "%s", reader->trouble);
}

static void close_cobertura(void *reader) {
    xml_close(&((struct cobertura *)reader)->xml);
}

const struct report_format cobertura_format = {open_cobertura, feed_cobertura, close_cobertura};
