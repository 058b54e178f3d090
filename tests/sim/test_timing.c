/* The clocks of docs/timing.md, each worked out from its rules and asserted on both engines. */
#include "asm/base/buffer.h"
#include "tests/sim/bench.h"

#include <stdio.h>

#define IDEAL "preset=ideal "

static const char helpers[] = ".global empty\n"
                              ".global number '5\n"
                              ".global list '(1 2)\n"
                              "nothing: []\n"
                              "two: ['1 '2]\n"
                              "%assist-1+: [drop '0]\n"
                              "pair: ['1 '2 cons]\n"
                              "nest: [pair pair cons]\n"
                              "table: ['0 new-table '7 'key 'value locator-add]\n"
                              "found: [table '7 locate]\n"
                              "leave: [unwind]\n"
                              "down: [zerop2 [] [dup 1- down +] ifelse]\n"
                              "count-down: [zerop2 [] [1- count-down] ifelse]\n"
                              "eight: ['1 '2 '3 '4 '5 '6 '7 '8]\n";

/* The counters for `code` alone, after `before`. */
static Counters measure(const char *before, const char *code, const char *settings) {
    Buffer assembly = {0};
    buffer_format(&assembly, "%smain: [%s '1 '3 port! %s '0 '3 port!]", helpers, before, code);
    Bench bench;
    const MachineState *state = bench_finish(&bench, buffer_text(&assembly), settings);
    if (state->status != MACHINE_HALTED) {
        fail_msg("%s: %s", code, trap_cause((Trap)state->trap.cause));
    }
    Counters counters = *machine_counters(bench.fast);
    counters.executed[OP_STORE]--; /* the switch's own instructions */
    counters.executed[OP_INTEGER] -= 2;
    bench_close(&bench);
    buffer_free(&assembly);
    return counters;
}

#define SIXTEEN "'1 drop '1 drop '1 drop '1 drop '1 drop '1 drop '1 drop '1 drop "

