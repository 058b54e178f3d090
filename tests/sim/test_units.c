/* What each unit computes, in every rc mode and on both engines. */
#include "asm/base/buffer.h"
#include "sim/audit.h"
#include "tests/sim/bench.h"
#include "tools/inspect/print.h"

static const char *const modes[] = {"rc=classic", "rc=deferred", "rc=anchored", "rc=copy"};

enum { MODE_COUNT = sizeof modes / sizeof modes[0] };

static const char helpers[] =
    ".global unset\n.global once\n"
    "pair: ['1 '2 cons]\n"
    "nest: [pair pair cons]\n"
    ".arguments 2\nboth: [cons]\n"
    "leave: [unwind]\n"
    "count-up: [dup '1 = [] [dup 1- count-up] ifelse]\n"
    "build: [zerop2 [drop] [1- roll2 '0 roll2 cons roll2 build] ifelse]\n"
    "fill: [zerop2 [drop] [1- dup roll3-2 dup dup locator-add roll2 fill] ifelse]\n"
    "forever-deeper: ['1 forever-deeper +]\n";

static const MachineState *run(Bench *bench, const char *code, const char *mode,
                               const char *settings) {
    Buffer assembly = {0};
    Buffer all = {0};
    buffer_format(&assembly, "%smain: [%s]", helpers, code);
    buffer_format(&all, "%s %s", mode, settings);
    const MachineState *state = bench_finish(bench, buffer_text(&assembly), buffer_text(&all));
    buffer_free(&assembly);
    buffer_free(&all);
    return state;
}

/* `stack` is the results, bottom first, each followed by a space. */
static void assert_leaves_on(const char *settings, const char *code, const char *stack) {
    for (size_t mode = 0; mode < MODE_COUNT; mode++) {
        Bench bench;
        const MachineState *state = run(&bench, code, modes[mode], settings);
        if (state->status != MACHINE_HALTED) {
            fail_msg("%s with %s: %s", code, modes[mode], trap_cause((Trap)state->trap.cause));
        }
        Buffer printed = {0};
        for (uint32_t i = 0; i < state->dstack.depth; i++) {
            char text[256];
            buffer_format(&printed, "%s ",
                          print_word_briefly(text, sizeof text, bench.fast, bench.fast->dstack[i]));
        }
        assert_string_equal(buffer_text(&printed), stack);
        uint64_t leaked = 1;
        assert_true(audit_leaked(bench.fast, &leaked));
        assert_int_equal(leaked, 0);
        buffer_free(&printed);
        bench_close(&bench);
    }
}

static void assert_leaves(const char *code, const char *stack) {
    assert_leaves_on("", code, stack);
}

static void assert_traps(const char *settings, const char *code, Trap cause) {
    for (size_t mode = 0; mode < MODE_COUNT; mode++) {
        Bench bench;
        assert_string_equal(trap_name((Trap)run(&bench, code, modes[mode], settings)->trap.cause),
                            trap_name(cause));
        bench_close(&bench);
    }
}

static uint64_t figure(const char *settings, const char *code, const char *key) {
    Bench bench;
    assert_int_equal(run(&bench, code, "", settings)->status, MACHINE_HALTED);
    assert_true(figure_find(key) < figure_count());
    uint64_t value = figure_value(machine_counters(bench.fast), figure_find(key));
    bench_close(&bench);
    return value;
}

static void data_stack(void **unused) {
    (void)unused;
    assert_int_equal(figure("", "'100 count-up", "dstack.peak_depth"), 102);
    assert_int_equal(figure("", "'100 count-up", "dstack.spills"), 40);
    assert_int_equal(figure("", "'100 count-up", "dstack.fills"), 0);
    assert_traps("", "'1 +", TRAP_UNDERFLOW);
    assert_traps("dstack.limit=1000", "forever-deeper", TRAP_DSTACK_FULL);
}

