#include "tools/inspect/flow.h"

#include <stdlib.h>

/* Where control comes to if `words` are shifted out from `address` down. */
static uint32_t landing(const Image *image, const ImageRoutine *routine, uint32_t address,
                        uint32_t words) {
    while (words < address - routine->address) {
        address -= words;
        if (code_opcode(image->code[address]) != OP_SKIP) {
            return address;
        }
        words = 1 + code_operand(image->code[address]);
    }
    return 0;
}

uint32_t flow_first(const Image *image, const ImageRoutine *routine) {
    uint32_t length = header_length(image->code[routine->address]);
    return landing(image, routine, routine->address + length, 0);
}

uint32_t flow_below(const Image *image, const ImageRoutine *routine, uint32_t address) {
    while (--address > routine->address) {
        Opcode opcode = code_opcode(image->code[address]);
        if (opcode != OP_SKIP && opcode != OP_EXTENSION) {
            return address;
        }
    }
    return 0;
}

uint32_t flow_next(const Image *image, const ImageRoutine *routine, uint32_t address) {
    uint32_t extensions = instruction_table[code_opcode(image->code[address])].extensions;
    return landing(image, routine, address, 1 + extensions);
}

uint32_t flow_otherwise(const Image *image, const ImageRoutine *routine, uint32_t address) {
    Code code = image->code[address];
    if (instruction_table[code_opcode(code)].operand != OPERAND_CHOICE) {
        return 0;
    }
    return landing(image, routine, address, 1 + code_operand(code));
}

bool flow_is_own_source(const Image *image, uint32_t address) {
    const ImagePlace *place = &image->places[address];
    return place->line != 0 && !image->files[place->file].library;
}

const char *flow_function(const Image *image, uint32_t address) {
    const char *name = image_string(image, image->places[address].function);
    const ImageRoutine *routine = *name ? NULL : image_routine_at(image, address);
    return routine ? image_string(image, routine->name) : name;
}

const char *flow_holder(const Image *image, const ImageRoutine *routine) {
    const char *name = flow_function(image, routine->address);
    const char *mark = strrchr(name, '%');
    if (!mark || mark == name || mark[1] == '\0' || mark[1 + strspn(mark + 1, "0123456789")]) {
        return name;
    }
    for (uint32_t at = flow_first(image, routine); at != 0; at = flow_below(image, routine, at)) {
        const char *holder = flow_function(image, at);
        if (strncmp(holder, name, (size_t)(mark - name)) == 0 && holder[mark - name] == '\0') {
            return holder;
        }
    }
    return name;
}

/* A piece has its function's name, and the call of it has the place of its first instruction. */
const ImageRoutine *flow_piece_called(const Image *image, uint32_t address) {
    if (code_opcode(image->code[address]) != OP_CALL) {
        return NULL;
    }
    uint32_t header = code_operand(image->code[address]);
    const ImagePlace *call = &image->places[address];
    const ImagePlace *first = &image->places[header + header_length(image->code[header])];
    if (call->line != first->line || call->column != first->column || call->file != first->file) {
        return NULL;
    }
    const ImageRoutine *caller = image_routine_at(image, address);
    const ImageRoutine *piece = image_routine_at(image, header);
    bool namesake =
        caller && caller != piece &&
        strcmp(image_string(image, caller->name), image_string(image, piece->name)) == 0;
    return namesake && flow_first(image, piece) != 0 ? piece : NULL;
}

bool *flow_find_pieces(const Image *image) {
    bool *is_piece = calloc(image->routine_count, sizeof *is_piece);
    for (uint32_t address = 0; is_piece && address < image->code_count; address++) {
        const ImageRoutine *piece = flow_piece_called(image, address);
        if (piece) {
            is_piece[piece - image->routines] = true;
        }
    }
    return is_piece;
}