/* Clocks when every line is in its cache: on the default machine, and on the ideal one. */
static const struct {
    const char *before;
    const char *code;
    unsigned clocks;
    unsigned ideal;
    const char *settings;
} timings[] = {
    {"", "nothing", 2, 1, ""},
    {"", "two", 4, 3, ""},
    {"#'nothing", "funcall-0", 2, 1, ""},
    {"#'two", "funcall-0/2", 5, 4, ""},
    {"#'two", "funcall-0/count", 5, 4, ""},
    {"#'two", "funcall-0/keep-2", 5, 4, ""},
    {"#'two", "funcall-0/keep-0", 6, 5, ""},
    {"#'two", "funcall-0/keep-5", 7, 6, ""},
    {"'1 #'nothing 'funarg vec3", "funcall-0", 4, 2, ""},
    {"pair #'nothing 'funarg vec3 dup", "funcall-0", 6, 3, ""},
    {"'1 '2 '3 #'nothing 'funarg vec5", "funcall-0", 12, 6, ""},
    {"'t", "['1] ['2 '3] ifelse", 2, 2, ""},
    {"'nil", "['1] ['2 '3] ifelse", 3, 3, ""},
    {"'nil", "['1] ['2 '3] unlesselse", 2, 2, ""},
    {"pair", "[] [] ifelse", 2, 1, ""},
    {"", "argument-count depth", 2, 2, ""},
    {"", "[leave '1 '2 '3] mark", 4, 3, ""},
    {"eight", "roll8 roll5-3 permute-badc", 3, 3, ""},
    {"eight eight", "roll16 permute-ponmlkjihgfedcba", 2, 2, ""},
    {"eight eight eight", "roll17", 2, 2, ""},
    {"eight eight eight", "roll24-9", 9, 9, ""},
    {"eight '8", "roll-by", 2, 1, ""},
    {"eight", "roll2", 2, 2, "perm.unit=serial"},
    {"eight", "permute-hgfedcba", 6, 6, "perm.width=3"},
    {"'1", "dup drop normalize", 3, 3, ""},
    {"pair", "dup drop drop", 6, 3, ""},
    {"'(1 2)", "normalize", 2, 1, ""},
    {"nest", "dup", 16, 8, "rc=copy"},
    {"nest", "drop", 6, 3, "allocator.release=eager"},
    {"pair", "[drop] anchor-1", 4, 3, ""},
    {"pair", "[dup dup] anchor-1", 11, 7, ""},
    {"", "'1 '123456789012 'a #'two '1.5 '(a)", 6, 6, ""},
    {"", "'(a)", 2, 1, "rc=classic"},
    {"", "constant list", 2, 1, ""},
    {"", "constant list", 4, 2, "rc=classic"},
    {"", "global number", 2, 1, ""},
    {"", "global list", 4, 2, ""},
    {"'1", "define empty", 2, 1, ""},
    {"'(a)", "set-global list", 6, 3, ""},
    {"'1", "swap-global list", 2, 1, ""},
    {"eight", "+ - neg abs 1+ 1- logand logior logxor", 9, 9, ""},
    {"'1 '2", "ash fix", 2, 2, ""},
    {"'2 '3", "*", 3, 3, ""},
    {"'2 '3", "*", 5, 5, "alu.multiply=5"},
    {"'2.0 '3", "*", 7, 4, "alu.float=4"},
    {"'1.0 '2 '3.0", "+ - 1+ 1- fix float", 21, 18, ""},
    {"'1.0", "neg abs float", 3, 3, ""},
    {"'7 '2", "/", 19, 12, ""},
    {"'7 '2", "quotient", 6, 12, ""},
    {"'7 '2", "rem", 6, 12, ""},
    {"'7 '2", "mod", 3, 2, "alu.divide=2"},
    {"'7 '2", "divmod", 6, 12, ""},
    {"'9", "sqrt", 32, 12, ""},
    {"'4611686018427387903", "1+", 24, 4, ""},
    {"'0 pair", "hash", 7, 1, ""},
    {"'a", "payload as-symbol", 2, 2, ""},
    {"'1 '2", "<", 1, 1, ""},
    {"'1 '2.0", ">", 4, 1, ""},
    {"'1 '2", "<=", 1, 1, ""},
    {"'1 '2", ">=", 1, 1, ""},
    {"'1 '2", "=", 1, 1, ""},
    {"'1 '2 '3", "eq eql not", 3, 3, ""},
    {"pair pair", "eq", 4, 2, ""},
    {"pair pair", "eq", 8, 4, "rc=copy"},
    {"'1 '2", "l< drop l> drop l<= drop l>= drop l= drop leq", 11, 11, ""},
    {"'1", "zerop2 drop minusp2 drop plusp2 drop evenp2 drop oddp2", 9, 9, ""},
    {"'1", "null2 atom2 numberp2 symbolp2 is-float type2", 6, 6, ""},
    {"pair", "unshared2 drop forever2", 5, 3, ""},
    {"'1 gather1", "as-array as-vector", 4, 2, ""},
    {"'1 '2", "cons", 2, 1, ""},
    {"'(a) '(b)", "cons", 6, 3, ""},
    {"nest drop '1 '2", "cons", 6, 3, ""},
    {"nest", "carcdr", 2, 1, ""},
    {"nest dup", "carcdr", 6, 3, ""},
    {"'((a) b)", "carcdr", 2, 1, ""},
    {"nest", "car", 4, 2, ""},
    {"nest dup", "cdr", 4, 2, ""},
    {"nest", "[] dlet1-1", 2, 1, ""},
    {"nest dup", "[drop] dlet1-1", 7, 4, ""},
    {"nest dup", "[drop] dlet1-1", 8, 4, "rc=classic"},
    {"'nil", "carcdr? car? cdr? [] dlet1?-1 match-nil", 5, 5, ""},
    {"'1", "forever", 2, 1, ""},
    {"'1 forever", "carcdr", 2, 1, ""},
    {"'1 '2 '3", "vec3", 2, 1, ""},
    {"'1 '2 '3 '4", "gather4", 16, 8, ""},
    {"'1 '2 '3 vec3", "spread3", 2, 1, ""},
    {"'3 '0", "make-vector", 2, 1, ""},
    {"'100 '0 make-vector", "vlength", 2, 1, ""},
    {"'3 '0 make-vector '2", "vref", 2, 1, ""},
    {"'15 '0 make-vector '2", "vref", 4, 2, ""},
    {"'16 '0 make-vector '2", "vref", 6, 3, ""},
    {"'540 pair make-vector '2", "vref", 10, 5, ""},
    {"'90 '0 make-vector '2 '1", "vswap", 6, 3, ""},
    {"'3 pair make-vector '2 '1", "vset", 4, 2, ""},
    {"'3 '0 make-vector dup '2 '1", "vset", 10, 4, ""},
    {"'0", "new-table table-size drop table-info", 7, 4, ""},
    {"table", "clone-table", 4, 2, ""},
    {"table '7", "locate", 10, 2, ""},
    {"found", "locate-next", 11, 2, ""},
    {"table 'nil", "locator-newer", 2, 1, ""},
    {"found", "locator-older", 4, 2, ""},
    {"found", "locator-hash", 4, 2, ""},
    {"found", "locator-key drop locator-value", 13, 7, ""},
    {"found '1", "locator-swap", 6, 3, ""},
    {"'0 new-table '7 '1 '2", "locator-add", 14, 4, ""},
    {"table '8 '1 '2", "locator-add", 16, 5, ""},
    {"found", "locator-remove", 14, 4, ""},
    {"eight eight", "pair+8", 4, 1, ""},
    {"eight", "pair*4", 5, 3, ""},
    {"eight", "pair+4", 7, 5, "perm.width=4"},
    {"eight", "fft4", 20, 6, ""},
    {"eight eight", "fft8", 56, 12, ""},
    {"'2", "port@", 1, 1, ""},
    {"'1", "port@", 21, 21, ""},
    {"'65 '0", "port!", 21, 21, ""},
    {"'7.0 '2.0", "/", 5 + 1 + 13, 12, ""},
    {"'6.0 '3", "/", 3 + 5 + 1, 12, ""},
    {"'7.0 '2.0", "rem", 19 + 1 + 2 * 3, 12, ""},
    {"'7.0 '2.0", "mod", 19 + 1 + 3 * 3, 12, ""},
    {"'2.0", "sqrt", 5 + 13, 12, ""},
    {"'4611686018427387903 '1", "quotient", 5 + 31, 12, ""},
    {"'1 '4611686018427387903", "/", 5 + 44, 12, ""},
    {"'1 '7", "quotient", 5, 12, ""},
    {"'1.0", "zerop2", 1, 1, ""},
    {"eight eight", "pair*8", 2 + 8 * 3, 8 * 3, "alu.lanes=1"},
    {"'nil", "[" SIXTEEN SIXTEEN "] [] ifelse", 3, 1, ""},
    {"'nil", "[" SIXTEEN SIXTEEN "] [] ifelse", 9, 9, "istack.shift=4"},
    {"eight", "roll2", 1, 1, "dcache.latency=3 icache.latency=2"},
    {"", "nothing global list", 3 + 2 * 4, 3 + 2 * 4, "dcache.latency=3 icache.latency=2"},
};

