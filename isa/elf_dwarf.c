/* Just enough DWARF 4 for standard tools to map an address to its source line: one compilation
 * unit, its range of addresses, and a line program with a sequence for each routine. Rondo itself
 * reads Image.places. */
#include "isa/elf_format.h"

enum {
    DWARF_VERSION = 4,
    RANGES_VERSION = 2,
    ADDRESS_BYTES = 8,
    DW_TAG_COMPILE_UNIT = 0x11,
    DW_AT_NAME = 0x03,
    DW_AT_STMT_LIST = 0x10,
    DW_AT_LOW_PC = 0x11,
    DW_AT_HIGH_PC = 0x12,
    DW_AT_COMP_DIR = 0x1b,
    DW_FORM_ADDR = 0x01,
    DW_FORM_STRING = 0x08,
    DW_FORM_SEC_OFFSET = 0x17,
    DW_LNS_COPY = 1,
    DW_LNS_ADVANCE_PC = 2,
    DW_LNS_ADVANCE_LINE = 3,
    DW_LNS_SET_FILE = 4,
    DW_LNS_SET_COLUMN = 5,
    DW_LNE_END_SEQUENCE = 1,
    DW_LNE_SET_ADDRESS = 2
};

/* The line program is written twice: first with no stream, to learn its lengths. */
typedef struct {
    FILE *out;
    size_t size;
} Stream;

static void put_fixed(Stream *stream, uint64_t value, size_t bytes) {
    for (size_t i = 0; i < bytes && stream->out != NULL; i++) {
        fputc((int)(value >> (8 * i) & 0xffU), stream->out);
    }
    stream->size += bytes;
}

static void put_bytes(Stream *stream, const void *bytes, size_t count) {
    if (stream->out != NULL) {
        fwrite(bytes, 1, count, stream->out);
    }
    stream->size += count;
}

/* Signed LEB128, which serves for unsigned numbers too. */
static void put_number(Stream *stream, int64_t value) {
    for (; value < -64 || value > 63; value >>= 7) {
        put_fixed(stream, ((uint64_t)value & 0x7fU) | 0x80U, 1);
    }
    put_fixed(stream, (uint64_t)value & 0x7fU, 1);
}

static void put_operation(Stream *stream, uint8_t operation, int64_t operand) {
    put_fixed(stream, operation, 1);
    put_number(stream, operand);
}

/* An empty name would end the list of files. */
static const char *file_name(const Image *image, uint32_t file) {
    const char *name = file < image->file_count ? image_string(image, image->files[file].name) : "";
    return *name != '\0' ? name : "?";
}

void dwarf_write_abbreviations(FILE *out, const Image *image) {
    static const uint8_t table[] = {1,
                                    DW_TAG_COMPILE_UNIT,
                                    0, /* with no children */
                                    DW_AT_NAME,
                                    DW_FORM_STRING,
                                    DW_AT_COMP_DIR,
                                    DW_FORM_STRING,
                                    DW_AT_STMT_LIST,
                                    DW_FORM_SEC_OFFSET,
                                    DW_AT_LOW_PC,
                                    DW_FORM_ADDR,
                                    DW_AT_HIGH_PC,
                                    DW_FORM_ADDR,
                                    0,
                                    0,
                                    0};
    (void)image;
    fwrite(table, 1, sizeof table, out);
}

static void put_unit(Stream *stream, const Image *image) {
    put_fixed(stream, DWARF_VERSION, 2);
    put_fixed(stream, 0, 4); /* where its abbreviations are */
    put_fixed(stream, ADDRESS_BYTES, 1);
    put_number(stream, 1);
    put_bytes(stream, file_name(image, 0), strlen(file_name(image, 0)) + 1);
    put_bytes(stream, ".", 2); /* its folder, for lack of which elfutils prints "(null)" */
    put_fixed(stream, 0, 4);   /* where its line program is */
    put_fixed(stream, 0, ADDRESS_BYTES);
    put_fixed(stream, image->code_count * ELF_CODE_BYTES, ADDRESS_BYTES);
}

