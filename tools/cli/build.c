/* `build` and `dis`. */
#include "asm/disassembler.h"
#include "isa/elf_image.h"
#include "tools/cli/commands.h"
#include "tools/compiler/linear/compiler.h"
#include "tools/load/message.h"
#include "tools/load/output.h"

#include <stdlib.h>
#include <unistd.h>

enum { WHY_SIZE = 256 };

/* The values of --emit, in their order. */
enum { EMIT_ELF, EMIT_ASSEMBLY, EMIT_LINEAR, EMIT_POSTSCRIPT, EMIT_C };

static Status status_of(bool done) {
    return done ? STATUS_HALTED : STATUS_BAD_INPUT;
}

static bool write_text(const Options *options, const Buffer *text) {
    return output_write(options->output ? options->output : "-", buffer_text(text), text->length,
                        stderr);
}

static Status write_translation(const Options *options, Translation translation) {
    LoadRequest request = options_program(options);
    Buffer text = {0};
    bool done = load_translation(&request, translation, options->pass, &text, stderr) &&
                write_text(options, &text);
    buffer_free(&text);
    return status_of(done);
}

static Status write_image(const Options *options) {
    if (!options->output) {
        return options_complain(options,
                                "name the image with -o OUT.elf, or print assembly with -S");
    }
    if (strcmp(options->output, "-") == 0 && isatty(STDOUT_FILENO)) {
        return options_complain(options, "an image is no text for a terminal; -S prints assembly");
    }
    LoadRequest request = options_program(options);
    Image image;
    if (!load_program(&request, &image, stderr, NULL)) {
        return STATUS_BAD_INPUT;
    }
    char why[WHY_SIZE];
    void *bytes = NULL;
    size_t size = 0;
    bool done = image_to_elf(&image, &bytes, &size, why, sizeof why);
    if (done) {
        done = output_write(options->output, bytes, size, stderr);
        free(bytes);
    } else {
        message_line(stderr, "rondo: %s", why);
    }
    image_free(&image);
    return status_of(done);
}

Status command_build(const Options *options) {
    if (options->assembly + (options->emit > EMIT_ASSEMBLY) + (options->pass != NULL) > 1) {
        return options_complain(options, "give only one of -S, --emit and --pass");
    }
    if (options->pass && pass_named(options->pass) == PASS_NONE) {
#define X(identifier, name) " " name
        return options_complain(options, "there is no pass `%s`; there are:" PASSES(X),
                                options->pass);
#undef X
    }
    Status status = options_check_outputs(options, &options->output, 1);
    if (status != STATUS_HALTED) {
        return status;
    }
    if (options->pass) {
        return write_translation(options, TRANSLATE_PASS);
    }
    switch (options->assembly ? EMIT_ASSEMBLY : options->emit) {
    case EMIT_ASSEMBLY:
        return write_translation(options, TRANSLATE_ASSEMBLY);
    case EMIT_LINEAR:
        return write_translation(options, TRANSLATE_LINEAR);
    case EMIT_POSTSCRIPT:
        return write_translation(options, TRANSLATE_POSTSCRIPT);
    case EMIT_C:
        return write_translation(options, TRANSLATE_C);
    default:
        return write_image(options);
    }
}

Status command_dis(const Options *options) {
    Status status = options_check_outputs(options, &options->output, 1);
    if (status != STATUS_HALTED) {
        return status;
    }
    LoadRequest request = options_program(options);
    Image image;
    if (!load_program(&request, &image, stderr, NULL)) {
        return STATUS_BAD_INPUT;
    }
    Buffer text = {0};
    Buffer why = {0};
    bool done = disassemble_image(&image, &text, &why);
    if (why.failed) {
        message_no_memory(stderr);
    }
    fputs(buffer_text(&why), stderr);
    done = done && write_text(options, &text);
    buffer_free(&why);
    buffer_free(&text);
    image_free(&image);
    return status_of(done);
}
