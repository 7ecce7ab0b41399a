#include "decide/keys.h"

#include "base/digest.h"

/* Stored passes are filed under keys, so what goes into one changes only together with this. */
static const char KEY_FORMAT[] = "pathscope key 1";

change_list changes_to_all(const struct tree *tree, bool with_untracked) {
    change_list files = {0};
    EACH (file, tree->files)
        if (with_untracked || !file->untracked)
            PUSH(files, (struct change){.path = file->path,
                                        .statuses = STATUS_ANY,
                                        .exists = true,
                                        .submodule = file->mode == MODE_SUBMODULE});
    return files;
}

/* By group, a digest of its files, or NULL. Each file is hashed once, however many categories it reaches. */
static const char **digest_groups(const struct decision *all, const struct tree *tree) {
    struct digest *digests = mem_alloc(all->groups.count, sizeof *digests);
    bool *unknown = mem_alloc(all->groups.count, sizeof *unknown);
    for (size_t i = 0; i < all->groups.count; i++)
        digest_init(&digests[i]);
    struct text record = {0};
    for (size_t i = 0; i < tree->files.count; i++) {
        const struct tree_file *file = &tree->files.items[i];
        unknown[all->group_of[i]] |= !string_or_null(file->id);
        record.length = 0;
        text_char(&record, file->mode == MODE_EXECUTABLE  ? 'x'
                           : file->mode == MODE_LINK      ? 'l'
                           : file->mode == MODE_SUBMODULE ? 's'
                                                          : 'f');
        text_add(&record, file->id ? file->id : "");
        text_char(&record, ' ');
        text_add(&record, file->path);
        digest_add(&digests[all->group_of[i]], (struct slice){record.data, record.length + 1});
    }
    const char **finished = mem_alloc(all->groups.count, sizeof *finished);
    for (size_t i = 0; i < all->groups.count; i++)
        finished[i] = unknown[i] ? NULL : digest_finish(&digests[i]);
    return finished;
}

static const char *digest_list(const char *first, const char *second, const id_list *groups,
                               const char **digests) {
    struct digest digest;
    digest_init(&digest);
    digest_string(&digest, first);
    digest_string(&digest, second);
    EACH (group, *groups) {
        if (!digests[*group])
            return NULL;
        digest_string(&digest, digests[*group]);
    }
    return digest_finish(&digest);
}

struct keys keys_of(struct evaluator *evaluator, const struct tree *tree) {
    const struct config *config = evaluator->inputs.config;
    size_t count = config->categories.count;
    struct keys keys = {mem_alloc(count, sizeof *keys.of),
                        decide(evaluator, changes_to_all(tree, true), (struct situation){0}),
                        mem_alloc(count, sizeof *keys.groups)};
    id_list common = {0};
    for (size_t i = 0; i < keys.all->groups.count; i++) {
        const struct group *group = &keys.all->groups.items[i];
        if (profile_runs_all(group->profile)) {
            PUSH(common, i);
            continue;
        }
        struct decision *alone =
            decide(evaluator, (change_list){(struct change *)group->first, 1, 1}, (struct situation){0});
        for (size_t category = 0; category < count; category++)
            if (alone->verdicts[category].triggered)
                PUSH(keys.groups[category], i);
        decision_free(alone);
    }
    const char **digests = digest_groups(keys.all, tree);
    const char *shared = digest_list(KEY_FORMAT, digest_of(config->source->text), &common, digests);
    for (size_t i = 0; shared && i < count; i++)
        keys.of[i] = digest_list(shared, config->categories.items[i].name, &keys.groups[i], digests);
    return keys;
}

string_list keys_paths(const struct keys *keys, size_t category) {
    bool *covered = mem_alloc(keys->all->groups.count, sizeof *covered);
    EACH (group, keys->groups[category])
        covered[*group] = true;
    string_list paths = {0};
    for (size_t i = 0; i < keys->all->files.count; i++)
        if (covered[keys->all->group_of[i]] || profile_runs_all(decision_profile(keys->all, i)))
            PUSH(paths, keys->all->files.items[i].path);
    return paths;
}
