/* Runs an AVR program on simavr at its best speed, and prints its cycles, its instructions and the
 * least processor time of three runs. */
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>
#include <stdio.h>
#include <time.h>

enum { ANSWER_REGISTER = 0x3e, ANSWER_RIGHT = 2, LONG_SLICE = 1000000, RUNS = 3 };

/* Returns the calls of avr_run, or 0 on failure. With a slice of 1, each is one instruction. */
static unsigned long long run(elf_firmware_t *firmware, unsigned slice,
                              unsigned long long *cycles) {
    avr_t *avr = avr_make_mcu_by_name("atmega328p");
    if (avr == NULL || avr_init(avr) != 0) {
        return 0;
    }
    avr_load_firmware(avr, firmware);
    avr->run_cycle_limit = slice;
    unsigned long long calls = 0;
    for (int state = cpu_Running; state != cpu_Done && state != cpu_Crashed; calls++) {
        state = avr_run(avr);
    }
    *cycles = avr->cycle;
    return avr->data[ANSWER_REGISTER] == ANSWER_RIGHT ? calls : 0;
}

int main(int count, char **arguments) {
    elf_firmware_t firmware = {0};
    unsigned long long cycles = 0;
    unsigned long long instructions = 0;
    if (count == 2 && elf_read_firmware(arguments[1], &firmware) == 0) {
        instructions = run(&firmware, 1, &cycles);
    }
    double least = 0;
    for (int i = 0; i < RUNS && instructions != 0; i++) {
        clock_t start = clock();
        run(&firmware, LONG_SLICE, &cycles);
        double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
        least = i == 0 || seconds < least ? seconds : least;
    }
    return instructions == 0 || printf("%llu %llu %f\n", cycles, instructions, least) < 0;
}
