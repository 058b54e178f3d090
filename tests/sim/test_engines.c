/* The two engines are the same machine: on random programs and machines, stopped at random. */
#include "sim/audit.h"
#include "tests/sim/bench.h"
#include "tests/sim/random_code.h"
#include "tools/measure/profile.h"

#include <inttypes.h>
#include <stdlib.h>

enum { LAST_CLOCK = 400000, STOPS = 6 };

typedef struct {
    uint64_t seed;
    uint64_t number; /* for messages */
    Buffer assembly;
    Buffer settings;
    Bench bench;
} Trial;

static void fail_trial(const Trial *trial, const char *what) {
    const Machine *one = trial->bench.clocked;
    const Machine *other = trial->bench.fast;
    for (size_t i = 0; i < figure_count(); i++) {
        uint64_t clocked = figure_value(&one->state.counters, i);
        uint64_t fast = figure_value(&other->state.counters, i);
        if (clocked != fast) {
            print_error("%s: %" PRIu64 " clocked, %" PRIu64 " fast\n", figure_describe(i).key,
                        clocked, fast);
        }
    }
    fail_msg("trial %" PRIu64 " at clock %" PRIu64 " (%s in %s) with %s: %s", trial->number,
             one->state.clock, trap_name((Trap)one->state.trap.cause),
             instruction_table[one->state.sequencer.opcode].mnemonic, buffer_text(&trial->settings),
             what);
}

static void open_trial(Trial *trial, bool wild) {
    buffer_free(&trial->settings);
    random_machine(&trial->seed, wild, &trial->settings);
    bench_open(&trial->bench, buffer_text(&trial->assembly), buffer_text(&trial->settings));
}

static const MachineState *run_trial(Trial *trial, bool wild) {
    open_trial(trial, wild);
    const MachineState *state = &trial->bench.clocked->state;
    bool was_stale = wild && trial->bench.clocked->config.rc == RC_DEFERRED; /* which cannot tell */
    for (unsigned stop = 1; stop <= STOPS; stop++) {
        uint64_t until = state->clock + random_below(&trial->seed, 1U << (3 * stop));
        char fault[FAULT_SIZE];
        const char *difference =
            bench_run(&trial->bench, stop == STOPS ? LAST_CLOCK : until, fault);
        /* A stale pointer may come to name an object of another sort, but never makes a count
         * wrong. */
        bool stale = wild && strstr(fault, "stale anchor") != NULL;
        was_stale |= stale;
        bool excused =
            fault[0] == '\0' || stale || (was_stale && strstr(fault, "changeable value") != NULL);
        if (difference != NULL || !excused) {
            fail_trial(trial, difference != NULL ? difference : fault);
        }
        if (!wild) {
            assert_int_equal(counters_cycles(&state->counters), state->clock);
        }
    }
    return state;
}

static Trial new_trial(uint64_t number, bool wild) {
    Trial trial = {.seed = 2 * number + wild, .number = number};
    random_code(&trial.seed, wild, &trial.assembly);
    return trial;
}

static void free_trial(Trial *trial) {
    buffer_free(&trial->assembly);
    buffer_free(&trial->settings);
}

static void tame_programs_give_one_result_on_any_machine(void **unused) {
    (void)unused;
    unsigned long compared = 0;
    for (uint64_t number = 0; number < test_cases(120); number++) {
        Trial trial = new_trial(number, false);
        Word result = WORD_NIL;
        for (unsigned machine = 0; machine < 3; machine++) {
            const MachineState *state = run_trial(&trial, false);
            uint64_t leaked = 0;
            if (state->status == MACHINE_HALTED) {
                Word top = trial.bench.fast->dstack[state->dstack.depth - 1];
                assert_true(audit_leaked(trial.bench.fast, &leaked));
                if (leaked != 0 || (result != WORD_NIL && top != result)) {
                    fail_trial(&trial, leaked != 0 ? "a leak" : "another result");
                }
                compared += result != WORD_NIL;
                result = top;
            } else if (state->status == MACHINE_TRAPPED) {
                fail_trial(&trial, "a trap");
            }
            bench_close(&trial.bench);
        }
        free_trial(&trial);
    }
    assert_true(compared >= test_cases(120) / 2);
}