/* Every roll of every reach gives the same order, however narrow the unit and small the chip. */
static void permutation_unit(void **unused) {
    (void)unused;
    static const char *const machines[] = {"", "perm.unit=serial",
                                           "perm.width=3 dstack.capacity=8"};
    for (unsigned reach = 2; reach <= 19; reach += reach < 12 ? 1 : 7) {
        for (unsigned turns = 1; turns < reach; turns++) {
            Buffer code = {0};
            Buffer stack = {0};
            buffer_format(&code, "'%u count-up roll%u-%u", reach, reach, turns);
            for (unsigned i = 0; i < reach; i++) {
                buffer_format(&stack, "%u ", reach - (i + turns) % reach);
            }
            assert_leaves_on(machines[(reach + turns) % 3], buffer_text(&code),
                             buffer_text(&stack));
            buffer_free(&code);
            buffer_free(&stack);
        }
    }
    for (size_t i = 0; i < sizeof machines / sizeof machines[0]; i++) {
        assert_leaves_on(machines[i], "'10 count-up permute-djbhaficeg", "7 1 9 3 10 5 2 8 6 4 ");
    }
    assert_leaves("'a 'b 'c '3 roll-by", "b c a ");
    assert_traps("", "'a '2 roll-by", TRAP_UNDERFLOW);
    assert_int_equal(figure("", "'1 '2 '3 roll3 permute-cba", "perm.depths.3"), 2);
}

static void alu(void **unused) {
    (void)unused;
    assert_leaves("'-7 '2 divmod '-7 '2 rem '7 '-2 mod '-7 '2 quotient", "-4 1 -1 -1 -3 ");
    assert_leaves("'6 '3 / '1 '3 / '-1 '4 / '5.5 '2 mod '-5.5 '2 mod",
                  "2 0.33333334 -0.25 1.5 0.5 ");
    assert_leaves("'-1 '62 ash '-5 '-1 ash '5 '-99 ash '0 '99 ash", "-4611686018427387904 -3 0 0 ");
    assert_leaves("'2 sqrt '-2.9 fix '16777217 float", "1.4142135 -2 1.6777216e7 ");
    assert_leaves("'16777217 '16777216.0 > '1 '1.0 = '1 '1.0 eql '-0.0 zerop2", "t t nil -0.0 t ");
    assert_leaves("pair dup eq pair pair eq '(a) dup normalize eq", "t nil t ");
    assert_leaves("pair dup '0 roll2 hash roll2 '0 roll2 hash =", "t ");
    assert_leaves("'#\\a payload '1065353216 as-float '\"ab\" as-vector", "97 1.0 #(#\\a #\\b) ");
    assert_traps("", "'a '1 +", TRAP_TYPE);
    assert_traps("", "'1 '0 mod", TRAP_DIVISION_BY_ZERO);
    assert_traps("", "'1.0 '0.0 /", TRAP_DIVISION_BY_ZERO);
    assert_traps("", "'4611686018427387903 1+", TRAP_OVERFLOW);
    assert_traps("", "'-4611686018427387904 '-1 quotient", TRAP_OVERFLOW);
    assert_traps("", "'1 '62 ash", TRAP_OVERFLOW);
    assert_traps("", "'1e30 dup *", TRAP_OVERFLOW);
    assert_traps("", "'-1 sqrt", TRAP_DOMAIN);
    assert_traps("", "'2139095040 as-float", TRAP_DOMAIN);
}

static void parallel_unit(void **unused) {
    (void)unused;
    static const char *const machines[] = {"", "perm.width=2 dstack.capacity=8"};
    for (size_t i = 0; i < 2; i++) {
        assert_leaves_on(machines[i], "'12 count-up pair+6 pair*3", "437 165 21 ");
        assert_leaves_on(machines[i], "'1 '0 '2 '0 '3 '0 '4 '0 fft4",
                         "10.0 0.0 -2.0 2.0 -2.0 0.0 -2.0 -2.0 ");
        assert_leaves_on(machines[i], "'0 '0 '1 '0 '0 '0 '0 '0 '0 '0 '0 '0 '0 '0 '0 '0 fft8",
                         "1.0 0.0 0.70710677 -0.70710677 0.0 -1.0 -0.70710677 -0.70710677 "
                         "-1.0 0.0 -0.70710677 0.70710677 0.0 1.0 0.70710677 0.70710677 ");
    }
    assert_traps("", "'1 'a pair+1", TRAP_TYPE);
}

