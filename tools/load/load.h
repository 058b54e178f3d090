/* From what the user named to an image: the one way in for every command.
 *
 *   .lisp .lsp .cl   Linear Lisp, or Common Lisp with `automatic`
 *   .s .asm          assembly
 *   .elf             an image, which stands alone
 *   -                standard input; it, and any other name, is told by what it holds */
#ifndef RONDO_TOOLS_LOAD_LOAD_H
#define RONDO_TOOLS_LOAD_LOAD_H

#include "asm/base/buffer.h"
#include "isa/image.h"

#include <stdio.h>

typedef struct {
    const char *path;
    const char *text; /* if not NULL, stands for the file, and `path` only names it */
    size_t size;      /* of `text`; 0 if it is a C string */
} LoadInput;

typedef struct {
    const LoadInput *inputs;
    size_t input_count;
    const char *const *expressions; /* Lisp forms that follow the files: -e */
    size_t expression_count;
    const char *const *definitions; /* NAME=VALUE, for the program's constants: --define */
    size_t definition_count;
    bool unoptimized; /* -O0 */
    bool automatic;   /* --auto */
} LoadRequest;

/* Where the first error lies, for a front end that shows it in place. */
typedef struct {
    size_t input;  /* an index into the request's inputs, or their count if it is in none of them */
    uint32_t line; /* from 1; 0 if the error has no place */
    uint32_t column;
    char message[256]; /* without its place */
} LoadFault;

/* Makes a verified image, to be freed with image_free. Errors and warnings are written to
 * `messages`, ready to be read. `fault` may be NULL. */
bool load_program(const LoadRequest *request, Image *image, FILE *messages, LoadFault *fault);

/* A pipe or a terminal can be read only once, so a request that names one cannot be repeated. */
bool load_input_is_stream(const LoadInput *input);
bool load_can_repeat(const LoadRequest *request);

/* Whether it is an image, as far as can be told without reading a pipe. */
bool load_input_is_image(const LoadInput *input);

/* Whether the name is one that a file of Lisp or assembly has. */
bool load_names_source(const char *path);

typedef enum {
    TRANSLATE_ASSEMBLY,
    TRANSLATE_LINEAR,
    TRANSLATE_POSTSCRIPT,
    TRANSLATE_C,
    TRANSLATE_PASS
} Translation;

/* Adds the program to `out` as text. `pass` names the compiler's pass for TRANSLATE_PASS. */
bool load_translation(const LoadRequest *request, Translation translation, const char *pass,
                      Buffer *out, FILE *messages);

#endif
