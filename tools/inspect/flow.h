/* What can be told about an image's code without running it: where control goes, and where lines
 * and functions begin. Within a routine control only ever moves down through the addresses. */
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

typedef struct {
    bool enters;      /* a function begins here, in a routine of its own or inlined */
    bool begins_line; /* control comes here from another line of the program's own source */
    uint8_t nesting;  /* how many inlined calls are open */
} Landmark;

/* One for each code word, from malloc; NULL if the host is out of memory. */
Landmark *flow_landmarks(const Image *image);

/* Sets chosen[address] where control first comes to the line, in each call of the function that
 * holds it. `chosen` is all false before. */
void flow_choose_line(const Image *image, const Landmark *landmarks, uint32_t file, uint32_t line,
                      bool *chosen);

#endif
