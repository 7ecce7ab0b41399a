#include "config/cases.h"

#include "config/fields.h"

struct table {
    const struct value *config, *cases;
};

static const struct field table_fields[] = {
    {"cases", field_value, offsetof(struct table, cases), NULL},
    {"config", field_value, offsetof(struct table, config), NULL},
    {0},
};

static const struct field case_fields[] = {
    {"name", field_text, offsetof(struct test_case, name), NULL},
    {"files", field_texts, offsetof(struct test_case, files), NULL},
    {"run", field_texts, offsetof(struct test_case, run), NULL},
    {"event", field_text, offsetof(struct test_case, event), NULL},
    {"reason", field_text, offsetof(struct test_case, reason), NULL},
    {"config", field_value, offsetof(struct test_case, config), NULL},
    {0},
};

static struct test_case read_case(struct field_reader *reader, const struct value *value,
                                  const struct table *table) {
    struct test_case test = {.place = value->place, .config = table->config};
    size_t mistakes = reader->diagnostics->count;
    fields_read(reader, case_fields, value, &test, "a case");
    const struct value *run = value_get(value, "run");
    if (!run && mistakes == reader->diagnostics->count)
        diagnose(reader->diagnostics, value->place, "add 'run: [names]', 'run: all' or 'run: none'",
                 "this case expects nothing");
    test.run_all = run && string_is(run->text, "all");
    if (test.run_all || (run && string_is(run->text, "none")))
        test.run.count = 0;
    if (!test.name)
        test.name = string_format("line %u", value->place.line);
    return test;
}

bool cases_read(struct source *source, case_list *cases, diagnostic_list *diagnostics) {
    const struct value *root = yaml_read(source, diagnostics);
    if (!root)
        return false;
    struct field_reader reader = {.diagnostics = diagnostics};
    struct table table = {0};
    fields_read_root(&reader, table_fields, root, &table, "a case table");
    value_list entries = table.cases ? field_entries(&reader, table.cases) : (value_list){0};
    for (size_t i = 0; i < entries.count && !field_gave_up(&reader); i++)
        PUSH(*cases, read_case(&reader, entries.items[i], &table));
    if (!entries.count && !diagnostics->count)
        diagnose(diagnostics, root->place,
                 "add 'cases:' with entries such as {name: one, files: [api/a], run: [api]}",
                 "the table has no cases");
    return !diagnostics->count;
}