static void every_instruction_takes_its_clocks(void **unused) {
    (void)unused;
    /* No program completes the first four; `trap` has its own test. */
    bool seen[OPCODE_COUNT] = {[OP_ILLEGAL] = true,
                               [OP_HEADER] = true,
                               [OP_EXTENSION] = true,
                               [OP_SKIP] = true,
                               [OP_TRAP] = true};
    for (size_t run = 0; run < 2 * (sizeof timings / sizeof timings[0]); run++) {
        size_t i = run / 2;
        unsigned wanted = run % 2 ? timings[i].ideal : timings[i].clocks;
        char settings[FAULT_SIZE];
        snprintf(settings, sizeof settings, "%s%s", run % 2 ? IDEAL : "", timings[i].settings);
        Counters counters = measure(timings[i].before, timings[i].code, settings);
        uint64_t clocks = counters_cycles(&counters) - counters.stalls[STALL_DCACHE] -
                          counters.stalls[STALL_ICACHE];
        if (clocks != wanted) {
            fail_msg("[%s] [%s] %s: %u clocks, not %u", timings[i].before, timings[i].code,
                     settings, (unsigned)clocks, wanted);
        }
        for (size_t opcode = 0; opcode < OPCODE_COUNT; opcode++) {
            seen[opcode] = seen[opcode] || counters.executed[opcode] != 0;
        }
    }
    for (size_t opcode = 0; opcode < OPCODE_COUNT; opcode++) {
        if (instruction_table[opcode].mnemonic != NULL && !seen[opcode]) {
            fail_msg("no timing is asserted for %s", instruction_table[opcode].mnemonic);
        }
    }
}

