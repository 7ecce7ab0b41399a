/* MSBuild projects: follows each one's imports, and turns its items into references and links. */
#include "base/encoding.h"
#include "base/path.h"
#include "glob/syntax.h"
#include "projects/file_index.h"
#include "projects/msbuild_expand.h"
#include "projects/reader.h"

#include <ctype.h>

/* What the SDK and the compiler take from every folder above a project. The first three are imports. */
static const char *const implicit_files[] = {"directory.build.props",
                                             "directory.build.targets",
                                             "directory.packages.props",
                                             "directory.build.*",
                                             "global.json",
                                             "nuget.config",
                                             ".editorconfig",
                                             ".globalconfig"};
enum { IMPLICIT_IMPORTS = 3 };

/* A value as a pattern over the tree's paths, in lower case. */
struct target {
    const char *pattern;
    bool certain;
    bool blank; /* nothing at all is known of it */
};

typedef VECTOR(struct target) target_list;

/* What an element of a shared file came to. It holds for every project with the same imports that defines
 * none of the names that were used. */
struct shared_targets {
    target_list targets;
    struct footprint used;
};

struct solution {
    struct reading *reading;
    manifest_list projects; /* grows by those that references lead to */
    struct map listed;

    struct file_index usual, all; /* the files with MSBuild's endings; and every file, once that is needed */

    struct map import_sets,
        shared_ids; /* a set and one more file → a set; a set and an element → an index of `shared` */
    VECTOR(struct shared_targets) shared;
};

static bool reads(const char *path) {
    return string_ends_folded(path, "proj") && strchr(path_name(path), '.');
}

static bool is_importable(const char *path) {
    static const char *const endings[] = {".props", ".targets", ".projitems", ".tasks"};
    for (size_t i = 0; i < COUNT(endings); i++)
        if (string_ends_folded(path, endings[i]))
            return true;
    return false;
}

static void prepare(struct reading *reading) {
    EACH (file, reading->tree->files)
        if (file->mode != MODE_SUBMODULE && is_importable(file->path))
            reading_document(reading, file);
}

/* Any file can be imported, but one with an unusual ending only by a pattern that spells the ending out. */
static struct file_index *index_for(struct solution *solution, const char *pattern) {
    if (is_importable(pattern) || reads(pattern) || strchr("*}", pattern[strlen(pattern) - 1]))
        return &solution->usual;
    if (!solution->all.files.count)
        EACH (file, solution->reading->tree->files)
            if (file->mode != MODE_SUBMODULE)
                file_index_add(&solution->all, file);
    return &solution->all;
}

static void add_literal(struct text *pattern, char c) {
    if (c == '*') {
        text_add(pattern, "[*]");
        return;
    }
    if (!isalnum((unsigned char)c) && strchr("[]{}()!?,\\", c))
        text_char(pattern, '\\');
    text_char(pattern, (char)tolower((unsigned char)c));
}

/* False if the full path lies outside the repository. */
static bool resolve(const char *path, struct target *target) {
    *target = (struct target){.certain = !strpbrk(path, MARK_UNKNOWN MARK_GUESSED),
                              .blank = strchr(path, MARK_UNKNOWN[0])};
    path += strspn(path, MARK_GUESSED);
    if (path[0] != MARK_UNKNOWN[0] && !(path = path_within(MARK_ROOT, path)))
        return false;
    struct text pattern = {0};
    text_room(&pattern, strlen(path) + 8);
    for (const char *c = path; *c; c++) {
        target->blank = target->blank && !isalnum((unsigned char)*c) && !(*c & 0x80);
        if (*c == MARK_UNKNOWN[0] || *c == MARK_ROOT[1]) {
            text_add(&pattern, "**");
        } else if (*c == '*' || *c == '?') {
            text_char(&pattern, *c);
        } else if (percent_escape(c) > 0) {
            add_literal(&pattern, (char)percent_escape(c));
            c += 2;
        } else {
            add_literal(&pattern, *c);
        }
    }
    /* To MSBuild, "*.*" is any name. */
    text_truncate(&pattern, pattern.length - (slice_ends(text_slice(&pattern), "*.*") ? 2 : 0));
    target->pattern = pattern.data;
    return pattern.length && pattern.length <= MAX_PATTERN_BYTES;
}

struct visit {
    struct solution *solution;
    struct manifest manifest;
    struct evaluation evaluation;
    size_t import_set; /* the same number for projects that have imported the same files */
};

static void note_import(struct visit *visit, const struct msbuild_file *file, bool certain) {
    struct map *sets = &visit->solution->import_sets;
    visit->import_set =
        map_add_in(sets, visit->import_set * 2 + certain, slice_of(file->path), sets->entries.count + 1);
    msbuild_forget(&visit->evaluation);
}

