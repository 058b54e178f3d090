#include "tools/load/signals.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

enum {
    WAIT_MILLISECONDS = 250,      /* a signal just before a wait is noticed after this long */
    PATIENCE_MILLISECONDS = 1000, /* `timeout` sends its signal twice, which is one request */
    TEMPORARIES_MAX = 32,         /* more than any command has open */
    STATUS_OF_SIGNALS = 128
};

/* A signal handler has nowhere else to look. */
static _Atomic Deferral deferred;
static atomic_int pending;
static atomic_llong pending_since;
static _Atomic(const char *) temporaries[TEMPORARIES_MAX];
static atomic_int terminal = -1;
static struct termios terminal_modes;
static atomic_int terminal_changes;

static long long milliseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000LL + now.tv_nsec / 1000000;
}

/* In the background, the terminal and its modes are another job's. */
static void restore_terminal(void) {
    if (terminal >= 0 && tcgetpgrp(terminal) == getpgrp()) {
        tcsetattr(terminal, TCSANOW, &terminal_modes);
    }
}

static void act_as_by_default(int number) {
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, number);
    sigaction(number, &(struct sigaction){.sa_handler = SIG_DFL}, NULL);
    sigprocmask(SIG_UNBLOCK, &only, NULL);
    raise(number);
}

static _Noreturn void die_of(int number) {
    for (size_t i = 0; i < TEMPORARIES_MAX; i++) {
        const char *path = temporaries[i];
        if (path) {
            unlink(path);
        }
    }
    restore_terminal();
    act_as_by_default(number);
    _exit(STATUS_OF_SIGNALS + number); /* the first process of a container survives that */
}

static bool can_wait(int number) {
    if (deferred == DEFER_STOPS) {
        return (number == SIGINT || number == SIGTERM || number == SIGHUP) &&
               (!pending || milliseconds() - pending_since < PATIENCE_MILLISECONDS);
    }
    return deferred == DEFER_CTRL_C && number == SIGINT;
}

static void on_signal(int number) {
    if (!can_wait(number)) {
        die_of(number);
    }
    if (!pending) {
        pending_since = milliseconds();
        pending = number;
    }
}

/* Only if its handler is now `expected`: whatever ignores or profiles by a signal keeps it. */
static void handle(int number, void (*expected)(int), int flags) {
    struct sigaction action;
    if (sigaction(number, NULL, &action) == 0 && action.sa_handler == expected) {
        sigaction(number, &(struct sigaction){.sa_handler = on_signal, .sa_flags = flags}, NULL);
    }
}

void signals_begin(void) {
    static const int fatal[] = {SIGINT,  SIGTERM, SIGHUP,  SIGQUIT,   SIGALRM,
                                SIGUSR1, SIGUSR2, SIGXCPU, SIGVTALRM, SIGPROF};
    for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++) {
        handle(fatal[i], SIG_DFL, SA_RESTART);
    }
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

int signals_end(int status) {
    signals_defer(DEFER_NOTHING);
    if (pending || status == STATUS_OF_SIGNALS + SIGINT) {
        fflush(NULL);
        die_of(pending ? pending : SIGINT);
    }
    return status;
}

void signals_defer(Deferral deferral) {
    deferred = deferral;
}

bool interrupt_requested(void) {
    return pending != 0;
}

bool interrupt_take(void) {
    return atomic_exchange(&pending, 0) != 0;
}

void interrupt_let_through(bool through) {
    handle(SIGINT, on_signal, through ? 0 : SA_RESTART);
}

bool interrupt_wait_for_input(int descriptor) {
    struct pollfd wanted = {.fd = descriptor, .events = POLLIN};
    while (!pending) {
        int ready = poll(&wanted, 1, WAIT_MILLISECONDS);
        if (ready > 0 || (ready < 0 && errno != EINTR)) {
            return true;
        }
    }
    return false;
}

static void on_terminal_signal(int number) {
    int error = errno;
    if (number == SIGTSTP) {
        struct sigaction action;
        sigaction(number, NULL, &action);
        restore_terminal();
        act_as_by_default(number);
        sigaction(number, &action, NULL);
    }
    terminal_changes |= number == SIGWINCH ? TERMINAL_RESIZED : TERMINAL_CONTINUED;
    errno = error;
}

void signals_guard_terminal(int descriptor) {
    static const int numbers[] = {SIGTSTP, SIGCONT, SIGWINCH};
    terminal = -1;
    if (descriptor >= 0 && tcgetattr(descriptor, &terminal_modes) == 0) {
        terminal = descriptor;
    }
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
        struct sigaction action;
        if (sigaction(numbers[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN) {
            action = (struct sigaction){.sa_handler = terminal >= 0 ? on_terminal_signal : SIG_DFL,
                                        .sa_flags = SA_RESTART};
            sigaction(numbers[i], &action, NULL);
        }
    }
}

int signals_take_terminal_changes(void) {
    return atomic_exchange(&terminal_changes, 0);
}

static void replace_temporary(const char *old, const char *new) {
    for (size_t i = 0; i < TEMPORARIES_MAX; i++) {
        const char *expected = old;
        if (atomic_compare_exchange_strong(&temporaries[i], &expected, new)) {
            return;
        }
    }
}

void signals_guard_temporary(const char *path) {
    replace_temporary(NULL, path);
}

void signals_release_temporary(const char *path) {
    replace_temporary(path, NULL);
}
