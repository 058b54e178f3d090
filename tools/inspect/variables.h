/* Frames, variables and the words of the stacks, as a debugger lists them. */
#ifndef RONDO_TOOLS_INSPECT_VARIABLES_H
#define RONDO_TOOLS_INSPECT_VARIABLES_H

#include "asm/base/buffer.h"
#include "tools/inspect/frames.h"

enum { VARIABLES_MAX = 50, NAMES_SIZE = 48, POINTER_TEXT_SIZE = 96 };

/* If there is no frame of that number, returns false and leaves the outermost in `frame`. */
bool find_frame(const Machine *machine, uint64_t number, Frame *frame);
uint32_t count_frames(const Machine *machine);

/* Each once, though it may have been copied, and the deepest first, as the source lists them. */
size_t list_variables(const Machine *machine, const Frame *frame,
                      FrameVariable listed[VARIABLES_MAX]);

/* The variables that one word stands for: "n, m". */
const char *list_names(const char *names, char text[NAMES_SIZE]);

/* What the hardware knows of a pointer: "cell 7, count 1". Nothing for any other word. */
const char *describe_pointer(const Machine *machine, Word word, char text[POINTER_TEXT_SIZE]);

/* Adds the instruction in a slot of the instruction stack. */
void describe_pending(const Machine *machine, uint32_t index, Buffer *out);

#endif
