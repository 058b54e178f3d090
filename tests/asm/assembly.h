/* What the tests of the assembler and of images share. */
#ifndef RONDO_TESTS_ASM_ASSEMBLY_H
#define RONDO_TESTS_ASM_ASSEMBLY_H

#include "asm/assembler.h"
#include "tests/support/support.h"

/* The text must assemble. The caller frees the image. */
Image assembled(const char *text);

/* The text, as test.s, must be refused with messages that hold `part`. */
void assert_refused(const char *text, const char *part);

/* The address of the routine's header, or 0 if the image has none of that name. */
uint32_t routine_named(const Image *image, const char *name);

/* Checks a routine's listing, given on one line with a dot for each level of nesting. */
void assert_listing(const Image *image, const char *routine, const char *expected);
void assert_assembles_to(const char *text, const char *listing_of_main);

/* All that the machine reads. */
void assert_same_program(const Image *one, const Image *other);

/* Its disassembly must assemble to the same program. */
void assert_round_trip(const Image *image);

/* `before`, `piece` `count` times, and `after`. The caller frees it. */
char *repeated(const char *before, const char *piece, size_t count, const char *after);

/* From 0 to `limit` - 1. */
uint32_t random_below(uint64_t *seed, uint32_t limit);

/* A program of a few routines that uses every sort of item. It assembles, but means nothing. */
void random_assembly(uint64_t *seed, Buffer *out);

#endif
