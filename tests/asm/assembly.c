#include "tests/asm/assembly.h"

#include "asm/disassembler.h"
#include "asm/link/linker.h"
#include "asm/mnemonic.h"

#include <stdlib.h>

Image assembled(const char *text) {
    Image image;
    Buffer messages = {0};
    if (!assemble_text("test.s", text, &image, &messages)) {
        fail_msg("%s", buffer_text(&messages));
    }
    buffer_free(&messages);
    return image;
}

void assert_refused(const char *text, const char *part) {
    Image image;
    Buffer messages = {0};
    if (assemble_text("test.s", text, &image, &messages)) {
        fail_msg("this was accepted: %.200s", text);
    }
    assert_null(image.code);
    assert_contains(buffer_text(&messages), part);
    buffer_free(&messages);
}

uint32_t routine_named(const Image *image, const char *name) {
    for (uint32_t i = 0; i < image->routine_count; i++) {
        if (strcmp(image_string(image, image->routines[i].name), name) == 0) {
            return image->routines[i].address;
        }
    }
    return 0;
}

void assert_listing(const Image *image, const char *routine, const char *expected) {
    assert_int_not_equal(routine_named(image, routine), 0);
    size_t count = 0;
    ListingLine *lines = disassemble_routine(image, routine_named(image, routine), &count);
    Buffer text = {0};
    for (size_t i = 0; i < count; i++) {
        buffer_add_text(&text, i == 0 ? "" : " ");
        buffer_add_repeated(&text, '.', lines[i].depth);
        buffer_add_text(&text, lines[i].text);
    }
    assert_string_equal(buffer_text(&text), expected);
    buffer_free(&text);
    free(lines);
}

void assert_assembles_to(const char *text, const char *listing_of_main) {
    Image image = assembled(text);
    assert_listing(&image, "main", listing_of_main);
    assert_round_trip(&image);
    image_free(&image);
}

void assert_same_program(const Image *one, const Image *other) {
    assert_int_equal(one->code_count, other->code_count);
    assert_memory_equal(one->code, other->code, one->code_count * sizeof(Code));
    assert_int_equal(one->cell_count, other->cell_count);
    assert_memory_equal(one->cells, other->cells, one->cell_count * sizeof(Cell));
    assert_memory_equal(one->assists, other->assists, sizeof one->assists);
    assert_int_equal(one->entry, other->entry);
    assert_int_equal(one->global_count, other->global_count);
    assert_int_equal(one->symbol_count, other->symbol_count);
    for (uint32_t i = 0; i < one->symbol_count; i++) {
        assert_string_equal(image_string(one, one->symbols[i]),
                            image_string(other, other->symbols[i]));
    }
}

void assert_round_trip(const Image *image) {
    Buffer text = {0};
    assert_true(disassemble_image(image, &text, NULL));
    Image again = assembled(buffer_text(&text));
    assert_same_program(image, &again);
    image_free(&again);
    buffer_free(&text);
}

char *repeated(const char *before, const char *piece, size_t count, const char *after) {
    Buffer text = {0};
    buffer_add_text(&text, before);
    while (count-- > 0) {
        buffer_add_text(&text, piece);
    }
    buffer_add_text(&text, after);
    assert_false(text.failed);
    return text.bytes;
}

uint32_t random_below(uint64_t *seed, uint32_t limit) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(*seed >> 33U) % limit;
}

#define ONE_OF(seed, choices) ((choices)[random_below(seed, sizeof(choices) / sizeof *(choices))])

static const char *const routine_names[] = {"main",      "dup",    "|Odd [one]|", "check-1",
                                            "%assist-+", "ifelse", "nil"};

