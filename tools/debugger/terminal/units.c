/* The commands that show the machine's units. */
#include "tools/debugger/core/explain.h"
#include "tools/debugger/terminal/session.h"
#include "tools/inspect/flow.h"
#include "tools/inspect/objects.h"
#include "tools/inspect/print.h"
#include "tools/snapshot/registers.h"

#include <inttypes.h>

enum { ROWS_SHOWN = 16, MEGABYTE = 1 << 20 };

bool info_cycle(Session *session, char *arguments) {
    (void)arguments;
    char text[EXPLANATION_SIZE];
    debugger_explain(session->debugger, text);
    say(session, "cycle %" PRIu64, debugger_cycle(session->debugger));
    say(session, "%s", text);
    return true;
}

bool info_istack(Session *session, char *arguments) {
    const Machine *machine = session->machine;
    const InstructionStack *stack = &machine->state.istack;
    uint64_t count = ROWS_SHOWN;
    if (!read_count(session, arguments, &count)) {
        return false;
    }
    say(session, "Words pending: %" PRIu32 ", of which spilled to memory: %" PRIu32, stack->depth,
        stack->spilled);
    for (uint32_t i = stack->depth;
         i-- > 0 && count > 0 && !(session->interrupted = interrupt_take());) {
        if (code_opcode(machine->istack[i]) == OP_EXTENSION) {
            continue;
        }
        Buffer text = {0};
        describe_pending(machine, i, &text);
        say(session, "  %6" PRIu32 "  %-24s ; %s", machine->origins[i], buffer_text(&text),
            flow_function(session->image, machine->origins[i]));
        session_discard(session, &text);
        count--;
    }
    return true;
}

bool info_anchors(Session *session, char *arguments) {
    (void)arguments;
    const Machine *machine = session->machine;
    if (machine->state.tags.level == 0) {
        say(session, "No anchor stands.");
    }
    for (uint32_t level = machine->state.tags.level; level > 0; level--) {
        const Anchor *anchor = &machine->anchors[level - 1];
        char text[BRIEF_VALUE_SIZE];
        say(session,
            "level %" PRIu32 " holds %s  ; cell %" PRIu32 ", until %" PRIu32
            " instruction words are pending",
            level, print_word_briefly(text, sizeof text, machine, anchor->escrow),
            word_payload(anchor->escrow), anchor->mark);
    }
    return true;
}

static const char *kind_name(const Cell *cell) {
    static const char *const names[CELL_KIND_MASK + 1] = {[CELL_UNUSED] = "never used",
                                                          [CELL_FREE] = "free",
                                                          [CELL_CONS] = "cons",
                                                          [CELL_FOREVER] =
                                                              "cons that is its own cdr",
                                                          [CELL_SHORT_0] = "vector of 0",
                                                          [CELL_SHORT_1] = "vector of 1",
                                                          [CELL_SHORT_2] = "vector of 2",
                                                          [CELL_SHORT_3] = "vector of 3",
                                                          [CELL_ROOT] = "root of a vector",
                                                          [CELL_BRANCH] = "branch of a vector",
                                                          [CELL_LEAF] = "leaf of a vector",
                                                          [CELL_TABLE] = "table",
                                                          [CELL_LOCATOR] = "locator",
                                                          [CELL_ENTRY] = "key and value",
                                                          [CELL_GLOBALS] = "three globals"};
    return names[cell_kind(cell)] ? names[cell_kind(cell)] : "?";
}

bool info_heap(Session *session, char *arguments) {
    (void)arguments;
    const Machine *machine = session->machine;
    const Allocator *allocator = &machine->state.allocator;
    say(session, "Cells used so far: %" PRIu32 " of %" PRIu32 ", besides %" PRIu32 " of the image.",
        allocator->frontier - session->image->cell_count, machine->config.heap_cells,
        session->image->cell_count);
    say(session, allocator->garbage_stack ? "The garbage stack, from its top:"
                                          : "The garbage stack is empty.");
    uint32_t cell = allocator->garbage_stack;
    for (int shown = 0; cell != 0 && cell < machine->cell_limit && shown < ROWS_SHOWN; shown++) {
        say(session, "  cell %" PRIu32 ": %s", cell, kind_name(machine_cell(machine, cell)));
        cell = machine_cell(machine, cell)->count;
    }
    if (cell != 0) {
        say(session, "  ...");
    }
    return true;
}

