#include "tools/repl/legacy.h"

#include "asm/decoder.h"
#include "tools/inspect/atoms.h"
#include "tools/inspect/objects.h"
#include "tools/inspect/print.h"

#include <limits.h>

enum { USUAL_SIZE = 64, PLAIN_WORDS_MAX = 1000 };

static Word global_value(const Machine *machine, uint32_t global) {
    return machine->cells[global_cell(global)].words[global % CELL_WORDS];
}

static bool global_is(const Image *image, uint32_t global, const char *name) {
    return strcmp(image_string(image, image->globals[global]), name) == 0;
}

static Word value_named(const Machine *machine, const char *name) {
    for (uint32_t i = 0; i < machine->image->global_count; i++) {
        if (global_is(machine->image, i, name)) {
            return global_value(machine, i);
        }
    }
    return WORD_NIL;
}

/* ---- Finding what is alive ---- */

typedef struct {
    Arena *arena;
    Legacy legacy;
    Word console;
    LIST(Word) waiting;
    uint8_t *seen_cells; /* a bit each */
    bool *seen_code;
    bool *seen_globals;
    bool *seen_symbols;
} Census;

/* Some of the library's variables are about one run alone. The next form begins on a line of its
 * own, and the symbols that were made are in its image. */
static Word lasting_value(const Machine *machine, uint32_t global) {
    static const struct {
        const char *name;
        Word first_value;
    } passing[] = {{"%console-column", 0},
                   {"%made-count", 0},
                   {"%made-symbols", WORD_NIL},
                   {"%symbol-table", WORD_NIL},
                   {"%image-searches", 0}};
    for (size_t i = 0; i < sizeof passing / sizeof *passing; i++) {
        if (global_is(machine->image, global, passing[i].name)) {
            return passing[i].first_value;
        }
    }
    return global_value(machine, global);
}

/* The standard streams usually hold the console, which any program can make for itself. */
static bool has_usual_value(const Census *census, const Variable *variable) {
    const Machine *machine = census->legacy.machine;
    Word value = lasting_value(machine, variable->global);
    char text[USUAL_SIZE];
    if (word_is_pointer(value)) {
        return variable->library && value == census->console;
    }
    return variable->usual &&
           strcmp(variable->usual, print_word_briefly(text, sizeof text, machine, value)) == 0;
}

static void keep_global(Census *census, uint32_t global, const Variable *variable) {
    const Machine *machine = census->legacy.machine;
    if (!census->seen_globals[global] && !global_is(machine->image, global, SYMBOL_NAMES)) {
        Heirloom heirloom = {variable, global, lasting_value(machine, global),
                             variable && has_usual_value(census, variable)};
        census->seen_globals[global] = true;
        LIST_PUSH(census->arena, &census->legacy.heirlooms, heirloom);
        LIST_PUSH(census->arena, &census->waiting, heirloom.value);
    }
}

static void keep_routine(Census *census, uint32_t header) {
    if (!census->seen_code[header]) {
        census->seen_code[header] = true;
        LIST_PUSH(census->arena, &census->legacy.routines, header);
    }
}

static void visit_code(Census *census, uint32_t header) {
    const Code *code = census->legacy.machine->image->code;
    for (uint32_t address = header + header_length(code[header]); address > header; address--) {
        Instruction instruction = instruction_decode(&code[address]);
        const InstructionInfo *info = &instruction_table[instruction.opcode];
        if (info->operand == OPERAND_ROUTINE) {
            keep_routine(census, (uint32_t)instruction.operand);
        } else if (info->operand == OPERAND_GLOBAL) {
            keep_global(census, (uint32_t)instruction.operand, NULL);
        } else if (info->operand == OPERAND_LITERAL) {
            LIST_PUSH(census->arena, &census->waiting, instruction_constant(instruction));
        }
        address -= info->extensions;
    }
}

static void visit_cell(Census *census, uint32_t number) {
    uint8_t bit = (uint8_t)(1U << number % CHAR_BIT);
    if (census->seen_cells[number / CHAR_BIT] & bit) {
        return;
    }
    census->seen_cells[number / CHAR_BIT] |= bit;
    census->legacy.has_objects = true;
    const Cell *cell = machine_cell(census->legacy.machine, number);
    if (cell_kind(cell) == CELL_TABLE &&
        cell->parts[TABLE_IDENTITY] > census->legacy.newest_table) {
        census->legacy.newest_table = cell->parts[TABLE_IDENTITY];
    }
    Word children[CELL_PARTS];
    for (unsigned i = cell_children(cell, children); i-- > 0;) {
        LIST_PUSH(census->arena, &census->waiting, children[i]);
    }
    for (unsigned i = 0; i < object_word_count(cell); i++) {
        if (!word_is_pointer(cell->words[i])) {
            LIST_PUSH(census->arena, &census->waiting, cell->words[i]);
        }
    }
}