static void instruction_stack(void **unused) {
    (void)unused;
    assert_int_equal(figure("", "'nil '1000 build", "istack.ring_turns"), 1000);
    assert_int_equal(figure("", "'nil '1000 build", "istack.lines_fetched"), 2);
    assert_int_equal(figure("", "'nil '1000 build", "istack.peak_depth"), 11);
    /* A loop that does not fit on chip is fetched at every turn. */
    assert_int_equal(figure("istack.capacity=8", "'nil '1000 build", "istack.ring_turns"), 0);
    assert_int_equal(figure("control=pc", "'nil '1000 build", "istack.peak_depth"), 0);
    assert_traps("istack.limit=1000", "forever-deeper", TRAP_ISTACK_FULL);
    assert_traps("istack.limit=1000 control=pc", "forever-deeper", TRAP_ISTACK_FULL);
}

static void control_unit(void **unused) {
    (void)unused;
    assert_leaves("'1 '2 #'both funcall-2/1", "(1 . 2) ");
    assert_leaves("'1 '2 #'both '2 funcall-any/keep-2 argument-count", "(1 . 2) nil 2 ");
    assert_leaves("'9 '3 #'count-up funcall-1/count", "9 3 2 1 3 ");
    assert_leaves("nest [leave 'skipped] mark 'after depth", "((1 . 2) 1 . 2) after 2 ");
    assert_traps("", "'1 #'both funcall-1", TRAP_ARGUMENT_COUNT);
    assert_traps("", "'1 '2 #'both funcall-2/2", TRAP_RESULT_COUNT);
    assert_traps("", "'1 funcall-0", TRAP_TYPE);
    assert_traps("", "'99 unwind", TRAP_INDEX);
    assert_traps("", "illegal", TRAP_ILLEGAL);
}

static void globals_and_devices(void **unused) {
    (void)unused;
    assert_leaves("pair define once constant once global once", "(1 . 2) (1 . 2) ");
    assert_traps("", "global unset", TRAP_UNBOUND);
    assert_traps("", "'1 define once '2 define once", TRAP_REDEFINED);
    assert_leaves("'1 port@ '2 port@", "-1 75 ");
    assert_traps("", "'77 port@", TRAP_DEVICE);
    assert_int_equal(figure("", "nest '1 '3 port! pair '0 '3 port! nest", "heap.allocations"), 1);
}

static void tag_unit(void **unused) {
    (void)unused;
    assert_leaves("nest [car] anchor-1 nest drop nest drop", "(1 . 2) ");
    const char *walk = "nest dup [dup drop drop drop] dlet1-1";
    assert_int_equal(figure("rc=anchored", walk, "heap.count_updates"), 2);
    assert_int_equal(figure("rc=classic", walk, "heap.count_updates"), 8);
    assert_int_equal(figure("anchor.levels=0", walk, "heap.count_updates"), 8);
    assert_int_equal(figure("anchor.levels=0", walk, "anchor.refused"), 1);
    const char *outlives_inner = "pair [pair [drop] anchor-2 drop] anchor-1";
    assert_int_equal(figure("rc=anchored", outlives_inner, "heap.count_updates"), 0);
    assert_int_equal(figure("rc=deferred", outlives_inner, "heap.count_updates"), 2);
    const char *siblings = "pair [pair [pair [] anchor-1] anchor-1] anchor-1";
    assert_int_equal(figure("anchor.per_scope=2", siblings, "anchor.peak_depth"), 2);
}

static Trap trap_of_stale(const char *assembly, const char *fault_part) {
    Bench bench;
    char fault[FAULT_SIZE];
    bench_open(&bench, assembly, "");
    assert_null(bench_run(&bench, UINT64_MAX, fault));
    assert_contains(fault, fault_part);
    Trap cause = (Trap)bench.fast->state.trap.cause;
    bench_close(&bench);
    return cause;
}

