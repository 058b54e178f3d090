/* The console of a machine that can go back: input is recorded, so that a replay reads the same,
 * and output is kept once, however often it is replayed. */
#ifndef RONDO_TOOLS_SNAPSHOT_CONSOLE_H
#define RONDO_TOOLS_SNAPSHOT_CONSOLE_H

#include "asm/base/buffer.h"
#include "sim/machine.h"

/* The part that goes back with the machine. */
typedef struct {
    size_t read;
    uint64_t written;
    bool line_open; /* the last byte written was not a newline */
} ConsolePosition;

/* Zeroed, it is ready. */
typedef struct {
    ConsolePosition position;
    Buffer input;
    bool input_ended;
    bool input_lacking;    /* as the snapshot was, and nothing has been given since */
    uint64_t input_before; /* bytes that were read before the snapshot */
    Buffer output;
    uint64_t dropped; /* bytes written before those in `output` */
    Devices outer;    /* if there are any, asked for new input and given new output */
} RecordedConsole;

Devices recorded_console_devices(RecordedConsole *console);
void recorded_console_free(RecordedConsole *console);

/* Whether the top instruction is a read of input that has not been given yet; and whether it will
 * make that read in the very next clock. */
bool recorded_console_is_awaited(const RecordedConsole *console, const Machine *machine);
bool recorded_console_is_dry(const RecordedConsole *console, const Machine *machine);

/* Whether the very next clock reads the console. */
bool machine_is_about_to_read(const Machine *machine);

#endif
