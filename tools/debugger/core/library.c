#include "tools/debugger/core/library.h"

#include "tools/debugger/core/core.h"

enum { FRAMES_MAX = 1 << 14, FIRST_WINDOW = 1 << 10, WINDOW_GROWTH = 16, WINDOW_MAX = 1 << 22 };

bool debugger_is_library(const Debugger *debugger, uint32_t address) {
    return debugger->landmarks[address].library;
}

bool debugger_is_start_up(const Debugger *debugger, uint32_t address) {
    return debugger->landmarks[address].starts_up;
}

uint32_t debugger_own_line(const Debugger *debugger, uint32_t address) {
    const Landmark *landmarks = debugger->landmarks;
    const Image *image = debugger->machine->image;
    if (!flow_is_own_source(image, address) && landmarks[address].source != 0) {
        return landmarks[address].source;
    }
    while (address != 0 && !flow_is_own_source(image, address)) {
        address = landmarks[address].following;
    }
    return address;
}

/* The program's innermost frame that waits for the library, or that it has just returned to. */
typedef struct {
    uint32_t address; /* 0 if there is none */
    uint32_t depth;   /* of the instruction stack, above which the library's frames lie */
    bool is_certain;  /* that no tail call lies between it and the library */
} Waiter;

static Waiter find_waiter(const Debugger *debugger) {
    const Machine *machine = debugger->machine;
    uint32_t opcode = machine->state.sequencer.opcode;
    bool called_back = opcode == OP_CALL || opcode == OP_FUNCALL;
    uint32_t origin = machine->state.sequencer.origin;
    if (debugger_is_start_up(debugger, origin)) {
        return (Waiter){.address = debugger_own_line(debugger, origin), .is_certain = true};
    }
    Frame frame;
    for (bool more = frame_innermost(machine, &frame); more; more = frame_outer(machine, &frame)) {
        if (frame.number == FRAMES_MAX) {
            return (Waiter){.depth = frame.istack_base};
        }
        if (debugger_is_start_up(debugger, frame.address)) {
            return (Waiter){.address = debugger_own_line(debugger, frame.address),
                            .is_certain = true};
        }
        if (!debugger_is_library(debugger, frame.address) && (frame.number > 0 || !called_back)) {
            bool direct = debugger_calls_library(debugger, frame.address) ||
                          !flow_is_call(machine->image->code[frame.address]);
            return (Waiter){frame.address, frame.istack_top, frame.number > 0 && direct};
        }
    }
    return (Waiter){0};
}

/* With no frame left, `main` has ended in a tail call. */
static uint32_t last_of_main(const Debugger *debugger) {
    const Image *image = debugger->machine->image;
    uint32_t last = 0;
    for (uint32_t at = flow_first(image, image_routine_at(image, image->entry)); at != 0;
         at = debugger->landmarks[at].following) {
        last = debugger_is_library(debugger, at) ? last : at;
    }
    return last;
}

uint32_t debugger_pending_caller(const Debugger *debugger) {
    Waiter waiter = find_waiter(debugger);
    return waiter.address != 0 ? waiter.address : last_of_main(debugger);
}

bool debugger_calls_library(const Debugger *debugger, uint32_t address) {
    const Image *image = debugger->machine->image;
    Code code = image->code[address];
    return code_opcode(code) == OP_CALL &&
           debugger_is_library(debugger,
                               flow_first(image, image_routine_at(image, code_operand(code))));
}

static void mark_ways_in(Debugger *debugger) {
    const Image *image = debugger->machine->image;
    marks_clear(&debugger->marks, MARK_GOAL);
    for (uint32_t at = 0; at < image->code_count; at++) {
        const Landmark *landmark = &debugger->landmarks[at];
        Opcode opcode = code_opcode(image->code[at]);
        if (landmark->entry != 0 && !landmark->library &&
            (opcode == OP_FUNCALL || debugger_calls_library(debugger, at) ||
             (landmark->next == 0 && image->assists[opcode] != 0))) {
            marks_add(&debugger->marks, MARK_GOAL, at);
        }
    }
}

/* The last marked instruction to begin between two cycles, in a frame based no higher than `depth`.
 * Higher ones are of functions that the library has called back. */
static uint32_t last_way_in(Debugger *debugger, uint64_t from, uint64_t to, uint32_t depth) {
    const Machine *machine = debugger->machine;
    uint32_t found = 0;
    while (!travel_toward(debugger, from, DEBUGGER_SLICE)) {
    }
    while (debugger_cycle(debugger) < to) {
        Frame frame;
        if (machine_at_boundary(machine) && frame_locate(machine, &frame) &&
            (debugger->marks.kinds[frame.address] & MARK_GOAL) && frame.istack_base <= depth) {
            found = frame.address;
        }
        travel_run(debugger, to, MARK_GOAL, NULL);
    }
    return found;
}

uint32_t debugger_find_caller(Debugger *debugger) {
    Waiter waiter = find_waiter(debugger);
    if (waiter.is_certain) {
        return waiter.address;
    }
    uint64_t present = debugger_cycle(debugger);
    uint64_t first = debugger_first_cycle(debugger);
    uint32_t found = 0;
    mark_ways_in(debugger);
    for (uint64_t to = present, width = FIRST_WINDOW;
         found == 0 && to > first && width <= WINDOW_MAX; width *= WINDOW_GROWTH) {
        uint64_t from = present - first > width ? present - width : first;
        found = last_way_in(debugger, from, to, waiter.depth);
        to = from;
    }
    marks_clear(&debugger->marks, MARK_GOAL);
    debugger_goto(debugger, present);
    return found != 0 ? found : debugger_pending_caller(debugger);
}
