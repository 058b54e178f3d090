#include "tools/inspect/atoms.h"

#include "asm/syntax/printer.h"
#include "tools/inspect/objects.h"
#include "tools/inspect/pile.h"

#include <inttypes.h>

/* A big integer's leading digits lie at the end of its list: a brief form looks only so far. */
enum { BRIEF_DIGITS_MAX = 4096, REPLACEMENT_CHARACTER = 0xfffd };

void print_string(Page *page, Word word, uint32_t length, bool quoted) {
    Buffer *out = &page->out;
    buffer_add_text(out, quoted ? "\"" : "");
    for (uint32_t i = 0; i < length && out->length <= page->limit; i++) {
        Word element = object_element(page->machine, word, i);
        uint32_t character =
            word_is(element, TYPE_CHARACTER) ? word_payload(element) : REPLACEMENT_CHARACTER;
        if (quoted && (character == '"' || character == '\\')) {
            buffer_add_byte(out, '\\');
        }
        buffer_add_character(out, character);
    }
    buffer_add_text(out, quoted ? "\"" : "");
}

/* Piles up the elements of a list, at most `most` of them. Returns whether that was all. */
static bool gather_list(Page *page, Word list, size_t most, Buffer *pile) {
    for (; object_is(page->machine, list, TYPE_CONS) && most > 0; most--) {
        const Cell *cell = object_cell(page->machine, list);
        PILE_PUSH(pile, Word, cell->words[0]);
        list = cell->words[1];
    }
    page->out.failed |= pile->failed;
    return list == WORD_NIL;
}

static void print_bignum(Page *page, Word word) {
    Buffer *out = &page->out;
    const Machine *machine = page->machine;
    Buffer pile = {0};
    size_t most = page->limit == SIZE_MAX ? machine->cell_limit : BRIEF_DIGITS_MAX;
    if (object_length(machine, word) == 2 &&
        gather_list(page, object_element(machine, word, 1), most, &pile) && pile.length > 0) {
        const Word *digits = PILE_ITEMS(&pile, Word);
        size_t count = PILE_COUNT(&pile, Word);
        bool negative = word_integer(object_element(machine, word, 0)) < 0;
        buffer_format(out, "%s%" PRId64, negative ? "-" : "", word_integer(digits[--count]));
        while (count > 0 && out->length <= page->limit) {
            buffer_format(out, "%09" PRId64, word_integer(digits[--count]));
        }
    } else {
        buffer_add_text(out, "#<bignum>");
    }
    buffer_free(&pile);
}

static void print_term(Page *page, Word word) {
    if (word_is_integer(word)) {
        buffer_format(&page->out, "%" PRId64, word_integer(word));
    } else if (object_is(page->machine, word, TYPE_BIGNUM)) {
        print_bignum(page, word);
    } else {
        buffer_add_text(&page->out, "#<bignum>");
    }
}

/* See firmware/runtime/ratios.lisp. */
static void print_ratio(Page *page, Word word) {
    print_term(page, object_element(page->machine, word, 1));
    buffer_add_byte(&page->out, '/');
    print_term(page, object_element(page->machine, word, 2));
}

/* Only the brief form has the name: it, and whether there is a closure, are the compiler's choice.
 */
static void print_function(Page *page, const char *kind, Word code) {
    const Image *image = page->machine->image;
    bool named = page->limit != SIZE_MAX && word_is(code, TYPE_ROUTINE);
    const ImageRoutine *routine = named ? image_routine_at(image, word_payload(code)) : NULL;
    if (routine) {
        buffer_format(&page->out, "#<%s %s>", kind, image_string(image, routine->name));
    } else {
        buffer_add_text(&page->out, "#<function>");
    }
}

static void find_made_symbols(Page *page) {
    const Machine *machine = page->machine;
    const Image *image = machine->image;
    for (uint32_t i = 0; i < image->global_count; i++) {
        if (strcmp(image_string(image, image->globals[i]), "%made-symbols") == 0) {
            gather_list(page, machine->cells[global_cell(i)].words[i % CELL_WORDS],
                        machine->cell_limit, &page->made_symbols);
        }
    }
}

static void print_symbol(Page *page, uint32_t number) {
    const Image *image = page->machine->image;
    if (number < image->symbol_count) {
        buffer_add_text(&page->out, image_string(image, image->symbols[number]));
        return;
    }
    if (page->made_symbols.length == 0) {
        find_made_symbols(page);
    }
    size_t age = number - image->symbol_count;
    size_t count = PILE_COUNT(&page->made_symbols, Word);
    Word name = age < count ? PILE_ITEMS(&page->made_symbols, Word)[count - 1 - age] : WORD_NIL;
    if (object_is(page->machine, name, TYPE_STRING)) {
        print_string(page, name, object_length(page->machine, name), false);
    } else {
        buffer_format(&page->out, "#:g%" PRIu32, number);
    }
}

void print_atom(Page *page, Word word) {
    Buffer *out = &page->out;
    const Machine *machine = page->machine;
    const Cell *cell = object_cell(machine, word);
    const char *type = type_name(word_type(word)) ? type_name(word_type(word)) : "word";
    if (word_is_pointer(word) && !cell) {
        buffer_format(out, "#<stale %s>", type);
    } else if (word_is_integer(word)) {
        buffer_format(out, "%" PRId64, word_integer(word));
    } else if (word_is(word, TYPE_FLOAT)) {
        print_float(out, word_float(word));
    } else if (word == WORD_IMMEDIATE(TYPE_CHARACTER, ' ') && page->limit == SIZE_MAX) {
        buffer_add_text(out, "#\\ "); /* as `prin1` has it; the brief form has the name */
    } else if (word_is(word, TYPE_CHARACTER)) {
        print_character(out, word_payload(word));
    } else if (word_is(word, TYPE_SYMBOL)) {
        print_symbol(page, word_payload(word));
    } else if (word_is(word, TYPE_ROUTINE)) {
        print_function(page, "function", word);
    } else if (cell && word_is(word, TYPE_STRING)) {
        print_string(page, word, vector_length(cell), true);
    } else if (cell && word_is(word, TYPE_BIGNUM) && vector_length(cell) == 3) {
        print_ratio(page, word);
    } else if (cell && word_is(word, TYPE_BIGNUM)) {
        print_bignum(page, word);
    } else if (cell && word_is(word, TYPE_CLOSURE) && vector_length(cell) > 0) {
        print_function(page, "closure", object_element(machine, word, vector_length(cell) - 1));
    } else if (cell && word_is(word, TYPE_TABLE)) {
        buffer_format(out, "#<table %" PRIu32 ">", cell->parts[TABLE_COUNT]);
    } else {
        buffer_format(out, "#<%s>", type);
    }
}
