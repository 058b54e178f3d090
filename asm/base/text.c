#include "asm/base/text.h"

#include "asm/base/inputs.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum { DOS_END_OF_FILE = 0x1a, BYTE_ORDER_MARK = 0xfeff, SAMPLE_BYTES = 4096 };

typedef struct {
    FILE *file;
    size_t end; /* the length that `out` may reach */
    Buffer *out;
} FileCopy;

static void copy_file(void *context) {
    FileCopy *copy = context;
    Buffer *out = copy->out;
    char chunk[16384];
    while (out->length <= copy->end && !out->failed && !feof(copy->file) && !ferror(copy->file)) {
        buffer_add(out, chunk, fread(chunk, 1, sizeof chunk, copy->file));
    }
}

const char *text_too_large(size_t limit) {
    static _Thread_local char text[64];
    unsigned shift = limit >> 30U != 0 ? 30 : limit >> 20U != 0 ? 20 : 0;
    (void)snprintf(text, sizeof text, "it is larger than %zu %s, which is the limit",
                   limit >> shift,
                   shift == 30   ? "GB"
                   : shift == 20 ? "MB"
                                 : "bytes");
    return text;
}

const char *file_read(const char *path, size_t limit, Buffer *out) {
    if (!inputs_note(path)) {
        return "out of memory";
    }
    bool standard = strcmp(path, "-") == 0;
    FileCopy copy = {standard ? stdin : fopen(path, "rb"), out->length + limit, out};
    if (copy.file == NULL) {
        return errno == ENOMEM ? "out of memory" : strerror(errno);
    }
    if (out->arena == NULL) {
        copy_file(&copy);
    } else if (!arena_guard(out->arena, copy_file, &copy)) { /* so that the file is closed */
        out->failed = true;
    }
    const char *problem = ferror(copy.file)        ? strerror(errno)
                          : out->failed            ? "out of memory"
                          : out->length > copy.end ? text_too_large(limit)
                                                   : NULL;
    if (!standard) {
        (void)fclose(copy.file);
    }
    return problem;
}

static bool is_surrogate(uint32_t character) {
    return character >= 0xd800 && character <= 0xdfff;
}

uint32_t text_next(const char *text, size_t length, size_t *offset) {
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    uint32_t lead = (unsigned char)text[(*offset)++];
    if (lead < 0x80) {
        return lead;
    }
    size_t more = lead >= 0xf0 ? 3 : lead >= 0xe0 ? 2 : 1;
    if (lead < 0xc0 || lead > 0xf4 || more > length - *offset) {
        return CHARACTER_INVALID;
    }
    uint32_t character = lead & 0x3fU >> more;
    for (size_t i = 0; i < more; i++) {
        uint32_t byte = (unsigned char)text[*offset + i];
        if ((byte & 0xc0U) != 0x80) {
            return CHARACTER_INVALID;
        }
        character = character << 6U | (byte & 0x3fU);
    }
    if (character < least[more] || character >= CHARACTER_INVALID || is_surrogate(character)) {
        return CHARACTER_INVALID;
    }
    *offset += more;
    return character;
}

typedef struct {
    const unsigned char *bytes;
    size_t length;
    size_t offset;
    unsigned width; /* of a unit, in bytes */
    bool big_endian;
} Decoder;

static uint32_t unit_at(const Decoder *decoder, size_t offset) {
    uint32_t unit = 0;
    for (unsigned i = 0; i < decoder->width; i++) {
        unit = unit << 8U |
               decoder->bytes[offset + (decoder->big_endian ? i : decoder->width - 1 - i)];
    }
    return unit;
}

/* Whether the text begins with a byte-order mark of this encoding, or a good part of it would be
 * ASCII and none of it NUL. */
static bool encoding_fits(const Decoder *decoder, bool by_mark) {
    if (decoder->length < decoder->width) {
        return false;
    }
    if (by_mark) {
        return unit_at(decoder, 0) == BYTE_ORDER_MARK;
    }
    size_t units =
        (decoder->length < SAMPLE_BYTES ? decoder->length : SAMPLE_BYTES) / decoder->width;
    size_t ascii = 0;
    for (size_t i = 0; i < units; i++) {
        uint32_t unit = unit_at(decoder, i * decoder->width);
        if (unit == 0) {
            return false;
        }
        ascii += unit < 0x80;
    }
    return 4 * ascii > units;
}

