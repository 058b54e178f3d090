/* Several cores: the port's turns, coherence, and what `rondo run` and `rondo sweep` show. */
#include "sim/cluster.h"
#include "tests/support/support.h"
#include "tools/load/load.h"

#include <string.h>

enum { WHY_SIZE = 256 };

typedef struct {
    Image image;
    Cluster *cluster;
} Trial;

static void begin(Trial *trial, const char *assembly, uint32_t cores, const char *setting) {
    char why[WHY_SIZE];
    LoadInput input = {.path = "test.s", .text = assembly};
    Config config = config_default();
    config.cores = cores;
    assert_true(config_assign(&config, setting, why, sizeof why));
    assert_true(load_program(&(LoadRequest){.inputs = &input, .input_count = 1}, &trial->image,
                             stderr, NULL));
    trial->cluster = cluster_create(&trial->image, &config, why, sizeof why);
    assert_non_null(trial->cluster);
}

static void end(Trial *trial) {
    cluster_destroy(trial->cluster);
    image_free(&trial->image);
}

static const Counters *counters(const Trial *trial, uint32_t core) {
    return machine_counters(cluster_core(trial->cluster, core));
}

/* Each core reads its boot block in 22 clocks and its line of code in 27, and then calls `main`. */
static void the_cores_take_turns_at_the_port(void **state) {
    (void)state;
    Trial trial;
    begin(&trial, "main: []", 3, "rc=anchored");
    cluster_run(trial.cluster, UINT64_MAX);
    for (uint32_t core = 0; core < 3; core++) {
        assert_int_equal(counters_cycles(counters(&trial, core)), 3 * 22 + (core + 1) * 27 + 1);
    }
    assert_int_equal(trial.cluster->clock, 148);
    assert_int_equal(counters_cycles(cluster_counters(trial.cluster)), 148);
    assert_int_equal(cluster_counters(trial.cluster)->memory_transactions, 6);
    end(&trial);
}

/* Both cores read the line of cells 2 and 3. Core 1 then waits, and only core 0 goes on to write.
 */
static const char one_writer[] = ".global list '(1 2 3 4)\n"
                                 "idle: [zerop2 [drop] [1- idle] ifelse]\n"
                                 "main: [constant list cdr dup car drop '200 idle '4 port@ '0 eq "
                                 "[normalize] [] ifelse '200 idle]";

static void a_write_takes_the_line_and_holds_the_port(void **state) {
    (void)state;
    uint64_t cycles[2];
    for (size_t costly = 0; costly < 2; costly++) {
        Trial trial;
        begin(&trial, one_writer, 2, costly ? "coherence.clocks=10" : "coherence.clocks=3");
        cluster_run(trial.cluster, UINT64_MAX);
        assert_int_equal(counters(&trial, 0)->coherence_invalidations, 1);
        assert_int_equal(counters(&trial, 1)->coherence_invalidations, 0);
        cycles[costly] = counters_cycles(counters(&trial, 0));
        end(&trial);
    }
    assert_int_equal(cycles[1] - cycles[0], 7);
}

static const char walker[] = "walk: [atom2 [drop] [cdr walk] ifelse]\n"
                             "again: [zerop2 [drop] ['(1 2 3 4 5 6 7 8) walk 1- again] ifelse]\n"
                             "main: ['50 again]";

static uint64_t invalidations(const char *assembly, const char *setting) {
    Trial trial;
    begin(&trial, assembly, 4, setting);
    cluster_run(trial.cluster, UINT64_MAX);
    uint64_t count = cluster_counters(trial.cluster)->coherence_invalidations;
    end(&trial);
    return count;
}

static void only_the_counts_of_constants_disturb_another_core(void **state) {
    (void)state;
    assert_int_equal(invalidations(walker, "rc=anchored"), 0);
    assert_int_equal(invalidations(walker, "rc=copy"), 0);
    assert_in_range(invalidations(walker, "rc=classic"), 50, 4 * 50 * 8 * 2);
    assert_int_equal(invalidations(".global own '(1 2 3 4 5 6)\n"
                                   "main: ['0 swap-global own cdr cdr cdr '1 '2 cons dup]",
                                   "rc=classic"),
                     0);
}

