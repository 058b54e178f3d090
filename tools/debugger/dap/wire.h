/* The protocol's framing: "Content-Length: N", an empty line, and N bytes of JSON.
 *
 * After a fault, reading goes on at the next header, so one bad message costs no other. */
#ifndef RONDO_TOOLS_DEBUGGER_DAP_WIRE_H
#define RONDO_TOOLS_DEBUGGER_DAP_WIRE_H

#include "asm/base/buffer.h"

#include <jansson.h>

enum { WIRE_FAULT_SIZE = 256 };

/* Start from {.in = ...}, and free `bytes`. */
typedef struct {
    int in;
    Buffer bytes; /* read, but not yet taken */
    bool ended;
    char fault[WIRE_FAULT_SIZE];
} Wire;

typedef enum { WIRE_MESSAGE, WIRE_FAULT, WIRE_NOTHING, WIRE_ENDED } WireResult;

/* The caller owns a message. Only if it `waits` is the result never WIRE_NOTHING; a message that
 * stays unfinished for some seconds of that is a fault. */
WireResult wire_receive(Wire *wire, bool waits, json_t **message);

bool wire_send(FILE *out, const json_t *message);

/* JSON strings, in which any byte that is not UTF-8 is replaced. NULL if there is no memory. */
json_t *wire_bytes(const char *bytes, size_t size);
json_t *wire_text(const char *format, ...) PRINTF_LIKE(1, 2);

#endif
