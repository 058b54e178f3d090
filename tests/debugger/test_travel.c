/* Any path to a cycle gives the state that a straight run has there. */
#include "tests/debugger/subject.h"
#include "tools/debugger/core/explain.h"
#include "tools/inspect/frames.h"

enum { RUN_LIMIT = 300000 };

/* All that a front end would ask must be safe in any state. */
static void look_at(const Machine *machine) {
    char text[EXPLANATION_SIZE];
    StackSlot slots[40];
    explain_clock(machine, text);
    assert_true(strlen(text) > 10 && text[strlen(text) - 1] == '.');
    size_t count = stack_slots(machine, slots, 40);
    for (size_t i = 0; i < count; i++) {
        assert_int_equal(slots[i].value, machine->dstack[machine->state.dstack.depth - 1 - i]);
    }
    Frame frame;
    uint32_t top = machine->state.istack.depth;
    for (bool more = frame_innermost(machine, &frame); more; more = frame_outer(machine, &frame)) {
        assert_int_equal(frame.istack_top, top);
        top = frame.istack_base;
    }
    assert_true(top == 0 || machine->origins[0] == 0);
}

static void wander(Subject *subject, uint64_t *seed, uint32_t end) {
    Debugger *debugger = subject->debugger;
    if (random_below(seed, 4) == 0) {
        debugger_start_goto(debugger, random_below(seed, end + 2));
    } else {
        debugger_start(debugger, (Motion)random_below(seed, MOTION_CONTINUE + 1),
                       (Direction)random_below(seed, 2), 1 + random_below(seed, 3));
    }
    uint32_t slice = 1U << random_below(seed, 18);
    for (uint32_t slices = random_below(seed, 40); !debugger_advance(debugger, slice); slices--) {
        if (slices == 0) {
            debugger_interrupt(debugger);
        }
    }
}

static void any_path_gives_the_straight_state(void **state) {
    (void)state;
    for (uint64_t number = 1; number <= test_cases(16); number++) {
        uint64_t seed = number;
        Subject subject;
        subject_open_random(&subject, &seed);
        uint32_t end = (uint32_t)subject_straight(&subject, RUN_LIMIT)->state.clock;
        if (number % 2 == 0) {
            subject_break(&subject, (BreakTarget){.kind = WATCH_COUNTER, .name = "dcache.misses"},
                          NULL);
            subject_break(&subject, (BreakTarget){.kind = BREAK_CYCLE, .number = end / 2}, NULL);
        }
        debugger_set_engine(subject.debugger, number % 5 == 0 ? ENGINE_CLOCK : ENGINE_FAST);
        for (int move = 0; move < 30; move++) {
            wander(&subject, &seed, end);
            assert_as_if_straight(&subject);
            look_at(debugger_machine(subject.debugger));
        }
        subject_close(&subject);
    }
}

/* Again and again: builds a list on the way down a deep recursion, turns the stack's deepest word
 * to the top and back, and sums the list on the way up under an anchor with many results. */
static const char deep_program[] =
    "build: [zerop2 [drop 'nil] [dup 1- build cons] ifelse]\n"
    "push: [zerop2 [drop] [dup 1- push] ifelse]\n"
    "pop: [zerop2 [drop] [roll2 drop 1- pop] ifelse]\n"
    "spill: [null2 [drop] [carcdr dup roll3 drop spill] ifelse]\n"
    "round: [dup push dup '30000 + build dup [spill] anchor-1\n"
    "        depth 1- roll-by depth '9 - pop]\n"
    "rounds: [zerop2 [drop] [dup set-global left '5000 + round global left 1- rounds] ifelse]\n"
    ".global left\n"
    "main: ['6 rounds]\n";

static void deep_stacks_and_a_thinned_history(void **state) {
    (void)state;
    static const char *const machines[] = {"", "control=pc dcache.size=0"};
    for (uint64_t seed = 0, i = 0; i < 2; i++) {
        Subject subject;
        subject_open(&subject, "deep.s", deep_program, machines[i], "");
        debugger_limit_history(subject.debugger, i == 0 ? 64 << 20 : 1 << 20);
        assert_int_equal(debugger_goto(subject.debugger, UINT64_MAX), EVENT_HALTED);
        uint32_t end = (uint32_t)debugger_cycle(subject.debugger);
        assert_true(end > 12000000);
        assert_true(debugger_end_is_known(subject.debugger));
        for (uint32_t cycle = 0; cycle < end; cycle += random_below(&seed, end / 5)) {
            debugger_goto(subject.debugger, random_below(&seed, end));
            debugger_goto(subject.debugger, cycle + random_below(&seed, 600000));
            debugger_goto(subject.debugger, cycle);
            assert_as_if_straight(&subject);
        }
        HistoryUse use = debugger_history(subject.debugger);
        assert_in_range(use.bytes, 1, use.limit + (6 << 20));
        assert_true(i == 0 ? use.checkpoints > 12 : use.checkpoints < 12);
        subject_close(&subject);
    }
}

