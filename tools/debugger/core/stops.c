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

void stops_prepare(Debugger *debugger) {
    Triggers *triggers = &debugger->triggers;
    triggers->any_enabled = triggers->watches_cell = triggers->watches_counter = false;
    marks_clear(&debugger->marks, MARK_BREAKPOINT);
    for (size_t i = 0; i < triggers->count; i++) {
        Trigger *trigger = triggers->items[i];
        if (!trigger->shown.enabled) {
            continue;
        }
        triggers->any_enabled = true;
        triggers->watches_cell |= trigger->shown.kind == WATCH_CELL;
        triggers->watches_counter |= trigger->shown.kind == WATCH_COUNTER;
        trigger->seen = is_watch(trigger) ? watched_value(debugger->machine, trigger) : 0;
        for (size_t j = 0; j < trigger->shown.address_count; j++) {
            marks_add(&debugger->marks, MARK_BREAKPOINT, trigger->shown.addresses[j]);
        }
    }
}

uint64_t stops_next_cycle(const Debugger *debugger) {
    uint64_t next = UINT64_MAX;
    for (size_t i = 0; i < debugger->triggers.count; i++) {
        const Trigger *trigger = debugger->triggers.items[i];
        if (trigger->shown.kind == BREAK_CYCLE && trigger->subject > debugger_cycle(debugger) &&
            trigger->subject < next) {
            next = trigger->subject;
        }
    }
    return next;
}

bool stops_watch_has_changed(const Debugger *debugger) {
    for (size_t i = 0; i < debugger->triggers.count; i++) {
        const Trigger *trigger = debugger->triggers.items[i];
        if (trigger->shown.enabled && is_watch(trigger) &&
            watched_value(debugger->machine, trigger) != trigger->seen) {
            return true;
        }
    }
    return false;
}

static bool is_at_address(const Machine *machine, const Breakpoint *breakpoint) {
    if (!machine_at_boundary(machine) || machine->state.status != MACHINE_RUNNING) {
        return false;
    }
    uint32_t address = machine_address(machine);
    for (size_t i = 0; i < breakpoint->address_count; i++) {
        if (breakpoint->addresses[i] == address) {
            return !frame_is_checking(machine);
        }
    }
    return false;
}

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
    return trigger->shown.kind == BREAK_CYCLE ? state->clock == trigger->subject
                                              : is_at_address(machine, &trigger->shown);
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

bool stops_find(Debugger *debugger) {
    bool found = false;
    for (size_t i = 0; i < debugger->triggers.count; i++) {
        char problem[EVENT_TEXT_SIZE];
        found |= is_hit(debugger->machine, debugger->triggers.items[i], problem);
    }
    return found;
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
    if (*problem) {
        snprintf(event->text, sizeof event->text, "its condition failed: %.170s", problem);
    } else if (is_watch(trigger)) {
        describe_change(trigger, before, event->text);
    }
}

bool stops_take(Debugger *debugger) {
    Triggers *triggers = &debugger->triggers;
    bool stopped = false;
    for (size_t i = 0; i < triggers->count;) {
        Trigger *trigger = triggers->items[i++];
        uint64_t before = trigger->seen;
        char problem[EVENT_TEXT_SIZE];
        if (!is_hit(debugger->machine, trigger, problem)) {
            continue;
        }
        trigger->shown.hits++;
        if (trigger->shown.ignore > 0 && !*problem) {
            trigger->shown.ignore--;
            continue;
        }
        if (!stopped) {
            report(&debugger->event, trigger, before, problem);
        }
        stopped = true;
        if (trigger->shown.temporary) {
            breakpoint_delete(debugger, &trigger->shown);
            i--;
        }
    }
    return stopped;
}
