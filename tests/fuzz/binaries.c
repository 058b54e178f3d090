/* The targets that take images and snapshots. Anyone can make a checksum, so these are put right
 * first, and a mutation reaches what lies behind them. */
#include "asm/disassembler.h"
#include "isa/elf_format.h"
#include "tests/fuzz/promises.h"
#include "tools/debugger/core/resume.h"

#include <stdlib.h>
#include <zlib.h>

enum { RUN_CYCLES = 2000, WHY_SIZE = 512, SNAPSHOT_CHECKSUM_AT = 12, SNAPSHOT_HEADER_BYTES = 16 };

/* In a block of its exact size, so that a read past the end is seen. */
static char *copy_of(Input input) {
    char *copy = malloc(input.size + (input.size == 0));
    demand(copy != NULL, "the host has memory for the input");
    return input.size ? memcpy(copy, input.bytes, input.size) : copy;
}

static void seal_image(char *file, size_t size) {
    if (size >= sizeof(Elf64_Ehdr) + sizeof(ImageNote)) {
        char *note = file + sizeof(Elf64_Ehdr);
        memcpy(note + offsetof(ImageNote, file_size), &(uint32_t){(uint32_t)size}, 4);
        memcpy(note + offsetof(ImageNote, checksum), &(uint32_t){image_checksum(file, size)}, 4);
    }
}

/* A section is a name and a size, of eight bytes each, and then its contents. */
static void seal_snapshot(char *file, size_t size) {
    uint64_t length = 0;
    for (size_t at = SNAPSHOT_HEADER_BYTES; at + 16 <= size; at += 16 + length) {
        memcpy(&length, file + at + 8, sizeof length);
        if (length > size - at - 16) {
            break;
        }
        if (image_is_elf(file + at + 16, length)) {
            seal_image(file + at + 16, length);
        }
    }
    if (size >= SNAPSHOT_HEADER_BYTES) {
        uint32_t sum = (uint32_t)crc32_z(0, (Bytef *)file + SNAPSHOT_HEADER_BYTES,
                                         size - SNAPSHOT_HEADER_BYTES);
        memcpy(file + SNAPSHOT_CHECKSUM_AT, &sum, sizeof sum);
    }
}

static void show_image(const Image *image) {
    char why[WHY_SIZE] = "";
    Buffer text = {0};
    void *file = NULL;
    size_t size = 0;
    disassemble_image(image, &text, NULL);
    for (uint32_t address = 0; address < image->code_count; address++) {
        disassemble_instruction(image, address, &text);
    }
    demand_plain_text(text.bytes, text.length);
    demand(image_to_elf(image, &file, &size, why, sizeof why), "an image can be saved: %s", why);
    free(file);
    buffer_free(&text);
}

bool fuzz_image(Input input) {
    char why[WHY_SIZE] = "";
    char *file = copy_of(input);
    Image image;
    seal_image(file, input.size);
    bool accepted = image_from_elf(file, input.size, &image, why, sizeof why);
    free(file);
    demand(accepted || *why, "a refusal has a message");
    demand_plain_text(why, strlen(why));
    if (accepted) {
        uint64_t hash = input_hash(input);
        Config config = small_machine_of(hash);
        show_image(&image);
        demand_sound_image(&image, &config, RUN_CYCLES, hash);
        image_free(&image);
    }
    return accepted;
}

/* Takes the snapshot. */
static void travel(Snapshot *snapshot) {
    char why[WHY_SIZE] = "";
    Debugger *debugger = debugger_resume(snapshot, why, sizeof why);
    demand(debugger != NULL, "a snapshot can be resumed: %s", why);
    debugger_end_input(debugger);
    debugger_move(debugger, MOTION_CLOCK, FORWARD, 100);
    debugger_move(debugger, MOTION_INSTRUCTION, BACKWARD, 3);
    debugger_move(debugger, MOTION_FINISH, BACKWARD, 1);
    debugger_destroy(debugger);
}

bool fuzz_snapshot(Input input) {
    char why[WHY_SIZE] = "";
    char *file = copy_of(input);
    uint64_t hash = input_hash(input);
    seal_snapshot(file, input.size);
    Snapshot *one = snapshot_decode(file, input.size, why, sizeof why);
    bool accepted = one != NULL;
    demand(accepted || *why, "a refusal has a message");
    demand_plain_text(why, strlen(why));
    if (accepted && hash % 8 == 0) {
        travel(one);
    } else if (accepted) {
        Snapshot *other = snapshot_decode(file, input.size, why, sizeof why);
        demand(other != NULL, "a snapshot opens twice: %s", why);
        demand_sound_run(one->machine, other->machine, RUN_CYCLES, hash);
        snapshot_free(one);
        snapshot_free(other);
    }
    free(file);
    return accepted;
}