/* Returns whether that is news. */
static bool import_file(struct visit *visit, const struct tree_file *file, bool certain) {
    struct reading *reading = visit->solution->reading;
    struct document *document = reading_document(reading, file);
    if (!document && (!reading_load(reading) || !(document = reading_document(reading, file))))
        return false;
    EACH (known, visit->evaluation.files) {
        if (known->file == document->parsed) {
            bool firmer = certain && !known->certain;
            known->certain = known->certain || certain;
            if (firmer)
                note_import(visit, known->file, true);
            return firmer;
        }
    }
    if (!document->parsed)
        document->parsed = msbuild_parse(file->path, document->content);
    struct msbuild_file *parsed = document->parsed;
    if (parsed->problem.cause)
        reading_doubt(reading, visit->manifest.project, file->path, parsed->problem_line,
                      parsed->problem.cause);
    if (visit->evaluation.files.count)
        note_import(visit, parsed, certain);
    PUSH(visit->evaluation.files, (struct imported){parsed, certain});
    return true;
}

static bool import_target(struct visit *visit, struct target target) {
    bool news = false;
    struct file_index *index = index_for(visit->solution, target.pattern);
    id_list files = file_index_find(index, target.pattern);
    EACH (id, files)
        news = import_file(visit, index->files.items[*id], target.certain) || news;
    return news;
}

static target_list work_out_targets(struct evaluation *evaluation, struct imported from,
                                    const struct element *element) {
    string_list values = msbuild_expand(evaluation, from.file, element->text),
                entries = msbuild_split(&values);
    target_list targets = {0};
    EACH (entry, entries) {
        struct target target;
        if (!resolve(element->kind == ELEMENT_IMPORT
                         ? msbuild_full_path(msbuild_folder(from.file->path), *entry)
                         : msbuild_project_path(evaluation, *entry),
                     &target))
            continue;
        target.certain = target.certain && from.certain;
        PUSH(targets, target);
    }
    return targets;
}

/* Hundreds of projects import the same few files, so their elements are worked out once where they can be. */
static target_list targets_of(struct visit *visit, struct imported from, const struct element *element) {
    struct solution *solution = visit->solution;
    struct evaluation *evaluation = &visit->evaluation;
    const struct msbuild_file *own = evaluation->files.items[0].file;
    struct slice key = {(const char *)&element->text, sizeof element->text};
    size_t id = map_get_in(&solution->shared_ids, visit->import_set, key);
    if (id != NO_ID && !footprints_meet(&solution->shared.items[id].used, &own->defined))
        return solution->shared.items[id].targets;
    evaluation->used = (struct footprint){0};
    target_list targets = work_out_targets(evaluation, from, element);
    if (id == NO_ID && from.file != own && !evaluation->overflowed &&
        !footprints_meet(&evaluation->used, &own->defined)) {
        map_add_in(&solution->shared_ids, visit->import_set, key, solution->shared.count);
        PUSH(solution->shared, (struct shared_targets){targets, evaluation->used});
    }
    return targets;
}

static void note_guess(struct visit *visit, const struct element *element, const char *meaning) {
    reading_guess(visit->solution->reading, element->file->path, element->line, element->text, meaning);
}

/* A property that is unknown now may be defined by an import to come, so guesses wait until the rest is
 * settled. */
static bool follow_imports(struct visit *visit, bool guessing) {
    bool news = false;
    for (size_t i = 0; i < visit->evaluation.files.count; i++) {
        struct imported from = visit->evaluation.files.items[i];
        EACH (id, from.file->imports) {
            const struct element *element = &from.file->elements.items[*id];
            target_list targets = targets_of(visit, from, element);
            EACH (target, targets) {
                if (!guessing && !target->certain && from.certain)
                    continue;
                if (target->blank)
                    target->pattern = "**/*.{props,targets}";
                if (!target->certain && from.certain)
                    note_guess(visit, element, target->pattern);
                reading_link(visit->solution->reading,
                             (struct user){visit->manifest.project, target->certain}, target->pattern);
                news = import_target(visit, *target) || news;
            }
        }
    }
    return news;
}

static void import_implicit_files(struct visit *visit) {
    for (const char *folder = path_folder(visit->evaluation.path);; folder = path_folder(folder)) {
        const char *quoted = string_lower(glob_quote(folder));
        for (size_t i = 0; i < COUNT(implicit_files); i++) {
            const char *pattern = path_join(quoted, implicit_files[i]);
            if (i < IMPLICIT_IMPORTS)
                import_target(visit, (struct target){pattern, true, false});
            /* The last four set up tools for all projects, so they are for `fallback` to claim. */
            if (i >= IMPLICIT_IMPORTS - 1)
                reading_link(visit->solution->reading,
                             (struct user){visit->manifest.project, i <= IMPLICIT_IMPORTS}, pattern);
        }
        if (!*folder)
            return;
    }
}

