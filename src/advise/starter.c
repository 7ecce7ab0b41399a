#include "advise/starter.h"

#include "advise/layout.h"
#include "base/encoding.h"
#include "base/path.h"
#include "glob/syntax.h"

/* A matrix holds 256 jobs. */
enum { MOST_CATEGORIES = 250 };

static const char BUILD_FILES[] =
    ".github/workflows/** .github/actions/** .github/scripts/** .circleci/** .gitlab-ci.yml .gitmodules "
    "Makefile GNUmakefile justfile Taskfile.yml CMakeLists.txt CMakePresets.json meson.build configure.ac "
    "*.bazel .bazel* WORKSPACE Dockerfile* docker-compose* compose.y*ml *.nix .tool-versions "
    "*.lock *-lock.* package.json pnpm-workspace.yaml lerna.json nx.json turbo.json tsconfig*.json "
    "*.config.* "
    ".npmrc .nvmrc .yarnrc* .yarn/** go.mod go.sum go.work* Cargo.toml rust-toolchain* .cargo/** "
    "pyproject.toml setup.py setup.cfg tox.ini requirements*.txt .python-version "
    "pom.xml .mvn/** *.gradle *.gradle.kts gradle.properties Gemfile *.gemspec Rakefile composer.json "
    "mix.exs "
    "*.sln *.slnx *.props *.targets global.json NuGet.config nuget.config";
static const char NEEDS_NO_TESTS[] =
    "*.md *.rst LICENSE* LICENCE* COPYING* NOTICE AUTHORS CODEOWNERS .mailmap .github/*.md "
    ".github/CODEOWNERS "
    ".github/FUNDING.yml .github/dependabot.yml .github/ISSUE_TEMPLATE/** .vscode/** .idea/**";

/* Those of the candidates, which have spaces between them, that are the first to match some path. */
static string_list patterns_in_use(const char *candidates, const string_list *paths) {
    string_list patterns = {0}, used = {0};
    strings_split(&patterns, candidates, " ");
    struct glob_set *set = glob_set_new();
    EACH (pattern, patterns)
        glob_set_add(set, *pattern);
    id_list hits = {0}, firsts = {0};
    EACH (path, *paths)
        if (glob_set_match_exactly(set, slice_of(*path), &hits) && hits.count)
            PUSH(firsts, hits.items[0]);
    glob_set_release(set);
    ids_sort_unique(&firsts);
    EACH (id, firsts)
        PUSH(used, patterns.items[*id]);
    return used;
}

/* YAML cannot hold a stray byte, so a '?' stands for it. */
static const char *beneath(const char *folder) {
    char *pattern = string_format("%s/**", glob_quote(folder));
    for (struct slice rest = slice_of(pattern); rest.length;) {
        size_t length = utf8_read(rest, NULL);
        if (!length)
            pattern[rest.data - pattern] = '?';
        rest = slice_from(rest, length + !length);
    }
    return pattern;
}

/* The folder's own name, or its whole path where another part has that name too. */
static const char *name_of(const struct part *part, const part_list *parts) {
    EACH (other, *parts)
        if (other != part && string_is(path_name(other->folder), path_name(part->folder)))
            return part->folder;
    return path_name(part->folder);
}

static int largest_first(const void *a, const void *b) {
    const struct part *first = a, *second = b;
    return first->files == second->files  ? strcmp(first->folder, second->folder)
           : first->files > second->files ? -1
                                          : 1;
}

static void add_categories(struct draft *draft, const part_list *parts) {
    string_list code = {0};
    EACH (part, *parts) {
        if (part->role != ROLE_CODE)
            continue;
        struct draft_category *category = draft_add(draft, name_of(part, parts));
        PUSH(category->include, beneath(part->folder));
        PUSH(code, LAST(category->include));
        /* By convention, the applications of a workspace use its packages. */
        EACH (used, *parts)
            if (path_within("apps", part->folder) && path_within("packages", used->folder))
                PUSH(category->include, beneath(used->folder));
        if (part->packages.count > 1)
            category->comment =
                string_format("%zu packages. Split off those whose tests are slow.", part->packages.count);
    }
    size_t code_categories = draft->categories.count;
    EACH (part, *parts) {
        if (part->role != ROLE_TESTS)
            continue;
        struct draft_category *category = draft_add(draft, name_of(part, parts));
        PUSH(category->include, beneath(part->folder));
        EACH (pattern, code)
            PUSH(category->include, *pattern);
        if (code.count && draft->categories.count == code_categories + 1)
            category->comment = "Tests and examples use the code, so they run when any of it changes.";
    }
}

struct draft starter_draft(const string_list *paths) {
    struct draft draft = {
        .comment = "Which tests a pull request can skip, for pathscope.\n"
                   "A changed file that nothing here matches runs everything.",
        .fallback = {"A change here runs everything: CI, build and lock files, and folders that look shared.",
                     patterns_in_use(BUILD_FILES, paths)},
        .ignore = {"These need no tests. Take out any that a test reads.",
                   patterns_in_use(NEEDS_NO_TESTS, paths)},
    };
    part_list parts = layout_parts(paths), tested = {0};
    bool any_code = false;
    EACH (part, parts)
        any_code = any_code || (part->role == ROLE_CODE && part->has_code);
    EACH (part, parts) {
        struct draft_list *list = part->role == ROLE_SHARED ? &draft.fallback : &draft.ignore;
        if (part->role == ROLE_SHARED || part->role == ROLE_DOCS)
            PUSH(list->patterns, beneath(part->folder));
        else if (part->has_code || !any_code) /* anything may read the others, so they stay unclaimed */
            PUSH(tested, *part);
    }
    if (tested.count > MOST_CATEGORIES) {
        draft.comment = string_format("%s\nThat includes the %zu smallest folders, which got no category.",
                                      draft.comment, tested.count - MOST_CATEGORIES);
        SORT(tested, largest_first);
        tested.count = MOST_CATEGORIES;
    }
    add_categories(&draft, &tested);
    if (draft.categories.count)
        draft.categories_comment =
            "CHECK BEFORE MERGING: these come from folder names, and know nothing of what uses what.\n"
            "Where one folder uses another, add the other's pattern to its list, or move that to "
            "`fallback`.\n"
            "Until then, a change to the one that is used skips the tests of the one that uses it.";
    if (!draft.categories.count) {
        struct draft_category *all = draft_add(&draft, "tests");
        PUSH(all->include, "**");
        all->exclude = draft.ignore.patterns;
    }
    return draft;
}