static void visit_waiting(Census *census) {
    while (census->waiting.count > 0) {
        Word word = census->waiting.items[--census->waiting.count];
        if (word_is_pointer(word)) {
            visit_cell(census, word_payload(word));
        } else if (word_is(word, TYPE_ROUTINE)) {
            keep_routine(census, word_payload(word));
        } else if (word_is(word, TYPE_SYMBOL) &&
                   word_payload(word) < census->legacy.symbols.count) {
            census->seen_symbols[word_payload(word)] = true;
        }
    }
}

/* The image's symbols, and then those that the run has made, of which the list has the newest
 * first. */
static void name_symbols(Census *census) {
    const Machine *machine = census->legacy.machine;
    const Image *image = machine->image;
    for (uint32_t i = 0; i < image->symbol_count; i++) {
        LIST_PUSH(census->arena, &census->legacy.symbols, image_string(image, image->symbols[i]));
    }
    LIST(Word) made = {0};
    for (Word rest = value_named(machine, "%made-symbols"); object_is(machine, rest, TYPE_CONS);
         rest = object_cell(machine, rest)->words[1]) {
        LIST_PUSH(census->arena, &made, object_cell(machine, rest)->words[0]);
    }
    while (made.count > 0) {
        Word name = made.items[--made.count];
        Page page = {.out.arena = census->arena, .limit = SIZE_MAX, .machine = machine};
        if (object_is(machine, name, TYPE_STRING)) {
            print_string(&page, name, object_length(machine, name), false);
        }
        LIST_PUSH(census->arena, &census->legacy.symbols, buffer_text(&page.out));
    }
}

static void drop_unused_symbols(Census *census) {
    Legacy *legacy = &census->legacy;
    const Machine *machine = legacy->machine;
    Word lists = value_named(machine, "%property-lists");
    uint32_t listed = object_is(machine, lists, TYPE_ARRAY) ? object_length(machine, lists) : 0;
    size_t used = 0;
    for (uint32_t i = 0; i < legacy->symbols.count; i++) {
        if (census->seen_symbols[i]) {
            LIST_PUSH(census->arena, &legacy->quoted, i);
        }
        if (census->seen_symbols[i] ||
            (i < listed && object_element(machine, lists, i) != WORD_NIL)) {
            used = i + 1;
        }
    }
    legacy->symbols.count = used;
}

Legacy legacy_of(Arena *arena, const Machine *machine, const Variable *variables, size_t count) {
    const Image *image = machine->image;
    Census census = {.arena = arena,
                     .legacy.machine = machine,
                     .console = value_named(machine, "%console"),
                     .seen_code = ARENA_ARRAY(arena, bool, image->code_count),
                     .seen_globals = ARENA_ARRAY(arena, bool, image->global_count)};
    census.seen_cells = ARENA_ARRAY(arena, uint8_t, machine->cell_limit / CHAR_BIT + 1);
    name_symbols(&census);
    census.seen_symbols = ARENA_ARRAY(arena, bool, census.legacy.symbols.count);
    for (size_t i = 0; i < count; i++) {
        if (!has_usual_value(&census, &variables[i])) {
            keep_global(&census, variables[i].global, &variables[i]);
        }
    }
    visit_waiting(&census);
    /* A kept routine and a later program must find each variable in the same global. */
    for (size_t i = 0; i < count && census.legacy.routines.count > 0; i++) {
        keep_global(&census, variables[i].global, &variables[i]);
    }
    for (size_t i = 0; i < census.legacy.routines.count; i++) {
        visit_code(&census, census.legacy.routines.items[i]);
        visit_waiting(&census);
    }
    drop_unused_symbols(&census);
    return census.legacy;
}

bool legacy_holds_function(const Legacy *legacy, const char *name) {
    for (size_t i = 0; i < legacy->routines.count; i++) {
        const Image *image = legacy->machine->image;
        uint32_t header = legacy->routines.items[i];
        for (uint32_t word = 0; word <= header_length(image->code[header]); word++) {
            const ImagePlace *place = &image->places[header + word];
            if (place->line != 0 && !image->files[place->file].library &&
                strcmp(image_string(image, place->function), name) == 0) {
                return true;
            }
        }
    }
    return false;
}

/* ---- Into the next program ---- */

