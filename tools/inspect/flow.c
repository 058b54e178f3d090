#include "tools/inspect/flow.h"

#include <stdlib.h>

enum { NESTING_MAX = 32 };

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

static bool is_on_line(const Image *image, uint32_t address, uint32_t file, uint32_t line) {
    return image->places[address].line == line && image->places[address].file == file;
}

/* The image names each instruction's function but not each inlined call, so a call is taken to open
 * where a new name appears, and to close where the name of one further out comes back. */
static void find_functions(const Image *image, const ImageRoutine *routine, Landmark *landmarks) {
    const char *open[NESTING_MAX] = {flow_function(image, routine->address)};
    uint8_t nesting = 0;
    uint32_t first = flow_first(image, routine);
    for (uint32_t at = first; at != 0; at = flow_below(image, routine, at)) {
        const char *name = flow_function(image, at);
        uint8_t level = 0;
        while (level <= nesting && strcmp(open[level], name) != 0) {
            level++;
        }
        landmarks[at].enters = at == first || level > nesting;
        nesting = level < NESTING_MAX ? level : NESTING_MAX - 1;
        open[nesting] = name;
        landmarks[at].nesting = nesting;
    }
}

static void find_lines(const Image *image, const ImageRoutine *routine, Landmark *landmarks) {
    uint32_t first = flow_first(image, routine);
    for (uint32_t at = first; at != 0; at = flow_below(image, routine, at)) {
        const ImagePlace *place = &image->places[at];
        uint32_t successors[] = {flow_next(image, routine, at), flow_otherwise(image, routine, at)};
        for (int i = 0; i < 2; i++) {
            uint32_t next = successors[i];
            if (next != 0 && !is_on_line(image, next, place->file, place->line)) {
                landmarks[next].begins_line = true;
            }
        }
        bool begins = landmarks[at].begins_line || landmarks[at].enters;
        landmarks[at].begins_line = begins && flow_is_own_source(image, at);
    }
}

Landmark *flow_landmarks(const Image *image) {
    Landmark *landmarks = calloc(image->code_count, sizeof *landmarks);
    for (uint32_t i = 0; landmarks && i < image->routine_count; i++) {
        find_functions(image, &image->routines[i], landmarks);
        find_lines(image, &image->routines[i], landmarks);
    }
    return landmarks;
}

/* On the way down, chosen[at] first says that some path comes to `at` without passing the line. */
static void choose_in_routine(const Image *image, const ImageRoutine *routine,
                              const Landmark *landmarks, const ImagePlace *wanted, bool *chosen) {
    const char *function = image_string(image, wanted->function);
    uint32_t first = flow_first(image, routine);
    for (uint32_t at = first; at != 0; at = flow_below(image, routine, at)) {
        bool new_call = landmarks[at].enters && strcmp(flow_function(image, at), function) == 0;
        bool fresh = chosen[at] || at == first || new_call;
        bool on_line = is_on_line(image, at, wanted->file, wanted->line);
        chosen[at] = fresh && on_line;
        if (fresh && !on_line) {
            chosen[flow_next(image, routine, at)] = true;
            chosen[flow_otherwise(image, routine, at)] = true;
        }
    }
    chosen[0] = false;
}

void flow_choose_line(const Image *image, const Landmark *landmarks, uint32_t file, uint32_t line,
                      bool *chosen) {
    for (uint32_t i = 0; i < image->routine_count; i++) {
        const ImageRoutine *routine = &image->routines[i];
        uint32_t at = flow_first(image, routine);
        while (at != 0 && !is_on_line(image, at, file, line)) {
            at = flow_below(image, routine, at);
        }
        if (at != 0) {
            choose_in_routine(image, routine, landmarks, &image->places[at], chosen);
        }
    }
}
