/* What the writer and the reader of image files agree on. */
#ifndef RONDO_ISA_ELF_FORMAT_H
#define RONDO_ISA_ELF_FORMAT_H

#include "isa/elf_image.h"

#include <libelf.h>
#include <stdio.h>

/* Code and cells are stored as they lie in memory. */
_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "images need a little-endian host");

/* ELF counts bytes, and has one space for both. */
enum { ELF_CODE_BYTES = sizeof(Code), ELF_DATA_ADDRESS = 0x10000000 };

/* The sections that others refer to. */
enum { NOTE_INDEX = 1, TEXT_INDEX, DATA_INDEX, STRINGS_INDEX };

/* The note that follows the ELF header. It stays there, in this shape, in every version. */
typedef struct {
    Elf64_Nhdr header;
    char name[8];
    uint32_t version;
    uint32_t checksum;
    uint32_t file_size;
} ImageNote;

#define IMAGE_NOTE_NAME "Rondo"
#define IMAGE_NOTE_HEADER                                                                          \
    ((Elf64_Nhdr){sizeof IMAGE_NOTE_NAME, sizeof(ImageNote) - offsetof(ImageNote, version),        \
                  NT_VERSION})

/* The arrays of an Image, a section each: X(name, array, count) */
#define IMAGE_SECTIONS(X)                                                                          \
    X(".text", code, code_count)                                                                   \
    X(".data", cells, cell_count)                                                                  \
    X(".strtab", strings, strings_size)                                                            \
    X(".rondo.globals", globals, global_count)                                                     \
    X(".rondo.symbols", symbols, symbol_count)                                                     \
    X(".rondo.routines", routines, routine_count)                                                  \
    X(".rondo.places", places, code_count)                                                         \
    X(".rondo.files", files, file_count)                                                           \
    X(".rondo.slots", slots, slot_count)

#define ASSISTS_SECTION ".rondo.assists"

/* The CRC-32 of a whole file, which reaches past its note, but for the checksum itself. */
uint32_t image_checksum(const void *bytes, size_t size);

/* The contents of the DWARF sections, which map addresses to source lines. */
void dwarf_write_abbreviations(FILE *out, const Image *image);
void dwarf_write_unit(FILE *out, const Image *image);
void dwarf_write_lines(FILE *out, const Image *image);
void dwarf_write_ranges(FILE *out, const Image *image);

/* The contents of .symtab. Returns how many symbols are local, or 0 if the host is out of memory.
 */
size_t elf_write_symbols(FILE *out, const Image *image);

#endif
