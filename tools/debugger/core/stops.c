#include "tools/debugger/core/core.h"

#include <inttypes.h>
#include <stdio.h>

/* What a watchpoint on a cell sees is its count, or this. A dead cell's count is only a link. */
#define NOT_IN_USE UINT64_MAX

static bool is_watch(const Trigger *trigger) {
    return trigger->shown.kind == WATCH_CELL || trigger->shown.kind == WATCH_COUNTER;
}

static uint64_t watched_value(const Machine *machine, const Trigger *trigger) {
    if (trigger->shown.kind == WATCH_COUNTER) {
        return figure_value(machine_counters(machine), trigger->subject);
    }
    const Cell *cell = machine_cell(machine, (uint32_t)trigger->subject);
    return cell_kind(cell) <= CELL_FREE || (cell->info & CELL_DEAD) ? NOT_IN_USE : cell->count;
}

void stops_begin_watching(Debugger *debugger, Trigger *trigger) {
    if (trigger->shown.enabled && is_watch(trigger)) {
        debugger->triggers.watches_cell |= trigger->shown.kind == WATCH_CELL;
        debugger->triggers.watches_counter |= trigger->shown.kind == WATCH_COUNTER;
        trigger->seen = watched_value(debugger->machine, trigger);
    }
}

void stops_prepare(Debugger *debugger) {
    const Link *polled = debugger->triggers.polled;
    debugger->triggers.watches_cell = debugger->triggers.watches_counter = false;
    for (const Link *link = polled; link; link = ring_next(polled, link)) {
        stops_begin_watching(debugger, link->trigger);
    }
}

uint64_t stops_next_cycle(const Debugger *debugger) {
    const Triggers *triggers = &debugger->triggers;
    size_t index = triggers_through_cycle(triggers, debugger_cycle(debugger));
    return index < triggers->cycle_count ? triggers->at_cycle[index]->subject : UINT64_MAX;
}

bool stops_watch_has_changed(const Debugger *debugger) {
    const Link *polled = debugger->triggers.polled;
    for (const Link *link = polled; link; link = ring_next(polled, link)) {
        const Trigger *trigger = link->trigger;
        if (trigger->shown.enabled && is_watch(trigger) &&
            watched_value(debugger->machine, trigger) != trigger->seen) {
            return true;
        }
    }
    return false;
}

/* One examination of the machine's state. */
typedef struct {
    Debugger *debugger;
    bool stopped;
    Trigger *spent;
} Examination;

/* Visits the triggers that the state may concern: those of its address and cycle, and the polled.
 */
static void visit_concerned(Examination *examination, void (*visit)(Examination *, Trigger *)) {
    const Machine *machine = examination->debugger->machine;
    const Triggers *triggers = &examination->debugger->triggers;
    bool at_boundary = machine_at_boundary(machine) && machine->state.status == MACHINE_RUNNING;
    const Link *here = at_boundary ? triggers_at(triggers, machine_address(machine)) : NULL;
    const Link *rings[] = {here && !frame_is_checking(machine) ? here : NULL, triggers->polled};
    for (size_t i = 0; i < sizeof rings / sizeof(const Link *); i++) {
        for (const Link *link = rings[i]; link; link = ring_next(rings[i], link)) {
            visit(examination, link->trigger);
        }
    }
    for (size_t i = triggers_through_cycle(triggers, machine->state.clock);
         i > 0 && triggers->at_cycle[i - 1]->subject == machine->state.clock; i--) {
        visit(examination, triggers->at_cycle[i - 1]);
    }
}

/* Of a trigger that the state concerns. */
static bool is_triggered(const Machine *machine, Trigger *trigger) {
    const MachineState *state = &machine->state;
    if (is_watch(trigger)) {
        uint64_t before = trigger->seen;
        trigger->seen = watched_value(machine, trigger);
        return trigger->seen != before;
    }
    if (trigger->shown.kind == BREAK_TRAP) {
        return state->status == MACHINE_TRAPPED &&
               (trigger->subject == TRAP_NONE || trigger->subject == state->trap.cause);
    }
    return true;
}

/* A condition that cannot be evaluated is a hit, with the reason in `problem`. */
static bool is_hit(const Machine *machine, Trigger *trigger, char problem[EVENT_TEXT_SIZE]) {
    *problem = '\0';
    if (!trigger->shown.enabled || !is_triggered(machine, trigger)) {
        return false;
    }
    Frame frame;
    Word value = WORD_T;
    return !trigger->condition ||
           !expression_evaluate(trigger->condition, machine,
                                frame_innermost(machine, &frame) ? &frame : NULL, &value, problem,
                                EVENT_TEXT_SIZE) ||
           value != WORD_NIL;
}

static void look(Examination *examination, Trigger *trigger) {
    char problem[EVENT_TEXT_SIZE];
    examination->stopped |= is_hit(examination->debugger->machine, trigger, problem);
}

bool stops_find(Debugger *debugger) {
    Examination examination = {.debugger = debugger};
    visit_concerned(&examination, look);
    return examination.stopped;
}

static void describe_change(const Trigger *trigger, uint64_t before, char text[EVENT_TEXT_SIZE]) {
    const char *what = trigger->shown.what;
    if (trigger->shown.kind == WATCH_COUNTER) {
        snprintf(text, EVENT_TEXT_SIZE, "%.60s went from %" PRIu64 " to %" PRIu64, what, before,
                 trigger->seen);
    } else if (trigger->seen == NOT_IN_USE || before == NOT_IN_USE) {
        snprintf(text, EVENT_TEXT_SIZE, "%.60s was %s", what,
                 before == NOT_IN_USE ? "allocated" : "freed");
    } else {
        snprintf(text, EVENT_TEXT_SIZE, "the count of %.60s went from %" PRIu64 " to %" PRIu64,
                 what, before, trigger->seen);
    }
}

static void report(Event *event, const Trigger *trigger, uint64_t before, const char *problem) {
    event->breakpoint = trigger->shown.number;
    event->temporary = trigger->shown.temporary;
    *event->text = '\0';
    if (*problem) {
        snprintf(event->text, sizeof event->text, "its condition failed: %.170s", problem);
    } else if (is_watch(trigger)) {
        describe_change(trigger, before, event->text);
    }
}

/* Of several that stop the motion, the lowest number is reported. */
static void take(Examination *examination, Trigger *trigger) {
    Event *event = &examination->debugger->event;
    uint64_t before = trigger->seen;
    char problem[EVENT_TEXT_SIZE];
    if (!is_hit(examination->debugger->machine, trigger, problem)) {
        return;
    }
    trigger->shown.hits++;
    if (trigger->shown.ignore > 0 && !*problem) {
        trigger->shown.ignore--;
        return;
    }
    if (!examination->stopped || trigger->shown.number < event->breakpoint) {
        report(event, trigger, before, problem);
    }
    examination->stopped = true;
    if (trigger->shown.temporary) {
        trigger->next_spent = examination->spent;
        examination->spent = trigger;
    }
}

bool stops_take(Debugger *debugger) {
    Examination examination = {.debugger = debugger};
    visit_concerned(&examination, take);
    while (examination.spent) {
        Trigger *trigger = examination.spent;
        examination.spent = trigger->next_spent;
        breakpoint_delete(debugger, &trigger->shown);
    }
    return examination.stopped;
}
