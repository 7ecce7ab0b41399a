#include "projects/msbuild_file.h"

#include "base/encoding.h"
#include "base/xml.h"

struct kind_row {
    const char *name;
    enum element_kind kind;
};

static const struct kind_row item_kinds[] = {
    {"compile", ELEMENT_COMPILE},
    {"projectreference", ELEMENT_REFERENCE},
    {"packagereference", ELEMENT_VALUE},
    {"packageversion", ELEMENT_VALUE},
    {"globalpackagereference", ELEMENT_VALUE},
    {"packagedownload", ELEMENT_VALUE},
    {"frameworkreference", ELEMENT_VALUE},
    {"internalsvisibleto", ELEMENT_VALUE},
    {"using", ELEMENT_VALUE},
    {"assemblyattribute", ELEMENT_VALUE},
    {"assemblymetadata", ELEMENT_VALUE},
    {"compilervisibleproperty", ELEMENT_VALUE},
    {"sourceroot", ELEMENT_VALUE},
    {NULL, ELEMENT_ITEM},
};

/* Properties, and metadata, that the SDK takes for paths. */
static const struct kind_row path_names[] = {
    {"hintpath", ELEMENT_ITEM},
    {"assemblyoriginatorkeyfile", ELEMENT_ITEM},
    {"codeanalysisruleset", ELEMENT_ITEM},
    {"applicationicon", ELEMENT_ITEM},
    {"applicationmanifest", ELEMENT_ITEM},
    {"runsettingsfilepath", ELEMENT_ITEM},
    {"restoreconfigfile", ELEMENT_ITEM},
    {"directorybuildpropspath", ELEMENT_IMPORT},
    {"directorybuildtargetspath", ELEMENT_IMPORT},
    {"directorypackagespropspath", ELEMENT_IMPORT},
    {"custombeforemicrosoftcommonprops", ELEMENT_IMPORT},
    {"customaftermicrosoftcommonprops", ELEMENT_IMPORT},
    {"custombeforemicrosoftcommontargets", ELEMENT_IMPORT},
    {"customaftermicrosoftcommontargets", ELEMENT_IMPORT},
    {NULL, ELEMENT_PROPERTY},
};

struct parser {
    struct xml xml;
    struct msbuild_file *file;
    string_list open;       /* in lower case */
    string_list conditions; /* of the open elements; NULL for none */
    struct text content;
};

void footprint_add(struct footprint *footprint, const char *name) {
    size_t bit = name ? 1 + map_hash(slice_of(name)) % (COUNT(footprint->bits) * 64 - 1) : 0;
    footprint->bits[bit / 64] |= (uint64_t)1 << bit % 64;
}

void footprint_merge(struct footprint *footprint, const struct footprint *other) {
    for (size_t i = 0; i < COUNT(footprint->bits); i++)
        footprint->bits[i] |= other->bits[i];
}

bool footprints_meet(const struct footprint *a, const struct footprint *b) {
    uint64_t common = 0;
    for (size_t i = 0; i < COUNT(a->bits); i++)
        common |= a->bits[i] & b->bits[i];
    return common;
}

static enum element_kind kind_of(const struct kind_row *row, const char *name) {
    while (row->name && !string_is(row->name, name))
        row++;
    return row->kind;
}

/* Whether it is @(Type), for a type of item that is no file. */
static bool lists_values(const char *text) {
    return string_starts(text, "@(") && string_ends(text, ")") &&
           kind_of(item_kinds, string_lower(slice_copy((struct slice){text + 2, strlen(text) - 3}))) ==
               ELEMENT_VALUE;
}

/* A condition that asks about the property itself gives it a default, so it is set either way. */
static bool is_optional(const struct parser *parser, const char *name) {
    EACH (condition, parser->conditions)
        if (*condition && !strstr(*condition, string_format("$(%s)", name)))
            return true;
    return false;
}

static void add(struct parser *parser, enum element_kind kind, const char *name, const char *text) {
    struct msbuild_file *file = parser->file;
    if (!text)
        return;
    size_t id = file->elements.count, known = file->last.entries.count;
    size_t slot = map_add_in(&file->last, kind != ELEMENT_PROPERTY, slice_of(name), known);
    if (slot == known)
        PUSH(file->last_elements, NO_ID);
    PUSH(file->elements, (struct element){kind, name, slice_copy(slice_trim(slice_of(text))), file,
                                          xml_line(&parser->xml), file->last_elements.items[slot],
                                          kind == ELEMENT_PROPERTY && is_optional(parser, name), false});
    file->last_elements.items[slot] = id;
    footprint_add(&file->defined, name);
    /* A plain relative path stays in the project's folder, and text with markup in it is no path. */
    bool may_leave =
        (strpbrk(text, "$@%") || strstr(text, "..")) && !strchr(text, '<') && !lists_values(text);
    if (kind == ELEMENT_IMPORT)
        PUSH(file->imports, id);
    else if (kind == ELEMENT_REFERENCE || (kind >= ELEMENT_ITEM && may_leave))
        PUSH(file->paths, id);
}

static void start(void *context, const char *tag, const char **attributes) {
    struct parser *parser = context;
    const char *name = string_lower(tag), *parent = parser->open.count ? LAST(parser->open) : NULL;
    if (!parent && !string_is(name, "project"))
        problem_set(&parser->file->problem, NULL, "its root element is <%s>, not <Project>", tag);
    if (string_is(parent, "itemgroup")) {
        add(parser, kind_of(item_kinds, name), name, xml_attribute(attributes, "Include"));
        add(parser, ELEMENT_ITEM, "hintpath", xml_attribute(attributes, "HintPath"));
    } else if (string_is(name, "import") && !xml_attribute(attributes, "Sdk")) {
        add(parser, ELEMENT_IMPORT, "<import>", xml_attribute(attributes, "Project"));
    } else if (string_is(name, "output")) { /* of a task, so its value is unknown */
        const char *property = xml_attribute(attributes, "PropertyName"),
                   *type = xml_attribute(attributes, "ItemName");
        if (property || type)
            add(parser, property ? ELEMENT_PROPERTY : ELEMENT_VALUE, string_lower(property ? property : type),
                "$(<output>)");
    }
    const char *condition = xml_attribute(attributes, "Condition");
    PUSH(parser->conditions, condition ? string_lower(condition) : NULL);
    PUSH(parser->open, name);
    parser->content.length = 0;
}

static void end(void *context, const char *tag) {
    (void)tag;
    struct parser *parser = context;
    const char *name = parser->open.items[--parser->open.count];
    if (parser->open.count && string_is(LAST(parser->open), "propertygroup"))
        add(parser, ELEMENT_PROPERTY, name, text_string(&parser->content));
    if (kind_of(path_names, name) != ELEMENT_PROPERTY)
        add(parser, kind_of(path_names, name), name, text_string(&parser->content));
    parser->conditions.count--;
}

static void characters(void *context, struct slice text) {
    text_append(&((struct parser *)context)->content, text);
}

struct msbuild_file *msbuild_parse(const char *path, struct slice bytes) {
    struct msbuild_file *file = NEW(struct msbuild_file);
    file->path = path;
    footprint_add(&file->defined, NULL);
    struct parser parser = {.xml = {.start = start, .end = end, .characters = characters, .context = &parser},
                            .file = file};
    xml_open(&parser.xml);
    if (!xml_feed(&parser.xml, decode_text(bytes), true, &file->problem))
        file->problem_line = xml_line(&parser.xml);
    xml_close(&parser.xml);
    mem_free(parser.content.data);
    return file;
}
