/* The one place that handles signals, for every command.
 *
 * A signal that ends a process (SIGINT, SIGTERM, SIGHUP, SIGQUIT and their like) removes the
 * temporary files, restores the terminal, and then ends this one as it would have anyway. So a
 * shell sees the signal, and a loop stops. A signal that was ignored at the start stays ignored.
 *
 * A command with something to finish defers the signal, and asks about it:
 *
 *   signals_begin();                          first in main
 *   signals_defer(DEFER_STOPS);
 *   while (!interrupt_requested()) ...        then report what was done
 *   return signals_end(status);               last in main: dies of the signal
 *
 * Until signals_begin, as in librondo, nothing here changes how a signal is handled. */
#ifndef RONDO_TOOLS_LOAD_SIGNALS_H
#define RONDO_TOOLS_LOAD_SIGNALS_H

#include <stdbool.h>

/* Also makes a closed pipe and a file size limit errors of the write, which can be reported. */
void signals_begin(void);

/* Dies of a deferred signal that was not taken, or of SIGINT if `status` is 130, the shell's number
 * for that. Otherwise returns `status`. */
int signals_end(int status);

typedef enum {
    DEFER_NOTHING,
    DEFER_CTRL_C, /* SIGINT alone, for a command that goes on after it */
    DEFER_STOPS   /* SIGINT, SIGTERM and SIGHUP; another, a second or more later, does not wait */
} Deferral;

void signals_defer(Deferral deferral);

/* Whether a deferred signal has come. Any thread may ask. */
bool interrupt_requested(void);

/* The same, but forgets the signal: the command has dealt with it. */
bool interrupt_take(void);

/* While `through`, Ctrl-C makes a read that is waiting fail with EINTR. Otherwise it goes on. */
void interrupt_let_through(bool through);

/* Waits until a file descriptor can be read. Returns false if a deferred signal comes first. */
bool interrupt_wait_for_input(int descriptor);

/* Call this before changing a terminal's modes: a signal that ends the process puts the present
 * ones back, and so does Ctrl-Z. Call it with -1 once they are back. */
void signals_guard_terminal(int descriptor);

/* What has befallen the guarded terminal since the last call. Once the process has been stopped and
 * continued, its modes must be set and its line drawn again. */
enum { TERMINAL_RESIZED = 1, TERMINAL_CONTINUED = 2 };
int signals_take_terminal_changes(void);

/* A signal that ends the process removes this file. `path` lives until it is released. */
void signals_guard_temporary(const char *path);
void signals_release_temporary(const char *path);

#endif