static void checkpoints_share_what_has_not_changed(void **state) {
    (void)state;
    Subject subject;
    subject_open(&subject, "idle.s",
                 "spin: [zerop2 [drop] [1- spin] ifelse]\n"
                 "main: ['300000 '0 make-vector '10000000 spin]",
                 "", "");
    debugger_goto(subject.debugger, UINT64_MAX);
    HistoryUse use = debugger_history(subject.debugger);
    size_t heap = debugger_machine(subject.debugger)->state.allocator.frontier * sizeof(Cell);
    assert_true(use.checkpoints >= 10);
    assert_in_range(use.bytes, heap, heap + heap / 4);
    subject_close(&subject);
}

static void input_is_awaited_and_then_replayed(void **state) {
    (void)state;
    Subject subject;
    subject_open(&subject, "busy.lisp", busy_program, "", NULL);
    Debugger *debugger = subject.debugger;
    subject.input = busy_input;
    debugger_start(debugger, MOTION_CONTINUE, FORWARD, 1);
    for (const char *next = busy_input; *next; next++) {
        while (!debugger_advance(debugger, DEBUGGER_SLICE)) {
        }
        assert_int_equal(debugger_event(debugger)->kind, EVENT_INPUT);
        assert_as_if_straight(&subject);
        assert_int_equal(subject.read, next - busy_input);
        assert_true(debugger_give_input(debugger, next, 1));
    }
    assert_int_equal(debugger_move(debugger, MOTION_CONTINUE, FORWARD, 1), EVENT_HALTED);
    assert_int_equal(debugger_move(debugger, MOTION_CONTINUE, BACKWARD, 1), EVENT_BEGINNING);
    assert_int_equal(debugger_transcript(debugger).size, 0);
    assert_int_equal(debugger_goto(debugger, UINT64_MAX), EVENT_HALTED);
    assert_as_if_straight(&subject);
    assert_string_equal(subject.printed.bytes, "78\n1380000000000000000000");
    debugger_end_input(debugger);
    assert_false(debugger_give_input(debugger, "x", 1));
    subject_close(&subject);
}

static void a_long_output_keeps_its_end(void **state) {
    (void)state;
    Subject subject;
    subject_open(&subject, "loud.s",
                 "shout: [zerop2 [drop] [dup '0 port! 1- shout] ifelse] main: ['17000000 shout]",
                 "memory.latency=0", "");
    debugger_goto(subject.debugger, UINT64_MAX);
    assert_int_equal(debugger_transcript(subject.debugger).dropped, 8 << 20);
    assert_as_if_straight(&subject);
    debugger_goto(subject.debugger, 1000);
    assert_int_equal(debugger_transcript(subject.debugger).size, 0);
    subject_close(&subject);
}

static void the_timeline_agrees_with_the_counters(void **state) {
    (void)state;
    Subject subject;
    subject_open(&subject, "deep.s", deep_program, "", "");
    static const uint64_t ends[] = {4000, 1000001};
    for (size_t i = 0; i < 2; i++) {
        debugger_goto(subject.debugger, ends[i]);
        uint64_t stride = debugger_stall_resolution(subject.debugger);
        assert_int_equal(stride, i == 0 ? 1 : 256);
        Counters before = subject_straight(&subject, 77 * stride)->state.counters;
        const Counters *after = &subject_straight(&subject, ends[i])->state.counters;
        uint64_t totals[STALL_COUNT + 1];
        debugger_stalls(subject.debugger, 77 * stride, ends[i], totals);
        for (int stall = 0; stall < STALL_COUNT; stall++) {
            assert_int_equal(totals[stall], after->stalls[stall] - before.stalls[stall]);
        }
        assert_int_equal(totals[STALL_NONE],
                         counters_instructions(after) - counters_instructions(&before));
    }
    subject_close(&subject);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_path_gives_the_straight_state),
        cmocka_unit_test(deep_stacks_and_a_thinned_history),
        cmocka_unit_test(checkpoints_share_what_has_not_changed),
        cmocka_unit_test(input_is_awaited_and_then_replayed),
        cmocka_unit_test(a_long_output_keeps_its_end),
        cmocka_unit_test(the_timeline_agrees_with_the_counters),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
