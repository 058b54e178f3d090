#include "asm/link/linker.h"
#include "asm/syntax/source.h"
#include "tests/asm/assembly.h"

#include <stdlib.h>

/* `expected` is in the order of execution. */
#define assert_body(text, ...)                                                                     \
    check_body(text, (const Code[]){__VA_ARGS__}, sizeof((Code[]){__VA_ARGS__}) / sizeof(Code))

static void check_body(const char *text, const Code *expected, size_t count) {
    Image image = assembled(text);
    assert_int_equal(header_length(image.code[image.entry]), count);
    for (size_t i = 0; i < count; i++) {
        assert_int_equal(image.code[image.entry + count - i], expected[i]);
    }
    assert_round_trip(&image);
    image_free(&image);
}

static void choices_and_scopes_are_laid_out_as_documented(void **state) {
    (void)state;
    assert_body("main: [[dup dup] [drop] ifelse +]", code_make(OP_IF, 3), OP_DUP, OP_DUP,
                code_make(OP_SKIP, 1), OP_DROP, OP_ADD);
    assert_body("main: [[dup] [] unlesselse +]", code_make(OP_UNLESS, 1), OP_DUP, OP_ADD);
    assert_body("main: [[] [dup] ifelse]", code_make(OP_IF, 1), code_make(OP_SKIP, 1), OP_DUP);
    assert_body("main: [[dup] dlet1-2 [] mark]", code_make(OP_DLET1, 2 << 16 | 1), OP_DUP,
                code_make(OP_MARK, 0));
}

static void distances_are_threaded_through_skips(void **state) {
    (void)state;
    assert_body("main: [[[[dup] [drop] ifelse] [+] ifelse] [- *] ifelse neg]", code_make(OP_IF, 8),
                code_make(OP_IF, 5), code_make(OP_IF, 2), OP_DUP, code_make(OP_SKIP, 6), OP_DROP,
                code_make(OP_SKIP, 4), OP_ADD, code_make(OP_SKIP, 2), OP_SUBTRACT, OP_MULTIPLY,
                OP_NEGATE);
    assert_body("main: [[[[dup] [] ifelse] anchor-1] [+] ifelse]", code_make(OP_IF, 4),
                code_make(OP_ANCHOR, 1 << 16 | 4), code_make(OP_IF, 3), OP_DUP,
                code_make(OP_SKIP, 1), OP_ADD);
}

static void a_constant_takes_the_words_that_it_needs(void **state) {
    (void)state;
    assert_body("main: ['-8388608 '8388608 '1.0 'funarg]", code_make(OP_INTEGER, 0x800000),
                OP_LONG_INTEGER, code_make(OP_EXTENSION, 1), OP_EXTENSION,
                code_make(OP_LITERAL, TYPE_FLOAT), code_make(OP_EXTENSION, 0x3f80),
                code_make(OP_SYMBOL, SYMBOL_FUNARG));
}

static void a_routine_spans_as_few_lines_as_it_can(void **state) {
    (void)state;
    static const uint32_t cases[][2] = {{12, 3}, {13, 16}, {15, 16}, {16, 3}, {28, 3}, {29, 16}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char *text = repeated("main: [f] f: [", "dup ", cases[i][0], "]");
        Image image = assembled(text);
        assert_int_equal(routine_named(&image, "f"), cases[i][1]);
        image_free(&image);
        free(text);
    }
}

static Word first_constant(const Image *image) {
    return instruction_constant(
        instruction_decode(&image->code[image->entry + header_length(image->code[image->entry])]));
}

static void vectors_of_every_shape_hold_their_elements(void **state) {
    (void)state;
    static const uint32_t lengths[] = {0, 1, 3, 4, 15, 16, 90, 91, 540, 541, 3241};
    for (size_t i = 0; i < sizeof lengths / sizeof *lengths; i++) {
        Buffer text = {0};
        buffer_add_text(&text, "main: [#(");
        for (uint32_t element = 0; element < lengths[i]; element++) {
            buffer_format(&text, "%u ", element + 1);
        }
        buffer_add_text(&text, ")]");
        Image image = assembled(text.bytes);
        uint32_t root = word_payload(first_constant(&image));
        assert_int_equal(vector_length(&image.cells[root]), lengths[i]);
        for (uint32_t element = 0; element < lengths[i]; element++) {
            assert_int_equal(vector_element(image.cells, root, element),
                             word_from_integer(element + 1));
        }
        image_free(&image);
        buffer_free(&text);
    }
}

static void a_big_integer_is_a_sign_and_digits(void **state) {
    (void)state;
    Image image = assembled("main: [-12000000000000000345]");
    assert_int_equal(first_constant(&image), word_pointer(TYPE_BIGNUM, 1));
    const Word expected[][2] = {{word_from_integer(-1), word_pointer(TYPE_CONS, 2)},
                                {word_from_integer(345), word_pointer(TYPE_CONS, 3)},
                                {0, word_pointer(TYPE_CONS, 4)},
                                {word_from_integer(12), WORD_NIL}};
    assert_int_equal(image.cell_count, 5);
    for (size_t i = 0; i < 4; i++) {
        assert_memory_equal(image.cells[i + 1].words, expected[i], sizeof expected[i]);
    }
    image_free(&image);
}

