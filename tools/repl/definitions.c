#include "tools/repl/definitions.h"

#include "asm/syntax/reader.h"
#include "asm/syntax/source.h"

#include <string.h>

size_t definitions_add_text(Definitions *definitions, const char *path, bool is_assembly) {
    Text text = {.path = arena_copy(&definitions->arena, path, strlen(path)),
                 .is_assembly = is_assembly};
    LIST_PUSH(&definitions->arena, &definitions->texts, text);
    return definitions->texts.count - 1;
}

bool definitions_use_assembly(const Definitions *definitions, size_t text) {
    const Text *texts = definitions->texts.items;
    bool used = texts[text].is_assembly;
    for (size_t i = text + 1; used && i < definitions->texts.count; i++) {
        used = !texts[i].is_assembly || strcmp(texts[i].path, texts[text].path) != 0;
    }
    return used;
}

void definitions_free(Definitions *definitions) {
    for (size_t i = 0; i < definitions->texts.count; i++) {
        buffer_free(&definitions->texts.items[i].text);
    }
    arena_free(&definitions->arena);
}

static bool are_namesakes(const Definition *one, const Definition *other) {
    return one->kind == other->kind && strcmp(one->name, other->name) == 0;
}

/* Whether `newer` leaves the definition at `index` without use. In Common Lisp an old one can still
 * matter to the forms that followed it: as a macro, as a function that a macro called, or as the
 * first to make a variable special. */
static bool is_replaced(const Definitions *definitions, size_t index, const Definition *newer) {
    const Definition *older = &definitions->list.items[index];
    if (!are_namesakes(older, newer) || older->kind == DEFINES_MACRO ||
        older->kind == DEFINES_OTHER) {
        return false;
    }
    bool has_macros = false;
    bool is_first = true;
    for (size_t i = 0; i < definitions->list.count; i++) {
        has_macros |= definitions->list.items[i].kind == DEFINES_MACRO;
        is_first &= i >= index || !are_namesakes(&definitions->list.items[i], older);
    }
    return !definitions->automatic || (older->kind == DEFINES_FUNCTION ? !has_macros : !is_first);
}

void definitions_add(Definitions *definitions, Definition definition) {
    DefinitionList *list = &definitions->list;
    definition.name = arena_copy(&definitions->arena, definition.name, strlen(definition.name));
    const char **keys = definition.keys.items;
    LIST_RESERVE(&definitions->arena, &definition.keys, definition.keys.count);
    for (size_t i = 0; i < definition.keys.count; i++) {
        definition.keys.items[i] = arena_copy(&definitions->arena, keys[i], strlen(keys[i]));
    }
    if (definitions->automatic) {
        LIST_PUSH(&definitions->arena, &definitions->history, definition);
    }
    if (definition.kind == DEFINES_STATE) {
        return;
    }
    LIST_PUSH(&definitions->arena, list, definition);
    for (size_t i = list->count - 1; i-- > 0;) {
        if (is_replaced(definitions, i, &definition)) {
            memmove(list->items + i, list->items + i + 1, (--list->count - i) * sizeof definition);
        }
    }
}

/* ---- Reading ---- */

Reading reading_open(const Definitions *definitions, Workspace *workspace) {
    workspace->common_lisp = definitions->automatic;
    return (Reading){definitions, workspace,
                     ARENA_ARRAY(&workspace->arena, Source *, definitions->texts.count)};
}

const Source *reading_source(const Reading *reading, size_t text) {
    const Text *whole = &reading->definitions->texts.items[text];
    if (!reading->sources[text]) {
        Source *source = source_from_text(reading->workspace, whole->path, "");
        source->text = buffer_text(&whole->text);
        source->length = whole->text.length;
        reading->sources[text] = source;
    }
    return reading->sources[text];
}

static Reader reader_at(const Reading *reading, Spot spot) {
    Reader reader = reader_open_at(reading->workspace, reading_source(reading, spot.text),
                                   spot.offset, spot.line);
    reader.position.column = spot.column;
    return reader;
}

bool reading_find_forms(const Reading *reading, Spot from, Spots *spots) {
    Reader reader = reader_at(reading, from);
    while (reader_next(&reader)) {
        LIST_PUSH(&reading->workspace->arena, spots, from);
        from = (Spot){from.text, reader.offset, reader.position.line, reader.position.column};
    }
    return !reader.failed;
}

