/* Symbols, globals and constants, as static data. */
#include "asm/base/text.h"
#include "asm/syntax/report.h"
#include "tools/compiler/c/translator.h"

#include <inttypes.h>
#include <stdlib.h>

enum { LINE_WIDTH = 100 };

/* Adds an item of a list, on a new line if need be. */
static void add_item(Buffer *out, const char *text) {
    size_t column = 0;
    while (column < out->length && out->bytes[out->length - 1 - column] != '\n') {
        column++;
    }
    bool fresh =
        column == 0 || out->bytes[out->length - 1] == '{' || column + strlen(text) + 2 > LINE_WIDTH;
    buffer_format(out, "%s%s,", fresh ? "\n    " : " ", text);
}

static const char *remember(Translator *translator, const void *thing, const char *text) {
    map_set_at(translator->arena, &translator->texts, thing, (void *)text);
    return text;
}

static const char *symbol_name(Translator *translator, const Symbol *symbol) {
    const char *name = map_get_at(&translator->texts, symbol);
    if (name == NULL) {
        LIST_PUSH(translator->arena, &translator->symbols, symbol);
        name = remember(translator, symbol,
                        c_name(translator->arena, &translator->taken, "S_", symbol->name));
    }
    return name;
}

const char *symbol_text(Translator *translator, const Symbol *symbol) {
    const char *name = symbol_name(translator, symbol);
    return symbol == translator->symbols.items[SYMBOL_NIL]
               ? "NIL"
               : arena_format(translator->arena, "SYMBOL(%s)", name);
}

static const char *global_name(Translator *translator, const Global *global) {
    const char *name = map_get_at(&translator->texts, global);
    if (name == NULL) {
        LIST_PUSH(translator->arena, &translator->globals, global);
        name = remember(translator, global,
                        c_name(translator->arena, &translator->taken, "G_", global->name->name));
    }
    return name;
}

const char *global_text(Translator *translator, const Global *global) {
    return arena_format(translator->arena, "globals[%s]", global_name(translator, global));
}

static const char *add_cell(Translator *translator, const char *car, const char *cdr) {
    add_item(&translator->cells,
             arena_format(translator->arena, "CONSTANT_CELL(%s, %s)", car, cdr));
    return arena_format(translator->arena, "CELL(%zu)", translator->cell_count++);
}

/* Its slots are to be added next. */
static const char *add_header(Translator *translator, const char *type, size_t length) {
    size_t place = translator->object_words;
    buffer_format(&translator->objects, "\n    HEADER(%s, %zu, CONSTANT_COUNT),", type, length);
    translator->object_words += 1 + length;
    return arena_format(translator->arena, "OBJECT(%zu)", place);
}

static const char *character_text(Arena *arena, uint32_t code) {
    bool plain = code >= ' ' && code <= '~' && code != '\'' && code != '\\';
    return plain ? arena_format(arena, "CHARACTER('%c')", (char)code)
                 : arena_format(arena, "CHARACTER(%" PRIu32 ")", code);
}

static const char *string_text(Translator *translator, const Datum *string) {
    size_t length = 0;
    for (size_t offset = 0; offset < string->length; length++) {
        text_next(string->text, string->length, &offset);
    }
    const char *text = add_header(translator, "TYPE_STRING", length);
    for (size_t offset = 0; offset < string->length;) {
        uint32_t code = text_next(string->text, string->length, &offset);
        add_item(&translator->objects,
                 character_text(translator->arena, code == CHARACTER_INVALID ? 0xfffd : code));
    }
    return text;
}

static const char *bignum_text(Translator *translator, const Datum *bignum) {
    Arena *arena = translator->arena;
    size_t start = *bignum->text == '-';
    const char *digits = "NIL";
    for (size_t next = start; next < bignum->length;) {
        size_t width = (bignum->length - next - 1) % BIGNUM_DIGIT_WIDTH + 1;
        long digit = strtol(arena_copy(arena, bignum->text + next, width), NULL, 10);
        digits = add_cell(translator, arena_format(arena, "INTEGER(%ld)", digit), digits);
        next += width;
    }
    const char *text = add_header(translator, "TYPE_BIGNUM", 2);
    add_item(&translator->objects, start == 0 ? "INTEGER(1)" : "INTEGER(-1)");
    add_item(&translator->objects, digits);
    return text;
}

static const char *atom_text(Translator *translator, const Datum *datum) {
    Arena *arena = translator->arena;
    switch (datum->kind) {
    case DATUM_SYMBOL:
        return symbol_text(translator, datum->symbol);
    case DATUM_INTEGER:
        return arena_format(arena, "INTEGER(%" PRId64 ")", datum->integer);
    case DATUM_FLOAT:
        return arena_format(arena, "FLOAT(0x%08" PRIx32 " /* %g */)",
                            word_payload(word_from_float(datum->real)), (double)datum->real);
    case DATUM_CHARACTER:
        return character_text(arena, datum->character);
    case DATUM_STRING:
        return string_text(translator, datum);
    case DATUM_BIGNUM:
        return bignum_text(translator, datum);
    default:
        report_error(translator->workspace, datum->position,
                     "%s in a constant cannot be translated to C", datum_kind_name(datum));
        return "NIL";
    }
}

