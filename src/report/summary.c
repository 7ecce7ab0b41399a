#include "report/summary.h"

#include "base/escape.h"
#include "base/file.h"
#include "report/log.h"
#include "report/why.h"

#include <errno.h>

/* The runner drops a summary over 1 MiB. */
enum { LONGEST_TABLE = 800000, MOST_UNMATCHED = 20 };

/* As code, so that GitHub makes no link or mention of it. */
static const char *code(const char *raw) {
    return *raw ? string_format("<code>%s</code>", escaped_markup(string_format("%.600s", raw))) : "";
}

/* Returns false once the table is full. */
static bool add_row(struct text *page, const char *name, const char *outcome, const char *why,
                    size_t rows_left) {
    if (page->length > LONGEST_TABLE) {
        text_format(page, "| and %zu more | | see the log |\n", rows_left);
        return false;
    }
    text_format(page, "| %s | %s | %s |\n", code(name), outcome, code(why));
    return true;
}

static void append(const char *file, struct text *page) {
    text_char(page, '\n');
    if (!file_append(file, text_slice(page)))
        log_warning("check GITHUB_STEP_SUMMARY and the disk", "cannot write the step summary: %s",
                    strerror(errno));
}

static void add_unmatched(struct text *page, const struct decision *decision) {
    size_t count = 0;
    text_add(page, "\nNo category claims these files. Add them to one, to `ignore` or to `fallback`:\n\n");
    for (size_t i = 0; i < decision->files.count; i++)
        if (profile_unmatched(decision_profile(decision, i)) && count++ < MOST_UNMATCHED)
            text_format(page, "- %s\n", code(decision->files.items[i].path));
    if (count > MOST_UNMATCHED)
        text_format(page, "- and %zu more\n", count - MOST_UNMATCHED);
}

void summary_of_decision(const struct decision *decision, const char *label, struct problem problem) {
    const char *file = environment("GITHUB_STEP_SUMMARY");
    if (!file)
        return;
    struct text page = {0};
    text_format(&page, "### pathscope: %s%s\n\n", why_tally(decision),
                decision->situation.audit ? " (audit)" : "");
    text_format(&page, "**%s**: %s\n\n", reason_names[decision->reason], code(why_decision(decision)));
    if (decision->reason == REASON_UNKNOWN && problem.cause)
        text_format(&page, "Cause: %s\n\nFix: %s\n\n", code(problem.cause),
                    code(problem.fix ? problem.fix : "see the log"));
    else if (label)
        text_format(&page, "%s in %s\n\n",
                    string_count(decision->files.count, "changed file", "changed files"), code(label));
    text_add(&page, "| Category | Decision | Why |\n|---|---|---|\n");
    size_t count = decision->config->categories.count;
    for (size_t i = 0; i < count; i++)
        if (!add_row(&page, decision->config->categories.items[i].name,
                     decision->verdicts[i].run ? "**run**" : "skipped", why_category(decision, i), count - i))
            break;
    if (decision->reason == REASON_UNMATCHED)
        add_unmatched(&page, decision);
    append(file, &page);
}

void summary_of_gate(const struct gate *gate, const char *conclusion) {
    const char *file = environment("GITHUB_STEP_SUMMARY");
    if (!file)
        return;
    struct text page = {0};
    text_format(&page, "### pathscope: %s\n\n| Job | Result | Why |\n|---|---|---|\n",
                escaped_markup(conclusion));
    for (size_t i = 0; i < gate->jobs.count; i++) {
        const struct job_verdict *job = &gate->jobs.items[i];
        if (!add_row(&page, job->job,
                     string_format("%s %s", job->accepted ? "ok:" : "**refused:**", code(job->result)),
                     job->why, gate->jobs.count - i))
            break;
    }
    append(file, &page);
}
