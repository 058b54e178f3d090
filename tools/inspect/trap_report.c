#include "tools/inspect/trap_report.h"

#include "asm/disassembler.h"
#include "asm/syntax/report.h"
#include "asm/syntax/source.h"
#include "tools/inspect/frames.h"
#include "tools/inspect/place.h"
#include "tools/inspect/print.h"

#include <inttypes.h>

enum { CAUSE_SIZE = 1024, VALUE_SIZE = 72, SLOTS_SHOWN = 8, CALLERS_SHOWN = 5 };

/* The top `count` words, the deepest first, if there are that many. */
static void add_operands(Buffer *out, const Machine *machine, const char *before, uint32_t count) {
    uint32_t depth = machine->state.dstack.depth;
    for (uint32_t place = count; place > 0 && count <= depth; place--) {
        char value[VALUE_SIZE];
        buffer_add_text(out, place == count ? before : " and ");
        buffer_add_text(
            out, print_word_briefly(value, sizeof value, machine, machine->dstack[depth - place]));
    }
}

static void add_figures(Buffer *out, const TrapRecord *trap) {
    if (trap->cause == TRAP_INDEX) {
        buffer_format(out, ": %" PRId64 ", and the length is %" PRId64, trap->found, trap->wanted);
    } else if (trap->cause == TRAP_DEVICE) {
        buffer_format(out, ": %" PRId64, trap->found);
    } else if (trap->cause == TRAP_STALE_ANCHOR) {
        buffer_format(out, " (its level is %" PRId64 ", and %" PRId64 " anchors stand)",
                      trap->found, trap->wanted);
    } else {
        buffer_format(out, ": wanted %" PRId64 ", found %" PRId64, trap->wanted, trap->found);
    }
}

static void add_detail(Buffer *out, const Machine *machine) {
    const TrapRecord *trap = &machine->state.trap;
    uint32_t opcode = machine->state.sequencer.opcode;
    uint32_t depth = machine->state.dstack.depth;
    bool raised = opcode == OP_TRAP && depth > 0;
    if (raised && trap->cause == TRAP_ERROR) {
        char message[CAUSE_SIZE];
        buffer_format(
            out, ": %s",
            print_message_briefly(message, sizeof message, machine, machine->dstack[depth - 1]));
    } else if (raised) {
        add_operands(out, machine, ": ", 1);
    } else if (trap->wanted != 0 || trap->found != 0 || trap->cause == TRAP_INDEX) {
        add_figures(out, trap);
    } else if (trap->cause == TRAP_PATTERN) {
        add_operands(out, machine,
                     opcode == OP_MATCH_NIL ? ": wanted the end of the list, found "
                     : opcode == OP_SPREAD  ? ": wanted a vector, found "
                                            : ": wanted a cons, found ",
                     1);
    } else if (trap->cause == TRAP_TYPE && opcode == OP_FUNCALL && depth > 0 &&
               word_is(machine->dstack[depth - 1], TYPE_SYMBOL)) {
        add_operands(out, machine, ": the symbol ", 1);
        buffer_add_text(out, " was called: it is an undefined function, or needs #' before it");
    } else if (trap->cause == TRAP_TYPE || trap->cause == TRAP_DOMAIN) {
        add_operands(out, machine, ": the instruction was given ", instruction_table[opcode].takes);
    }
}

const char *trap_describe(char *text, size_t size, const Machine *machine) {
    Buffer detail = {0};
    add_detail(&detail, machine);
    snprintf(text, size, "%s%s%s", trap_cause((Trap)machine->state.trap.cause),
             buffer_text(&detail), detail.failed ? print_no_memory : "");
    buffer_free(&detail);
    return text;
}

typedef struct {
    Workspace workspace;
    const Machine *machine;
    uint32_t address;
    const PastInput *input; /* NULL unless the machine has trapped */
} Report;

/* Where an address lies, in the form that the messages about source text take. */
static Position position_of(Report *report, uint32_t address) {
    const Image *image = report->machine->image;
    SourcePlace place = place_of(image, address);
    if (place.line == 0) {
        return (Position){0};
    }
    const char *text = place_file_text(image, image->places[address].file);
    return (Position){source_from_text(&report->workspace, place.file, text), place.line,
                      place.column};
}

static void add_place(Report *report) {
    const Image *image = report->machine->image;
    Buffer instruction = {.arena = &report->workspace.arena};
    disassemble_instruction(image, report->address, &instruction);
    SourcePlace place = place_of(image, report->address);
    report_note(&report->workspace, position_of(report, report->address),
                "in %s`%s`, at the instruction `%s`", place.library ? "the library's " : "",
                place.function, buffer_text(&instruction));
}