static void put_with_length(Stream *stream, const Image *image,
                            void (*put)(Stream *, const Image *)) {
    Stream measure = {0};
    put(&measure, image);
    put_fixed(stream, measure.size, 4);
    put(stream, image);
}

void dwarf_write_unit(FILE *out, const Image *image) {
    put_with_length(&(Stream){out, 0}, image, put_unit);
}

static void put_ranges(Stream *stream, const Image *image) {
    put_fixed(stream, RANGES_VERSION, 2);
    put_fixed(stream, 0, 4); /* where its unit is */
    put_fixed(stream, ADDRESS_BYTES, 1);
    put_fixed(stream, 0, 1); /* no segments */
    put_fixed(stream, 0, 4); /* up to a multiple of the size of a range */
    put_fixed(stream, 0, ADDRESS_BYTES);
    put_fixed(stream, image->code_count * ELF_CODE_BYTES, ADDRESS_BYTES);
    put_fixed(stream, 0, ADDRESS_BYTES); /* an empty range at 0 ends the list */
    put_fixed(stream, 0, ADDRESS_BYTES);
}

void dwarf_write_ranges(FILE *out, const Image *image) {
    put_with_length(&(Stream){out, 0}, image, put_ranges);
}

static void put_line_header(Stream *stream, const Image *image) {
    /* Addresses advance by words; every row is a statement; the special opcodes are not used. */
    static const uint8_t settings[] = {ELF_CODE_BYTES, 1, 1, 0, 1, 13};
    static const uint8_t operand_counts[] = {0, 1, 1, 1, 1, 0, 0, 0, 1, 0, 0, 1};
    put_bytes(stream, settings, sizeof settings);
    put_bytes(stream, operand_counts, sizeof operand_counts);
    put_fixed(stream, 0, 1); /* no folders */
    for (uint32_t file = 0; file == 0 || file < image->file_count; file++) {
        put_bytes(stream, file_name(image, file), strlen(file_name(image, file)) + 1);
        put_fixed(stream, 0, 3); /* no folder, time or size */
    }
    put_fixed(stream, 0, 1);
}

static void put_sequence(Stream *stream, const Image *image, uint32_t header) {
    uint32_t end = header + 1 + header_length(image->code[header]);
    uint32_t reached = header;
    ImagePlace row = {.line = 1};
    put_bytes(stream, (uint8_t[]){0, 1 + ADDRESS_BYTES, DW_LNE_SET_ADDRESS}, 3);
    put_fixed(stream, header * ELF_CODE_BYTES, ADDRESS_BYTES);
    for (uint32_t address = header; address < end; address++) {
        ImagePlace place =
            image->places[address].line != 0 ? image->places[address] : (ImagePlace){0};
        if (address != header && place.file == row.file && place.line == row.line &&
            place.column == row.column) {
            continue;
        }
        if (place.file != row.file) {
            put_operation(stream, DW_LNS_SET_FILE, (int64_t)place.file + 1);
        }
        if (place.line != row.line) {
            put_operation(stream, DW_LNS_ADVANCE_LINE, (int64_t)place.line - row.line);
        }
        put_operation(stream, DW_LNS_SET_COLUMN, place.column);
        put_operation(stream, DW_LNS_ADVANCE_PC, address - reached);
        put_fixed(stream, DW_LNS_COPY, 1);
        reached = address;
        row = place;
    }
    put_operation(stream, DW_LNS_ADVANCE_PC, end - reached);
    put_bytes(stream, (uint8_t[]){0, 1, DW_LNE_END_SEQUENCE}, 3);
}

static void put_lines(Stream *stream, const Image *image) {
    put_fixed(stream, DWARF_VERSION, 2);
    put_with_length(stream, image, put_line_header);
    for (uint32_t i = 0; i < image->routine_count; i++) {
        put_sequence(stream, image, image->routines[i].address);
    }
}

void dwarf_write_lines(FILE *out, const Image *image) {
    put_with_length(&(Stream){out, 0}, image, put_lines);
}