static void stale_pointers(void **unused) {
    (void)unused;
#define ESCAPE "main: ['0 '1 '2 cons [roll2] anchor-1 drop "
    assert_int_equal(trap_of_stale(ESCAPE "car]", "stale anchor"), TRAP_STALE_ANCHOR);
    /* With the level and the cell both reused, only the audit can tell. */
    assert_int_equal(trap_of_stale(ESCAPE "'3 '4 cons [drop car] anchor-2]", "stale anchor"),
                     TRAP_NONE);
    assert_int_equal(trap_of_stale(ESCAPE "'3 vec1 [drop car] anchor-2]", "stale anchor"),
                     TRAP_DANGLING);
}

static void audit_finds_wrong_counts_and_leaks(void **unused) {
    (void)unused;
    Bench bench;
    char fault[FAULT_SIZE];
    bench_open(&bench, "main: ['1 '2 cons '3 '4]", "");
    assert_null(bench_run(&bench, 82, fault));
    bench.clocked->cells[word_payload(bench.clocked->dstack[0])].count++;
    assert_string_equal(bench_run(&bench, UINT64_MAX, fault), "cells");
    assert_contains(fault, "count of 2, but 1 pointers");
    bench_close(&bench);

    /* The engines would part over a leaf that seems shared, so no snapshot may hold one. */
    bench_open(&bench, "main: ['4 '0 make-vector '100 '0 make-vector]", "");
    assert_null(bench_run(&bench, 250, fault));
    Cell *cells = bench.clocked->cells;
    cells[cells[word_payload(bench.clocked->dstack[0])].parts[0]].count++;
    assert_string_equal(bench_run(&bench, UINT64_MAX, fault), "cells");
    assert_contains(fault, "count of 2, but 1 pointers");
    bench_close(&bench);

    bench_open(&bench, "main: ['4 '0 make-vector '100 '0 make-vector]", "");
    assert_null(bench_run(&bench, 250, fault));
    cells = bench.clocked->cells;
    uint32_t *leaves = cells[word_payload(bench.clocked->dstack[0])].parts;
    leaves[0] = leaves[1];
    cells[leaves[1]].count = 2;
    assert_string_equal(bench_run(&bench, UINT64_MAX, fault), "cells");
    assert_contains(fault, "shared part");
    bench_close(&bench);

    bench_open(&bench, "main: ['2 '0 make-vector dup '100 '0 make-vector]", "");
    assert_null(bench_run(&bench, 250, fault));
    Word *held = bench.clocked->dstack;
    held[0] = word_pointer(TYPE_ARRAY, word_payload(held[0]));
    assert_string_equal(bench_run(&bench, UINT64_MAX, fault), "data stack");
    assert_contains(fault, "held both as a value and as an array");
    bench_close(&bench);

    uint64_t leaked = 0;
    bench_finish(&bench, "main: ['20 '0 make-vector as-array dup '7 roll2 '0 cons vset drop]", "");
    assert_true(audit_leaked(bench.fast, &leaked));
    assert_int_equal(leaked, 2);
    bench_close(&bench);
}

static void allocator(void **unused) {
    (void)unused;
    const char *twice = "'nil '1000 build drop 'nil '1000 build drop";
    assert_leaves_on("heap.cells=1000", twice, "");
    assert_traps("heap.cells=999", twice, TRAP_HEAP_FULL);
    assert_int_equal(figure("", twice, "heap.new_cells"), 1000);
    assert_int_equal(figure("dcache.size=64K", twice, "allocator.worst_cycles"), 29);
    assert_int_equal(
        figure("dcache.size=64K allocator.release=eager", twice, "allocator.worst_cycles"), 2000);
    assert_leaves("'7 forever cdr carcdr car", "7 7 ");
    assert_traps("", "'nil carcdr", TRAP_PATTERN);
    assert_traps("", "'1 car?", TRAP_TYPE);
}

