#include "tools/debugger/core/marks.h"

#include <stdlib.h>

enum { LISTED = 64, SET_IN_MACHINE = 128 };

bool marks_create(Marks *marks, const Image *image) {
    marks->kinds = calloc(image->code_count, sizeof *marks->kinds);
    marks->addresses = calloc(image->code_count, sizeof *marks->addresses);
    if (!marks->kinds || !marks->addresses) {
        return false;
    }
    for (uint32_t address = 0; address < image->code_count; address++) {
        Opcode opcode = code_opcode(image->code[address]);
        if (opcode == OP_LOAD || opcode == OP_UNWIND) {
            marks_add(marks, opcode == OP_LOAD ? MARK_INPUT : MARK_UNWIND, address);
        }
    }
    return true;
}

void marks_free(Marks *marks) {
    free(marks->kinds);
    free(marks->addresses);
}

void marks_add(Marks *marks, unsigned kind, uint32_t address) {
    if (address == 0) {
        return;
    }
    if (marks->kinds[address] == 0) {
        marks->addresses[marks->count++] = address;
    }
    marks->kinds[address] |= (uint8_t)(kind | LISTED);
    marks->stale = true;
}

void marks_clear(Marks *marks, unsigned kind) {
    for (size_t i = 0; i < marks->count; i++) {
        marks->kinds[marks->addresses[i]] &= (uint8_t)~kind;
    }
    marks->stale = true;
}

void marks_arm(Marks *marks, Machine *machine, unsigned kinds) {
    if (!marks->stale && kinds == marks->armed) {
        return;
    }
    size_t kept = 0;
    for (size_t i = 0; i < marks->count; i++) {
        uint32_t address = marks->addresses[i];
        uint8_t *mark = &marks->kinds[address];
        bool wanted = (*mark & kinds) != 0;
        if (wanted != ((*mark & SET_IN_MACHINE) != 0)) {
            machine_set_breakpoint(machine, address, wanted);
            *mark ^= SET_IN_MACHINE;
        }
        if (*mark == LISTED) {
            *mark = 0;
        } else {
            marks->addresses[kept++] = address;
        }
    }
    marks->count = kept;
    marks->armed = kinds;
    marks->stale = false;
}
