/* Single instructions and routines as text, for debuggers and traces. */
#include "asm/decoder.h"
#include "asm/disassembler.h"
#include "asm/mnemonic.h"
#include "asm/syntax/printer.h"

#include <stdlib.h>

/* More words than bytes, so that a constant is cut short by the printer, which shows that it is. */
enum { BRIEF_BYTES = 40, BRIEF_WORDS = 2 * BRIEF_BYTES };

typedef struct {
    Workspace workspace;
    const Image *image;
    Word word;
    Buffer *out;
} Constant;

static void add_name(Buffer *out, const Image *image, ImageName name) {
    const char *text = image_string(image, name);
    buffer_add_visible(out, text, strlen(text));
}

static void add_decoded(void *context) {
    Constant *job = context;
    Decoder decoder = {
        .image = job->image, .program = program_new(&job->workspace), .budget = BRIEF_WORDS};
    Buffer text = {.arena = &job->workspace.arena};
    datum_print_within(&text, decode_word(&decoder, job->word), BRIEF_BYTES, 0);
    buffer_add_visible(job->out, text.bytes, text.length);
}

/* A trace asks for millions, so the common ones do without a workspace. */
static void add_constant(Buffer *out, const Image *image, Word word) {
    buffer_add_byte(out, '\'');
    if (word_is_integer(word)) {
        buffer_format(out, "%lld", (long long)word_integer(word));
    } else if (word_is(word, TYPE_SYMBOL)) {
        add_name(out, image, image->symbols[word_payload(word)]);
    } else if (word_is(word, TYPE_FLOAT)) {
        print_float(out, word_float(word));
    } else if (word_is(word, TYPE_CHARACTER)) {
        print_character(out, word_payload(word));
    } else {
        Constant job = {.image = image, .word = word, .out = out};
        out->failed |= !workspace_guard(&job.workspace, add_decoded, &job);
        workspace_free(&job.workspace);
    }
}

void disassemble_instruction(const Image *image, uint32_t address, Buffer *out) {
    if (address >= image->code_count) {
        buffer_add_byte(out, '?');
        return;
    }
    Item item = decode_item(&image->code[address]);
    uint32_t operand = (uint32_t)item.instruction.operand;
    if (item.kind == ITEM_CONSTANT) {
        add_constant(out, image, instruction_constant(item.instruction));
    } else if (item.kind == ITEM_CALL || item.kind == ITEM_FUNCTION) {
        buffer_add_text(out, item.kind == ITEM_FUNCTION ? "#'" : "");
        add_name(out, image, image_routine_at(image, operand)->name);
    } else {
        mnemonic_print(out, item.instruction);
    }
    if (item.kind == ITEM_GLOBAL) {
        buffer_add_byte(out, ' ');
        add_name(out, image, image->globals[operand]);
    }
}

typedef struct {
    const Image *image;
    ListingLine *lines;
    size_t count;
    Buffer text;
} Listing;

/* Takes the text, cut between characters if it is too long. */
static void add_line(Listing *listing, uint32_t address, uint32_t depth) {
    ListingLine *line = &listing->lines[listing->count++];
    const char *text = buffer_text(&listing->text);
    size_t length = listing->text.length;
    *line = (ListingLine){.address = address, .depth = depth};
    if (length >= LISTING_TEXT_MAX) {
        length = LISTING_TEXT_MAX - sizeof "...";
        while (((unsigned char)text[length] & 0xc0U) == 0x80) {
            length--;
        }
        memcpy(line->text + length, "...", sizeof "...");
    }
    memcpy(line->text, text, length);
    buffer_truncate(&listing->text, 0);
}

static void list_span(Listing *listing, CodeSpan span, uint32_t depth) {
    const Code *code = listing->image->code;
    for (; span.start != span.end; span = span_rest(code, span)) {
        disassemble_instruction(listing->image, span.start, &listing->text);
        add_line(listing, span.start, depth);
        if (!opcode_has_arms(code_opcode(code[span.start]))) {
            continue;
        }
        Arms arms = code_arms(code, span);
        list_span(listing, arms.first, depth + 1);
        if (arms.second.start != arms.second.end) {
            buffer_add_text(&listing->text, "else");
            add_line(listing, arms.first.end, depth);
            list_span(listing, arms.second, depth + 1);
        }
    }
}

ListingLine *disassemble_routine(const Image *image, uint32_t header, size_t *count) {
    Listing listing = {.image = image,
                       .lines =
                           calloc(header_length(image->code[header]) + 1, sizeof(ListingLine))};
    if (listing.lines != NULL) {
        list_span(&listing, span_of_routine(image->code, header), 0);
    }
    if (listing.text.failed) {
        free(listing.lines);
        listing = (Listing){.text = listing.text};
    }
    buffer_free(&listing.text);
    *count = listing.count;
    return listing.lines;
}
