/* Each instruction as C, in terms of the runtime. */
#ifndef RONDO_TOOLS_COMPILER_C_PRIMITIVES_H
#define RONDO_TOOLS_COMPILER_C_PRIMITIVES_H

#include "tools/compiler/c/frame.h"

bool primitive_exists(Opcode opcode);

/* The runtime's Operation for an instruction that may need the library's assist, or NULL. */
const char *assisted_operation(Opcode opcode);

/* The input that the step gives back as that output, or -1. */
int step_gives_back(const Step *step, uint32_t output);

/* Whether it needs no code: it copies, kills or moves a value, or has to do with anchors. */
bool step_only_renames(const Step *step);

void write_instruction(Frame *frame, const Step *step);

/* Makes a vector of the step's inputs, or with a `routine` a closure. */
void write_object(Frame *frame, const Step *step, const char *routine);

/* An instruction of two numbers, on the parameters `a` and `b` of an Entry; or NULL. */
const char *shortcut_text(Arena *arena, Opcode opcode);

#endif