static void wild_programs_trap_alike(void **unused) {
    (void)unused;
    uint32_t causes = 0;
    for (uint64_t number = 0; number < test_cases(600); number++) {
        Trial trial = new_trial(number, true);
        causes |= 1U << run_trial(&trial, true)->trap.cause;
        bench_close(&trial.bench);
        free_trial(&trial);
    }
    static const Trap expected[] = {TRAP_NONE,         TRAP_TYPE,      TRAP_UNDERFLOW,
                                    TRAP_RESULT_COUNT, TRAP_PATTERN,   TRAP_STALE_ANCHOR,
                                    TRAP_INDEX,        TRAP_HEAP_FULL, TRAP_ARGUMENT_COUNT};
    for (size_t i = 0; i < sizeof expected / sizeof expected[0] && test_cases(600) >= 600; i++) {
        if (!(causes >> expected[i] & 1U)) {
            fail_msg("no program ended with %s", trap_name(expected[i]));
        }
    }
}

static void breakpoints_stop_both_engines_alike(void **unused) {
    (void)unused;
    unsigned long stops = 0;
    for (uint64_t number = 0; number < test_cases(100); number++) {
        Trial trial = new_trial(number, false);
        open_trial(&trial, false);
        Machine *clocked = trial.bench.clocked;
        Machine *fast = trial.bench.fast;
        for (unsigned round = 0; round < 60; round++) {
            uint32_t address = random_below(&trial.seed, trial.bench.image.code_count);
            address = round % 3 == 0 ? machine_address(clocked) : address;
            machine_set_breakpoint(clocked, address, round % 6 != 0);
            machine_set_breakpoint(fast, address, round % 6 != 0);
            uint64_t until = clocked->state.clock + random_below(&trial.seed, 1U << round % 16);
            Stop stop = machine_run(clocked, ENGINE_CLOCK, until);
            assert_int_equal(machine_run(fast, ENGINE_FAST, until), stop);
            if (machine_difference(clocked, fast) != NULL) {
                fail_trial(&trial, machine_difference(clocked, fast));
            }
            stops += stop == STOP_BREAKPOINT;
        }
        bench_close(&trial.bench);
        free_trial(&trial);
    }
    assert_true(stops >= test_cases(100));
}

/* Runs a program to its end on machines of each kind, with stops on the way. */
static void compare_on_every_kind(Trial *trial) {
    static const char *const machines[] = {"",
                                           "preset=tiny",
                                           "preset=baker",
                                           "preset=conventional",
                                           "control=pc istack.capacity=8 istack.shift=4",
                                           "istack.capacity=100000 dstack.capacity=100000"};
    for (size_t i = 0; i < sizeof machines / sizeof *machines; i++) {
        buffer_free(&trial->settings);
        buffer_add_text(&trial->settings, machines[i]);
        bench_open(&trial->bench, buffer_text(&trial->assembly), machines[i]);
        Machine *clocked = trial->bench.clocked;
        while (machine_is_running(clocked)) {
            uint64_t until = clocked->state.clock + 1 + random_below(&trial->seed, LAST_CLOCK);
            machine_run(clocked, ENGINE_CLOCK, until);
            machine_run(trial->bench.fast, ENGINE_FAST, until);
            if (machine_difference(clocked, trial->bench.fast) != NULL) {
                fail_trial(trial, machine_difference(clocked, trial->bench.fast));
            }
        }
        assert_int_equal(clocked->state.status, MACHINE_HALTED);
        bench_close(&trial->bench);
    }
    free_trial(trial);
}

/* One step of these moves the instruction stack further than the fast engine's packed test holds.
 */
