#include "asm/spelling.h"

#include "asm/mnemonic.h"
#include "asm/syntax/printer.h"
#include "asm/syntax/reader.h"
#include "asm/syntax/report.h"

/* Brackets need bars only in assembly. */
static const char *symbol_text(Spelling *spelling, const Symbol *symbol) {
    if (strpbrk(symbol->name, "[]") == NULL) {
        return symbol->name;
    }
    Buffer text = {.arena = spelling->arena};
    symbol_print_barred(&text, symbol->lisp_name,
                        symbol->keyword      ? SYMBOL_KEYWORD
                        : symbol->uninterned ? SYMBOL_UNINTERNED
                                             : SYMBOL_ORDINARY);
    return text.bytes;
}

static const char *word_text(Spelling *spelling, const char *lisp_name) {
    return symbol_text(
        spelling, symbol_from_lisp_name(spelling->program->workspace, lisp_name, SYMBOL_ORDINARY));
}

/* The count that `counts` keeps for `key`, 0 at first. */
static unsigned *count_of(Spelling *spelling, Map *counts, const char *key) {
    void **count = map_place(spelling->arena, counts, key, strlen(key));
    *count = *count != NULL ? *count : ARENA_NEW(spelling->arena, unsigned);
    return *count;
}

/* Gives `thing` the first of name, name~2, name~3... that is not yet in `taken`. */
static const char *claim(Spelling *spelling, Map *taken, const void *thing, const char *lisp_name) {
    const char *word = word_text(spelling, lisp_name);
    unsigned *claims = count_of(spelling, taken, word);
    while (++*claims > 1) {
        word = word_text(spelling, arena_format(spelling->arena, "%s~%u", lisp_name, *claims));
        if (map_get(taken, word) == NULL) {
            ++*count_of(spelling, taken, word);
            break;
        }
    }
    map_set_at(spelling->arena, &spelling->spellings, thing, (void *)word);
    return word;
}

static bool is_anonymous(const Program *program, const Routine *routine) {
    return map_get_at(&program->routine_names[routine->space], routine->name) != routine;
}

static void name_routine(Spelling *spelling, Routine *routine) {
    if (map_get_at(&spelling->spellings, routine) != NULL) {
        return;
    }
    const char *name = routine->name->name;
    if (is_anonymous(spelling->program, routine) &&
        strncmp(name, ASSIST_PREFIX, strlen(ASSIST_PREFIX)) == 0) {
        ++*count_of(spelling, &spelling->words, name); /* or it would become that assist */
    }
    claim(spelling, &spelling->words, routine, routine->name->lisp_name);
}

/* An anonymous routine of the library has no name to be linked by, so it is printed too. */
static void note_routine(Spelling *spelling, Routine *named, Position position) {
    Routine *routine = program_require(spelling->program, named, position);
    if (routine != NULL && routine->space == SPACE_LIBRARY &&
        is_anonymous(spelling->program, routine) &&
        map_get_at(&spelling->spellings, routine) == NULL) {
        name_routine(spelling, routine);
        LIST_PUSH(spelling->arena, &spelling->routines, routine);
    }
}

static void note_part(void *context, Buffer *out, const Datum *datum) {
    (void)out;
    if (datum->kind == DATUM_ROUTINE) {
        note_routine(context, datum->routine, datum->position);
    }
}

/* Printing it is the simplest bounded walk. */
static void note_datum(Spelling *spelling, const Datum *datum) {
    Buffer unused = {.arena = spelling->arena};
    if (spelling->program->workspace->messages.errors == 0 &&
        !datum_print_with(&unused, datum, note_part, spelling)) {
        report_error(spelling->program->workspace, datum->position,
                     "a constant is too large, or nested more than %d deep, to be written as text",
                     READER_DEPTH_MAX);
    }
}

static void note_constant(Spelling *spelling, const Datum *datum) {
    if (map_get_at(&spelling->pushed, datum) == NULL) {
        map_set_at(spelling->arena, &spelling->pushed, datum, (void *)datum);
        note_datum(spelling, datum);
    } else if (datum_is_object(datum) && map_get_at(&spelling->spellings, datum) == NULL) {
        claim(spelling, &spelling->words, datum,
              arena_format(spelling->arena, "CONSTANT-%zu", spelling->constants.count + 1));
        LIST_PUSH(spelling->arena, &spelling->constants, datum);
    }
}

static void note_block(Spelling *spelling, const Block *block) {
    for (size_t i = 0; i < block->count; i++) {
        const Item *item = &block->items[i];
        if (item->kind == ITEM_CONSTANT) {
            note_constant(spelling, item->datum);
        } else if (item->kind == ITEM_CALL || item->kind == ITEM_FUNCTION) {
            note_routine(spelling, item->routine, item->origin.position);
        }
        note_block(spelling, &item->first);
        note_block(spelling, &item->second);
    }
}

