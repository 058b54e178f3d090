#include "tools/snapshot/soundness.h"

#include "sim/units/memory_port.h"
#include "tools/inspect/frames.h"

#include <math.h>

/* Far beyond any run, and low enough that no sum of counters overflows. */
#define CLOCK_MAX ((uint64_t)1 << 55)

enum { JUMPS_OWED_MAX = 4 };

static bool is_routine(const Image *image, uint32_t address) {
    const ImageRoutine *routine = image_routine_at(image, address);
    return routine && routine->address == address;
}

bool word_is_sound(const Machine *machine, Word word) {
    Type type = word_type(word);
    uint32_t payload = word_payload(word);
    if (word_is_pointer(word)) {
        Word normal = word_pointer(type, payload);
        return type >= TYPE_CONS && type <= TYPE_TABLE && payload > 0 &&
               payload < machine->state.allocator.frontier &&
               (word_is_anchored(word)
                    ? word_unanchored(word) == normal
                    : word == normal && cell_matches(&machine->cells[payload], word));
    }
    if (word_is_integer(word) || word != WORD_IMMEDIATE(type, payload)) {
        return word_is_integer(word);
    }
    return type == TYPE_SYMBOL || word == WORD_UNBOUND ||
           (type == TYPE_FLOAT && isfinite(word_float(word))) ||
           (type == TYPE_CHARACTER && payload <= CHARACTER_MAX) ||
           (type == TYPE_ROUTINE && is_routine(machine->image, payload));
}

static bool are_counters_sound(const Counters *counters) {
    uint64_t values[sizeof *counters / sizeof(uint64_t)];
    memcpy(values, counters, sizeof values);
    for (size_t i = 0; i < sizeof values / sizeof *values; i++) {
        if (values[i] > CLOCK_MAX) {
            return false;
        }
    }
    return true;
}

static bool is_ring_sound(const Machine *machine) {
    const InstructionStack *stack = &machine->state.istack;
    if (stack->ring_routine == 0) {
        return stack->ring_base == 0;
    }
    if (!is_routine(machine->image, stack->ring_routine) || stack->spilled > stack->ring_base) {
        return false;
    }
    uint64_t end =
        (uint64_t)stack->ring_base + header_length(machine->image->code[stack->ring_routine]);
    return end <= machine->config.istack_limit && stack->depth <= end &&
           (stack->depth < stack->ring_base ||
            end - stack->spilled <= machine->config.istack_capacity);
}

static bool is_control_sound(const Machine *machine) {
    const Config *config = &machine->config;
    const InstructionStack *stack = &machine->state.istack;
    const ProgramCounter *pc = &machine->state.pc;
    if (stack->depth == 0 || stack->depth > config->istack_limit || stack->spilled > stack->depth) {
        return false;
    }
    if (config->control == CONTROL_PC) {
        return (stack->spilled | stack->ring_routine | stack->ring_base) == 0 &&
               pc->spilled <= config->istack_limit &&
               pc->jumps <= JUMPS_OWED_MAX + config->istack_limit / config->istack_shift;
    }
    return (pc->returns | pc->spilled | pc->line | pc->jumps) == 0 &&
           stack->depth - stack->spilled <= config->istack_capacity && is_ring_sound(machine);
}

const char *soundness_of_registers(const Machine *machine) {
    const MachineState *state = &machine->state;
    const Config *config = &machine->config;
    if (state->clock > CLOCK_MAX || state->tables > CLOCK_MAX || state->held > 1 ||
        state->allocator.identities > CLOCK_MAX || !are_counters_sound(&state->counters) ||
        !are_counters_sound(&state->region) || counters_cycles(&state->counters) > state->clock) {
        return "its counters are out of range";
    }
    if (state->sequencer.opcode >= OPCODE_COUNT || state->sequencer.stall > STALL_NONE ||
        state->sequencer.origin >= machine->image->code_count) {
        return "its latest instruction is not in the image";
    }
    if (state->dstack.depth > config->dstack_limit || state->dstack.spilled > state->dstack.depth ||
        state->dstack.depth - state->dstack.spilled > config->dstack_capacity) {
        return "its data stack does not fit the machine";
    }
    if (!is_control_sound(machine)) {
        return "its instruction stack does not fit the machine";
    }
    if (state->port.free_at >
        state->clock + 1 +
            (uint64_t)memory_port_clocks(config, LINE_BYTES) * config->dcache_write_buffer) {
        return "its write buffer is busy for longer than a line takes";
    }
    if (state->tags.level > config->anchor_levels) {
        return "its anchors do not fit the machine";
    }
    return state->allocator.frontier < machine->image->cell_count ||
                   (uint64_t)state->allocator.frontier + state->allocator.far_count >
                       machine->cell_limit
               ? "its heap does not fit the machine"
               : NULL;
}

