/* Steps, breakpoints and watchpoints stop where a look at every single clock says they should. */
#include "tests/debugger/subject.h"
#include "tools/debugger/core/landmarks.h"
#include "tools/inspect/frames.h"

#include <inttypes.h>
#include <stdlib.h>

enum { RUN_LIMIT = 30000 };

typedef struct {
    bool boundary;
    bool checking;
    Frame frame;
    uint64_t allocations;
    uint64_t count; /* of the watched cell; 0 if it is not alive */
} Moment;

typedef struct {
    Subject subject;
    Moment moments[RUN_LIMIT + 1];
    Landmark *landmarks;
    uint32_t cell;
    uint32_t end;
} Record;

static Record *record_run(uint64_t *seed) {
    Record *record = calloc(1, sizeof *record);
    subject_open_random(&record->subject, seed);
    debugger_forgo_timeline(record->subject.debugger);
    record->landmarks = landmarks_find(&record->subject.image);
    record->cell = record->subject.image.cell_count;
    for (;; record->end++) {
        const Machine *machine = subject_straight(&record->subject, record->end);
        const Cell *cell = &machine->cells[record->cell];
        Moment *moment = &record->moments[record->end];
        moment->boundary = machine_at_boundary(machine) && frame_innermost(machine, &moment->frame);
        moment->checking = frame_is_checking(machine);
        moment->allocations = machine_counters(machine)->heap_allocations;
        moment->count =
            cell_kind(cell) > CELL_FREE && !(cell->info & CELL_DEAD) ? 1ULL + cell->count : 0;
        if (machine->state.status != MACHINE_RUNNING || record->end == RUN_LIMIT) {
            return record;
        }
    }
}

static void record_free(Record *record) {
    subject_close(&record->subject);
    free(record->landmarks);
    free(record);
}

static bool ends_step(const Record *record, Motion motion, Direction direction, const Moment *from,
                      const Moment *to) {
    const Landmark *start = &record->landmarks[from->frame.address];
    const Landmark *here = &record->landmarks[to->frame.address];
    bool own = here->entry == start->entry && to->frame.istack_base == from->frame.istack_base;
    bool left = direction == FORWARD
                    ? to->frame.istack_top <= from->frame.istack_base && !to->checking
                    : to->frame.istack_base < from->frame.istack_base;
    bool at_entry = !from->checking && from->frame.address == start->entry;
    if (motion == MOTION_INSTRUCTION ||
        (direction == BACKWARD && at_entry && (motion == MOTION_OVER || motion == MOTION_NEXT))) {
        return true;
    }
    if (motion == MOTION_LINE) {
        return here->begins_line && !to->checking;
    }
    if (motion == MOTION_OVER) {
        return left || (own && !to->checking);
    }
    return left || (own && !to->checking &&
                    (motion == MOTION_NEXT ? here->begins_line && here->nesting <= start->nesting
                                           : here->nesting < start->nesting));
}

static void check_step(Record *record, uint32_t from, Motion motion, Direction direction) {
    uint32_t to = from;
    do {
        to += direction == FORWARD ? 1 : UINT32_MAX;
    } while (to > 0 && to < record->end &&
             !(record->moments[to].boundary &&
               ends_step(record, motion, direction, &record->moments[from], &record->moments[to])));
    bool goes_on = motion == MOTION_NEXT && direction == FORWARD && to < record->end &&
                   !flow_is_own_source(&record->subject.image, record->moments[to].frame.address);
    if (to == RUN_LIMIT || goes_on) {
        return;
    }
    debugger_goto(record->subject.debugger, from);
    debugger_move(record->subject.debugger, motion, direction, 1);
    if (debugger_cycle(record->subject.debugger) != to) {
        fail_msg("motion %d, direction %d, from %u: came to %" PRIu64 ", not %u", motion, direction,
                 from, debugger_cycle(record->subject.debugger), to);
    }
}

static void steps_end_where_they_should(void **state) {
    (void)state;
    unsigned checked = 0;
    for (uint64_t number = 1; number <= test_cases(24); number++) {
        uint64_t seed = number;
        Record *record = record_run(&seed);
        for (int trial = 0; trial < 300; trial++) {
            uint32_t from = random_below(&seed, record->end);
            if (record->moments[from].boundary) {
                check_step(record, from, MOTION_INSTRUCTION + random_below(&seed, 5),
                           (Direction)random_below(&seed, 2));
                checked++;
            }
        }
        record_free(record);
    }
    assert_true(checked > 500 * test_cases(24) / 24);
}

