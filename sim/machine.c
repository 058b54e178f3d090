#include "sim/machine.h"

#include "sim/far_cells.h"
#include "sim/fast/engine.h"
#include "sim/storage.h"
#include "sim/units/control_unit.h"
#include "sim/units/sequencer.h"
#include "sim/units/tag_unit.h"

#include <stdio.h>
#include <stdlib.h>

/* The fast engine keeps its temporaries above the top of the data stack. */
enum { DSTACK_SCRATCH_WORDS = 1024 };

static uint32_t cache_lines(uint32_t size) {
    return size == 0 ? 1 : size / LINE_BYTES;
}

static uint32_t cache_sets(uint32_t size, uint32_t ways) {
    return ways > 1 ? (cache_lines(size) + ways - 1) / ways : cache_lines(size);
}

static Memory memory_of(void *bytes, size_t item, size_t used, size_t most) {
    return (Memory){bytes, item * used, item * most};
}

void machine_memories(const Machine *machine, Memory memories[MEMORY_COUNT]) {
    const MachineState *state = &machine->state;
    const Config *config = &machine->config;
    size_t pages = machine->cell_limit / HEAP_PAGE_CELLS + 1;
    size_t icache_lines = cache_lines(config->icache_size);
    size_t dcache_lines = cache_lines(config->dcache_size);
    uint32_t slots = machine_istack_extent(machine);
    memories[MEMORY_DSTACK] = memory_of(machine->dstack, sizeof(Word), state->dstack.depth,
                                        (size_t)config->dstack_limit + DSTACK_SCRATCH_WORDS);
    memories[MEMORY_ISTACK] = memory_of(machine->istack, sizeof(Code), slots, config->istack_limit);
    memories[MEMORY_ORIGINS] =
        memory_of(machine->origins, sizeof(uint32_t), slots, config->istack_limit);
    memories[MEMORY_ANCHORS] = memory_of(machine->anchors, sizeof(Anchor), state->tags.level,
                                         (size_t)config->anchor_levels + 1);
    memories[MEMORY_ICACHE] =
        memory_of(machine->icache_tags, sizeof(uint32_t), icache_lines, icache_lines);
    memories[MEMORY_DCACHE] =
        memory_of(machine->dcache_tags, sizeof(uint32_t), dcache_lines, dcache_lines);
    memories[MEMORY_FAR_CELLS] = memory_of(machine->far_cells, sizeof(FarCell),
                                           state->allocator.far_count, config->heap_cells);
    memories[MEMORY_CELLS] =
        memory_of(machine->cells, sizeof(Cell), state->allocator.frontier, pages * HEAP_PAGE_CELLS);
}

uint32_t machine_istack_extent(const Machine *machine) {
    const InstructionStack *stack = &machine->state.istack;
    bool ring =
        stack->ring_routine != 0 && stack->fetch_end == 0 && stack->depth >= stack->ring_base;
    return ring ? stack->ring_base + header_length(machine->image->code[stack->ring_routine])
                : stack->depth;
}

static bool make_memories(Machine *machine) {
    machine->remaining = calloc(machine->image->code_count, sizeof *machine->remaining);
    machine->breakpoints = calloc(machine->image->code_count, sizeof *machine->breakpoints);
    machine->visited = calloc(machine->cell_limit / HEAP_PAGE_CELLS + 1, sizeof(bool));
    return machine->remaining != NULL && machine->breakpoints != NULL && machine->visited != NULL &&
           storage_create(machine);
}

/* Reset leaves one instruction on the instruction stack: a call of `main`. */
static void reset(Machine *machine) {
    const Image *image = machine->image;
    for (uint32_t i = 0; i < image->routine_count; i++) {
        uint32_t header = image->routines[i].address;
        for (uint32_t word = 1; word <= header_length(image->code[header]); word++) {
            machine->remaining[header + word] = (uint16_t)word;
        }
    }
    memcpy(machine->cells, image->cells, image->cell_count * sizeof(Cell));
    machine->state.allocator.frontier = image->cell_count;
    machine->state.sequencer.stall = STALL_NONE;
    machine->istack[machine->state.istack.depth++] = code_make(OP_CALL, image->entry);
    machine_state_replaced(machine);
}

Machine *machine_create(const Image *image, const Config *config, char *why, size_t why_size) {
    if (config->cores != 1) {
        (void)snprintf(why, why_size,
                       "this can show only one core, and the machine has cores=%u; `rondo run` "
                       "with no snapshot, and `rondo sweep`, take several",
                       config->cores);
        return NULL;
    }
    Machine *machine = calloc(1, sizeof *machine);
    if (machine != NULL) {
        machine->config = *config;
        machine->image = image;
        machine->cell_limit = image->cell_count + config->heap_cells;
        machine->perm_reach = config->perm_unit == PERM_SERIAL
                                  ? 1
                                  : smaller(config->perm_width, config->dstack_capacity);
        machine->icache_ways = smaller(config->icache_ways, cache_lines(config->icache_size));
        machine->icache_mask = cache_sets(config->icache_size, config->icache_ways) - 1;
        machine->dcache_ways = smaller(config->dcache_ways, cache_lines(config->dcache_size));
        machine->dcache_mask = cache_sets(config->dcache_size, config->dcache_ways) - 1;
    }
    if (machine == NULL || !make_memories(machine)) {
        (void)snprintf(why, why_size,
                       "the host has no memory for this machine: lower heap.cells, dstack.limit "
                       "or istack.limit");
        machine_destroy(machine);
        return NULL;
    }
    reset(machine);
    return machine;
}