static void only_a_named_constant_is_shared(void **state) {
    (void)state;
    Image image = assembled(".constant l '(a b) main: [l l '(a b)]");
    assert_int_equal(image.cell_count, 1 + 2 + 2);
    assert_round_trip(&image);
    image_free(&image);
}

static void symbol_names_lists_every_symbol(void **state) {
    (void)state;
    Image image = assembled("main: [constant %symbol-names '|λ|]");
    uint32_t names = word_payload(image.cells[1].words[0]);
    assert_int_equal(vector_length(&image.cells[names]), 4);
    Word last = vector_element(image.cells, names, 3);
    assert_int_equal(word_type(last), TYPE_STRING);
    assert_int_equal(vector_length(&image.cells[word_payload(last)]), 3);
    assert_int_equal(vector_element(image.cells, word_payload(last), 1),
                     WORD_IMMEDIATE(TYPE_CHARACTER, 0x3bb));
    image_free(&image);
}

static void a_long_list_needs_no_recursion(void **state) {
    (void)state;
    char *text = repeated("main: ['(", "a ", 200000, ")]");
    Image image = assembled(text);
    assert_int_equal(image.cell_count, 200001);
    assert_round_trip(&image);
    image_free(&image);
    free(text);
}

static size_t count_opcode(const Image *image, Opcode opcode) {
    size_t count = 0;
    for (uint32_t i = 0; i < image->code_count; i++) {
        count += code_opcode(image->code[i]) == opcode;
    }
    return count;
}

static void a_routine_too_long_for_its_header_is_split(void **state) {
    (void)state;
    for (size_t length = ROUTINE_LENGTH_MAX; length <= ROUTINE_LENGTH_MAX + 1; length++) {
        char *text = repeated("main: [[", "1+ ", length - 3, "] [neg] ifelse]");
        Image image = assembled(text);
        assert_int_equal(image.routine_count == 1, length == ROUTINE_LENGTH_MAX);
        assert_int_equal(count_opcode(&image, OP_INCREMENT), length - 3);
        image_free(&image);
        free(text);
    }
}

typedef struct {
    Workspace workspace;
    const char *text;
    Buffer asked;
    Buffer printed;
    Image image;
} Session;

static void supply(void *context, Program *program, const Symbol *name) {
    static const char *const library[][2] = {{"length", "length: [helper abs]"},
                                             {"helper", "helper: [global count]"},
                                             {"abs", "abs: []"},
                                             {"%assist-+", "%assist-+: [*]"},
                                             {"%assist-*", "%assist-*: []"}};
    Session *session = context;
    buffer_format(&session->asked, "%s ", name->name);
    for (size_t i = 0; i < sizeof library / sizeof *library; i++) {
        if (strcmp(library[i][0], name->name) == 0) {
            assembly_read(program, source_from_library(program->workspace, "library.s",
                                                       library[i][1], strlen(library[i][1])));
        }
    }
}

static void print_and_link(void *context) {
    Session *session = context;
    Program *program = program_new(&session->workspace);
    program->library = (Library){.supply_routine = supply, .context = session};
    if (assembly_read(program, source_from_text(&session->workspace, "test.s", session->text)) &&
        program_print(program, &session->printed)) {
        program_link(program, &session->image);
    }
}

static bool run_session(Session *session) {
    return workspace_guard(&session->workspace, print_and_link, session);
}

static void end_session(Session *session) {
    buffer_free(&session->asked);
    buffer_free(&session->printed);
    image_free(&session->image);
    workspace_free(&session->workspace);
}

static void the_library_is_asked_only_for_what_is_reached(void **state) {
    (void)state;
    Session session = {.text = "main: [+ +] unused: [-]"};
    assert_true(run_session(&session));
    assert_string_equal(session.asked.bytes, "%assist-+ %assist-* ");
    assert_int_equal(session.image.routine_count, 3);
    assert_int_equal(session.image.assists[OP_ADD], routine_named(&session.image, "%assist-+"));
    assert_int_equal(session.image.assists[OP_MULTIPLY],
                     routine_named(&session.image, "%assist-*"));
    assert_int_equal(session.image.assists[OP_SUBTRACT], 0);
    assert_round_trip(&session.image);
    end_session(&session);
    session = (Session){.text = ".standalone main: [+]"};
    assert_true(run_session(&session));
    assert_int_equal(session.asked.length, 0);
    end_session(&session);
}

static const char clashing[] =
    "main: [length helper library:helper library:abs global count '(1 \"two\")] helper: [dup]";

