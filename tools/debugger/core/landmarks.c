#include "tools/debugger/core/landmarks.h"

#include <stdlib.h>

enum { NESTING_MAX = 32 };

/* Strings one routine's instructions together, to end as `outside` does. */
static void thread(const Image *image, const ImageRoutine *routine, Landmark outside,
                   Landmark *landmarks) {
    for (uint32_t at = routine->address + header_length(image->code[routine->address]);
         at > routine->address; at--) {
        uint32_t following = flow_below(image, routine, at);
        uint32_t next = flow_next(image, routine, at);
        uint32_t otherwise = flow_otherwise(image, routine, at);
        bool chooses = instruction_table[code_opcode(image->code[at])].operand == OPERAND_CHOICE;
        landmarks[at] =
            (Landmark){.entry = outside.entry,
                       .following = following != 0 ? following : outside.following,
                       .next = next != 0 ? next : outside.next,
                       .otherwise = otherwise == 0 && chooses ? outside.next : otherwise,
                       .pending = at - routine->address + outside.pending};
    }
}

static void thread_function(const Image *image, const ImageRoutine *routine, Landmark *landmarks) {
    uint32_t entry = flow_first(image, routine);
    thread(image, routine, (Landmark){.entry = entry}, landmarks);
    for (uint32_t at = entry; at != 0; at = landmarks[at].following) {
        const ImageRoutine *piece = flow_piece_called(image, at);
        if (piece && landmarks[flow_first(image, piece)].entry == 0) {
            Landmark outside = landmarks[at];
            outside.pending = landmarks[outside.next].pending;
            thread(image, piece, outside, landmarks);
            landmarks[at].following = landmarks[at].next = flow_first(image, piece);
        }
    }
}

static bool is_on_line(const Image *image, uint32_t address, const ImagePlace *place) {
    return image->places[address].line == place->line && image->places[address].file == place->file;
}

/* The image names each instruction's function but not each inlined call, so a call is taken to open
 * where a new name appears, and to close where the name of one further out comes back. */
static void find_calls(const Image *image, const ImageRoutine *routine, Landmark *landmarks) {
    const char *open[NESTING_MAX] = {flow_holder(image, routine)};
    bool is_function = strcmp(open[0], flow_function(image, routine->address)) == 0;
    uint8_t nesting = 0;
    for (uint32_t at = flow_first(image, routine); at != 0; at = landmarks[at].following) {
        const char *name = flow_function(image, at);
        uint8_t level = 0;
        while (level <= nesting && strcmp(open[level], name) != 0) {
            level++;
        }
        landmarks[at].enters = (at == landmarks[at].entry && is_function) || level > nesting;
        nesting = level < NESTING_MAX ? level : NESTING_MAX - 1;
        open[nesting] = name;
        landmarks[at].nesting = nesting;
    }
}

/* Library code that has been inlined into a line does not interrupt it. */
static void find_lines(const Image *image, uint32_t entry, Landmark *landmarks) {
    for (uint32_t at = entry; at != 0; at = landmarks[at].following) {
        Landmark *here = &landmarks[at];
        bool own = flow_is_own_source(image, at);
        uint32_t source = own ? at : here->source;
        uint32_t successors[] = {here->next, here->otherwise};
        for (int i = 0; i < 2; i++) {
            if (successors[i] != 0) {
                landmarks[successors[i]].source = source;
                landmarks[successors[i]].begins_line |=
                    source == 0 || !is_on_line(image, successors[i], &image->places[source]);
            }
        }
        here->begins_line = own && (here->begins_line || here->enters || at == entry);
    }
}

static void find_library(const Image *image, const ImageRoutine *routine, Landmark *landmarks) {
    const ImagePlace *header = &image->places[routine->address];
    bool library = header->line != 0 && image->files[header->file].library;
    uint32_t last = routine->address + header_length(image->code[routine->address]);
    for (uint32_t at = last; library && at > routine->address; at--) {
        landmarks[at].library = !flow_is_own_source(image, at);
    }
}

static void find_start_up(const Image *image, Landmark *landmarks) {
    uint32_t entry = flow_first(image, image_routine_at(image, image->entry));
    uint32_t own = entry;
    while (own != 0 && !flow_is_own_source(image, own)) {
        own = landmarks[own].following;
    }
    for (uint32_t at = entry; own != 0 && at != own; at = landmarks[at].following) {
        landmarks[at].library = landmarks[at].starts_up = image->places[at].line != 0;
    }
}

Landmark *landmarks_find(const Image *image) {
    Landmark *landmarks = calloc(image->code_count, sizeof *landmarks);
    bool *is_piece = flow_find_pieces(image);
    /* The second round is for pieces that no function has claimed. */
    for (uint32_t i = 0; landmarks && is_piece && i < 2 * image->routine_count; i++) {
        const ImageRoutine *routine = &image->routines[i % image->routine_count];
        uint32_t entry = flow_first(image, routine);
        if ((i >= image->routine_count || !is_piece[i]) && landmarks[entry].entry == 0) {
            thread_function(image, routine, landmarks);
            find_calls(image, routine, landmarks);
            find_lines(image, entry, landmarks);
        }
    }
    for (uint32_t i = 0; landmarks && i < image->routine_count; i++) {
        find_library(image, &image->routines[i], landmarks);
    }
    if (landmarks && is_piece) {
        find_start_up(image, landmarks);
    }
    if (!is_piece) {
        free(landmarks);
        return NULL;
    }
    free(is_piece);
    return landmarks;
}
