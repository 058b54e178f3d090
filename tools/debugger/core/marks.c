#include "tools/debugger/core/marks.h"

#include <stdlib.h>

enum { LISTED = 64, SET_IN_MACHINE = 128 };

bool marks_create(Marks *marks, const Image *image) {
    marks->kinds = calloc(image->code_count, sizeof *marks->kinds);
    marks->addresses = calloc(image->code_count, sizeof *marks->addresses);
    marks->breakpoints = calloc(image->code_count, sizeof *marks->breakpoints);
    if (!marks->kinds || !marks->addresses || !marks->breakpoints) {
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
    free(marks->breakpoints);
}

void marks_add(Marks *marks, unsigned kind, uint32_t address) {
    if (address == 0) {
        return;
    }
    if (!(marks->kinds[address] & LISTED)) {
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

static void arm_one(Marks *marks, Machine *machine, uint32_t address) {
    uint8_t *mark = &marks->kinds[address];
    bool wanted = (*mark & marks->armed) != 0;
    if (wanted != ((*mark & SET_IN_MACHINE) != 0)) {
        machine_set_breakpoint(machine, address, wanted);
        *mark ^= SET_IN_MACHINE;
    }
}

void marks_count_breakpoint(Marks *marks, Machine *machine, uint32_t address, bool more) {
    if (more ? marks->breakpoints[address]++ == 0 : --marks->breakpoints[address] == 0) {
        marks->kinds[address] ^= MARK_BREAKPOINT;
        marks->breakpoint_count += more ? 1 : SIZE_MAX;
        arm_one(marks, machine, address);
    }
}

void marks_arm(Marks *marks, Machine *machine, unsigned kinds) {
    unsigned changed = kinds ^ marks->armed;
    if (!marks->stale && changed == 0) {
        return;
    }
    marks->armed = kinds;
    marks->stale = false;
    size_t left = changed & MARK_BREAKPOINT ? marks->breakpoint_count : 0;
    for (uint32_t address = 0; left > 0; address++) {
        if (marks->kinds[address] & MARK_BREAKPOINT) {
            arm_one(marks, machine, address);
            left--;
        }
    }
    size_t kept = 0;
    for (size_t i = 0; i < marks->count; i++) {
        uint32_t address = marks->addresses[i];
        arm_one(marks, machine, address);
        if (marks->kinds[address] & (MARK_INPUT | MARK_GOAL | MARK_UNWIND)) {
            marks->addresses[kept++] = address;
        } else {
            marks->kinds[address] &= (uint8_t)~LISTED;
        }
    }
    marks->count = kept;
}
