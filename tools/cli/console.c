#include "tools/cli/console.h"

#include "tools/load/signals.h"
#include "tools/snapshot/input.h"

#include <stdio.h>
#include <unistd.h>

enum { PAST_BYTES_MAX = 1 << 24 };

/* What the program has written, such as a prompt, shows before it waits. */
static bool refill(Console *console) {
    progress_clear(&console->progress);
    fflush(stdout);
    if (console->lacking) {
        fprintf(stderr, "rondo: %s; standard input is taken for the rest\n",
                input_lack(console->known).text);
    }
    if (!interrupt_wait_for_input(STDIN_FILENO)) {
        console->abandoned = true;
        return false;
    }
    ssize_t count = read(STDIN_FILENO, console->input, sizeof console->input);
    /* Ctrl-C also kills whatever writes to a pipe, which is no end of the input. */
    console->abandoned = count <= 0 && interrupt_requested();
    console->starved = count <= 0 && console->lacking && !isatty(STDIN_FILENO);
    if (console->abandoned || console->starved) {
        return false;
    }
    console->lacking = false;
    console->ended = count <= 0;
    console->count = console->ended ? 0 : (size_t)count;
    console->next = 0;
    if (console->past.length < PAST_BYTES_MAX) {
        buffer_add(&console->past, console->input, console->count);
    }
    return true;
}

static bool read_port(void *context, int64_t address, int64_t *value) {
    Console *console = context;
    if (address != PORT_CONSOLE_IN ||
        (console->next == console->count && !console->ended && !refill(console))) {
        return false;
    }
    *value = console->ended ? -1 : console->input[console->next++];
    return true;
}

static bool write_port(void *context, int64_t address, int64_t value) {
    Console *console = context;
    if (address != PORT_CONSOLE_OUT) {
        return false;
    }
    if (console->quiet) {
        return true;
    }
    if (console->on_terminal) {
        progress_clear(&console->progress);
    }
    putc_unlocked((unsigned char)value, stdout);
    console->line_open = (unsigned char)value != '\n';
    return true;
}

Devices console_devices(Console *console) {
    console->on_terminal = !console->quiet && isatty(STDOUT_FILENO);
    return (Devices){.context = console, .read = read_port, .write = write_port};
}
