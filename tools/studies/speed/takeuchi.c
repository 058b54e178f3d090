/* Takeuchi's function for the peers' processors. It exits with 0 if every answer was right. */
#ifndef TIMES
#define TIMES 1
#endif

#ifdef __AVR__
#include <avr/interrupt.h>
#include <avr/sleep.h>
#endif

static volatile int first = 18;

static int tak(int x, int y, int z) {
    return y < x ? tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y)) : z;
}

int main(void) {
    int wrong = 0;
    int left = TIMES;
    for (; left != 0; --left) {
        wrong |= tak(first, 12, 6) != 7;
    }
#ifdef __AVR__
    GPIOR0 = wrong ? 1 : 2;
    cli();
    sleep_mode(); /* with interrupts off, this ends a simavr run */
#endif
    return wrong;
}