#define NINE "'1 '2 '3 '4 '5 '6 '7 '8 '9 "

enum { BOOT = 22 };

/* Whole programs, from reset. A line takes 27 clocks unless the settings say otherwise. */
static const struct {
    const char *assembly;
    const char *settings;
    unsigned cycles;
    Stall cause;
    unsigned stalled;
} programs[] = {
    {"main: []", IDEAL, 1 + 27, STALL_ICACHE, 27},
    {"main: []", IDEAL "memory.latency=5 memory.width=16", 1 + 8, STALL_ICACHE, 8},
    {"main: [" SIXTEEN "]", IDEAL, 17 + 1 + 2 * 27, STALL_FETCH, 1},
    {"f: [] main: [f f f]", IDEAL "icache.size=0", 4 + 4 * 27, STALL_ICACHE, 4 * 27},
    /* The ring turns without a fetch, even with no icache. */
    {"f: [zerop2 [] [1- f] ifelse] main: ['100 f]", IDEAL "icache.size=0", 3 + 400 + 2 + 2 * 27,
     STALL_ICACHE, 2 * 27},
    /* Five pieces of four words or fewer; twice four words go out, and come back. */
    {"main: [" SIXTEEN "]", IDEAL "istack.capacity=8", 17 + 4 + 2 * 27 + 4 * 21, STALL_ISTACK,
     4 * 21},
    {"f: ['t ['1] ['2] ifelse '3] main: [f '4]", IDEAL "control=pc", 7 + 2 + 27, STALL_JUMP, 2},
    {"f: [] main: [f f '4]", IDEAL "control=pc", 4 + 2 + 27, STALL_JUMP, 2},
    {"f: [] main: [f f '0 unwind '4]", IDEAL "control=pc", 5 + 2 + 27, STALL_JUMP, 2},
    /* Four words go out for the ninth push, and come back for the fifth sum. */
    {"main: [" NINE "+ + + + +]", IDEAL "dstack.capacity=8", 15 + 27 + 2 * 23, STALL_DSTACK,
     2 * 23},
    /* The roll fills three words, and then exchanges the one line that is left off chip. */
    {"main: [" NINE "roll9]", IDEAL "dstack.capacity=8", 11 + 27 + 23 + 22 + 2 * 27 + 1,
     STALL_PERMUTE, 1},
    {"main: ['2 '3 *]", IDEAL, 4 + 27 + 2, STALL_ALU, 2},
    {"main: ['1 '2 cons dup eq]", IDEAL, 6 + 27 + 27 + 1, STALL_HEAP, 1},
    /* Cells 1, 2 and 3: the second line pushes out the first, which is dirty. */
    {"main: ['1 '2 cons '3 cons '4 cons]", IDEAL "dcache.size=64", 8 + 27 + 3 * 27, STALL_DCACHE,
     3 * 27},
    {"main: ['1 '2 cons [dup] anchor-1]", IDEAL, 6 + 27 + 27 + 3, STALL_ANCHOR, 3},
    {"main: ['65 '0 port!]", IDEAL, 4 + 27 + 20, STALL_DEVICE, 20},
    {"main: ['1 trap-error]", IDEAL, 2 + 27 + 1, STALL_TRAP, 1},
    {"append: [roll2 atom2 [drop] [carcdr roll3 append cons] ifelse]\n"
     "main: ['1 'nil cons '(2) append]",
     IDEAL, 17 + 2 * 27 + 2 * 27 + 1, STALL_HEAP, 1},
    {"main: ['20 '0 make-vector '7 vref]", IDEAL, 235, STALL_DCACHE, 6 * 27},

    /* The default machine reads its boot block, and looks up each routine that it calls. */
    {"main: []", "", BOOT + 2 + 27, STALL_ICACHE, BOOT + 27},
    {"main: []", "heap.zero=chip heap.cells=100", BOOT + 50 * 27 + 2 + 27, STALL_DCACHE, 50 * 27},
    /* Three lines come in. The one turn brings back 36 words, and the last choice drops 36. */
    {"f: [zerop2 [] [1- " SIXTEEN SIXTEEN "f] ifelse] main: ['1 f]", "",
     BOOT + 41 + 3 * 27 + 2 + 2 + 2 + 2, STALL_FETCH, 2 + 2 + 2 + 2},
    /* The word that is left off chip is read and written back by itself. */
    {"main: [" NINE "roll9]", "dstack.capacity=8", BOOT + 12 + 27 + 23 + 22 + 2 * 20 + 1,
     STALL_DSTACK, 23 + 22 + 2 * 20},
    /* The second line is fresh. The first is written back while the machine goes on, and the third
     * must wait for that, 27 clocks from the one after the miss, less the 6 that have passed. */
    {"main: ['1 '2 cons '3 cons '4 cons]", "dcache.size=64", BOOT + 9 + 27 + 3 + 27 + 1,
     STALL_DCACHE, 27 + 1},
    {"main: ['1 '2 cons '3 cons '4 cons '5 cons]", "dcache.size=64",
     BOOT + 11 + 27 + 4 + 27 + 1 + 22, STALL_DCACHE, 27 + 1 + 22},
    {"main: ['1 '2 cons '3 cons '4 cons]", "dcache.size=64 dcache.fresh=fetch",
     BOOT + 9 + 27 + 3 + 2 * 27, STALL_DCACHE, 2 * 27},
    /* The list is cells 1 to 4, and its first cell is read again. Its first and last lines share a
       set. */
    {"main: ['(a b c d) dup cdr cdr cdr cdr roll2 cdr]", "dcache.size=128",
     BOOT + 10 + 27 + 5 + 4 * 27, STALL_DCACHE, 4 * 27},
    {"main: ['(a b c d) dup cdr cdr cdr cdr roll2 cdr]", "dcache.size=256 dcache.ways=4",
     BOOT + 10 + 27 + 5 + 3 * 27, STALL_DCACHE, 3 * 27},
    /* The manual's worked example. */
    {"append: [roll2 atom2 [drop] [carcdr roll3 append cons] ifelse]\n"
     "main: ['1 'nil cons '(2) append]",
     "", 17 + BOOT + 2 * 27 + 3 + 5 + 1 + 27, STALL_HEAP, 5},
};