static void add_datum(uint64_t *seed, Buffer *out, unsigned depth) {
    static const char *const atoms[] = {"nil",
                                        "a",
                                        ":key",
                                        "|a b|",
                                        "|[x]|",
                                        "#:g",
                                        "#2:g",
                                        "0",
                                        "-8388608",
                                        "8388608",
                                        "4611686018427387904",
                                        "-4611686018427387904",
                                        "-1000000000000000000000000000",
                                        "1.5",
                                        "-0.0",
                                        "1e-40",
                                        "#\\]",
                                        "#\\Nul",
                                        "\"\"",
                                        "\"λ \\\" [\n\"",
                                        "#\"\\xd;\"",
                                        "#.#'dup",
                                        "'q",
                                        "#'f",
                                        "`(a ,b)",
                                        "\\1"};
    uint32_t kind = depth == 0 ? 0 : random_below(seed, 5);
    if (kind < 3) {
        buffer_format(out, "%s ", ONE_OF(seed, atoms));
        return;
    }
    buffer_add_text(out, kind == 3 ? "(" : "#(");
    uint32_t count = random_below(seed, depth == 1 ? 20 : 4);
    for (uint32_t i = 0; i < count; i++) {
        buffer_add_text(out, kind == 3 && i == 2 && count == 3 ? ". " : "");
        add_datum(seed, out, depth - 1);
    }
    buffer_add_text(out, ") ");
}

static void add_instruction(uint64_t *seed, Buffer *out) {
    for (;;) {
        Instruction instruction = {(Opcode)random_below(seed, OPCODE_COUNT), 0};
        instruction.operand = random_below(seed, 1U << random_below(seed, OPERAND_BITS));
        Buffer text = {0};
        mnemonic_print(&text, instruction);
        Instruction parsed;
        bool plain = !opcode_has_arms(instruction.opcode) &&
                     instruction_table[instruction.opcode].operand != OPERAND_GLOBAL &&
                     mnemonic_parse(buffer_text(&text), &parsed, NULL) == MNEMONIC_FOUND;
        if (plain) {
            buffer_format(out, "op:%s ", buffer_text(&text));
        }
        buffer_free(&text);
        if (plain) {
            return;
        }
    }
}

static void add_block(uint64_t *seed, Buffer *out, unsigned depth) {
    static const char *const scopes[] = {"dlet1-2 ", "dlet1? ", "anchor-1 ", "mark "};
    static const char *const words[] = {
        "global x", "set-global y", "constant %symbol-names", "shared",
        "+",        "permute-bdac", "permute-ibcdefgha",      "funcall-2 op:check-1"};
    buffer_add_text(out, "[");
    for (uint32_t count = random_below(seed, 5); count > 0; count--) {
        uint32_t kind = random_below(seed, depth == 0 ? 4 : 8);
        if (kind == 0) {
            add_instruction(seed, out);
        } else if (kind == 1) {
            buffer_add_text(out, "'");
            add_datum(seed, out, 2);
        } else if (kind == 2) {
            buffer_add_text(out, random_below(seed, 2) == 0 ? "#'" : "");
            buffer_format(out, "%s ", ONE_OF(seed, routine_names));
        } else if (kind == 3) {
            buffer_format(out, "%s ", ONE_OF(seed, words));
        } else if (kind == 4) {
            add_block(seed, out, depth - 1);
            buffer_add_text(out, ONE_OF(seed, scopes));
        } else {
            add_block(seed, out, depth - 1);
            add_block(seed, out, depth - 1);
            buffer_add_text(out, kind == 5 ? "unlesselse " : "op:ifelse ");
        }
    }
    buffer_add_text(out, "] ");
}

void random_assembly(uint64_t *seed, Buffer *out) {
    buffer_add_text(out, ".constant shared '");
    add_datum(seed, out, 2);
    buffer_add_text(out, "\n.global x '");
    add_datum(seed, out, 2);
    for (size_t i = 0; i < sizeof routine_names / sizeof *routine_names; i++) {
        buffer_format(out, "\n%s%s: ", random_below(seed, 2) == 0 ? ".arguments 3 " : "",
                      routine_names[i]);
        add_block(seed, out, 3);
    }
}
