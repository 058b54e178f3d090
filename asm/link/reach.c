#include "asm/link/passes.h"
#include "asm/syntax/report.h"

/* More than the cells of an image could hold; a macro can make a constant of any size at all. */
enum { DATA_REACHED_MAX = 2 * CELL_WORDS * IMAGE_CELLS_MAX };

typedef struct {
    Linker *linker;
    bool linking; /* or else only looking for errors, in a routine that nothing reaches */
    LIST(const Datum *) pending;
} Walk;

static bool is_new(const Walk *walk, const void *thing) {
    return walk->linking && link_number(&walk->linker->numbers, thing) == NO_NUMBER;
}

static void reach_routine(Walk *walk, Routine *named, Position wanted_at) {
    Linker *linker = walk->linker;
    Routine *routine = program_require(linker->program, named, wanted_at);
    if (routine != NULL && is_new(walk, routine)) {
        link_set_number(linker, &linker->numbers, routine, linker->routines.count);
        LIST_PUSH(linker->arena, &linker->routines, routine);
    }
}

static void reach_symbol(Walk *walk, const Symbol *symbol) {
    Linker *linker = walk->linker;
    if (is_new(walk, symbol)) {
        link_set_number(linker, &linker->numbers, symbol, linker->symbols.count);
        LIST_PUSH(linker->arena, &linker->symbols, symbol);
    }
}

static void reach_part(Walk *walk, const Datum *datum) {
    Linker *linker = walk->linker;
    switch (datum->kind) {
    case DATUM_SYMBOL:
        reach_symbol(walk, datum->symbol);
        break;
    case DATUM_ROUTINE:
        reach_routine(walk, datum->routine, datum->position);
        break;
    case DATUM_CONS:
        LIST_PUSH(linker->arena, &walk->pending, datum->cdr);
        LIST_PUSH(linker->arena, &walk->pending, datum->car);
        break;
    case DATUM_VECTOR:
        for (size_t i = datum->count; i-- > 0;) {
            LIST_PUSH(linker->arena, &walk->pending, datum->elements[i]);
        }
        break;
    case DATUM_STRING:
    case DATUM_BIGNUM:
        linker->data_reached += datum->length / 4;
        break;
    case DATUM_RATIO:
        report_error(linker->workspace, datum->position, "the machine has no ratios, such as %s",
                     datum->text);
        report_help(linker->workspace, "write a float, or use --auto, whose library has ratios");
        break;
    case DATUM_ARRAY:
        report_error(linker->workspace, datum->position, "an array of rank %u cannot be a constant",
                     datum->rank);
        report_help(linker->workspace, "write a vector of vectors: #(#(1 2) #(3 4))");
        break;
    default:
        break;
    }
}

static void reach_datum(Walk *walk, const Datum *datum) {
    Linker *linker = walk->linker;
    if (linker->data_reached > DATA_REACHED_MAX) {
        return;
    }
    if (datum_is_object(datum)) {
        if (map_get_at(&linker->reached_objects, datum) != NULL) {
            return;
        }
        map_set_at(linker->arena, &linker->reached_objects, datum, (void *)datum);
    }
    reach_part(walk, datum);
    while (walk->pending.count != 0 &&
           ++linker->data_reached + walk->pending.count <= DATA_REACHED_MAX) {
        reach_part(walk, walk->pending.items[--walk->pending.count]);
    }
    if (walk->pending.count != 0 || linker->data_reached > DATA_REACHED_MAX) {
        linker->data_reached = DATA_REACHED_MAX + 1;
        link_refuse_data(linker, datum->position);
    }
}

static void reach_global(Walk *walk, Global *global) {
    Linker *linker = walk->linker;
    const Library *library = &linker->program->library;
    if (!is_new(walk, global)) {
        return;
    }
    link_set_number(linker, &linker->numbers, global, linker->globals.count);
    LIST_PUSH(linker->arena, &linker->globals, global);
    if (global->space == SPACE_LIBRARY && !global->defined && library->supply_global != NULL) {
        library->supply_global(library->context, linker->program, global->name);
    }
    if (global->value != NULL) {
        reach_datum(walk, global->value);
    }
}

static void reach_block(Walk *walk, const Block *block) {
    for (size_t i = 0; i < block->count; i++) {
        const Item *item = &block->items[i];
        switch (item->kind) {
        case ITEM_INSTRUCTION:
            walk->linker->used[item->instruction.opcode] |= walk->linking;
            break;
        case ITEM_CONSTANT:
            reach_datum(walk, item->datum);
            break;
        case ITEM_CALL:
        case ITEM_FUNCTION:
            reach_routine(walk, item->routine, item->origin.position);
            break;
        case ITEM_GLOBAL:
            reach_global(walk, item->global);
            break;
        case ITEM_CHOICE:
        case ITEM_SCOPE:
            reach_block(walk, &item->first);
            reach_block(walk, &item->second);
            break;
        }
    }
}

static void reach_body(Walk *walk, Routine *routine) {
    program_find(walk->linker->program, routine);
    if (link_fit(walk->linker, routine)) {
        reach_block(walk, &routine->body);
    }
}

/* For the instructions used since the last time. */
static void reach_assists(Walk *walk) {
    Linker *linker = walk->linker;
    for (unsigned opcode = 0; opcode < OPCODE_COUNT; opcode++) {
        if (linker->used[opcode] && opcode_takes_assist((Opcode)opcode) &&
            linker->assists[opcode] == NULL) {
            Routine *named = program_routine(linker->program, SPACE_PROGRAM,
                                             assist_name(linker->workspace, (Opcode)opcode));
            linker->assists[opcode] = program_find(linker->program, named);
            if (linker->assists[opcode] != NULL) {
                reach_routine(walk, named, (Position){0});
            }
        }
    }
}

void link_reach(Linker *linker) {
    static const char *const fixed[SYMBOL_FIXED_COUNT] = {"nil", "t", "funarg"};
    Program *program = linker->program;
    Walk walk = {.linker = linker, .linking = true};
    for (size_t i = 0; i < SYMBOL_FIXED_COUNT; i++) {
        reach_symbol(&walk, symbol_intern(linker->workspace, fixed[i]));
    }
    Routine *entry = program_entry(program);
    if (entry != NULL) {
        reach_routine(&walk, entry, (Position){0});
    }
    for (size_t i = 0; i < program->first_globals.count; i++) {
        reach_global(&walk, program->first_globals.items[i]);
    }
    for (size_t i = 0; i < linker->routines.count; i++) {
        reach_body(&walk, linker->routines.items[i]);
        if (i + 1 == linker->routines.count) {
            reach_assists(&walk); /* last, away from the code that runs most */
        }
    }
    walk.linking = false;
    for (size_t i = 0; i < program->routines.count; i++) {
        Routine *routine = program->routines.items[i];
        if (routine->space == SPACE_PROGRAM &&
            link_number(&linker->numbers, routine) == NO_NUMBER) {
            reach_body(&walk, routine);
        }
    }
}
