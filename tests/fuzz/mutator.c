/* Most of an image or a snapshot is debug information, and a byte put in anywhere moves all the
 * rest. So a mutation usually keeps to one section, each as likely as the next. */
#include "isa/elf_image.h"
#include "tools/snapshot/snapshot.h"

#include <elf.h>
#include <stdlib.h>

size_t LLVMFuzzerMutate(uint8_t *bytes, size_t size, size_t most);
size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t most, unsigned seed);

enum { SECTIONS_MAX = 32, SNAPSHOT_HEADER_BYTES = 16, SECTION_HEADER_BYTES = 16, GROWTH = 64 };

/* A word or two, in place. */
static void mutate_within(uint8_t *bytes, size_t size, unsigned seed) {
    enum { WINDOW = 8 };
    size_t start = seed % size / 4 * 4;
    size_t length = size - start < WINDOW ? size - start : WINDOW;
    LLVMFuzzerMutate(bytes + start, length, length);
}

static bool mutate_image(uint8_t *file, size_t size, unsigned seed) {
    Elf64_Ehdr header;
    Elf64_Shdr section;
    if (size < sizeof header) {
        return false;
    }
    memcpy(&header, file, sizeof header);
    if (header.e_shnum == 0 || header.e_shoff > size ||
        header.e_shnum * sizeof section > size - header.e_shoff) {
        return false;
    }
    /* The code and the data, which come second and third, get half of the mutations. */
    size_t index = (seed % 2 ? 2 + seed / 2 % 2 : seed / 2) % header.e_shnum;
    memcpy(&section, file + header.e_shoff + index * sizeof section, sizeof section);
    if (section.sh_size == 0 || section.sh_offset > size ||
        section.sh_size > size - section.sh_offset) {
        return false;
    }
    mutate_within(file + section.sh_offset, section.sh_size, seed / SECTIONS_MAX);
    return true;
}

/* The section's size lies just before `contents`. */
static size_t resize_section(uint8_t *file, size_t size, size_t contents, uint64_t length) {
    size_t rest = size - contents - length;
    memmove(file + contents + length + GROWTH, file + contents + length, rest);
    uint64_t mutated = LLVMFuzzerMutate(file + contents, length, length + GROWTH);
    memmove(file + contents + mutated, file + contents + length + GROWTH, rest);
    memcpy(file + contents - sizeof mutated, &mutated, sizeof mutated);
    return contents + mutated + rest;
}

/* Returns the new size, or 0 if there is no section to mutate. */
static size_t mutate_snapshot(uint8_t *file, size_t size, size_t most, unsigned seed) {
    size_t starts[SECTIONS_MAX];
    size_t count = 0;
    uint64_t length = 0;
    for (size_t at = SNAPSHOT_HEADER_BYTES + SECTION_HEADER_BYTES;
         at <= size && count < SECTIONS_MAX; at += length + SECTION_HEADER_BYTES) {
        memcpy(&length, file + at - sizeof length, sizeof length);
        if (length > size - at) {
            break;
        }
        starts[count] = at;
        count += length > 0;
    }
    if (count == 0) {
        return 0;
    }
    size_t start = starts[seed % count];
    memcpy(&length, file + start - sizeof length, sizeof length);
    seed /= SECTIONS_MAX;
    if (image_is_elf(file + start, length)) {
        return mutate_image(file + start, length, seed) ? size : 0;
    }
    if (seed % 4 == 0 && size + GROWTH <= most) {
        return resize_section(file, size, start, length);
    }
    mutate_within(file + start, length, seed / 4);
    return size;
}

size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t most, unsigned seed) {
    size_t mutated = 0;
    if (seed % 8 != 0 && image_is_elf(bytes, size)) {
        mutated = mutate_image(bytes, size, seed / 8) ? size : 0;
    } else if (seed % 8 != 0 && snapshot_recognize(bytes, size)) {
        mutated = mutate_snapshot(bytes, size, most, seed / 8);
    }
    return mutated ? mutated : LLVMFuzzerMutate(bytes, size, most);
}
