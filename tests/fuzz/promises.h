/* What must hold whatever the input. Each of these aborts, with the reason, if it does not. */
#ifndef RONDO_TESTS_FUZZ_PROMISES_H
#define RONDO_TESTS_FUZZ_PROMISES_H

#include "asm/base/buffer.h"
#include "sim/machine.h"
#include "tests/fuzz/targets.h"

#include <stdio.h>

#define demand(holds, ...) ((holds) ? (void)0 : break_promise(__VA_ARGS__))
_Noreturn void break_promise(const char *format, ...) PRINTF_LIKE(1, 2);

/* Valid UTF-8, with no control character but newline and tab. */
void demand_plain_text(const char *text, size_t length);

/* A stream that is kept in memory, and fails like a full disk when it has had plenty. */
typedef struct {
    FILE *stream;
    char *text;
} Capture;

Capture capture_open(void);

/* Returns the text, which the caller frees. */
char *capture_close(Capture *capture);

/* Closes one that was meant for a terminal, and returns whether anything was written. */
bool capture_close_plain(Capture *capture);

/* A number that depends on every byte, for the choices that the input does not spell out. */
uint64_t input_hash(Input input);

/* A machine so small that programs meet its limits, from a byte for each key. */
Config small_machine(const uint8_t choices[CONFIG_KEY_COUNT]);
Config small_machine_of(uint64_t hash);

/* Runs two equal machines for `cycles`, one on each engine, pausing as `hash` has it. They must
 * agree and stop in time, and whatever they are left holding must print. */
void demand_sound_run(Machine *clocked, Machine *fast, uint64_t cycles, uint64_t hash);

/* The same, from reset. */
void demand_sound_image(const Image *image, const Config *config, uint64_t cycles, uint64_t hash);

#endif
