#include "tools/debugger/core/explain.h"

#include "asm/disassembler.h"
#include "sim/units/memory_port.h"
#include "tools/debugger/core/replay.h"
#include "tools/inspect/flow.h"
#include "tools/inspect/print.h"
#include "tools/inspect/trap_report.h"

#include <inttypes.h>
#include <stdio.h>

enum { PHRASE_SIZE = 40 };

/* What the instruction that has just completed did. %s is the value on top of the stack. */
static const char *const deeds[OPCODE_COUNT] = {
    [OP_CHECK] = "found the right number of results",
    [OP_KEEP] = "kept as many results as were wanted",
    [OP_COUNT] = "counted the results: %s",
    [OP_IF] = "chose an arm; the other is shifted out unrun",
    [OP_UNLESS] = "chose an arm; the other is shifted out unrun",
    [OP_UNWIND] = "discarded the pending instructions down to a mark",
    [OP_ROLL] = "brought %s to the top",
    [OP_ROLL_BY] = "brought %s to the top",
    [OP_ROTATE] = "rotated the top words, leaving %s on top",
    [OP_PERMUTE] = "rearranged the top words, leaving %s on top",
    [OP_PERMUTE_WIDE] = "rearranged the top words, leaving %s on top",
    [OP_DUP] = "copied %s",
    [OP_DROP] = "killed the top value",
    [OP_NORMALIZE] = "made %s a counted value",
    [OP_ANCHOR] = "opened a scope in which %s is borrowed",
    [OP_DEFINE] = "gave a constant its value",
    [OP_SET_GLOBAL] = "stored the top value in a global",
    [OP_CONS] = "allocated a cell: %s",
    [OP_CARCDR] = "took a cell apart; its cdr is %s",
    [OP_LIST_CARCDR] = "took a list apart; its cdr is %s",
    [OP_DLET1] = "took a cell apart; its cdr is %s",
    [OP_LIST_DLET1] = "took a list apart; its cdr is %s",
    [OP_MATCH_NIL] = "found the end of the list, as the pattern wants",
    [OP_VEC] = "gathered the top words into %s",
    [OP_GATHER] = "gathered the top words into %s",
    [OP_SPREAD] = "spread a vector over the stack",
    [OP_VLENGTH] = "measured %s",
    [OP_VREF] = "copied an element of %s",
    [OP_VSWAP] = "exchanged an element, leaving %s",
    [OP_VSET] = "replaced an element, leaving %s",
    [OP_LOAD] = "read %s from a device",
    [OP_STORE] = "wrote to a device",
};

static const char *const group_deeds[GROUP_COUNT] = {
    [GROUP_CONTROL] = "pushed %s",
    [GROUP_CONSTANT] = "pushed %s",
    [GROUP_ARITHMETIC] = "gave %s",
    [GROUP_TEST] = "tested, and gave %s",
    [GROUP_LIST] = "gave %s",
    [GROUP_VECTOR] = "made %s",
    [GROUP_TABLE] = "used the locator unit, leaving %s on top",
    [GROUP_PARALLEL] = "worked on several words at once, leaving %s on top",
};

/* Why the clock stalled. %s is the routine being shifted in. */
static const char *const waits[STALL_COUNT] = {
    [STALL_FETCH] = "is bringing %s into the instruction stack, a line a clock",
    [STALL_ICACHE] = "waits for a line of %s, which is not in the instruction cache",
    [STALL_JUMP] = "waits for the program counter to return or jump to it",
    [STALL_PERMUTE] = "reaches beyond the permutation unit, and so moves one word a clock",
    [STALL_ALU] = "takes several clocks in the ALU",
    [STALL_HEAP] = "waits for the data cache, which serves one cell at a time",
    [STALL_DCACHE] = "waits for a cell that is not in the data cache",
    [STALL_DEVICE] = "waits for a device",
};

/* What the memory port's transaction in hand does for a stack. Both are 0 if that is not known. */
typedef struct {
    uint64_t spilled;
    uint64_t filled;
} Traffic;

static bool has_counter(const Machine *machine) {
    return machine->config.control == CONTROL_PC;
}

static const char *deed_of(const Machine *machine, Opcode opcode) {
    if (has_counter(machine) && (opcode == OP_IF || opcode == OP_UNLESS)) {
        return "chose an arm, and pointed the program counter at it";
    }
    if (has_counter(machine) && opcode == OP_UNWIND) {
        return "discarded the return addresses down to a mark";
    }
    const char *deed = deeds[opcode] ? deeds[opcode] : group_deeds[instruction_table[opcode].group];
    return deed ? deed : "is done";
}