static void very_long_routines_run_alike(void **unused) {
    (void)unused;
    static const unsigned lengths[] = {3990, 9000, 40000};
    for (size_t i = 0; i < sizeof lengths / sizeof *lengths; i++) {
        Trial trial = {.number = lengths[i]};
        buffer_add_text(&trial.assembly, "long: [ dup '64 mod zerop2 roll2 drop [ ");
        for (unsigned word = 0; word < lengths[i]; word += 2) {
            buffer_add_text(&trial.assembly, "1+ 1- ");
        }
        buffer_add_text(&trial.assembly,
                        "] [ dup dup cons drop ] ifelse ]\n"
                        "turn: [ zerop2 [ ] [ long #'long funcall-1/1 1- turn ] ifelse ]\n"
                        "main: [ '130 turn ]");
        compare_on_every_kind(&trial);
    }
}

/* With a program counter, the jump after `unwind` takes longer than any block allows for. */
static void a_limit_holds_during_a_long_unwind(void **unused) {
    (void)unused;
    Bench bench;
    bench_open(&bench,
               "sink: [ zerop2 [ drop unwind ] [ 1- sink 1+ ] ifelse ]\n"
               "main: [ [ '100000 sink ] mark 1+ ]",
               "control=pc istack.shift=4");
    const MachineState *state = &bench.clocked->state;
    while (state->pc.jumps <= 1 && machine_is_running(bench.clocked)) {
        machine_tick(bench.clocked);
    }
    assert_int_equal(state->pc.jumps, 25001);
    machine_run(bench.clocked, ENGINE_CLOCK, state->clock + 25000);
    assert_int_equal(machine_run(bench.fast, ENGINE_FAST, state->clock), STOP_CLOCK);
    assert_null(machine_difference(bench.clocked, bench.fast));
    bench_close(&bench);
}

/* Both formats, one after the other. */
static char *profile_text(Profile *profile) {
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    ProfileSources sources = {.command = "", .library = ""};
    assert_true(profile_finish(profile) && profile_write_callgrind(profile, &sources, out) &&
                profile_write_folded(profile, out));
    fclose(out);
    profile_destroy(profile);
    return text;
}

static void both_engines_give_one_profile(void **unused) {
    (void)unused;
    for (uint64_t number = 0; number < test_cases(150); number++) {
        bool wild = number % 3 == 0;
        Trial trial = new_trial(number, wild);
        open_trial(&trial, wild);
        Machine *clocked = trial.bench.clocked;
        Machine *fast = trial.bench.fast;
        uint64_t start = number % 4 == 0 ? random_below(&trial.seed, 5000) : 0;
        machine_run(clocked, ENGINE_CLOCK, start);
        machine_run(fast, ENGINE_FAST, start);
        Profile *ticked = profile_create(clocked, true);
        Profile *counted = profile_create(fast, true);
        while (machine_is_running(clocked) && clocked->state.clock < LAST_CLOCK) {
            profile_before_clock(ticked, clocked);
            machine_tick(clocked);
            profile_after_clock(ticked, clocked);
        }
        machine_run(fast, ENGINE_FAST, random_below(&trial.seed, LAST_CLOCK));
        machine_run(fast, ENGINE_FAST, LAST_CLOCK);
        char *wanted = profile_text(ticked);
        char *found = profile_text(counted);
        if (machine_difference(clocked, fast) != NULL || strcmp(wanted, found) != 0) {
            fail_trial(&trial, "another profile, or another state under it");
        }
        free(wanted);
        free(found);
        bench_close(&trial.bench);
        free_trial(&trial);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tame_programs_give_one_result_on_any_machine),
        cmocka_unit_test(wild_programs_trap_alike),
        cmocka_unit_test(breakpoints_stop_both_engines_alike),
        cmocka_unit_test(very_long_routines_run_alike),
        cmocka_unit_test(a_limit_holds_during_a_long_unwind),
        cmocka_unit_test(both_engines_give_one_profile),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