/* By its first word alone. What a macro defines, only the front end can tell. */
static Definition classify(const Reading *reading, const Datum *form) {
    static const struct {
        const char *definer;
        DefinitionKind kind;
        bool is_linear; /* Linear Lisp has it too */
    } rows[] = {{"defun", DEFINES_FUNCTION, true},         {"defconstant", DEFINES_VARIABLE, true},
                {"defmacro", DEFINES_MACRO, false},        {"defvar", DEFINES_VARIABLE, false},
                {"defparameter", DEFINES_VARIABLE, false}, {"declaim", DEFINES_OTHER, false},
                {"proclaim", DEFINES_OTHER, false},        {"in-package", DEFINES_OTHER, false}};
    const Datum *name = datum_nth(form, 1);
    for (size_t i = 0; name && i < sizeof rows / sizeof *rows; i++) {
        if (datum_is_form(form, rows[i].definer) &&
            (rows[i].is_linear || reading->definitions->automatic)) {
            return name->kind == DATUM_SYMBOL && rows[i].kind != DEFINES_OTHER
                       ? (Definition){.kind = rows[i].kind, .name = name->symbol->name}
                       : (Definition){.kind = DEFINES_OTHER, .name = ""};
        }
    }
    return (Definition){.name = ""};
}

static bool holds_definitions(const Reading *reading, const Datum *form) {
    bool is_progn = datum_is_form(form, "progn") && datum_length(form) > 0;
    bool holds = classify(reading, form).kind != DEFINES_NOTHING;
    for (form = is_progn ? form->cdr : NULL; form && form->kind == DATUM_CONS; form = form->cdr) {
        holds = holds || holds_definitions(reading, form->car);
    }
    return holds;
}

static void flatten(const Reading *reading, Datum *form, DatumList *parts) {
    if (!datum_is_form(form, "progn") || !holds_definitions(reading, form)) {
        LIST_PUSH(&reading->workspace->arena, parts, form);
        return;
    }
    for (Datum *rest = form->cdr; rest->kind == DATUM_CONS; rest = rest->cdr) {
        flatten(reading, rest->car, parts);
    }
}

static DatumList parts_at(const Reading *reading, Spot spot) {
    Reader reader = reader_at(reading, spot);
    DatumList parts = {0};
    flatten(reading, reader_next(&reader), &parts);
    return parts;
}

static Datum *form_of(const Reading *reading, const Definition *definition) {
    DatumList parts = parts_at(reading, definition->spot);
    return definition->part < parts.count ? parts.items[definition->part]
                                          : datum_nil(reading->workspace, (Position){0});
}

void reading_take(const Reading *reading, Spot spot, DatumList *forms, DefinitionList *defined) {
    DatumList parts = parts_at(reading, spot);
    for (size_t i = 0; i < parts.count; i++) {
        Definition definition = classify(reading, parts.items[i]);
        definition.spot = spot;
        definition.part = i;
        LIST_PUSH(&reading->workspace->arena, forms, parts.items[i]);
        LIST_PUSH(&reading->workspace->arena, defined, definition);
    }
}

/* The name in (DEFINER NAME ...), (DEFINER (setf NAME) ...) or (DEFINER (NAME OPTION...) ...). */
static void add_key(const Reading *reading, Definition *definition, const Datum *form) {
    const Datum *name = datum_nth(form, 1);
    if (name && name->kind == DATUM_CONS) {
        name = datum_nth(name, datum_is_form(name, "setf"));
    }
    if (name && name->kind == DATUM_SYMBOL) {
        LIST_PUSH(&reading->workspace->arena, &definition->keys, name->symbol->name);
    }
}

void reading_take_expansion(const Reading *reading, Definition *definition, const Datum *form,
                            const DatumList *definers) {
    definition->kind = DEFINES_OTHER;
    add_key(reading, definition, form);
    for (size_t i = 0; i < definers->count; i++) {
        if (datum_is_form(definers->items[i], "eval-when")) { /* which may do anything */
            definition->keys.count = 0;
            return;
        }
        add_key(reading, definition, definers->items[i]);
    }
}

