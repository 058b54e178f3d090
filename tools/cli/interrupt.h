/* Ctrl-C, and the other polite requests to stop, as something that a command can ask about. */
#ifndef RONDO_TOOLS_CLI_INTERRUPT_H
#define RONDO_TOOLS_CLI_INTERRUPT_H

#include <stdbool.h>

void interrupt_watch(void);

/* Any thread may ask. */
bool interrupt_requested(void);

/* Waits until a file descriptor can be read. Returns false if an interrupt comes first. */
bool interrupt_wait_for_input(int descriptor);

#endif
