/* An image's code as its source has it: whole functions, with their pieces put back in place, and
 * where each line and each inlined call begins. */
#ifndef RONDO_TOOLS_DEBUGGER_CORE_LANDMARKS_H
#define RONDO_TOOLS_DEBUGGER_CORE_LANDMARKS_H

#include "tools/inspect/flow.h"

/* Of one instruction. An address of 0 is none. */
typedef struct {
    uint32_t entry;     /* the first instruction of its function */
    uint32_t following; /* the function's next one, in the order of a listing */
    uint32_t next;      /* the one that runs next; after a choice, in the first arm */
    uint32_t otherwise; /* and in the second */
    uint32_t source;    /* the latest one before it that is of the program's own source */
    uint32_t pending;   /* the function's words in the instruction stack when this one is on top */
    uint8_t nesting;    /* how many inlined calls are open */
    bool enters;        /* a function begins here, inlined or not */
    bool begins_line;   /* control comes here from another line of the program's own source */
    bool library;       /* it is the library's, and has not been inlined into the program's own */
    bool starts_up;     /* it is the library's preparation, which `main` does before its own work */
} Landmark;

/* One for each code word, from malloc; NULL if the host is out of memory. */
Landmark *landmarks_find(const Image *image);

#endif
