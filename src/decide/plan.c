#include "decide/plan.h"

#include "base/digest.h"
#include "decide/files.h"

/* Tools such as npx pass all their arguments on as one, and one may have 128 KiB. */
enum { MOST_ARGUMENT_BYTES = 100000 };

static void add_in_order(const struct config *config, size_t category, bool *seen, id_list *order) {
    if (seen[category])
        return;
    seen[category] = true;
    id_list dependencies = {0};
    EACH (used, config->categories.items[category].depends_on)
        PUSH(dependencies, *used);
    ids_sort_unique(&dependencies);
    EACH (used, dependencies)
        add_in_order(config, *used, seen, order);
    PUSH(*order, category);
}

static bool fits(const string_list *paths) {
    size_t bytes = 0;
    EACH (path, *paths)
        bytes += strlen(*path) + sizeof *path;
    return paths->count && bytes <= MOST_ARGUMENT_BYTES;
}

static struct step plan_step(const struct decision *decision, size_t index, const struct own_files *own,
                             const id_list *named) {
    const struct category *category = &decision->config->categories.items[index];
    bool affected = decision->verdicts[index].run;
    struct step step = {
        .category = index, .named = ids_contain(named, index), .command = string_or_null(category->run)};
    step.unnamed = named->count && !step.named;
    if (named->count ? !step.named : !affected)
        return step;
    if (string_or_null(category->run_files) && affected && own->enough && fits(&own->paths)) {
        step.command = category->run_files;
        EACH (path, own->paths)
            PUSH(step.files, **path == '-' ? string_format("./%s", *path) : *path);
    }
    id_list projects = affected ? decision_projects(decision, index) : decision->wiring->chosen[index];
    EACH (project, projects)
        PUSH(step.projects, project_name(&decision->wiring->graph->projects.items[*project]));
    step.outcome = step.command ? OUTCOME_PENDING : OUTCOME_NO_COMMAND;
    return step;
}

step_list plan_steps(const struct decision *decision, const id_list *named) {
    size_t count = decision->config->categories.count;
    bool *seen = mem_alloc(count, sizeof *seen);
    id_list order = {0};
    for (size_t i = 0; i < count; i++)
        add_in_order(decision->config, i, seen, &order);
    const struct own_files *own = decision_own_files(decision);
    step_list steps = {0};
    EACH (category, order)
        PUSH(steps, plan_step(decision, *category, &own[*category], named));
    return steps;
}

const char *step_identity(const struct step *step, const char *key, const string_list *absent) {
    struct digest digest;
    digest_init(&digest);
    digest_string(&digest, key);
    digest_string(&digest, step->command);
    const string_list *lists[] = {&step->files, &step->projects, absent};
    for (size_t i = 0; i < COUNT(lists); i++) {
        EACH (item, *lists[i])
            digest_string(&digest, *item);
        digest_string(&digest, "");
    }
    return digest_finish(&digest);
}
