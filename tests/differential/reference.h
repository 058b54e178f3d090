/* What a program ought to do, according to one SBCL process that serves for many. */
#ifndef RONDO_TESTS_DIFFERENTIAL_REFERENCE_H
#define RONDO_TESTS_DIFFERENTIAL_REFERENCE_H

#include "asm/base/buffer.h"

#include <stdio.h>
#include <sys/types.h>

typedef struct {
    pid_t process;
    FILE *questions;
    FILE *answers;
} Reference;

typedef enum {
    ANSWER_HALTED,
    ANSWER_TRAPPED,
    ANSWER_TOO_LONG, /* it was given up, and shows nothing */
    ANSWER_NONE      /* it is not a program, or SBCL has failed */
} Answer;

bool reference_open(Reference *reference);
void reference_close(Reference *reference);

/* Adds to `printed` what `rondo run` must put on standard output. */
Answer reference_ask(Reference *reference, const char *program, Buffer *printed);

#endif