static void add_phrase(Buffer *line, const char *phrase, const char *subject) {
    const char *gap = strstr(phrase, "%s");
    buffer_add(line, phrase, gap ? (size_t)(gap - phrase) : strlen(phrase));
    if (gap) {
        buffer_add_visible(line, subject, strlen(subject));
        buffer_add_text(line, gap + 2);
    }
}

static void add_instruction(Buffer *line, const Machine *machine) {
    const Sequencer *sequencer = &machine->state.sequencer;
    Opcode opcode = (Opcode)sequencer->opcode;
    if (sequencer->origin == 0) {
        buffer_add_text(line, "the first call ");
    } else if (opcode >= OP_CHECK && opcode <= OP_COUNT) {
        buffer_add_text(line, "the check that waited behind a call ");
    } else {
        buffer_add_text(line, opcode == OP_CALL ? "the call of `" : "`");
        disassemble_instruction(machine->image, sequencer->origin, line);
        buffer_add_text(line, "` ");
    }
}

/* An instruction that has called a routine leaves that routine's first word on top. */
static const ImageRoutine *routine_entered(const Machine *machine) {
    uint32_t depth = machine->state.istack.depth;
    uint32_t address = depth > 0 ? machine->origins[depth - 1] : 0;
    const ImageRoutine *routine = image_routine_at(machine->image, address);
    return routine && address == flow_first(machine->image, routine) ? routine : NULL;
}

static void explain_deed(Buffer *line, const Machine *machine) {
    const MachineState *state = &machine->state;
    Opcode opcode = (Opcode)state->sequencer.opcode;
    const ImageRoutine *entered = routine_entered(machine);
    bool calls = opcode == OP_CALL || opcode == OP_FUNCALL;
    char top[PHRASE_SIZE] = "nothing";
    if (state->dstack.depth > 0) {
        print_word_briefly(top, sizeof top, machine, machine->dstack[state->dstack.depth - 1]);
    }
    add_instruction(line, machine);
    if (entered && (calls || machine->image->assists[opcode] == entered->address)) {
        bool own = image_routine_at(machine->image, state->sequencer.origin) == entered &&
                   flow_next(machine->image, entered, state->sequencer.origin) == 0;
        const char *call = own ? "went round to the start of %s again, leaving nothing pending"
                               : "has put %s on top of the instruction stack";
        if (has_counter(machine)) {
            call = "has set the program counter to the start of %s";
        }
        add_phrase(line, calls ? call : "needs big integers, and has called %s",
                   flow_function(machine->image, entered->address));
    } else if (calls) {
        buffer_add_text(line, "found the routine empty");
    } else {
        add_phrase(line, deed_of(machine, opcode), top);
    }
}

static const char *wait_of(const MachineState *state) {
    if (state->sequencer.phase == PHASE_SHIFT && state->sequencer.stall == STALL_FETCH) {
        return "takes more words with it than the instruction stack shifts in a clock";
    }
    if (state->sequencer.phase == PHASE_ASSIST) {
        return "needs big integers, and reads the address of the firmware's routine for them";
    }
    if (state->istack.turning != 0) {
        return "turns the ring back to the start of %s, which is too far for one clock";
    }
    return state->icache.waited != 0 ? "looks %s up in the instruction cache"
                                     : waits[state->sequencer.stall];
}

static void add_stack_wait(Buffer *line, const Machine *machine, Traffic traffic) {
    bool data = machine->state.sequencer.stall == STALL_DSTACK;
    const char *code = has_counter(machine) ? "the return stack" : "the instruction stack";
    const char *stack = data ? "the data stack" : code;
    uint64_t words = traffic.spilled + traffic.filled;
    if (traffic.spilled > 0 && traffic.filled > 0) {
        buffer_format(line, "waits while a line of %s fills from memory and spills back", stack);
    } else if (words > 0) {
        buffer_format(line, "waits while %s %s %" PRIu64 " word%s %s memory", stack,
                      traffic.spilled > 0 ? "spills" : "fills with", words, words == 1 ? "" : "s",
                      traffic.spilled > 0 ? "to" : "from");
    } else {
        buffer_format(line, "waits while %s spills to memory, or fills from it", stack);
    }
}

