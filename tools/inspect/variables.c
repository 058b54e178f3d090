#include "tools/inspect/variables.h"

#include "asm/disassembler.h"

#include <inttypes.h>
#include <stdio.h>

bool find_frame(const Machine *machine, uint64_t number, Frame *frame) {
    bool found = frame_innermost(machine, frame);
    while (found && frame->number < number) {
        found = frame_outer(machine, frame);
    }
    return found;
}

uint32_t count_frames(const Machine *machine) {
    Frame frame = {0};
    find_frame(machine, UINT64_MAX, &frame);
    return frame.number + 1;
}

static bool is_repeated(const FrameVariable *variables, size_t index) {
    for (size_t i = 0; i < index; i++) {
        if (strcmp(variables[i].name, variables[index].name) == 0) {
            return true;
        }
    }
    return false;
}

size_t list_variables(const Machine *machine, const Frame *frame,
                      FrameVariable listed[VARIABLES_MAX]) {
    FrameVariable variables[VARIABLES_MAX];
    size_t count = 0;
    for (size_t i = frame_variables(machine, frame, variables, VARIABLES_MAX); i-- > 0;) {
        if (!is_repeated(variables, i)) {
            listed[count++] = variables[i];
        }
    }
    return count;
}

const char *list_names(const char *names, char text[NAMES_SIZE]) {
    size_t length = 0;
    for (; *names && length + 2 < NAMES_SIZE; names++) {
        if (*names == ' ') {
            text[length++] = ',';
        }
        text[length++] = *names;
    }
    text[length] = '\0';
    return text;
}

const char *describe_pointer(const Machine *machine, Word word, char text[POINTER_TEXT_SIZE]) {
    *text = '\0';
    if (word_is_pointer(word)) {
        const Cell *cell = &machine->cells[word_payload(word)];
        int length = sprintf(text, "cell %" PRIu32, word_payload(word));
        if (cell_matches(cell, word)) {
            length += sprintf(text + length, ", count %" PRIu32, cell->count);
        }
        if (word_is_anchored(word)) {
            sprintf(text + length, ", anchored at level %" PRIu32, word_level(word));
        }
    }
    return text;
}

void describe_pending(const Machine *machine, uint32_t index, Buffer *out) {
    Code code = machine->istack[index];
    if (code_is_waiting(code)) {
        buffer_add_text(out, instruction_table[code_opcode(code)].mnemonic);
    } else {
        disassemble_instruction(machine->image, machine->origins[index], out);
    }
}