static bool is_hit(const Record *record, const Breakpoint *breakpoint, uint32_t cycle) {
    const Moment *moment = &record->moments[cycle];
    if (breakpoint->kind == WATCH_CELL) {
        return moment->count != moment[-1].count;
    }
    if (breakpoint->kind == WATCH_COUNTER) {
        return moment->allocations != moment[-1].allocations;
    }
    return moment->boundary && !moment->checking && moment->frame.address == *breakpoint->addresses;
}

/* Every hit on the way out, and the same on the way back. Returns how many there are. */
static unsigned check_hits(Record *record, BreakTarget target) {
    Debugger *debugger = record->subject.debugger;
    Breakpoint *breakpoint = subject_break(&record->subject, target, NULL);
    unsigned hits = 0;
    debugger_goto(debugger, 0);
    for (uint32_t cycle = 1; cycle < record->end; cycle++) {
        if (is_hit(record, breakpoint, cycle)) {
            assert_int_equal(debugger_move(debugger, MOTION_CONTINUE, FORWARD, 1),
                             EVENT_BREAKPOINT);
            assert_int_equal(debugger_cycle(debugger), cycle);
            hits++;
        }
    }
    debugger_goto(debugger, record->end);
    for (uint32_t cycle = record->end - 1; cycle > 0; cycle--) {
        if (is_hit(record, breakpoint, cycle)) {
            assert_int_equal(debugger_move(debugger, MOTION_CONTINUE, BACKWARD, 1),
                             EVENT_BREAKPOINT);
            assert_int_equal(debugger_cycle(debugger), cycle);
        }
    }
    assert_int_equal(debugger_move(debugger, MOTION_CONTINUE, BACKWARD, 1), EVENT_BEGINNING);
    assert_int_equal(breakpoint->hits, 2 * hits);
    breakpoint_delete(debugger, breakpoint);
    return hits;
}

static void breakpoints_and_watchpoints_miss_nothing(void **state) {
    (void)state;
    unsigned hits[3] = {0};
    for (uint64_t number = 1; number <= test_cases(12); number++) {
        uint64_t seed = number;
        Record *record = record_run(&seed);
        const Moment *moment = &record->moments[random_below(&seed, record->end)];
        while (moment > record->moments && !moment->boundary) {
            moment--;
        }
        if (moment->boundary &&
            code_opcode(record->subject.image.code[moment->frame.address]) > OP_SKIP) {
            hits[0] +=
                check_hits(record, (BreakTarget){BREAK_ADDRESS, .number = moment->frame.address});
        }
        hits[1] += check_hits(record, (BreakTarget){WATCH_CELL, .number = record->cell});
        hits[2] += check_hits(record, (BreakTarget){WATCH_COUNTER, .name = "heap.allocations"});
        record_free(record);
    }
    assert_true(hits[0] > 10 && hits[1] > 10 && hits[2] > 10);
}

static const char counting_program[] = "count: [zerop2 [drop] [1- count] ifelse]\n"
                                       "main: ['3000000 count '1 '2 cons '3000000 count]";

static void distant_stops_are_found_both_ways(void **state) {
    (void)state;
    Subject subject;
    subject_open(&subject, "count.s", counting_program, "", "");
    Debugger *debugger = subject.debugger;
    subject_break(&subject, (BreakTarget){WATCH_COUNTER, .name = "heap.allocations"}, NULL);
    assert_int_equal(debugger_move(debugger, MOTION_CONTINUE, FORWARD, 1), EVENT_BREAKPOINT);
    assert_string_equal(debugger_event(debugger)->text, "heap.allocations went from 0 to 1");
    uint64_t cycle = debugger_cycle(debugger);
    assert_int_equal(subject_straight(&subject, cycle - 1)->state.counters.heap_allocations, 0);
    assert_int_equal(subject_straight(&subject, cycle)->state.counters.heap_allocations, 1);
    assert_int_equal(debugger_move(debugger, MOTION_CONTINUE, FORWARD, 1), EVENT_HALTED);
    assert_int_equal(debugger_move(debugger, MOTION_CONTINUE, BACKWARD, 1), EVENT_BREAKPOINT);
    assert_int_equal(debugger_cycle(debugger), cycle);
    subject_close(&subject);
}

/* Each count rises and falls again within a few clocks, in code that has long been translated. */
static const char flickering_program[] =
    "count: [zerop2 [drop] [1- count] ifelse]\n"
    "flicker: [zerop2 [drop] [1- '70000 count roll2 dup drop roll2 flicker] ifelse]\n"
    "main: ['1 '2 cons '3 '4 cons '5 '6 cons '2 flicker roll3 '2 flicker '9 count]";

