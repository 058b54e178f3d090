/* The pointer-tag unit: the stack of anchors, and the checks on anchored pointers.
 *
 *   instruction stack depth --> [ <= mark? ] --> release: results made normal, escrow killed
 *                                    ^
 *                anchors: [ escrow | mark | floor ] ... up to anchor.levels
 *                                    v
 *   pointer in use --------> [ level above the top? ] --> trap
 *
 * No instruction ends a scope. The comparator does, so only a scope that really took an anchor
 * pays for its end, and a call in a scope's last place is still a tail call. A loop's scopes all
 * end at the same depth; `anchor.per_scope` keeps it from taking every anchor there is. */
#ifndef RONDO_SIM_UNITS_TAG_UNIT_H
#define RONDO_SIM_UNITS_TAG_UNIT_H

#include "sim/units/caches.h"

/* Reaches the cell that a pointer names, checking its level and that the cell is alive. */
Cell *tag_unit_follow(Machine *machine, Word pointer);

/* Performs an anchored pointer's deferred increment, or under rc=copy copies its list. */
bool tag_unit_normalize_anchored(Machine *machine, Word *pointer);

static inline bool tag_unit_normalize(Machine *machine, Word *word) {
    return !word_is_anchored(*word) || tag_unit_normalize_anchored(machine, word);
}

/* The same, for a caller that has more to do with the clock. */
static inline bool tag_unit_normalize_first(Machine *machine, Word *word) {
    return !word_is_anchored(*word) ||
           (tag_unit_normalize_anchored(machine, word) && has_time(machine));
}

/* Whether what is read through `parent` inherits its level. A mutable array may lose an element
 * while its own anchor stands, so its elements never do. */
static inline bool tag_unit_inherits(Word parent) {
    return word_is_anchored(parent) && !word_is(parent, TYPE_ARRAY);
}

/* Puts at `place` a copy of `child`, which stays in the object at `parent`. Unless it inherits
 * a level, it is made normal before the next instruction. With no parent, pass nil. */
void tag_unit_hand_out(Machine *machine, uint32_t place, Word child, Word parent);

/* Makes normal the words that tag_unit_hand_out left owing. */
bool tag_unit_settle(Machine *machine);

/* The level that pointers under the top anchor carry. One deferred bit has no room for any. */
static inline uint32_t tag_unit_level(const Machine *machine) {
    return machine->config.rc == RC_DEFERRED ? 0 : machine->state.tags.level;
}

static inline bool tag_unit_may_anchor(const Config *config, uint32_t reach) {
    return (config->rc == RC_ANCHORED || config->rc == RC_DEFERRED) && reach != REACH_UNKNOWN;
}

/* Sets an anchor, if one is left; `siblings` is filled in. */
static inline bool tag_unit_push(Machine *machine, Anchor anchor) {
    MachineState *state = &machine->state;
    uint32_t level = state->tags.level;
    bool joins = level != 0 && machine->anchors[level - 1].mark == anchor.mark;
    anchor.siblings = joins ? machine->anchors[level - 1].siblings + 1 : 1;
    if (level == machine->config.anchor_levels ||
        anchor.siblings > machine->config.anchor_per_scope) {
        state->counters.anchor_refused++;
        return false;
    }
    machine->anchors[state->tags.level++] = anchor;
    state->counters.anchor_made++;
    raise_peak(&state->counters.anchor_peak_depth, state->tags.level);
    return true;
}

/* The same for the scope that the instruction in hand opens, with `pointer` still on top. */
bool tag_unit_anchor(Machine *machine, Word pointer);

static inline bool tag_unit_is_due(const Machine *machine) {
    uint32_t level = machine->state.tags.level;
    return level != 0 && machine->state.istack.depth <= machine->anchors[level - 1].mark;
}

/* A call that leaves the instruction stack at a `depth` below the top anchor's mark ends the scope
 * when the routine ends, not somewhere inside it. */
void tag_unit_note_call(Machine *machine, uint32_t depth);

/* One clock of the release of the top anchor; true in the last. */
bool tag_unit_release(Machine *machine);

#endif
