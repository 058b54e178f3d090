#include "sim/rtl/harness/lockstep.h"

#include "sim/units/caches.h"

#include <inttypes.h>

static void expect(void *watcher, const Transaction *transaction) {
    Lockstep *lockstep = watcher;
    if (lockstep->expected_count < EXPECTED_MAX) {
        Expected *expected = &lockstep->expected[lockstep->expected_count++];
        expected->transaction = *transaction;
        expected->known = memory_map_data(lockstep->reference, transaction, expected->data);
    }
}

static bool read_again(void *context, int64_t address, int64_t *value) {
    const Board *board = ((const Lockstep *)context)->board;
    (void)address;
    memcpy(value, board->data, sizeof *value);
    return !board->refused;
}

static bool write_again(void *context, int64_t address, int64_t value) {
    return read_again(context, address, &value);
}

void lockstep_begin(Lockstep *lockstep, Machine *reference, const Board *board) {
    *lockstep = (Lockstep){.reference = reference, .board = board, .devices = reference->devices};
    reference->devices = (Devices){.context = lockstep, .read = read_again, .write = write_again};
    reference->watch_port = expect;
    reference->watcher = lockstep;
}

void lockstep_end(Lockstep *lockstep) {
    lockstep->reference->devices = lockstep->devices;
    lockstep->reference->watch_port = NULL;
}

static void report(Lockstep *lockstep, const char *unit, const char *what, const char *chip,
                   const char *engine) {
    const MachineState *state = &lockstep->reference->state;
    const char *mnemonic = instruction_table[state->sequencer.opcode].mnemonic;
    if (lockstep->difference[0] == '\0') {
        (void)snprintf(
            lockstep->difference, sizeof lockstep->difference,
            "clock %" PRIu64 ", %s, in `%s`: %s is %s in the Verilog and %s in the clock engine",
            state->clock, unit, mnemonic != NULL ? mnemonic : "illegal", what, chip, engine);
    }
}

/* `what` may have a %u, for `index`. */
static void compare_at(Lockstep *lockstep, const char *unit, const char *what, uint32_t index,
                       uint64_t chip, uint64_t engine) {
    if (chip != engine) {
        char texts[3][DIFFERENCE_SIZE / 6];
        (void)snprintf(texts[0], sizeof texts[0], what, index);
        (void)snprintf(texts[1], sizeof texts[1], "%#" PRIx64, chip);
        (void)snprintf(texts[2], sizeof texts[2], "%#" PRIx64, engine);
        report(lockstep, unit, texts[0], texts[1], texts[2]);
    }
}

static void compare(Lockstep *lockstep, const char *unit, const char *what, uint64_t chip,
                    uint64_t engine) {
    compare_at(lockstep, unit, what, 0, chip, engine);
}

static void compare_bytes(Lockstep *lockstep, const char *unit, const char *what, const void *chip,
                          const void *engine, uint32_t size) {
    for (uint32_t at = 0; at < size && memcmp(chip, engine, size) != 0; at += BEAT_BYTES) {
        uint64_t words[2] = {0};
        memcpy(&words[0], (const char *)chip + at, smaller(size - at, BEAT_BYTES));
        memcpy(&words[1], (const char *)engine + at, smaller(size - at, BEAT_BYTES));
        compare_at(lockstep, unit, what, at / BEAT_BYTES, words[0], words[1]);
    }
}

static void compare_transactions(Lockstep *lockstep) {
    const Board *board = lockstep->board;
    Expected *expected = lockstep->expected;
    if (board->ended && lockstep->expected_count != 0) {
        if (expected->known) {
            compare_bytes(lockstep, "memory port", "word %u of the transaction", board->data,
                          expected->data, expected->transaction.bytes);
        }
        memmove(expected, expected + 1, --lockstep->expected_count * sizeof *expected);
    }
    bool begins = lockstep->expected_count != 0 &&
                  expected->transaction.clock == lockstep->reference->state.clock;
    compare(lockstep, "memory port", "the start of a transaction", board->began, begins);
    if (begins) {
        const Transaction *chip = &board->transaction;
        compare(lockstep, "memory port", "the address", chip->address,
                expected->transaction.address);
        compare(lockstep, "memory port", "the size", chip->bytes, expected->transaction.bytes);
        compare(lockstep, "memory port", "writing", chip->writes, expected->transaction.writes);
    }
}

static const char *stall_text(uint32_t stall) {
    return stall == STALL_NONE ? "none" : stall_name((Stall)stall);
}

