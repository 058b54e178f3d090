/* What can be told about an image's code without running it: where control goes.
 * Within a routine control only ever moves down through the addresses. */
#ifndef RONDO_TOOLS_INSPECT_FLOW_H
#define RONDO_TOOLS_INSPECT_FLOW_H

#include "isa/image.h"

/* These return the address of an instruction in `routine`, or 0 if there is none. */
uint32_t flow_first(const Image *image, const ImageRoutine *routine);
uint32_t flow_below(const Image *image, const ImageRoutine *routine, uint32_t address);

/* The one that runs next; after a choice, the start of its first arm or of its second. */
uint32_t flow_next(const Image *image, const ImageRoutine *routine, uint32_t address);
uint32_t flow_otherwise(const Image *image, const ImageRoutine *routine, uint32_t address);

static inline bool flow_is_call(Code code) {
    return code_opcode(code) == OP_CALL || code_opcode(code) == OP_FUNCALL;
}

/* Whether `address` came from a line of the program's own source, and not from the library's. */
bool flow_is_own_source(const Image *image, uint32_t address);

/* The name of the function that `address` came from, or else of its routine. */
const char *flow_function(const Image *image, uint32_t address);

/* The function that a routine belongs to. One named NAME%DIGITS is a loop, or the like, in NAME. */
const char *flow_holder(const Image *image, const ImageRoutine *routine);

/* The compiler moves parts of a function into routines of their own, which are pieces of it.
 * Returns the piece that the instruction at `address` calls, or NULL if it calls none. */
const ImageRoutine *flow_piece_called(const Image *image, uint32_t address);

/* For each routine, whether it is a piece; from malloc, or NULL if the host is out of memory. */
bool *flow_find_pieces(const Image *image);

#endif
