#include "tools/measure/trace.h"

#include "asm/disassembler.h"
#include "tools/inspect/place.h"
#include "tools/inspect/print.h"

#include <inttypes.h>

enum { INSTRUCTION_COLUMN = 44, STACK_COLUMN = 62, WORDS_SHOWN = 8, VALUE_SIZE = 32 };

static void add_visible(Buffer *line, const char *text) {
    buffer_add_visible(line, text, strlen(text));
}

static void move_to(Buffer *line, size_t column) {
    buffer_add_repeated(line, ' ', line->length < column ? column - line->length : 1);
}

/* A check that a funcall left waiting has the funcall's address, but is another instruction; the
 * call that reset leaves has none. */
static void add_instruction(Buffer *line, const Machine *machine) {
    const Sequencer *sequencer = &machine->state.sequencer;
    const InstructionInfo *info = &instruction_table[sequencer->opcode];
    if (info->operand == OPERAND_INTERNAL || sequencer->origin == 0) {
        buffer_add_text(line, info->mnemonic);
    } else {
        disassemble_instruction(machine->image, sequencer->origin, line);
    }
}

static void add_stack(Buffer *line, const Machine *machine) {
    uint32_t depth = machine->state.dstack.depth;
    uint32_t hidden = depth > WORDS_SHOWN ? depth - WORDS_SHOWN : 0;
    buffer_add_byte(line, '|');
    if (hidden > 0) {
        buffer_format(line, " <%" PRIu32 " more>", hidden);
    }
    for (uint32_t i = hidden; i < depth; i++) {
        char value[VALUE_SIZE];
        buffer_add_byte(line, ' ');
        const char *text = print_word_briefly(value, sizeof value, machine, machine->dstack[i]);
        buffer_add_text(line, text);
        line->failed |= text == print_no_memory;
    }
}

void trace_clock(Trace *trace, const Machine *machine) {
    if (machine->state.sequencer.stall != STALL_NONE) {
        return;
    }
    Buffer *line = &trace->line;
    uint32_t origin = machine->state.sequencer.origin;
    SourcePlace place = place_of(machine->image, origin ? origin : machine->image->entry);
    buffer_truncate(line, 0);
    buffer_format(line, "%-9" PRIu64 " ", machine->state.clock);
    add_visible(line, place.function);
    buffer_add_byte(line, ' ');
    add_visible(line, *place.file ? place.file : "?");
    buffer_format(line, ":%" PRIu32, place.line);
    move_to(line, INSTRUCTION_COLUMN);
    add_instruction(line, machine);
    move_to(line, STACK_COLUMN);
    add_stack(line, machine);
    buffer_add_byte(line, '\n');
    fwrite(buffer_text(line), 1, line->length, trace->out);
}

bool trace_finish(Trace *trace) {
    bool whole = !trace->line.failed;
    buffer_free(&trace->line);
    return whole;
}