/* Those with names of their own choose first. */
static void name_routines(Spelling *spelling) {
    Program *program = spelling->program;
    if (program->entry != NULL) {
        claim(spelling, &spelling->words, program->entry, "MAIN");
    }
    for (size_t i = 0; i < program->routines.count; i++) {
        Routine *routine = program->routines.items[i];
        if (routine->space == SPACE_PROGRAM) {
            program_find(program, routine); /* which may add anonymous ones to the list */
            LIST_PUSH(spelling->arena, &spelling->routines, routine);
            if (!is_anonymous(program, routine) && !routine->name->uninterned &&
                !routine->name->keyword) {
                name_routine(spelling, routine);
            }
        }
    }
    for (size_t i = 0; i < spelling->routines.count; i++) {
        name_routine(spelling, spelling->routines.items[i]);
    }
}

bool global_is_printed(const Global *global) {
    const Source *source = global->position.source;
    return (global->defined || global->value != NULL) &&
           (global->space == SPACE_PROGRAM || (source != NULL && !source->library));
}

void spelling_prepare(Spelling *spelling, Program *program) {
    *spelling = (Spelling){.program = program, .arena = &program->workspace->arena};
    name_routines(spelling);
    for (size_t i = 0; i < program->globals.count; i++) {
        const Global *global = program->globals.items[i];
        if (global_is_printed(global) && global->value != NULL) {
            note_datum(spelling, global->value);
        }
    }
    for (size_t i = 0; i < spelling->routines.count; i++) {
        Routine *routine = program_find(program, spelling->routines.items[i]);
        if (block_check_depth(program->workspace, &routine->body)) {
            note_block(spelling, &routine->body);
        }
    }
}

const char *spell_routine(Spelling *spelling, Routine *routine) {
    routine = program_find_unparsed(spelling->program, routine);
    const char *word = map_get_at(&spelling->spellings, routine);
    if (word != NULL) {
        return word;
    }
    word = word_text(spelling, routine->name->lisp_name);
    Instruction instruction;
    bool hidden = map_get(&spelling->words, word) != NULL ||
                  mnemonic_parse(word, &instruction, NULL) != MNEMONIC_UNKNOWN;
    return hidden ? arena_format(spelling->arena, "library:%s", word) : word;
}

const char *spell_global(Spelling *spelling, const Global *global) {
    const char *word = map_get_at(&spelling->spellings, global);
    if (global->space == SPACE_PROGRAM) {
        return word != NULL ? word
                            : claim(spelling, &spelling->globals, global, global->name->lisp_name);
    }
    word = word_text(spelling, global->name->lisp_name);
    return *word == '%' ? word : arena_format(spelling->arena, "library:%s", word);
}

const char *spell_instruction(Spelling *spelling, Instruction instruction) {
    Buffer text = {.arena = spelling->arena};
    mnemonic_print(&text, instruction);
    return map_get(&spelling->words, text.bytes) != NULL
               ? arena_format(spelling->arena, "op:%s", text.bytes)
               : text.bytes;
}

static const char *spell_uninterned(Spelling *spelling, const Symbol *symbol) {
    const char *text = map_get_at(&spelling->spellings, symbol);
    if (text == NULL) {
        text = symbol_text(spelling, symbol);
        unsigned number = ++*count_of(spelling, &spelling->uninterned, text);
        text = number == 1 ? text : arena_format(spelling->arena, "#%u%s", number, text + 1);
        map_set_at(spelling->arena, &spelling->spellings, symbol, (void *)text);
    }
    return text;
}

static void spell_part(void *context, Buffer *out, const Datum *datum) {
    if (datum->kind == DATUM_ROUTINE) {
        buffer_format(out, "#.#'%s", spell_routine(context, datum->routine));
    } else if (datum->symbol->uninterned) {
        buffer_add_text(out, spell_uninterned(context, datum->symbol));
    } else {
        buffer_add_text(out, symbol_text(context, datum->symbol));
    }
}

const char *spell_value(Spelling *spelling, const Datum *datum) {
    if (datum->kind == DATUM_ROUTINE) {
        return arena_format(spelling->arena, "#'%s", spell_routine(spelling, datum->routine));
    }
    Buffer text = {.arena = spelling->arena};
    buffer_add_byte(&text, '\'');
    datum_print_with(&text, datum, spell_part, spelling);
    return text.bytes;
}

const char *spell_constant(Spelling *spelling, const Datum *datum) {
    const char *word = map_get_at(&spelling->spellings, datum);
    return word != NULL ? word : spell_value(spelling, datum);
}