/* Whether the `count` slots below `top` hold the code words from `address` down. */
static bool holds_code(const Machine *machine, uint32_t top, uint32_t address, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        if (i >= top || machine->origins[top - 1 - i] != address - i ||
            machine->istack[top - 1 - i] != machine->image->code[address - i]) {
            return false;
        }
    }
    return true;
}

static bool is_check_of(Code waiting, Code funcall) {
    return code_opcode(funcall) == OP_FUNCALL &&
           code_opcode(waiting) + RESULTS_CHECK == OP_CHECK + funcall_mode(code_operand(funcall));
}

/* The stack must be made of whole rests of routines, and of checks; or else be as reset left it. */
static bool is_istack_sound(const Machine *machine) {
    const Image *image = machine->image;
    const InstructionStack *stack = &machine->state.istack;
    if (stack->depth == 1 && machine->origins[0] == 0) {
        return machine->istack[0] == code_make(OP_CALL, image->entry) && stack->ring_routine == 0 &&
               machine->state.pc.returns == 0;
    }
    uint32_t runs = 0;
    for (uint32_t top = stack->depth; top > 0; runs++) {
        uint32_t origin = machine->origins[top - 1];
        uint32_t count = origin < image->code_count ? machine->remaining[origin] : 0;
        bool waits = code_is_waiting(machine->istack[top - 1]);
        if (count == 0 || !(waits ? is_check_of(machine->istack[top - 1], image->code[origin])
                                  : holds_code(machine, top, origin, count))) {
            return false;
        }
        top -= waits ? 1 : count;
    }
    uint32_t ring = stack->ring_routine != 0 && stack->depth >= stack->ring_base
                        ? header_length(image->code[stack->ring_routine])
                        : 0;
    return machine->state.pc.returns < runs &&
           holds_code(machine, stack->ring_base + ring, stack->ring_routine + ring, ring);
}

static bool are_anchors_sound(const Machine *machine) {
    for (uint32_t i = 0; i < machine->state.tags.level; i++) {
        const Anchor *anchor = &machine->anchors[i];
        if (!word_is_normal(anchor->escrow) || !word_is_sound(machine, anchor->escrow) ||
            anchor->mark > machine->config.istack_limit ||
            anchor->floor > machine->config.dstack_limit ||
            anchor->siblings - 1 >= machine->config.anchor_per_scope) {
            return false;
        }
    }
    return machine_at_boundary(machine);
}

/* Whether an earlier way of the same set has the line that tag `index` has. */
static bool is_repeated(const uint32_t *tags, uint32_t index, uint32_t sets, unsigned flag_bits) {
    bool repeated = false;
    for (uint32_t earlier = index % sets; earlier < index; earlier += sets) {
        repeated = repeated || tags[earlier] >> flag_bits == tags[index] >> flag_bits;
    }
    return repeated;
}

static bool are_caches_sound(const Machine *machine) {
    uint32_t sets = machine->icache_mask + 1;
    for (uint32_t i = 0; i < sets * machine->icache_ways; i++) {
        uint32_t tag = machine->icache_tags[i];
        if (tag != 0 && (machine->config.icache_size == 0 || (tag - 1) % sets != i % sets ||
                         is_repeated(machine->icache_tags, i, sets, 0))) {
            return false;
        }
    }
    sets = machine->dcache_mask + 1;
    for (uint32_t i = 0; i < sets * machine->dcache_ways; i++) {
        uint32_t line = machine->dcache_tags[i] / 2 - 1;
        if (machine->dcache_tags[i] != 0 &&
            (line > (machine->cell_limit - 1) / 2 || line % sets != i % sets ||
             is_repeated(machine->dcache_tags, i, sets, 1))) {
            return false;
        }
    }
    return true;
}

const char *soundness_of_stacks(const Machine *machine) {
    for (uint32_t i = 0; i < machine->state.dstack.depth; i++) {
        if (!word_is_sound(machine, machine->dstack[i])) {
            return "its data stack holds a word that is no value";
        }
    }
    if (!is_istack_sound(machine)) {
        return "its instruction stack does not hold the image's code";
    }
    if (!are_anchors_sound(machine)) {
        return "an anchor is malformed";
    }
    return are_caches_sound(machine) ? NULL : "a cache holds a line that cannot be there";
}
