/* The machine's console, on this process's standard input and output. */
#ifndef RONDO_TOOLS_CLI_CONSOLE_H
#define RONDO_TOOLS_CLI_CONSOLE_H

#include "asm/base/buffer.h"
#include "sim/machine.h"
#include "tools/cli/progress.h"

enum { CONSOLE_INPUT_SIZE = 4096 };

/* Start from {.progress = ...}: the line there is cleared before the program uses the terminal. */
typedef struct {
    Progress progress;
    bool quiet; /* what the program writes is dropped */
    bool on_terminal;
    bool line_open; /* the last byte written was not a newline */
    bool abandoned; /* a wait for input was interrupted, which the machine takes for a trap */
    bool lacking;   /* a snapshot lacks what follows `known` bytes, and nothing has been read yet */
    bool starved;   /* and nothing could be, which the machine also takes for a trap */
    uint64_t known;
    bool ended;
    size_t next;
    size_t count;
    unsigned char input[CONSOLE_INPUT_SIZE];
    Buffer past; /* the first megabytes of the input, to retrace a trap; the owner frees it */
} Console;

Devices console_devices(Console *console);

#endif
