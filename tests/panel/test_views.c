/* What the caches, the statistics, the machine and the stacks say. */
#include "tests/panel/rig.h"

#include "sim/units/caches.h"
#include "tools/debugger/core/resume.h"

static const char lists[] =
    "(defun iota (n tail) (if-zerop n (progn (kill n) tail)\n"
    "  (let* ((n m (dup n))) (iota (1- n) (cons m tail)))))\n"
    "(defun sum (l) (if-null l (progn (kill l) 0) (dlet* (((x . l) l)) (+ x (sum l)))))\n"
    "(sum (reverse (iota 150 nil)))\n";

/* A run of the same image that the panel has no part in. */
static Machine *plain_machine(const Panel *panel, const char *settings) {
    char why[200];
    Config config = config_default();
    assert_true(config_assign_all(&config, settings, why, sizeof why));
    Machine *machine = machine_create(panel->subject.image, &config, why, sizeof why);
    assert_non_null(machine);
    return machine;
}

static uint64_t plain_cycles(const Panel *panel, const char *settings) {
    Machine *machine = plain_machine(panel, settings);
    assert_int_equal(machine_run(machine, ENGINE_CLOCK, UINT64_MAX), STOP_HALTED);
    uint64_t cycles = machine->state.clock;
    machine_destroy(machine);
    return cycles;
}

static size_t key_index(const char *name) {
    size_t index = 0;
    while (strcmp(config_keys[index].name, name) != 0) {
        index++;
    }
    return index;
}

static void click_and_rest(Panel *panel, Action action, uint64_t argument) {
    click_at(panel, target_middle(panel, action, argument));
    come_to_rest(panel);
}

static void a_changed_machine_shows_its_cycles_beside_the_old(void **state) {
    (void)state;
    Panel *panel = open_program("lists.lisp", lists, NULL);
    panel_toggle_breakpoint(panel, 3);
    go_to(panel, 500, 1);
    show(panel, VIEW_MACHINE);
    uint64_t usual = plain_cycles(panel, "");
    click_and_rest(panel, ACTION_PRESET, 3);
    assert_shows(panel, machine, grouped(usual).text);
    assert_shows(panel, machine, grouped(plain_cycles(panel, "preset=tiny")).text);
    assert_shows(panel, machine, "was 16384");
    assert_shows(panel, timeline, grouped(usual).text);
    assert_int_equal(cycle_of(panel), 500);
    assert_true(panel_has_breakpoint(panel, 3));

    click_and_rest(panel, ACTION_KEEP_MACHINE, 0);
    click_and_rest(panel, ACTION_RAISE_KEY, key_index("dcache.size"));
    click_and_rest(panel, ACTION_LOWER_KEY, key_index("rc"));
    click_and_rest(panel, ACTION_TYPE_KEY, key_index("memory.latency"));
    type_keys(panel, "7\rmcontrol=pc\r");
    come_to_rest(panel);
    const char *changes = "preset=tiny dcache.size=512 rc=deferred memory.latency=7 control=pc";
    assert_int_equal(panel->comparison.before.cycles, plain_cycles(panel, "preset=tiny"));
    assert_int_equal(panel->comparison.now.cycles, plain_cycles(panel, changes));
    assert_shows(panel, machine, "fewer cycles");
    click_and_rest(panel, ACTION_RESTORE_MACHINE, 0);
    assert_int_equal(panel_status(panel).config->dcache_size, 256);
    panel_destroy(panel);
}

static void a_setting_that_is_refused_changes_nothing(void **state) {
    (void)state;
    Panel *panel = open_program("lists.lisp", lists, NULL);
    Config usual = config_default();
    type_keys(panel, "mrc=copy dcache.size=100\r");
    assert_shows(panel, narration, "power of two");
    press_key(panel, SDLK_u, KMOD_LCTRL);
    type_keys(panel, "cores=2\r");
    assert_shows(panel, narration, "core");
    assert_memory_equal(panel_status(panel).config, &usual, sizeof usual);
    assert_memory_equal(&panel_machine(panel)->config, &usual, sizeof usual);
    panel_destroy(panel);
}

static void comparing_an_endless_run_freezes_nothing(void **state) {
    (void)state;
    Panel *panel = open_program("spin.s", "spin: [1+ spin]\nmain: ['0 spin]\n", NULL);
    type_keys(panel, "mcontrol=pc\r");
    assert_true(panel_frame(panel, 0).working);
    assert_shows(panel, machine, "so far");
    type_keys(panel, "v");
    assert_false(panel_frame(panel, 0).working);
    panel_destroy(panel);
}