/* The innermost call that is pending in the program's own code, or 0. */
static uint32_t own_call(const Machine *machine) {
    Frame frame;
    for (bool more = frame_innermost(machine, &frame); more; more = frame_outer(machine, &frame)) {
        SourcePlace place = place_of(machine->image, frame.address);
        if (!place.library && place.line != 0) {
            return frame.address;
        }
    }
    return 0;
}

/* A tail call leaves nothing pending, so the line that led into the library is found by retracing
 * the run. Returns whether it has been shown. */
static bool add_latest_line(Report *report) {
    const Image *image = report->machine->image;
    uint32_t pending = own_call(report->machine);
    Instruction call = pending != 0 ? instruction_decode(&image->code[pending]) : (Instruction){0};
    if (!report->input ||
        (call.opcode == OP_CALL && place_of(image, (uint32_t)call.operand - 1).library)) {
        return false;
    }
    uint32_t latest = retrace_latest_own_address(report->machine, *report->input);
    SourcePlace place = place_of(image, latest);
    SourcePlace caller = place_of(image, pending);
    if (latest == 0 || (place.line == caller.line && place.column == caller.column)) {
        return false;
    }
    report_note(&report->workspace, position_of(report, latest),
                "the program's latest line, in `%s`", place.function);
    return true;
}

/* The first of the program's own pending calls comes with its line if the trap is the library's.
 * A recursion's repeated calls are shown once. */
static void add_callers(Report *report) {
    const Image *image = report->machine->image;
    bool in_library = place_of(image, report->address).library && !add_latest_line(report);
    uint32_t previous = 0;
    unsigned shown = 0;
    Frame frame;
    bool more = frame_innermost(report->machine, &frame);
    while (more && frame_outer(report->machine, &frame)) {
        if (frame.address == previous) {
            continue;
        }
        previous = frame.address;
        SourcePlace place = place_of(image, frame.address);
        if (place.library || place.line == 0) {
            continue;
        }
        if (in_library) {
            report_note(&report->workspace, position_of(report, frame.address),
                        "called from here, in `%s`", place.function);
            in_library = false;
            continue;
        }
        more = shown++ < CALLERS_SHOWN;
        const char *line =
            more ? arena_format(&report->workspace.arena, "  called from `%s` at %s:%" PRIu32,
                                place.function, place.file, place.line)
                 : "  ...";
        buffer_add_visible(&report->workspace.messages.text, line, strlen(line));
        buffer_add_byte(&report->workspace.messages.text, '\n');
    }
    if (in_library) {
        report_help(&report->workspace, "a tail call led here, and left no trace; "
                                        "`rondo debug` can step back to it");
    }
}

static void add_stack(Report *report) {
    Buffer *out = &report->workspace.messages.text;
    uint32_t depth = report->machine->state.dstack.depth;
    StackSlot slots[SLOTS_SHOWN];
    size_t count = stack_slots(report->machine, slots, SLOTS_SHOWN);
    buffer_add_text(out, depth ? "  the stack, top first:\n" : "  the stack is empty\n");
    for (size_t i = 0; i < count; i++) {
        char value[VALUE_SIZE];
        buffer_add_text(out, "    ");
        buffer_add_visible(out, slots[i].name, strlen(slots[i].name));
        buffer_format(out, "%s%s\n", *slots[i].name ? " = " : "",
                      print_word_briefly(value, sizeof value, report->machine, slots[i].value));
    }
    if (depth > count) {
        buffer_format(out, "    ... and %zu more\n", depth - count);
    }
}

static void add_all(void *context) {
    Report *report = context;
    if (report->address != 0) {
        add_place(report);
        add_callers(report);
    }
    add_stack(report);
}

static void write_report(FILE *out, Report report, const char *kind, const char *reason) {
    fprintf(out, "rondo: %s at cycle %" PRIu64 "%s%s\n", kind, report.machine->state.clock,
            *reason ? ": " : "", reason);
    workspace_guard(&report.workspace, add_all, &report);
    fputs(buffer_text(&report.workspace.messages.text), out);
    workspace_free(&report.workspace);
}

void trap_report(FILE *out, const Machine *machine, PastInput input) {
    char cause[CAUSE_SIZE];
    write_report(
        out, (Report){.machine = machine, .address = machine->state.trap.origin, .input = &input},
        "trap", trap_describe(cause, sizeof cause, machine));
}

void stop_report(FILE *out, const Machine *machine, const char *kind, const char *reason) {
    write_report(out, (Report){.machine = machine, .address = machine_address(machine)}, kind,
                 reason);
}