void machine_destroy(Machine *machine) {
    if (machine == NULL) {
        return;
    }
    machine->state.istack.ring_routine = 0; /* the image may be gone already */
    storage_destroy(machine);
    fast_engine_destroy(machine->fast);
    free(machine->remaining);
    free(machine->visited);
    free(machine->breakpoints);
    free(machine);
}

Stop machine_run(Machine *machine, Engine engine, uint64_t until) {
    for (;;) {
        uint64_t end = storage_make_room(machine, until);
        Stop stop =
            engine == ENGINE_FAST ? fast_engine_run(machine, end) : sequencer_run(machine, end);
        if (stop != STOP_CLOCK || end == until) {
            return stop;
        }
    }
}

const char *engine_name(Engine engine) {
    static const char *const names[] = {"fast", "clock", "rtl"};
    return names[engine];
}

Stop machine_stop(const Machine *machine) {
    static const Stop stops[] = {[MACHINE_RUNNING] = STOP_CLOCK,
                                 [MACHINE_HALTED] = STOP_HALTED,
                                 [MACHINE_TRAPPED] = STOP_TRAPPED};
    return stops[machine->state.status];
}

void machine_set_breakpoint(Machine *machine, uint32_t address, bool set) {
    if (address < machine->image->code_count && machine->breakpoints[address] != set) {
        machine->breakpoints[address] = set;
        machine->breakpoint_count += set ? 1 : UINT32_MAX;
        fast_engine_note_breakpoint(machine->fast, address);
    }
}

bool machine_at_boundary(const Machine *machine) {
    return machine->state.sequencer.phase == PHASE_BOUNDARY && !tag_unit_is_due(machine);
}

bool machine_at_breakpoint(const Machine *machine) {
    uint32_t depth = machine->state.istack.depth;
    return depth != 0 && machine_at_boundary(machine) &&
           machine->breakpoints[machine->origins[depth - 1]] &&
           !control_unit_is_waiting(code_opcode(machine->istack[depth - 1]));
}

uint32_t machine_address(const Machine *machine) {
    const MachineState *state = &machine->state;
    bool next = state->istack.depth != 0 && machine_at_boundary(machine);
    return next ? machine->origins[state->istack.depth - 1] : state->sequencer.origin;
}

uint32_t machine_run_length(const Machine *machine, uint32_t index) {
    uint32_t origin = machine->origins[index];
    bool alone = origin == 0 || control_unit_is_waiting(code_opcode(machine->istack[index]));
    return alone ? 1 : machine->remaining[origin];
}

const Counters *machine_counters(const Machine *machine) {
    return machine->state.held ? &machine->state.region : &machine->state.counters;
}

void machine_switch_region(Machine *machine, bool begins) {
    MachineState *state = &machine->state;
    if (begins) {
        bool pc = machine->config.control == CONTROL_PC;
        state->counters =
            (Counters){.dstack_peak_depth = state->dstack.depth,
                       .istack_peak_depth = pc ? state->pc.returns : state->istack.depth,
                       .anchor_peak_depth = state->tags.level};
    } else if (!state->held) {
        state->region = state->counters;
    }
    state->held = !begins;
}

bool devices_read(const Devices *devices, int64_t address, int64_t *value) {
    if (address == PORT_CORE_NUMBER || address == PORT_CORE_COUNT) {
        *value = address == PORT_CORE_NUMBER ? devices->core : devices->other_cores + 1;
        return true;
    }
    *value = -1;
    if (address != PORT_CONSOLE_IN && address < PORT_FIRST_ATTACHED) {
        return false;
    }
    return devices->read != NULL ? devices->read(devices->context, address, value)
                                 : address == PORT_CONSOLE_IN;
}

bool devices_write(const Devices *devices, int64_t address, int64_t value) {
    if (address != PORT_CONSOLE_OUT && address < PORT_FIRST_ATTACHED) {
        return false;
    }
    return devices->write != NULL ? devices->write(devices->context, address, value)
                                  : address == PORT_CONSOLE_OUT;
}

void machine_state_replaced(Machine *machine) {
    machine->icache_epoch++;
    far_cells_reindex(machine);
}

const char *machine_difference(const Machine *one, const Machine *other) {
#define PART(name)                                                                                 \
    { #name, offsetof(MachineState, name), sizeof one->state.name }
    const struct {
        const char *name;
        size_t offset;
        size_t size;
    } parts[] = {
        PART(clock),     PART(status),    PART(dstack),   PART(istack),
        PART(sequencer), PART(allocator), PART(counters), {"registers", 0, sizeof one->state}};
#undef PART
    static const char *const names[MEMORY_COUNT] = {
        "data stack", "instruction stack", "origins", "anchors", "icache",
        "dcache",     "far cells",         "cells"};
    for (size_t i = 0; i < sizeof parts / sizeof parts[0]; i++) {
        if (memcmp((const char *)&one->state + parts[i].offset,
                   (const char *)&other->state + parts[i].offset, parts[i].size) != 0) {
            return parts[i].name;
        }
    }
    Memory left[MEMORY_COUNT];
    Memory right[MEMORY_COUNT];
    machine_memories(one, left);
    machine_memories(other, right);
    for (size_t i = 0; i < MEMORY_COUNT; i++) {
        if (left[i].used != right[i].used ||
            memcmp(left[i].bytes, right[i].bytes, left[i].used) != 0) {
            return names[i];
        }
    }
    return NULL;
}