static Decoder choose_decoder(const unsigned char *bytes, size_t length) {
    for (unsigned trial = 0; trial < 8; trial++) {
        Decoder decoder = {bytes, length, 0, trial & 2U ? 2 : 4, (trial & 1U) != 0};
        if (encoding_fits(&decoder, trial < 4)) {
            return decoder;
        }
    }
    return (Decoder){bytes, length, 0, 1, false};
}

static uint32_t from_windows_1252(unsigned char byte) {
    static const uint16_t upper[32] = {
        0x20ac, 0x0081, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
        0x2039, 0x0152, 0x008d, 0x017d, 0x008f, 0x0090, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
        0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0x009d, 0x017e, 0x0178};
    return byte >= 0x80 && byte < 0xa0 ? upper[byte - 0x80] : byte;
}

static uint32_t next_unit(Decoder *decoder) {
    if (decoder->length - decoder->offset < decoder->width) {
        return CHARACTER_INVALID;
    }
    decoder->offset += decoder->width;
    return unit_at(decoder, decoder->offset - decoder->width);
}

static uint32_t next_character(Decoder *decoder) {
    if (decoder->width == 1) {
        unsigned char first = decoder->bytes[decoder->offset];
        uint32_t character =
            text_next((const char *)decoder->bytes, decoder->length, &decoder->offset);
        return character == CHARACTER_INVALID ? from_windows_1252(first) : character;
    }
    uint32_t unit = next_unit(decoder);
    if (decoder->width == 2 && unit >> 10U == 0xd800 >> 10U) {
        uint32_t low = next_unit(decoder);
        return low >> 10U == 0xdc00 >> 10U ? 0x10000 + ((unit & 0x3ffU) << 10U | (low & 0x3ffU))
                                           : CHARACTER_INVALID;
    }
    return is_surrogate(unit) || unit > CHARACTER_INVALID ? CHARACTER_INVALID : unit;
}

const char *text_decode(const void *bytes, size_t length, Buffer *out) {
    Decoder decoder = choose_decoder(bytes, length);
    uint32_t previous = '\n';
    while (decoder.offset < length) {
        uint32_t character = next_character(&decoder);
        if (character == 0) {
            return "it is not text: it holds a NUL byte";
        }
        if (character == CHARACTER_INVALID) {
            return decoder.width == 2 ? "it begins as UTF-16, but is damaged or cut short"
                                      : "it begins as UTF-32, but is damaged or cut short";
        }
        /* Joining files leaves marks at the starts of later lines too. */
        bool dropped = (character == BYTE_ORDER_MARK && (previous == '\n' || previous == '\r')) ||
                       (character == '\n' && previous == '\r') ||
                       (character == DOS_END_OF_FILE && decoder.offset == length);
        if (!dropped) {
            buffer_add_character(out, character == '\r' ? '\n' : character);
        }
        previous = character;
    }
    return out->failed ? "out of memory" : NULL;
}

const char *text_read(const char *path, Buffer *out) {
    Buffer bytes = {.arena = out->arena};
    const char *problem = file_read(path, TEXT_BYTES_MAX, &bytes);
    if (problem == NULL) {
        problem = text_decode(buffer_text(&bytes), bytes.length, out);
    }
    buffer_free(&bytes);
    return problem;
}

void text_make_plain(Buffer *text) {
    size_t kept = 0;
    for (size_t offset = 0; offset < text->length;) {
        size_t start = offset;
        uint32_t plain = character_plain(text_next(text->bytes, text->length, &offset));
        if (plain < 0x80) {
            text->bytes[kept++] = (char)plain;
        } else {
            memmove(text->bytes + kept, text->bytes + start, offset - start);
            kept += offset - start;
        }
    }
    buffer_truncate(text, kept);
}
