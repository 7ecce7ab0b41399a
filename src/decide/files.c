#include "decide/files.h"

struct own_files *decision_own_files(const struct decision *decision) {
    const struct config *config = decision->config;
    struct own_files *files = mem_alloc(config->categories.count, sizeof *files);
    for (size_t i = 0; i < config->categories.count; i++)
        files[i].enough = !decision->verdicts[i].run ||
                          (decision->verdicts[i].partial && decision->verdicts[i].project == NO_ID &&
                           !decision->dependencies[i].file && !decision->verdicts[i].executed);
    for (size_t i = 0; i < decision->files.count; i++) {
        const struct change *file = &decision->files.items[i];
        EACH (membership, decision_profile(decision, i)->memberships) {
            struct own_files *own = &files[membership->category];
            if (!membership_triggers(config, membership, file))
                continue;
            if (file->exists)
                PUSH(own->paths, file->path);
            own->enough = own->enough && file->exists && !file->submodule;
        }
    }
    for (size_t i = 0; i < config->categories.count; i++)
        strings_sort_unique(&files[i].paths);
    return files;
}