static void caches(void **unused) {
    (void)unused;
    /* Cells 2 to 1001, two to a line; the cache holds 256 lines. */
    assert_int_equal(figure("dcache.fresh=fetch", "'nil '1000 build", "dcache.misses"), 501);
    assert_int_equal(figure("", "'nil '1000 build", "dcache.fresh_lines"), 500);
    assert_int_equal(figure("", "'nil '1000 build", "dcache.writebacks"), 501 - 256);
    assert_int_equal(figure("", "'(a (b)) cdr car", "dcache.writebacks"), 0);
}

static void a_value_is_never_an_array_too(void **unused) {
    (void)unused;
    assert_leaves("pair gather1 dup as-array '0 '7 vset", "#((1 . 2)) #(7) ");
    assert_leaves("'5 count-up gather5 dup as-array '4 '7 vset", "#(5 4 3 2 1) #(5 4 3 2 7) ");
    assert_leaves("pair gather1 as-array dup as-vector roll2 '0 '7 vset", "#((1 . 2)) #(7) ");
    assert_leaves("'#(1 2) dup as-array '0 '7 vset", "#(1 2) #(7 2) ");
    assert_leaves("\"ab\" dup as-array '0 '7 vset drop", "\"ab\" ");
    assert_leaves("pair gather1 dup as-array roll2 [dup '0 vref drop roll3 '0 '7 vset roll3 drop] "
                  "anchor-2",
                  "(1 . 2) #(7) ");
}

static void vector_unit_and_copier(void **unused) {
    (void)unused;
    assert_leaves("'5 count-up gather5 dup '1 nest vset",
                  "#(5 4 3 2 1) #(5 ((1 . 2) 1 . 2) 3 2 1) ");
    assert_leaves("'#(1 (2)) '1 'x vswap", "(2) #(1 x) ");
    assert_leaves("'2 '0 make-vector as-array dup '1 pair vset drop", "#(0 (1 . 2)) ");
    assert_leaves("'4000 pair make-vector '3999 'z vset '3999 vref vlength drop", "z 4000 ");
    assert_leaves("pair '2 '3 pair gather4 dup spread4",
                  "#((1 . 2) 2 3 (1 . 2)) (1 . 2) 2 3 (1 . 2) ");
    assert_leaves(
        "'116641 '0 make-vector '116640 'z vset '23327 'y vset '116640 vref '23327 vref drop",
        "z y ");
    assert_leaves("vec0 spread0 '0 pair make-vector", "#() ");
    assert_int_equal(
        figure("", "'99 '0 make-vector dup '1 '1 vset '2 '2 vset", "heap.copies_on_write"), 1);
    assert_leaves_on("heap.cells=130",
                     "'300 '0 make-vector drop 'nil '130 build drop '299 '0 make-vector drop", "");
    assert_traps("heap.cells=130", "'300 '0 make-vector dup '0 '1 vset", TRAP_HEAP_FULL);
    assert_traps("", "'#(1) '1 vref", TRAP_INDEX);
    assert_traps("", "'#(1) '-1 '0 vset", TRAP_INDEX);
    assert_traps("", "'\"a\" '0 '0 vset", TRAP_TYPE);
}

/* In new, recycled and dead cells, and from a stack that may not hold them all. */
static void vectors_of_each_length_are_made(void **unused) {
    (void)unused;
    static const char *const machines[] = {"", "dstack.capacity=8", "dstack.capacity=13",
                                           "dcache.size=128", "allocator.release=eager"};
    Buffer items = {0};
    for (unsigned length = 1; length <= 17; length++) {
        Buffer code = {0};
        char expected[16];
        buffer_format(&items, "%s ", length == 11 ? "'(a)" : "nest");
        const char *text = buffer_text(&items);
        buffer_format(&code, "%s gather%u drop nest carcdr drop drop '%u 'x make-vector drop ",
                      text, length, length);
        buffer_format(&code, "%s #'pair 'funarg vec%u drop %s vec%u vlength drop", text, length + 2,
                      text, length);
        (void)snprintf(expected, sizeof expected, "%u ", length);
        for (size_t i = 0; i < sizeof machines / sizeof *machines; i++) {
            assert_leaves_on(machines[i], buffer_text(&code), expected);
        }
        buffer_free(&code);
    }
    buffer_free(&items);
}