static void a_run_is_the_same_however_it_is_divided(void **state) {
    (void)state;
    Trial whole;
    Trial stepped;
    begin(&whole, walker, 5, "rc=classic");
    begin(&stepped, walker, 5, "rc=classic");
    cluster_run(whole.cluster, UINT64_MAX);
    for (uint64_t clock = 1; clock <= whole.cluster->clock; clock++) {
        cluster_run(stepped.cluster, clock);
        assert_int_equal(stepped.cluster->clock, clock);
    }
    for (uint32_t core = 0; core < 5; core++) {
        assert_int_equal(cluster_core(stepped.cluster, core)->state.status, MACHINE_HALTED);
        assert_memory_equal(counters(&whole, core), counters(&stepped, core), sizeof(Counters));
    }
    end(&whole);
    end(&stepped);
}

static void each_core_prints_in_its_turn(void **state) {
    (void)state;
    assert_outcome(SHELL("echo 12 | \"$0\" run --set cores=3 --check -e "
                         "'(princ (read-integer)) (values (core-number) (core-count))'"),
                   0, "12\n0\n3\n12\n1\n3\n12\n2\n3\n", "");
    assert_outcome(RONDO("run", "-e", "(list (core-number) (core-count))"), 0, "(0 1)\n", "");
    assert_outcome(RONDO("run", "--set", "cores=3", "-e", "(/ 1 (- (core-number) 1))"), 3, "",
                   "in core 1 of");
    assert_outcome(RONDO("run", "--set", "cores=2", "--max-cycles", "40", "-e", "1"), 4, "",
                   "cycle 40");
    assert_outcome(RONDO("run", "--set", "cores=4", "--set", "heap.cells=8", "-e",
                         "(list (cycles) 2 (cycles))"),
                   3, "", "heap full");
}

static void the_statistics_give_each_core_and_the_whole(void **state) {
    (void)state;
    write_file("empty.s", "main: []");
    assert_outcome(SHELL("\"$0\" run empty.s --set cores=2 --stats-json - | tr -d ' ,' | "
                         "grep -E '^\"(cycles|total_instructions)\"' | cut -d : -f 2 | xargs"),
                   0, "99 2 72 1 99 1\n", "");
    assert_outcome(RONDO("run", "empty.s", "--set", "cores=2", "--stats"), 0, "",
                   "core 1      cycles 99,");
    Outcome sweep = RONDO("sweep", "empty.s", "--vary", "cores=1,2", "--csv", "-");
    assert_contains(sweep.out, ",51,1,");
    assert_contains(sweep.out, ",99,1,");
    assert_outcome(sweep, 0, NULL, NULL);
}

static void what_shows_one_core_says_so(void **state) {
    (void)state;
    static const char *const commands[][3] = {
        {"debug", "--batch", "-O0"}, {"panel", "--screenshot", "x.png"}, {"run", "--snapshot", "x"},
        {"run", "--profile", "x"},   {"run", "--folded", "x"},           {"run", "--vcd", "x"},
        {"run", "--trace", "x"},     {"run", "--engine", "rtl"}};
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        assert_outcome(
            RONDO(commands[i][0], "-e", "1", "--set", "cores=2", commands[i][1], commands[i][2]), 1,
            "", "only one core");
        assert_false(file_exists("x"));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_cores_take_turns_at_the_port),
        cmocka_unit_test(a_write_takes_the_line_and_holds_the_port),
        cmocka_unit_test(only_the_counts_of_constants_disturb_another_core),
        cmocka_unit_test(a_run_is_the_same_however_it_is_divided),
        cmocka_unit_test(each_core_prints_in_its_turn),
        cmocka_unit_test(the_statistics_give_each_core_and_the_whole),
        cmocka_unit_test(what_shows_one_core_says_so),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