static void the_library_goes_on_using_its_own_names(void **state) {
    (void)state;
    Session session = {.text = clashing};
    assert_true(run_session(&session));
    const Image *image = &session.image;
    assert_int_equal(image->routine_count, 5);
    assert_int_equal(image->global_count, 2);
    uint32_t length = routine_named(image, "length");
    assert_int_equal(image->code[length + 2], code_make(OP_CALL, image->routines[3].address));
    assert_int_equal(image->code[length + 1], OP_ABS);
    assert_true(image->files[image->places[length].file].library);
    assert_round_trip(image);

    Session again = {.text = session.printed.bytes};
    assert_true(run_session(&again));
    assert_same_program(image, &again.image);
    end_session(&again);
    end_session(&session);
}

static void running_out_of_memory_anywhere_is_an_error(void **state) {
    (void)state;
    bool linked = false;
    size_t limit = 1;
    for (; !linked; limit += 48) {
        Session session = {.text = clashing, .workspace.arena.limit = limit};
        linked = run_session(&session);
        assert_int_equal(session.image.code != NULL, linked);
        assert_contains(buffer_text(&session.workspace.messages.text),
                        linked ? "" : "out of memory");
        end_session(&session);
    }
    assert_true(limit > 10000);
}

static Routine *define_main(Program *program) {
    return program_define(program, SPACE_PROGRAM, symbol_intern(program->workspace, "main"),
                          (Position){0});
}

static void places_and_slots_reach_the_image(void **state) {
    (void)state;
    Workspace workspace = {0};
    Program *program = program_new(&workspace);
    const Source *source = source_from_text(&workspace, "/far/away/a.lisp", "(text)");
    Routine *routine = define_main(program);
    for (int i = 0; i < 2; i++) {
        const Slot *slots = slot_push(
            &workspace, slot_push(&workspace, NULL, symbol_intern(&workspace, "x")), NULL);
        block_add(program, &routine->body,
                  (Item){.instruction = {OP_DUP, 0},
                         .origin = {{source, 3, 4}, symbol_intern(&workspace, "inlined"), slots}});
    }
    Image image;
    assert_true(program_link(program, &image));
    const ImagePlace *place = &image.places[image.entry + 1];
    assert_true(place->line == 3 && place->column == 4);
    assert_string_equal(image_string(&image, place->function), "inlined");
    assert_string_equal(image_string(&image, image.files[place->file].name), "a.lisp");
    assert_string_equal(image_string(&image, image.files[place->file].text), "(text)");
    assert_ptr_equal(program->linked_sources.items[place->file], source);
    assert_int_equal(image.slot_count, 3);
    assert_int_equal(image.slots[place->slots].name, 0);
    assert_string_equal(image_string(&image, image.slots[image.slots[place->slots].below].name),
                        "x");
    image_free(&image);
    workspace_free(&workspace);
}

static void assert_item_refused(Workspace *workspace, Item item, const char *part) {
    Program *program = program_new(workspace);
    block_add(program, &define_main(program)->body, item);
    Image image;
    assert_false(program_link(program, &image));
    assert_contains(buffer_text(&workspace->messages.text), part);
    workspace_free(workspace);
}

static void what_a_compiler_hands_over_is_checked_too(void **state) {
    (void)state;
    Workspace workspace = {0};
    assert_item_refused(&workspace, (Item){.instruction = {OP_ROLL, OPERAND_MAX + 3}},
                        "the operand of `roll` does not fit");
    Datum *tree =
        datum_string(&workspace, (Position){0}, ARENA_ARRAY(&workspace.arena, char, 4096), 4096);
    for (int i = 0; i < 60; i++) {
        tree = datum_cons(&workspace, (Position){0}, tree, tree);
    }
    assert_item_refused(&workspace, (Item){.kind = ITEM_CONSTANT, .datum = tree},
                        "cells that an image holds");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(choices_and_scopes_are_laid_out_as_documented),
        cmocka_unit_test(distances_are_threaded_through_skips),
        cmocka_unit_test(a_constant_takes_the_words_that_it_needs),
        cmocka_unit_test(a_routine_spans_as_few_lines_as_it_can),
        cmocka_unit_test(vectors_of_every_shape_hold_their_elements),
        cmocka_unit_test(a_big_integer_is_a_sign_and_digits),
        cmocka_unit_test(only_a_named_constant_is_shared),
        cmocka_unit_test(symbol_names_lists_every_symbol),
        cmocka_unit_test(a_long_list_needs_no_recursion),
        cmocka_unit_test(a_routine_too_long_for_its_header_is_split),
        cmocka_unit_test(the_library_is_asked_only_for_what_is_reached),
        cmocka_unit_test(the_library_goes_on_using_its_own_names),
        cmocka_unit_test(running_out_of_memory_anywhere_is_an_error),
        cmocka_unit_test(places_and_slots_reach_the_image),
        cmocka_unit_test(what_a_compiler_hands_over_is_checked_too),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