#define SAME(unit, field)                                                                          \
    compare(lockstep, unit, #field, (uint64_t)chip->field, (uint64_t)engine->field)

static void compare_registers(Lockstep *lockstep, const Probe *probe) {
    const MachineState *chip = &probe->view->state;
    const MachineState *engine = &lockstep->reference->state;
    if (chip->trap.cause != engine->trap.cause) {
        report(lockstep, "sequencer", "the trap", trap_name((Trap)chip->trap.cause),
               trap_name((Trap)engine->trap.cause));
    }
    if (chip->sequencer.stall != engine->sequencer.stall) {
        report(lockstep, "sequencer", "the stall", stall_text(chip->sequencer.stall),
               stall_text(engine->sequencer.stall));
    }
    SAME("sequencer", status);
    compare(lockstep, "sequencer", "being at a boundary", chip->sequencer.phase == PHASE_BOUNDARY,
            engine->sequencer.phase == PHASE_BOUNDARY);
    SAME("data stack", dstack.depth);
    SAME("data stack", dstack.spilled);
    SAME("instruction stack", istack.depth);
    SAME("instruction stack", istack.spilled);
    SAME("instruction stack", istack.ring_routine);
    SAME("instruction stack", istack.ring_base);
    SAME("tag unit", tags.level);
    SAME("allocator", allocator.free_list);
    SAME("allocator", allocator.garbage_stack);
    SAME("locator unit", tables);
    compare(lockstep, "mixer", "being busy", probe_signal(probe, SIGNAL_MIXING),
            engine->mixer.remaining != 0);
    compare(lockstep, "memory port", "waiting", probe_signal(probe, SIGNAL_WAITS),
            engine->port.remaining != 0);
    compare(lockstep, "allocator", "far_lowest", probe_signal(probe, SIGNAL_FAR_LOWEST),
            engine->allocator.far_lowest);
    if (probe->booted) {
        SAME("sequencer", sequencer.origin);
        compare(lockstep, "allocator", "the frontier", probe_signal(probe, SIGNAL_FRONTIER),
                engine->allocator.frontier);
    }
    if (engine->status == MACHINE_TRAPPED) {
        SAME("sequencer", trap.wanted);
        SAME("sequencer", trap.found);
    } else {
        SAME("control unit", sequencer.arguments);
        SAME("tag unit", tags.owed);
        compare(lockstep, "data cache", "an access in hand", probe->asked != 0,
                engine->dcache.waited != 0);
    }
}

/* The registers have been found equal, so the same parts of the memories are in use. */
static void compare_contents(Lockstep *lockstep, const Probe *probe) {
    const Machine *chip = probe->view;
    const Machine *engine = lockstep->reference;
    const MachineState *state = &engine->state;
    if (state->port.remaining == 0) {
        for (uint32_t i = state->dstack.spilled; i < state->dstack.depth; i++) {
            compare_at(lockstep, "data stack", "place %u", state->dstack.depth - 1 - i,
                       chip->dstack[i], engine->dstack[i]);
        }
        for (uint32_t i = state->istack.spilled; i < state->istack.depth; i++) {
            compare_at(lockstep, "instruction stack", "place %u", state->istack.depth - 1 - i,
                       chip->istack[i], engine->istack[i]);
        }
    }
    if (state->tags.level != 0) {
        compare_bytes(lockstep, "tag unit", "word %u of the top anchor",
                      &chip->anchors[state->tags.level - 1],
                      &engine->anchors[state->tags.level - 1], sizeof(Anchor));
    }
    if (probe->reached != 0) {
        compare_bytes(lockstep, "data cache", "word %u of the cell",
                      machine_cell(chip, probe->reached), machine_cell(engine, probe->reached),
                      sizeof(Cell));
        uint64_t line = probe_signal(probe, SIGNAL_TAG) * (engine->dcache_mask + 1) +
                        (probe->reached / 2 & engine->dcache_mask);
        compare(lockstep, "data cache", "the set's tag",
                2 * (line + 1) + probe_signal(probe, SIGNAL_DIRTY),
                *dcache_entry(engine, probe->reached));
    }
}

static void compare_endings(Lockstep *lockstep, const Machine *chip) {
    const Machine *engine = lockstep->reference;
    for (uint32_t number = 1; number < engine->state.allocator.frontier; number++) {
        compare_bytes(lockstep, "heap", "word %u of a cell", &chip->cells[number],
                      &engine->cells[number], sizeof(Cell));
    }
    compare_bytes(lockstep, "data stack", "word %u from the bottom", chip->dstack, engine->dstack,
                  engine->state.dstack.depth * (uint32_t)sizeof(Word));
    for (size_t i = 0; i < figure_count(); i++) {
        compare(lockstep, "status pins", figure_describe(i).key,
                figure_value(machine_counters(chip), i), figure_value(machine_counters(engine), i));
    }
}

const char *lockstep_clock(Lockstep *lockstep, const Probe *probe) {
    machine_tick(lockstep->reference);
    compare_registers(lockstep, probe);
    compare_transactions(lockstep);
    if (lockstep->difference[0] == '\0') {
        compare_contents(lockstep, probe);
    }
    if (lockstep->difference[0] == '\0' && lockstep->reference->state.status != MACHINE_RUNNING) {
        compare_endings(lockstep, probe->view);
    }
    return lockstep->difference[0] == '\0' ? NULL : lockstep->difference;
}