/* Runs to a cycle, and counts the cells that were reached without a miss. */
static uint64_t count_hits(Machine *machine, uint64_t cycle, uint64_t *reached) {
    while (machine->state.clock < cycle) {
        *reached += machine_tick(machine) != 0;
    }
    const Counters *counters = &machine->state.counters;
    return *reached - counters->dcache_misses - counters->dcache_fresh_lines;
}

static void expect_latest_lines_held(const Panel *panel) {
    const Machine *machine = panel_machine(panel);
    const CacheLog *log = &panel->cache_log;
    assert_true(log->code.count + log->data.count > 0);
    assert_true(log->code.count == 0 || icache_holds(machine, log->code.latest[0].line));
    assert_true(log->data.count == 0 || dcache_holds(machine, log->data.latest[0].cell));
}

static void the_caches_count_every_access_once(void **state) {
    (void)state;
    static const char *const machines[] = {
        "preset=tiny", "preset=tiny control=pc dcache.ways=2 icache.ways=2 dcache.write_buffer=0",
        "preset=ideal dcache.size=0"};
    for (size_t i = 0; i < sizeof machines / sizeof machines[0]; i++) {
        Panel *panel = open_program("lists.lisp", lists, machines[i]);
        Machine *plain = plain_machine(panel, machines[i]);
        uint64_t end = debugger_furthest_cycle(panel->player.debugger);
        uint64_t reached = 0;
        show(panel, VIEW_CACHES);
        assert_true(end > 2 * 4096);
        for (uint64_t cycle = end % 997 + 997; cycle <= end; cycle += 997) {
            uint64_t hits = count_hits(plain, cycle, &reached);
            if (plain->state.sequencer.stall != STALL_DCACHE) {
                go_to(panel, cycle, 1);
                assert_int_equal(panel->cache_log.hits, hits);
                assert_shows(panel, caches, grouped(hits).text);
                expect_latest_lines_held(panel);
            }
        }
        assert_shows(panel, caches, grouped(plain->state.counters.icache_misses).text);
        machine_destroy(plain);
        panel_destroy(panel);
    }
}

static void a_miss_that_replaces_a_dirty_line_fills_the_write_buffer(void **state) {
    (void)state;
    Panel *panel = open_program("lists.lisp", lists, "preset=tiny");
    Machine *plain = plain_machine(panel, "preset=tiny");
    while (plain->state.counters.dcache_writebacks == 0) {
        machine_tick(plain);
    }
    show(panel, VIEW_CACHES);
    go_to(panel, plain->state.clock - 1, 1);
    assert_hides(panel, caches, "a dirty line");
    go_to(panel, plain->state.clock, 1);
    assert_shows(panel, caches, "a dirty line: 27 more clocks");
    assert_shows(panel, caches, "1 written back");
    assert_int_equal(panel->cache_log.data.latest[0].cycle, plain->state.clock);
    assert_true(panel->cache_log.data.latest[0].evicted_dirty);
    machine_destroy(plain);
    panel_destroy(panel);
}

static void hits_are_counted_from_where_the_counters_were(void **state) {
    (void)state;
    char why[200];
    Panel *panel = open_program("lists.lisp", lists, NULL);
    go_to(panel, 2000, 1);
    assert_true(debugger_save(panel->player.debugger, "lists.snapshot", why, sizeof why));
    panel_destroy(panel);
    panel = open_file("lists.snapshot", NULL);
    press_key(panel, SDLK_END, 0);
    show(panel, VIEW_CACHES);
    assert_false(panel->cache_log.has_hits);
    assert_true(panel->cache_log.data.count > 0);
    type_keys(panel, "mrc=copy\r");
    assert_shows(panel, narration, "cannot be changed");
    panel_destroy(panel);

    panel = open_program("region.s", "main: ['1 'nil cons '2 cons '1 '3 port! carcdr]", NULL);
    press_key(panel, SDLK_END, 0);
    show(panel, VIEW_CACHES);
    assert_int_equal(panel->cache_log.hits, 1);
    panel_destroy(panel);
}

static void the_statistics_give_the_cpi(void **state) {
    (void)state;
    Panel *panel = open_program("roll.s", "main: ['a 'b 'c roll3 drop]", NULL);
    press_key(panel, SDLK_END, 0);
    show(panel, VIEW_STATISTICS);
    assert_int_equal(cycle_of(panel), 56);
    assert_shows(panel, statistics, "9.33"); /* six instructions, with the call of main */
    assert_shows(panel, statistics, "89.3%");
    assert_shows(panel, toolbar, "6 instructions,  CPI 9.33");
    panel_destroy(panel);
}