static bool waits_for_a_stack(const Machine *machine) {
    return machine->state.sequencer.stall == STALL_DSTACK ||
           machine->state.sequencer.stall == STALL_ISTACK;
}

static void explain_stall(Buffer *line, const Machine *machine, Traffic traffic) {
    const MachineState *state = &machine->state;
    const Sequencer *sequencer = &state->sequencer;
    buffer_format(line, "Stall (%s): ", stall_name((Stall)sequencer->stall));
    if (sequencer->stall == STALL_ANCHOR) {
        buffer_add_text(line, "an anchor's scope has ended, so its results are being counted, "
                              "a word a clock, and its escrow released");
    } else if (sequencer->phase == PHASE_RESET) {
        buffer_add_text(line, sequencer->stall == STALL_ICACHE
                                  ? "the chip reads the boot block, which says where main is"
                                  : "the chip clears the heap");
    } else {
        if (sequencer->phase == PHASE_UNANCHOR) {
            buffer_add_text(line, "the release of an anchor ");
        } else {
            add_instruction(line, machine);
        }
        bool calls = sequencer->callee != 0 && sequencer->phase != PHASE_EXECUTE;
        uint32_t code = calls ? sequencer->callee : sequencer->origin;
        const char *wait = wait_of(state);
        if (waits_for_a_stack(machine)) {
            add_stack_wait(line, machine, traffic);
        } else {
            add_phrase(line, wait ? wait : stall_meaning((Stall)sequencer->stall),
                       flow_function(machine->image, code));
        }
    }
    if (state->port.remaining > 0) {
        buffer_format(line, " (%" PRIu32 " more clock%s)", state->port.remaining,
                      state->port.remaining == 1 ? "" : "s");
    }
}

static void explain(const Machine *machine, Traffic traffic, char text[EXPLANATION_SIZE]) {
    const MachineState *state = &machine->state;
    Buffer line = {0};
    if (state->clock == 0) {
        buffer_add_text(&line, "The machine has been reset, and is about to call main");
    } else if (state->status == MACHINE_TRAPPED) {
        buffer_format(&line, "Trap: %s", trap_describe(text, EXPLANATION_SIZE, machine));
    } else if (state->sequencer.stall == STALL_NONE) {
        explain_deed(&line, machine);
    } else {
        explain_stall(&line, machine, traffic);
    }
    if (state->status == MACHINE_HALTED) {
        buffer_add_text(&line, "; nothing is pending, so the machine halts");
    }
    size_t length = line.length < EXPLANATION_SIZE - 2 ? line.length : EXPLANATION_SIZE - 2;
    while (length > 0 && (line.bytes[length] & 0xc0) == 0x80) {
        length--; /* not in the middle of a character */
    }
    snprintf(text, EXPLANATION_SIZE, "%.*s%s.", (int)length, buffer_text(&line),
             line.failed ? print_no_memory : "");
    if (*text == 't') {
        *text = 'T';
    }
    buffer_free(&line);
}

void explain_clock(const Machine *machine, char text[EXPLANATION_SIZE]) {
    explain(machine, (Traffic){0}, text);
}

typedef struct {
    Traffic total; /* by the clock before */
    bool port_was_free;
    Traffic latest;
} TrafficWatch;

static void watch_traffic(void *context, const Machine *machine, uint32_t cell) {
    (void)cell;
    TrafficWatch *watch = context;
    const Counters *counters = &machine->state.counters;
    Traffic total = {counters->dstack_spills + counters->istack_spills,
                     counters->dstack_fills + counters->istack_fills};
    if (watch->port_was_free) {
        watch->latest =
            (Traffic){total.spilled - watch->total.spilled, total.filled - watch->total.filled};
    }
    watch->total = total;
    watch->port_was_free = machine->state.port.remaining == 0;
}

void debugger_explain(Debugger *debugger, char text[EXPLANATION_SIZE]) {
    const Machine *machine = debugger_machine(debugger);
    TrafficWatch watch = {0};
    if (waits_for_a_stack(machine)) {
        /* A read and a write, behind one of the write buffer's. */
        uint64_t longest = 3 * (uint64_t)memory_port_clocks(&machine->config, LINE_BYTES) + 1;
        uint64_t now = debugger_cycle(debugger);
        debugger_replay(debugger, now > longest ? now - longest : 0, now, watch_traffic, &watch);
    }
    explain(machine, watch.latest, text);
}