typedef struct {
    const Datum *datum;
    size_t next; /* child */
} Visit;

typedef LIST(const char *) Texts;

static size_t child_count(const Datum *datum) {
    return datum->kind == DATUM_CONS ? 2 : datum->kind == DATUM_VECTOR ? datum->count : 0;
}

/* Replaces the texts of its children, which end `done`, by the datum's own. */
static void finish_datum(Translator *translator, const Datum *datum, Texts *done) {
    done->count -= child_count(datum);
    const char *text = NULL;
    if (datum->kind == DATUM_CONS) {
        text = add_cell(translator, done->items[done->count], done->items[done->count + 1]);
    } else if (datum->kind == DATUM_VECTOR) {
        text = add_header(translator, "TYPE_VECTOR", datum->count);
        for (size_t i = 0; i < datum->count; i++) {
            add_item(&translator->objects, done->items[done->count + i]);
        }
    } else {
        text = atom_text(translator, datum);
    }
    LIST_PUSH(translator->arena, done, text);
}

/* As on the machine, each constant is a tree that shares nothing with another. */
static const char *tree_text(Translator *translator, const Datum *root) {
    LIST(Visit) path = {0};
    Texts done = {0};
    LIST_RESERVE(translator->arena, &done, 1);
    LIST_PUSH(translator->arena, &path, (Visit){root, 0});
    while (path.count > 0) {
        Visit *visit = &path.items[path.count - 1];
        const Datum *datum = visit->datum;
        size_t index = visit->next++;
        if (index == child_count(datum)) {
            finish_datum(translator, datum, &done);
            path.count--;
        } else {
            const Datum *child = datum->kind == DATUM_VECTOR ? datum->elements[index]
                                 : index == 0                ? datum->car
                                                             : datum->cdr;
            LIST_PUSH(translator->arena, &path, (Visit){child, 0});
        }
    }
    return done.items[0];
}

const char *constant_text(Translator *translator, const Datum *datum) {
    if (!datum_is_object(datum)) {
        return atom_text(translator, datum);
    }
    const char *text = map_get_at(&translator->texts, datum);
    return text != NULL ? text : remember(translator, datum, tree_text(translator, datum));
}

static const Datum *all_symbol_names(Translator *translator) {
    Workspace *workspace = translator->workspace;
    Datum **names = ARENA_ARRAY(translator->arena, Datum *, translator->symbols.count);
    for (size_t i = 0; i < translator->symbols.count; i++) {
        const char *name = translator->symbols.items[i]->name;
        names[i] = datum_string(workspace, (Position){0}, name, strlen(name));
    }
    return datum_vector(workspace, (Position){0}, names, translator->symbols.count);
}

static void write_symbols(Translator *translator, Buffer *out) {
    buffer_add_text(out, "enum {");
    for (size_t i = 0; i < translator->symbols.count; i++) {
        add_item(out, symbol_name(translator, translator->symbols.items[i]));
    }
    buffer_add_text(out, "\n};\n\nstatic const char *const symbol_names[] = {");
    for (size_t i = 0; i < translator->symbols.count; i++) {
        Buffer name = {.arena = translator->arena};
        c_string(&name, translator->symbols.items[i]->name);
        add_item(out, name.bytes);
    }
    buffer_add_text(out, "\n};\n\n");
}

void write_data(Translator *translator, Buffer *out) {
    Buffer names = {.arena = translator->arena};
    Buffer values = {.arena = translator->arena};
    for (size_t i = 0; i < translator->globals.count; i++) {
        const Global *global = translator->globals.items[i];
        const Datum *value = strcmp(global->name->name, SYMBOL_NAMES) == 0
                                 ? all_symbol_names(translator)
                                 : global->value;
        add_item(&names, global_name(translator, global));
        add_item(&values, value != NULL ? tree_text(translator, value) : "UNBOUND");
    }
    write_symbols(translator, out);
    buffer_format(out,
                  "#define CELL(number) ((Word)&cells[(number) * CONS_WORDS] + CONS_TAG)\n"
                  "#define OBJECT(place) ((Word)&objects[place] + OBJECT_TAG)\n\n"
                  "static Word objects[%zu + 1] __attribute__((unused));\n"
                  "static _Alignas(16) Word cells[] __attribute__((unused)) = {%s\n    0};\n\n"
                  "static Word objects[] = {%s\n    0};\n\n"
                  "enum {%s\n    GLOBAL_COUNT\n};\n\nstatic Word globals[] = {%s\n    0};\n\n",
                  translator->object_words, buffer_text(&translator->cells),
                  buffer_text(&translator->objects), buffer_text(&names), buffer_text(&values));
}