static void expect_wait(Panel *panel, const uint64_t *counter, uint64_t further, const char *text) {
    while (*counter == 0) {
        debugger_goto(panel->player.debugger, cycle_of(panel) + 1);
    }
    go_to(panel, cycle_of(panel) + further, 1);
    assert_contains(panel->narration, text);
}

static void a_stall_says_spill_or_fill_and_counts_clocks(void **state) {
    (void)state;
    static const char deep[] = "sum: [zerop2 [] [dup 1- sum +] ifelse]\nmain: ['40 sum]\n";
    Panel *panel = open_program("deep.s", deep, "dstack.capacity=8 memory.latency=500");
    const Counters *counters = &panel_machine(panel)->state.counters;
    expect_wait(panel, &counters->dstack_spills, 400, "spills 4 words to memory (102 more clocks)");
    expect_wait(panel, &counters->dstack_fills, 501,
                "fills with 4 words from memory (1 more clock)");
    panel_destroy(panel);
    panel = open_program("deep.s", deep, "istack.capacity=8 control=pc");
    counters = &panel_machine(panel)->state.counters;
    expect_wait(panel, &counters->istack_spills, 0, "the return stack spills 4 words");
    expect_wait(panel, &counters->istack_fills, 0, "the return stack fills with 4 words");
    panel_destroy(panel);
}

static void a_tile_has_one_name_and_the_debuggers_number(void **state) {
    (void)state;
    Panel *panel = open_program("lists.lisp", lists, NULL);
    do {
        assert_true(cycle_of(panel) < 400);
        press_key(panel, SDLK_DOWN, 0);
    } while (!strchr(panel->player.trail.data.tiles[1].names, ','));
    come_to_rest(panel);
    assert_string_equal(panel->player.trail.data.tiles[1].names, "n, m");
    assert_hides(panel, stack, "n m");
    Point number = label_middle(panel, panel->layout.stack, "$1");
    move_mouse(panel, (Point){number.x - 40, number.y});
    assert_contains(panel->screen.hint, "n, m = 150");
    assert_true(label_middle(panel, panel->layout.stack, "$0").y < number.y);
    panel_destroy(panel);
}

static void expect_no_instruction_stack(const char *text) {
    static const char *const phrases[] = {"nstruction stack", "no program counter", "shift",
                                          " ring"};
    for (size_t i = 0; i < sizeof phrases / sizeof phrases[0]; i++) {
        if (strstr(text, phrases[i])) {
            fail_msg("with control=pc, the panel says `%s`", text);
        }
    }
}

static void expect_nothing_against_the_counter(const Panel *panel) {
    for (size_t i = 0; i < panel->screen.label_count; i++) {
        expect_no_instruction_stack(panel->screen.labels[i].text);
    }
}

static void with_a_program_counter_no_text_says_otherwise(void **state) {
    (void)state;
    Panel *panel = open_program("sum.s", "sum: [zerop2 [] [dup 1- sum +] ifelse]\nmain: ['2 sum]\n",
                                "control=pc");
    for (; machine_is_running(panel_machine(panel)); press_key(panel, SDLK_RIGHT, 0)) {
        char address[16];
        snprintf(address, sizeof address, "%u", machine_address(panel_machine(panel)));
        if (machine_at_boundary(panel_machine(panel)) && *address != '0') {
            assert_shows(panel, instructions, address);
        }
        expect_nothing_against_the_counter(panel);
    }
    expect_nothing_against_the_counter(panel);
    for (int view = 0; view < 2; view++) {
        show(panel, view == 0 ? VIEW_STACKS : VIEW_STATISTICS);
        for (size_t i = 0; i < panel->screen.label_count; i++) {
            panel->screen.pointer = box_middle(panel->screen.labels[i].box);
            panel_draw(panel);
            expect_no_instruction_stack(panel->screen.hint);
        }
    }
    type_keys(panel, "?");
    expect_nothing_against_the_counter(panel);
    panel_destroy(panel);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_changed_machine_shows_its_cycles_beside_the_old),
        cmocka_unit_test(a_setting_that_is_refused_changes_nothing),
        cmocka_unit_test(comparing_an_endless_run_freezes_nothing),
        cmocka_unit_test(the_caches_count_every_access_once),
        cmocka_unit_test(a_miss_that_replaces_a_dirty_line_fills_the_write_buffer),
        cmocka_unit_test(hits_are_counted_from_where_the_counters_were),
        cmocka_unit_test(the_statistics_give_the_cpi),
        cmocka_unit_test(a_stall_says_spill_or_fill_and_counts_clocks),
        cmocka_unit_test(a_tile_has_one_name_and_the_debuggers_number),
        cmocka_unit_test(with_a_program_counter_no_text_says_otherwise),
    };
    return cmocka_run_group_tests(tests, rig_start, rig_stop);
}