static void every_stall_takes_its_clocks(void **unused) {
    (void)unused;
    uint32_t causes = 0;
    for (size_t i = 0; i < sizeof programs / sizeof programs[0]; i++) {
        Bench bench;
        const MachineState *state =
            bench_finish(&bench, programs[i].assembly, programs[i].settings);
        uint64_t stalled = state->counters.stalls[programs[i].cause];
        if (state->clock != programs[i].cycles || stalled != programs[i].stalled) {
            fail_msg("%s %s: %u cycles and %u of %s, not %u and %u", programs[i].assembly,
                     programs[i].settings, (unsigned)state->clock, (unsigned)stalled,
                     stall_name(programs[i].cause), programs[i].cycles, programs[i].stalled);
        }
        assert_int_equal(counters_cycles(&state->counters), state->clock);
        causes |= 1U << programs[i].cause;
        bench_close(&bench);
    }
    assert_int_equal(causes, (1U << STALL_COUNT) - 1);
}

static void the_manual_lists_every_stall(void **unused) {
    (void)unused;
    Buffer table = {0};
    buffer_add_text(&table, "| stall | the clock is spent |\n| --- | --- |\n");
    for (Stall cause = 0; cause < STALL_COUNT; cause++) {
        buffer_format(&table, "| `%s` | %s |\n", stall_name(cause), stall_meaning(cause));
    }
    assert_generated("docs/timing.md", "stalls", buffer_text(&table));
    buffer_free(&table);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_instruction_takes_its_clocks),
        cmocka_unit_test(every_stall_takes_its_clocks),
        cmocka_unit_test(the_manual_lists_every_stall),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
