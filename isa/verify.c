#include "isa/verifier.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

bool verifier_refuse(Verifier *verifier, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(verifier->why, verifier->why_size, format, arguments);
    va_end(arguments);
    return false;
}

static bool verify_names(Verifier *verifier, const ImageName *names, uint32_t count,
                         const char *kind) {
    if (count > OPERAND_MAX) {
        return verifier_refuse(verifier, "it has more than %d %ss", OPERAND_MAX, kind);
    }
    for (uint32_t i = 0; i < count; i++) {
        if (names[i] >= verifier->image->strings_size) {
            return verifier_refuse(verifier, "the name of %s %u lies outside the strings", kind, i);
        }
    }
    return true;
}

static bool verify_strings(Verifier *verifier) {
    static const char *const fixed[SYMBOL_FIXED_COUNT] = {"nil", "t", "funarg"};
    const Image *image = verifier->image;
    if (image->strings_size == 0 || image->strings[0] != '\0' ||
        image->strings[image->strings_size - 1] != '\0') {
        return verifier_refuse(verifier, "its strings do not begin and end with a NUL");
    }
    if (!verify_names(verifier, image->symbols, image->symbol_count, "symbol") ||
        !verify_names(verifier, image->globals, image->global_count, "global")) {
        return false;
    }
    for (uint32_t i = 0; i < SYMBOL_FIXED_COUNT; i++) {
        if (i >= image->symbol_count ||
            strcmp(image_string(image, image->symbols[i]), fixed[i]) != 0) {
            return verifier_refuse(verifier, "its symbols do not begin with nil, t and funarg");
        }
    }
    return true;
}

static bool verify_debug_information(Verifier *verifier) {
    const Image *image = verifier->image;
    for (uint32_t i = 0; i < image->file_count; i++) {
        const ImageFile *file = &image->files[i];
        if (file->name >= image->strings_size || file->text >= image->strings_size ||
            file->library > 1) {
            return verifier_refuse(verifier, "the record of source file %u is malformed", i);
        }
    }
    for (uint32_t i = 0; i < image->slot_count; i++) {
        const ImageSlot *slot = &image->slots[i];
        if (slot->name >= image->strings_size || (slot->below >= i && slot->below != 0)) {
            return verifier_refuse(verifier, "the record of stack slot %u is malformed", i);
        }
    }
    for (uint32_t i = 0; i < image->code_count; i++) {
        const ImagePlace *place = &image->places[i];
        if ((place->line != 0 && place->file >= image->file_count) ||
            place->function >= image->strings_size ||
            (place->slots != 0 && place->slots >= image->slot_count)) {
            return verifier_refuse(verifier, "the source place of address %u is malformed", i);
        }
    }
    return true;
}

static bool verify_entries(Verifier *verifier) {
    const Image *image = verifier->image;
    if (!verifier_is_header(verifier, image->entry)) {
        return verifier_refuse(verifier, "its entry, address %u, is not a routine", image->entry);
    }
    for (unsigned opcode = 0; opcode < OPCODE_COUNT; opcode++) {
        uint32_t assist = image->assists[opcode];
        if (assist != 0 &&
            !(opcode_takes_assist((Opcode)opcode) && verifier_is_header(verifier, assist))) {
            return verifier_refuse(verifier, "opcode 0x%02x cannot have address %u as its assist",
                                   opcode, assist);
        }
    }
    return true;
}

bool image_verify(const Image *image, char *why, size_t why_size) {
    Verifier verifier = {.image = image, .why = why, .why_size = why_size};
    if (image->cell_count > IMAGE_CELLS_MAX) {
        return verifier_refuse(&verifier, "it has more than %d constant cells", IMAGE_CELLS_MAX);
    }
    verifier.uses = calloc(image->cell_count + 1, sizeof *verifier.uses);
    if (verifier.uses == NULL) {
        return verifier_refuse(&verifier, "out of memory");
    }
    bool sound = verify_strings(&verifier) && verify_layout(&verifier) &&
                 verify_entries(&verifier) && verify_cells(&verifier) && verify_bodies(&verifier) &&
                 verify_debug_information(&verifier);
    free(verifier.uses);
    return sound;
}