void reading_history(const Reading *reading, DatumList *needed) {
    const DefinitionList *history = &reading->definitions->history;
    for (size_t i = 0; i < history->count; i++) {
        Datum *form = form_of(reading, &history->items[i]);
        LIST_PUSH(&reading->workspace->arena, needed, form);
    }
}

/* ---- Choosing, which keeps a form's cost apart from the length of the session ---- */

typedef struct {
    const Definition *definition;
    Datum *form; /* once it is chosen */
} Candidate;

typedef struct Link {
    Candidate *candidate;
    const struct Link *next;
} Link;

typedef struct {
    const Reading *reading;
    Map links; /* from a name to its candidates, until it is first mentioned */
    DatumList unsearched;
    bool takes_all;
} Choice;

static void choose(Choice *choice, Candidate *candidate) {
    if (!candidate->form) {
        candidate->form = form_of(choice->reading, candidate->definition);
        LIST_PUSH(&choice->reading->workspace->arena, &choice->unsearched, candidate->form);
    }
}

static void mention(Choice *choice, const char *name) {
    static const char *const finders[] = {"intern", "find-symbol", "read", "read-from-string"};
    for (size_t i = 0; i < sizeof finders / sizeof *finders; i++) {
        choice->takes_all |=
            choice->reading->definitions->automatic && strcmp(name, finders[i]) == 0;
    }
    const Link *first = map_get(&choice->links, name);
    for (const Link *link = first; link; link = link->next) {
        choose(choice, link->candidate);
    }
    if (first) {
        map_set(&choice->reading->workspace->arena, &choice->links, name, NULL);
    }
}

static void link_name(Choice *choice, const char *name, Candidate *candidate) {
    Arena *arena = &choice->reading->workspace->arena;
    Link *link = ARENA_NEW(arena, Link);
    *link = (Link){candidate, map_get(&choice->links, name)};
    map_set(arena, &choice->links, name, link);
}

static void enter(Choice *choice, Candidate *candidate) {
    const Definition *definition = candidate->definition;
    if (definition->keys.count == 0) {
        link_name(choice, definition->name, candidate);
    }
    for (size_t i = 0; i < definition->keys.count; i++) {
        link_name(choice, definition->keys.items[i], candidate);
    }
}

static void search(Choice *choice, const Datum *datum) {
    for (; datum->kind == DATUM_CONS; datum = datum->cdr) {
        search(choice, datum->car);
    }
    for (size_t i = 0; datum->kind == DATUM_VECTOR && i < datum->count; i++) {
        search(choice, datum->elements[i]);
    }
    if (datum->kind == DATUM_ARRAY) {
        search(choice, datum->contents);
    } else if (datum->kind == DATUM_SYMBOL) {
        mention(choice, datum->symbol->name);
    }
}

static bool is_replaced_by_any(const Definitions *definitions, size_t index,
                               const DefinitionList *defined) {
    for (size_t i = 0; i < defined->count; i++) {
        if (is_replaced(definitions, index, &defined->items[i])) {
            return true;
        }
    }
    return false;
}

void reading_choose(const Reading *reading, const DatumList *forms, const DefinitionList *defined,
                    DatumList *needed) {
    const Definitions *definitions = reading->definitions;
    Arena *arena = &reading->workspace->arena;
    Choice choice = {.reading = reading};
    Candidate *candidates = ARENA_ARRAY(arena, Candidate, definitions->list.count);
    size_t count = 0;
    for (size_t i = 0; i < definitions->list.count; i++) {
        const Definition *definition = &definitions->list.items[i];
        if (!is_replaced_by_any(definitions, i, defined)) {
            candidates[count].definition = definition;
            enter(&choice, &candidates[count++]);
        }
    }
    for (size_t i = 0; i < definitions->texts.count; i++) {
        choice.takes_all |= definitions->texts.items[i].is_assembly;
    }
    mention(&choice, "");
    for (size_t i = 0; i < forms->count; i++) {
        search(&choice, forms->items[i]);
    }
    while (choice.unsearched.count > 0) {
        search(&choice, choice.unsearched.items[--choice.unsearched.count]);
    }
    for (size_t i = 0; i < count; i++) {
        if (choice.takes_all) {
            choose(&choice, &candidates[i]);
        }
        if (candidates[i].form) {
            LIST_PUSH(arena, needed, candidates[i].form);
        }
    }
}
