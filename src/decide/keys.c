#include "decide/keys.h"

/* Stored passes are filed under keys, so what goes into one changes only together with this. */
static const char KEY_FORMAT[] = "pathscope key 1";

struct change change_to(const struct tree_file *file) {
    return (struct change){.path = file->path,
                           .statuses = STATUS_ANY,
                           .exists = true,
                           .submodule = file->mode == MODE_SUBMODULE};
}

static struct file_class *class_for(struct keys *keys, struct change change) {
    const struct profile *profile = evaluator_profile(keys->evaluator, &change);
    while (keys->class_of.count <= profile->id)
        PUSH(keys->class_of, NO_ID);
    if (keys->class_of.items[profile->id] == NO_ID) {
        keys->class_of.items[profile->id] = keys->classes.count;
        change.path = slice_copy(slice_of(change.path));
        PUSH(keys->classes, (struct file_class){.profile = profile, .example = change});
        digest_init(&LAST(keys->classes).digest);
    }
    return &keys->classes.items[keys->class_of.items[profile->id]];
}

void keys_add(void *keys, const struct tree_file *file) {
    struct file_class *class = class_for(keys, change_to(file));
    const char *kind = file->mode == MODE_EXECUTABLE  ? "x"
                       : file->mode == MODE_LINK      ? "l"
                       : file->mode == MODE_SUBMODULE ? "s"
                                                      : "f";
    class->unknown = class->unknown || !string_or_null(file->id);
    digest_add(&class->digest, (struct slice){kind, 1});
    digest_string(&class->digest, file->id ? file->id : "");
    digest_string(&class->digest, file->path);
}

static const char *digest_classes(const char *first, const char *second, const id_list *classes,
                                  const char **digests) {
    struct digest digest;
    digest_init(&digest);
    digest_string(&digest, first);
    digest_string(&digest, second);
    EACH (class, *classes) {
        if (!digests[*class])
            return NULL;
        digest_string(&digest, digests[*class]);
    }
    return digest_finish(&digest);
}

/* Only `when` runs such a category, so it could be testing anything that needs tests. */
static bool names_no_files(const struct category *category) {
    return !category->include.count && !category->depends_on.count && !category->projects.count;
}

void keys_finish(struct keys *keys) {
    const struct config *config = keys->evaluator->inputs.config;
    size_t count = config->categories.count;
    const char **digests = mem_alloc(keys->classes.count, sizeof *digests);
    id_list common = {0};
    keys->of = mem_alloc(count, sizeof *keys->of);
    keys->reaching = mem_alloc(count, sizeof *keys->reaching);
    for (size_t i = 0; i < keys->classes.count; i++) {
        struct file_class *class = &keys->classes.items[i];
        digests[i] = class->unknown ? NULL : digest_finish(&class->digest);
        if (profile_runs_all(class->profile)) {
            PUSH(common, i);
            continue;
        }
        struct decision *alone =
            decide(keys->evaluator, (change_list){&class->example, 1, 1}, (struct situation){0});
        bool needs_tests = class->profile->claimed || !class->profile->ignore;
        for (size_t category = 0; category < count; category++)
            if (alone->verdicts[category].triggered ||
                (needs_tests && names_no_files(&config->categories.items[category])))
                PUSH(keys->reaching[category], i);
        decision_free(alone);
    }
    const char *shared = digest_classes(KEY_FORMAT, digest_of(config->source->text), &common, digests);
    for (size_t i = 0; shared && i < count; i++)
        keys->of[i] = digest_classes(shared, config->categories.items[i].name, &keys->reaching[i], digests);
}

string_list keys_paths(const struct keys *keys, const struct tree *tree, size_t category) {
    bool *covered = mem_alloc(keys->classes.count, sizeof *covered);
    EACH (class, keys->reaching[category])
        covered[*class] = true;
    string_list paths = {0};
    EACH (file, tree->files) {
        struct change change = change_to(file);
        const struct profile *profile = evaluator_profile(keys->evaluator, &change);
        if (profile_runs_all(profile) || covered[keys->class_of.items[profile->id]])
            PUSH(paths, file->path);
    }
    return paths;
}