static void show_cell_words(Session *session, const Cell *cell) {
    for (unsigned i = 0; i < object_word_count(cell); i++) {
        char text[BRIEF_VALUE_SIZE];
        print_word_briefly(text, sizeof text, session->machine, cell->words[i]);
        if (word_is_pointer(cell->words[i])) {
            say(session, "  word %u: %s  ; cell %" PRIu32, i, text, word_payload(cell->words[i]));
        } else {
            say(session, "  word %u: %s", i, text);
        }
    }
}

bool do_examine(Session *session, char *arguments) {
    uint64_t number = 0;
    if (!has_no_format(session, arguments,
                       "`x CELL` shows one cell of the heap, `print/x EXPR` an integer in "
                       "hexadecimal, `stack` the data stack, and `disassemble` the code") ||
        !read_cell(session, arguments, &number)) {
        return false;
    }
    const Cell *cell = machine_cell(session->machine, (uint32_t)number);
    if (cell->info & CELL_DEAD) {
        say(session, "cell %" PRIu64 ": %s, dead; its children are not yet released", number,
            kind_name(cell));
    } else if (cell_kind(cell) <= CELL_FREE || cell_kind(cell) == CELL_GLOBALS) {
        say(session, "cell %" PRIu64 ": %s", number, kind_name(cell));
    } else {
        say(session, "cell %" PRIu64 ": %s, count %" PRIu32, number, kind_name(cell), cell->count);
    }
    show_cell_words(session, cell);
    Word children[CELL_PARTS];
    for (unsigned i = 0, count = cell_children(cell, children); i < count; i++) {
        if (word_is(children[i], TYPE_PART)) {
            say(session, "  part: cell %" PRIu32, word_payload(children[i]));
        }
    }
    return true;
}

bool info_counters(Session *session, char *arguments) {
    bool any = false;
    for (size_t i = 0; i < figure_count(); i++) {
        Figure figure = figure_describe(i);
        uint64_t value = figure_value(machine_counters(session->machine), i);
        if (*arguments ? strncmp(figure.key, arguments, strlen(arguments)) == 0
                       : value != 0 || i == 0) {
            say(session, "%-28s %12" PRIu64, figure.key, value);
            any = true;
        }
    }
    return any || complain(session, "no counter begins with `%s`", arguments);
}

bool info_registers(Session *session, char *arguments) {
    (void)arguments;
    Buffer lines = {0};
    registers_write_units(&session->machine->state, &lines);
    say_lines(session, buffer_text(&lines), lines.length);
    bool whole = !lines.failed;
    buffer_free(&lines);
    return whole || complain(session, "out of memory");
}

bool info_console(Session *session, char *arguments) {
    (void)arguments;
    Transcript transcript = debugger_transcript(session->debugger);
    if (transcript.dropped > 0) {
        say(session, "(the first %" PRIu64 " bytes are no longer kept)", transcript.dropped);
    } else if (transcript.size == 0) {
        say(session, "The program has printed nothing by this cycle.");
    }
    say_lines(session, transcript.bytes, transcript.size);
    return true;
}

bool info_machine(Session *session, char *arguments) {
    (void)arguments;
    for (size_t i = 0; i < CONFIG_KEY_COUNT; i++) {
        char text[CONFIG_TEXT_SIZE];
        config_text(&session->machine->config, &config_keys[i], text);
        say(session, "%s = %s", config_keys[i].name, text);
    }
    return true;
}

bool info_history(Session *session, char *arguments) {
    (void)arguments;
    HistoryUse use = debugger_history(session->debugger);
    say(session, "Cycles %" PRIu64 " to %" PRIu64 " have been run.",
        debugger_first_cycle(session->debugger), debugger_furthest_cycle(session->debugger));
    say(session, "Checkpoints: %zu, in %.1f MB; the limit is one copy of the machine and %zu MB.",
        use.checkpoints, (double)use.bytes / MEGABYTE, use.limit / MEGABYTE);
    return true;
}