static void a_change_that_is_undone_at_once_is_seen(void **state) {
    (void)state;
    static const char *const changes[] = {"from 1 to 2", "from 2 to 1"};
    Subject subject;
    subject_open(&subject, "flicker.s", flickering_program, "", "");
    Debugger *debugger = subject.debugger;
    debugger_goto(debugger, 1000);
    const uint32_t cells[] = {subject.image.cell_count + 2, subject.image.cell_count};
    for (size_t i = 0; i < 2; i++) {
        subject_break(&subject, (BreakTarget){WATCH_CELL, .number = cells[i]}, NULL);
    }
    uint64_t cycles[8];
    for (uint32_t hit = 0; hit < 8; hit++) {
        assert_int_equal(debugger_move(debugger, MOTION_CONTINUE, FORWARD, 1), EVENT_BREAKPOINT);
        assert_non_null(strstr(debugger_event(debugger)->text, changes[hit % 2]));
        cycles[hit] = debugger_cycle(debugger);
        uint32_t cell = cells[hit / 4];
        assert_int_equal(subject_straight(&subject, cycles[hit] - 1)->cells[cell].count,
                         1 + hit % 2);
        assert_int_equal(subject_straight(&subject, cycles[hit])->cells[cell].count, 2 - hit % 2);
    }
    assert_int_equal(debugger_move(debugger, MOTION_CONTINUE, FORWARD, 1), EVENT_HALTED);
    for (uint32_t hit = 8; hit-- > 0;) {
        assert_int_equal(debugger_move(debugger, MOTION_CONTINUE, BACKWARD, 1), EVENT_BREAKPOINT);
        assert_int_equal(debugger_cycle(debugger), cycles[hit]);
    }
    subject_close(&subject);
}

static int64_t top_integer(const Subject *subject) {
    const Machine *machine = debugger_machine(subject->debugger);
    return word_integer(machine->dstack[machine->state.dstack.depth - 1]);
}

static void conditions_and_ignore_counts_work_both_ways(void **state) {
    (void)state;
    Subject subject;
    subject_open(&subject, "count.s", counting_program, "", "");
    Breakpoint *breakpoint =
        subject_break(&subject, (BreakTarget){BREAK_FUNCTION, .name = "COUNT"}, "$0 % 100 == 7");
    breakpoint->ignore = 5;
    debugger_move(subject.debugger, MOTION_CONTINUE, FORWARD, 1);
    assert_int_equal(top_integer(&subject), 2999407);
    assert_int_equal(breakpoint->hits, 6);
    breakpoint->ignore = 2;
    debugger_move(subject.debugger, MOTION_CONTINUE, BACKWARD, 1);
    assert_int_equal(top_integer(&subject), 2999707);
    breakpoint_enable(subject.debugger, breakpoint, false);
    assert_int_equal(debugger_move(subject.debugger, MOTION_CLOCK, FORWARD, 1000), EVENT_ARRIVED);
    breakpoint_enable(subject.debugger, breakpoint, true);
    breakpoint->temporary = true;
    assert_int_equal(debugger_move(subject.debugger, MOTION_CLOCK, BACKWARD, 1000),
                     EVENT_BREAKPOINT);
    assert_true(debugger_event(subject.debugger)->temporary);
    assert_null(breakpoint_after(subject.debugger, NULL));
    subject_close(&subject);
}

static void a_clock_step_that_ends_on_a_breakpoint_reports_it(void **state) {
    (void)state;
    Subject subject;
    subject_open(&subject, "count.s", counting_program, "", "");
    subject_break(&subject, (BreakTarget){BREAK_CYCLE, .number = 50}, NULL);
    assert_int_equal(debugger_move(subject.debugger, MOTION_CLOCK, FORWARD, 50), EVENT_BREAKPOINT);
    assert_int_equal(debugger_move(subject.debugger, MOTION_CLOCK, FORWARD, 9), EVENT_ARRIVED);
    assert_int_equal(debugger_move(subject.debugger, MOTION_CLOCK, BACKWARD, 9), EVENT_BREAKPOINT);
    assert_int_equal(debugger_move(subject.debugger, MOTION_CLOCK, BACKWARD, 3), EVENT_ARRIVED);
    assert_int_equal(debugger_cycle(subject.debugger), 47);
    assert_int_equal(debugger_move(subject.debugger, MOTION_CLOCK, BACKWARD, 47), EVENT_ARRIVED);
    assert_int_equal(debugger_cycle(subject.debugger), 0);
    assert_int_equal(debugger_move(subject.debugger, MOTION_CLOCK, BACKWARD, 1), EVENT_BEGINNING);
    subject_close(&subject);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(steps_end_where_they_should),
        cmocka_unit_test(breakpoints_and_watchpoints_miss_nothing),
        cmocka_unit_test(distant_stops_are_found_both_ways),
        cmocka_unit_test(a_change_that_is_undone_at_once_is_seen),
        cmocka_unit_test(conditions_and_ignore_counts_work_both_ways),
        cmocka_unit_test(a_clock_step_that_ends_on_a_breakpoint_reports_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
