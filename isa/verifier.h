/* What the parts of image_verify() share. Each check may rely on those before it. */
#ifndef RONDO_ISA_VERIFIER_H
#define RONDO_ISA_VERIFIER_H

#include "isa/verify.h"

typedef struct {
    bool owned;   /* by another cell */
    uint8_t type; /* of the pointers to it, or 0 while none has been seen */
} CellUse;

typedef struct {
    const Image *image;
    CellUse *uses; /* one for each cell */
    char *why;
    size_t why_size;
} Verifier;

/* Gives the cause, and returns false. */
bool verifier_refuse(Verifier *verifier, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

bool verify_layout(Verifier *verifier);
bool verify_cells(Verifier *verifier);
bool verify_bodies(Verifier *verifier);

/* These need the layout to be sound. */
bool verifier_is_header(const Verifier *verifier, uint32_t address);

/* Whether a constant may be this word. A pointer must lead to a cell of its type. */
bool verifier_is_value(Verifier *verifier, Word word);

#endif