static bool is_plain(const Machine *machine, Word word, size_t *budget) {
    for (; word_is(word, TYPE_CONS); word = object_cell(machine, word)->words[1]) {
        const Cell *cell = object_cell(machine, word);
        if (*budget == 0 || cell_kind(cell) != CELL_CONS) {
            return false;
        }
        --*budget;
        if (!is_plain(machine, cell->words[0], budget)) {
            return false;
        }
    }
    return word_is(word, TYPE_SYMBOL)   ? word_payload(word) < machine->image->symbol_count
           : word_is(word, TYPE_STRING) ? object_length(machine, word) <= PLAIN_WORDS_MAX
                                        : word_type(word) <= TYPE_CHARACTER;
}

Datum *legacy_plain_value(const Legacy *legacy, Workspace *workspace, Word value) {
    size_t budget = PLAIN_WORDS_MAX;
    Image heap = *legacy->machine->image;
    heap.cells = legacy->machine->cells;
    Decoder decoder = {
        .image = &heap, .program = &(Program){.workspace = workspace}, .budget = SIZE_MAX};
    return is_plain(legacy->machine, value, &budget) ? decode_word(&decoder, value) : NULL;
}

/* The linker numbers symbols as it meets them, so it is given these first. */
static void list_symbols(const Legacy *legacy, Decoder *decoder, DatumList *list) {
    Workspace *workspace = decoder->program->workspace;
    Map listed = {0};
    for (size_t i = 0; i < legacy->symbols.count; i++) {
        const Symbol *symbol = symbol_from_printed_name(workspace, legacy->symbols.items[i]);
        if (map_get_at(&listed, symbol)) {
            symbol = symbol_from_lisp_name(workspace, symbol->lisp_name, SYMBOL_UNINTERNED);
        }
        map_set_at(&workspace->arena, &listed, symbol, list);
        if (i < decoder->image->symbol_count) {
            map_set_at(&workspace->arena, &decoder->symbols, &decoder->image->symbols[i],
                       (void *)symbol);
        }
        LIST_PUSH(&workspace->arena, list, datum_symbol(workspace, (Position){0}, symbol));
    }
}

static Global *unnamed_global(Program *program, const Symbol *name) {
    Global *global = ARENA_NEW(&program->workspace->arena, Global);
    *global = (Global){.name = name, .defined = true};
    return global;
}

static void list_globals(const Legacy *legacy, Decoder *decoder) {
    Program *program = decoder->program;
    Workspace *workspace = program->workspace;
    const Image *image = decoder->image;
    decoder->globals = ARENA_ARRAY(&workspace->arena, Global *, image->global_count);
    for (uint32_t i = 0; i < image->global_count; i++) {
        if (global_is(image, i, SYMBOL_NAMES)) {
            decoder->globals[i] =
                program_global(program, SPACE_LIBRARY, symbol_intern(workspace, SYMBOL_NAMES));
        }
    }
    for (size_t i = 0; i < legacy->heirlooms.count; i++) {
        const Heirloom *heirloom = &legacy->heirlooms.items[i];
        const Symbol *name = decode_name(decoder, image->globals[heirloom->global]);
        Global *global = heirloom->variable ? program_global(program, SPACE_PROGRAM, name)
                                            : unnamed_global(program, name);
        decoder->globals[heirloom->global] = global;
        LIST_PUSH(&workspace->arena, &program->first_globals, global);
    }
}

void legacy_link(const Legacy *legacy, Program *program, const Source *typed) {
    Workspace *workspace = program->workspace;
    const Image *image = legacy->machine->image;
    Decoder decoder = {
        .image = image, .program = program, .budget = SIZE_MAX, .with_origins = true};
    decode_sources(&decoder);
    for (uint32_t i = 0; i < image->file_count; i++) {
        if (strcmp(decoder.sources[i]->name, typed->name) == 0) {
            decoder.sources[i] = typed;
        }
    }
    Global *roll = unnamed_global(program, symbol_intern(workspace, "%kept"));
    LIST_PUSH(&workspace->arena, &program->first_globals, roll);
    list_globals(legacy, &decoder);
    DatumList symbols = {0};
    list_symbols(legacy, &decoder, &symbols);
    DatumList elements = {0};
    for (size_t i = 0; i < legacy->routines.count; i++) {
        Datum *routine = datum_new(workspace, (Position){0}, DATUM_ROUTINE);
        routine->routine = decode_body(&decoder, legacy->routines.items[i]);
        LIST_PUSH(&workspace->arena, &elements, routine);
    }
    for (size_t i = 0; i < symbols.count; i++) {
        LIST_PUSH(&workspace->arena, &elements, symbols.items[i]);
    }
    roll->value = datum_vector(workspace, (Position){0}, elements.items, elements.count);
}