static void refer(struct visit *visit, struct user user, struct target target) {
    struct solution *solution = visit->solution;
    struct reading *reading = solution->reading;
    struct file_index *index = index_for(solution, target.pattern);
    id_list files = file_index_find(index, target.pattern);
    EACH (id, files) {
        const struct tree_file *file = index->files.items[*id];
        size_t used = reading_project(reading, path_folder(file->path));
        reading_depend(reading, user, used);
        if (map_add(&solution->listed, slice_of(file->path), solution->projects.count) ==
            solution->projects.count)
            PUSH(solution->projects, (struct manifest){file, used, visit->manifest.layout, false});
    }
    /* The project may be new, deleted, or in a submodule. */
    reading_link(reading, user, target.pattern);
    if (!files.count && target.certain && !strchr(target.pattern, '*') && strchr(target.pattern, '/'))
        reading_link(reading, user, path_folder(target.pattern));
}

/* A path into a project's bin or obj is something that the project builds. */
static void use_builder(struct visit *visit, const char *pattern) {
    const char *output = strstr(pattern, "/bin/") ? strstr(pattern, "/bin/") : strstr(pattern, "/obj/");
    if (!output || strcspn(pattern, "*") < (size_t)(output - pattern))
        return;
    const char *builder = string_format("%.*s/*.*proj", (int)(output - pattern), pattern);
    if (file_index_find(&visit->solution->usual, builder).count)
        refer(visit, (struct user){visit->manifest.project, false}, (struct target){builder, false, false});
}

static void use_target(struct visit *visit, const struct element *element, struct target target,
                       const char *own_folder) {
    struct reading *reading = visit->solution->reading;
    struct user user = {visit->manifest.project, target.certain};
    const char *meaning = target.pattern;
    if (element->kind == ELEMENT_REFERENCE && target.blank) {
        reading_depend(reading, user, NO_ID);
        meaning = "every project";
    } else if (element->kind == ELEMENT_REFERENCE) {
        refer(visit, user, target);
    } else if (target.blank && element->kind == ELEMENT_COMPILE) {
        reading_link(reading, user, meaning = "**/*.{cs,fs,fsi,vb}");
    } else if (target.blank) {
        meaning = "a build output";
    } else if (path_within(own_folder, target.pattern)) {
        return;
    } else {
        reading_link(reading, user, target.pattern);
        use_builder(visit, target.pattern);
    }
    if (!target.certain)
        note_guess(visit, element, meaning);
}

static void read_project(struct solution *solution, struct manifest manifest) {
    struct visit visit = {
        solution, manifest, {.tree = solution->reading->tree, .path = manifest.file->path}, 0};
    if (!import_file(&visit, manifest.file, true))
        return;
    import_implicit_files(&visit);
    for (bool guessing = false, news = true; news || !guessing;) {
        guessing = !news;
        news = follow_imports(&visit, guessing);
    }
    const char *own_folder = string_lower(path_folder(manifest.file->path));
    EACH (from, visit.evaluation.files) {
        EACH (id, from->file->paths) {
            target_list targets = targets_of(&visit, *from, &from->file->elements.items[*id]);
            EACH (target, targets)
                use_target(&visit, &from->file->elements.items[*id], *target, own_folder);
        }
    }
    if (visit.evaluation.overflowed)
        reading_doubt(solution->reading, manifest.project, manifest.file->path, 0,
                      "its properties have too many possible values");
}

static void read_projects(struct reading *reading, const manifest_list *manifests) {
    struct solution solution = {.reading = reading};
    EACH (file, reading->tree->files)
        if (file->mode != MODE_SUBMODULE && (is_importable(file->path) || reads(file->path)))
            file_index_add(&solution.usual, file);
    EACH (manifest, *manifests)
        if (map_add(&solution.listed, slice_of(manifest->file->path), solution.projects.count) ==
            solution.projects.count)
            PUSH(solution.projects, *manifest);
    /* References go by path, so a project that did not change has lost no edge that matters. */
    for (size_t i = 0; i < solution.projects.count; i++)
        if (!reading->earlier || reading->whole || solution.projects.items[i].changed)
            read_project(&solution, solution.projects.items[i]);
}

const struct manifest_reader msbuild_reader = {reads, prepare, is_importable, read_projects};
