/* What the linker's passes share. In order:
 *
 *   reach   finds the routines, globals and symbols that the entry leads to, and numbers them
 *   data    lays out the globals and constants as cells
 *   code    encodes each routine, with its debug information
 *
 * Everything is numbered in the order in which it is reached, and never by how the source was
 * arranged, so a disassembly links to the image that it came from. */
#ifndef RONDO_ASM_LINK_PASSES_H
#define RONDO_ASM_LINK_PASSES_H

#include "asm/link/linker.h"

typedef struct {
    Program *program;
    Workspace *workspace;
    Arena *arena;

    LIST(Routine *) routines;
    LIST(Global *) globals;
    LIST(const Symbol *) symbols;
    Routine *assists[OPCODE_COUNT];
    bool used[OPCODE_COUNT];
    Map reached_objects;
    size_t data_reached; /* elements of constants, to bound the work */

    /* From an address in the host to a number in the image; see link_number(). */
    Map numbers;   /* of routines, globals, symbols, constants, sources and slots */
    Map addresses; /* of routines */

    LIST(Code) code;
    LIST(ImagePlace) places;
    LIST(Cell) cells;
    LIST(ImageFile) files;
    LIST(ImageSlot) slots;
    Buffer strings;
    Map string_offsets;
    Map slot_numbers; /* by their contents */
    LIST(const Slot *) unnumbered_slots;
} Linker;

#define NO_NUMBER UINT32_MAX

/* The number that a map has for `thing`, or NO_NUMBER. */
uint32_t link_number(const Map *map, const void *thing);
void link_set_number(Linker *linker, Map *map, const void *thing, size_t number);

/* Each pass reports what is wrong, and the next is run only if nothing was. */
void link_reach(Linker *linker);
void link_addresses(Linker *linker);
void link_globals(Linker *linker);
void link_code(Linker *linker);

/* Makes the routine short enough for its header, by moving parts of it into routines of their own.
 * Returns false, having reported it, if it is nested too deep. */
bool link_fit(Linker *linker, Routine *routine);

uint32_t link_address(Linker *linker, Routine *routine);

/* The word for a constant. The same Datum always gives the same object. */
Word link_constant(Linker *linker, const Datum *datum);

/* Reports that the constants are too large. */
void link_refuse_data(Linker *linker, Position position);

ImageName link_string(Linker *linker, const char *text);
ImagePlace link_place(Linker *linker, const Routine *routine, Origin origin);

/* Files of one name keep as many of their folders as tell them apart. */
void link_file_names(Linker *linker);

#endif
