/* What picolibc needs on the simulated RISC-V board. The console has no input. */
#include "map.h"

#include <stdio.h>

int main(void);

static int put(char byte, FILE *stream) {
    (void)stream;
    *(volatile char *)BOARD_CONSOLE = byte;
    return (unsigned char)byte;
}

static int get(FILE *stream) {
    (void)stream;
    return _FDEV_EOF;
}

static FILE console = FDEV_SETUP_STREAM(put, get, NULL, _FDEV_SETUP_RW);
FILE *const stdin = &console;
FILE *const stdout = &console;
FILE *const stderr = &console;

_Noreturn void _exit(int status) {
    for (;;) {
        *(volatile int *)BOARD_EXIT = status;
    }
}

/* The simulator has set the stack pointer and the global pointer. */
_Noreturn void _start(void) {
    _exit(main());
}
