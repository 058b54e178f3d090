#include "tools/cli/interrupt.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>

/* A signal that comes just before a wait begins is noticed after this long. */
enum { WAIT_MILLISECONDS = 250 };

/* A signal handler has nowhere else to write. */
static atomic_bool requested;

static void note_request(int number) {
    (void)number;
    requested = true;
}

/* Under nohup a hang-up stays ignored. */
void interrupt_watch(void) {
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
        struct sigaction action;
        sigaction(numbers[i], NULL, &action);
        if (numbers[i] != SIGHUP || action.sa_handler != SIG_IGN) {
            action = (struct sigaction){.sa_handler = note_request, .sa_flags = SA_RESTART};
            sigaction(numbers[i], &action, NULL);
        }
    }
}

bool interrupt_requested(void) {
    return requested;
}

bool interrupt_wait_for_input(int descriptor) {
    struct pollfd wanted = {.fd = descriptor, .events = POLLIN};
    while (!requested) {
        int ready = poll(&wanted, 1, WAIT_MILLISECONDS);
        if (ready > 0 || (ready < 0 && errno != EINTR)) {
            return true;
        }
    }
    return false;
}
