#include "advise/draft_workflow.h"

#include "base/encoding.h"

/* With more categories than one can read as jobs, a matrix runs them, as far as GitHub lets it. */
enum { MOST_JOBS = 8, LARGEST_MATRIX = 256 };

#define ACTION "      - uses: pathscope/pathscope@v1\n"
#define RUNNER "    runs-on: ubuntu-latest\n"

static void write_output(struct text *out, const char *name) {
    text_format(out, "      %s: ${{ steps.scope.outputs.%s }}\n", name, name);
}

/* `settings` are whole lines. */
static void write_job(struct text *out, const char *id, const char *output, const char *settings,
                      const char *category) {
    text_format(out,
                "  %s:\n"
                "    needs: " DETECTION_JOB "\n"
                "    if: needs." DETECTION_JOB ".outputs.%s != 'false'\n"
                "%s" RUNNER "    steps:\n"
                "      - uses: actions/checkout@v6\n"
                "      - run: make test-%s # your test command\n",
                id, output, settings, category);
}

static const char *legible(const char *bytes) {
    return yaml_scalar(slice_copy(decode_legacy(slice_of(bytes))));
}

const char *draft_workflow(const struct draft *draft, const char *branch, const char *config_path) {
    bool matrix = draft->categories.count > MOST_JOBS && draft->categories.count <= LARGEST_MATRIX;
    struct text out = {0}, jobs = {0};
    string_list needs = {0};
    PUSH(needs, DETECTION_JOB);
    text_format(&out,
                "on:\n"
                "  pull_request:\n"
                "  push:\n"
                "    branches: [%s]\n"
                "jobs:\n"
                "  " DETECTION_JOB ":\n" RUNNER "    outputs:\n",
                legible(branch));
    write_output(&out, "decision");
    if (matrix) {
        write_output(&out, "any");
        write_output(&out, "categories");
        PUSH(needs, "tests");
        write_job(&jobs, LAST(needs), "any",
                  "    strategy:\n"
                  "      fail-fast: false\n"
                  "      matrix:\n"
                  "        category: ${{ fromJSON(needs." DETECTION_JOB ".outputs.categories) }}\n",
                  "${{ matrix.category }}");
    }
    for (size_t i = 0; !matrix && i < draft->categories.count; i++) {
        const struct draft_category *category = &draft->categories.items[i];
        const char *output = string_format("run_%s", category->name);
        write_output(&out, output);
        write_job(&jobs, category->job, output, "", category->name);
        PUSH(needs, category->job);
    }
    text_add(&out, "    steps:\n" ACTION "        id: scope\n");
    if (config_path)
        text_format(&out, "        with:\n          config: %s\n", legible(config_path));
    text_format(&out,
                "%s"
                "  " GATE_JOB ":\n"
                "    needs: [%s]\n"
                "    if: always()\n" RUNNER "    steps:\n" ACTION "        with:\n"
                "          command: gate\n"
                "          needs: ${{ toJSON(needs) }}\n",
                text_string(&jobs), strings_join(&needs, ", "));
    return out.data;
}