static void locator_unit(void **unused) {
    (void)unused;
    /* Fifty elements fill a heap of 101 cells, so most homes are busy and chains form. */
    const char *tight = "heap.cells=101";
    assert_leaves_on(tight, "'0 new-table '50 fill '17 locate locator-value roll3 drop roll2 drop",
                     "17 ");
    assert_leaves_on(
        tight,
        "'0 new-table '50 fill '17 locate locator-remove '17 locate roll2 table-size roll2 drop",
        "nil 49 ");
    assert_leaves_on(
        tight, "'0 new-table '50 fill drop 'nil '101 build drop '0 new-table '50 fill drop", "");
    assert_traps(tight, "'0 new-table '51 fill", TRAP_HEAP_FULL);
    assert_leaves(
        "'0 new-table '3 fill 'nil locator-newer locator-newer locator-key roll3 drop roll2 drop",
        "1 ");
    /* On a roomy heap the locators lie beyond the frontier, and their cells become unused again. */
    assert_int_equal(
        figure("", "'0 new-table '3000 fill drop '0 new-table '3000 fill", "heap.new_cells") / 100,
        60);
    /* A locator moves into the cell of a dead one, which is still on the garbage stack. */
    assert_leaves("pair '0 new-table '1 fill '0 locate locator-remove roll2 drop '1 fill "
                  "'nil '3 build drop '0 locate locator-value roll3 drop roll2 drop",
                  "0 ");
    assert_traps("", "'0 new-table dup '1 fill", TRAP_SHARED);
    assert_traps("", "'0 new-table '1 locator-key", TRAP_DANGLING);
}

static void machine_keys(void **unused) {
    (void)unused;
    Config config = config_default();
    char why[512];
    assert_true(config_assign(&config, "DCache.Size=4K", why, sizeof why));
    assert_int_equal(config.dcache_size, 4096);
    static const char *const refusals[][2] = {{"rc=lazy", "classic, deferred, anchored or copy"},
                                              {"perm.depth=3", "perm.width"},
                                              {"dcache.size=100", "power of two"},
                                              {"heap.cells=99999999999999999999", "1 to "},
                                              {"heap.cells=-1", "1 to "},
                                              {"preset=x", "conventional"},
                                              {"rc", "KEY=VALUE"}};
    for (size_t i = 0; i < sizeof refusals / sizeof refusals[0]; i++) {
        assert_false(config_assign(&config, refusals[i][0], why, sizeof why));
        assert_contains(why, refusals[i][1]);
    }
    assert_int_equal(config.dcache_size, 4096);
    assert_true(config_assign(&config, "preset=conventional", why, sizeof why));
    assert_int_equal(config.control, CONTROL_PC);
    assert_int_equal(config.allocator_release, RELEASE_EAGER);
    assert_int_equal(config.dcache_size, config_default().dcache_size);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(data_stack),
        cmocka_unit_test(permutation_unit),
        cmocka_unit_test(alu),
        cmocka_unit_test(parallel_unit),
        cmocka_unit_test(instruction_stack),
        cmocka_unit_test(control_unit),
        cmocka_unit_test(globals_and_devices),
        cmocka_unit_test(tag_unit),
        cmocka_unit_test(stale_pointers),
        cmocka_unit_test(audit_finds_wrong_counts_and_leaks),
        cmocka_unit_test(allocator),
        cmocka_unit_test(caches),
        cmocka_unit_test(a_value_is_never_an_array_too),
        cmocka_unit_test(vector_unit_and_copier),
        cmocka_unit_test(vectors_of_each_length_are_made),
        cmocka_unit_test(locator_unit),
        cmocka_unit_test(machine_keys),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
