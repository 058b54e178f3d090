/* The targets that take text: the reader, both compilers, the assembler and configs. */
#include "asm/disassembler.h"
#include "asm/link/linker.h"
#include "asm/syntax/printer.h"
#include "asm/syntax/reader.h"
#include "asm/syntax/source.h"
#include "tests/fuzz/promises.h"
#include "tools/load/config_file.h"
#include "tools/load/load.h"

#include <stdlib.h>

enum { RUN_CYCLES = 5000, WHY_SIZE = 256 };

typedef struct {
    Workspace workspace;
    Input input;
} Reading;

static void demand_reads_back(Workspace *workspace, const Datum *form, bool pretty) {
    Buffer first = {.arena = &workspace->arena};
    Buffer second = {.arena = &workspace->arena};
    DatumList again = {0};
    (pretty ? datum_print_pretty : datum_print)(&first, form);
    const Source *source = source_from_bytes(workspace, "printed", first.bytes, first.length);
    demand(source && read_all(workspace, source, &again) && again.count == 1,
           "what is printed can be read: %s\n%s", first.bytes,
           buffer_text(&workspace->messages.text));
    (pretty ? datum_print_pretty : datum_print)(&second, again.items[0]);
    demand(strcmp(first.bytes, second.bytes) == 0, "%s reads back as %s", first.bytes,
           second.bytes);
}

static void read_and_print(void *context) {
    enum { COMPARED_BYTES_MAX = 20000 };
    Reading *reading = context;
    Workspace *workspace = &reading->workspace;
    DatumList forms = {0};
    const Source *source =
        source_from_bytes(workspace, "fuzz.lisp", reading->input.bytes, reading->input.size);
    bool whole = source && read_all(workspace, source, &forms);
    for (size_t i = 0; whole && i < forms.count; i++) {
        Buffer trial = {.arena = &workspace->arena};
        if (datum_print_within(&trial, forms.items[i], COMPARED_BYTES_MAX, 0)) {
            demand_reads_back(workspace, forms.items[i], (reading->input.size + i) % 2);
        }
    }
}

bool fuzz_reader(Input input) {
    Reading reading = {.input = input};
    bool accepted = workspace_guard(&reading.workspace, read_and_print, &reading);
    const Buffer *messages = &reading.workspace.messages.text;
    demand(accepted || messages->length > 0, "a refusal has a message");
    demand_plain_text(messages->bytes, messages->length);
    workspace_free(&reading.workspace);
    return accepted;
}

/* Compiling is slow, so each input has one translation, or else a run. */
static bool compile(Input input, bool automatic) {
    static const Translation translations[] = {TRANSLATE_ASSEMBLY, TRANSLATE_LINEAR,
                                               TRANSLATE_POSTSCRIPT};
    uint64_t hash = input_hash(input);
    LoadInput file = {"fuzz.lisp", input.size ? input.bytes : "", input.size};
    LoadRequest request = {&file, 1, .unoptimized = hash % 4 == 0, .automatic = automatic};
    size_t use = hash / 4 % 12;
    Capture messages = capture_open();
    Buffer text = {0};
    Image image = {0};
    bool accepted =
        use < 3 ? load_translation(&request, translations[use], NULL, &text, messages.stream)
                : load_program(&request, &image, messages.stream, NULL);
    bool explained = capture_close_plain(&messages);
    demand(accepted || explained, "a refusal has a message");
    demand_plain_text(text.bytes, text.length);
    if (image.code) {
        Config config = small_machine_of(hash);
        demand_sound_image(&image, &config, RUN_CYCLES, hash);
    }
    buffer_free(&text);
    image_free(&image);
    return accepted;
}

bool fuzz_compiler(Input input) {
    return compile(input, false);
}

bool fuzz_auto(Input input) {
    return compile(input, true);
}

static void demand_round_trip(const Image *image) {
    Buffer text = {0};
    Buffer messages = {0};
    Image again;
    demand(disassemble_image(image, &text, NULL), "what was assembled can be disassembled");
    demand_plain_text(text.bytes, text.length);
    bool assembled = assemble_text("again.s", buffer_text(&text), &again, &messages);
    demand(assembled, "a disassembly assembles:\n%s%s", text.bytes, buffer_text(&messages));
    demand(image->code_count == again.code_count && image->cell_count == again.cell_count &&
               memcmp(image->code, again.code, again.code_count * sizeof(Code)) == 0 &&
               memcmp(image->cells, again.cells, again.cell_count * sizeof(Cell)) == 0,
           "a disassembly gives the same code and data:\n%s", text.bytes);
    image_free(&again);
    buffer_free(&text);
    buffer_free(&messages);
}

bool fuzz_assembler(Input input) {
    uint64_t hash = input_hash(input);
    Buffer text = {0};
    Buffer messages = {0};
    Image image;
    buffer_add(&text, input.bytes, input.size);
    bool accepted = assemble_text("fuzz.s", buffer_text(&text), &image, &messages);
    demand(accepted || messages.length > 0, "a refusal has a message");
    demand_plain_text(messages.bytes, messages.length);
    if (accepted) {
        Config config = small_machine_of(hash);
        demand_round_trip(&image);
        demand_sound_image(&image, &config, RUN_CYCLES, hash);
        image_free(&image);
    }
    buffer_free(&text);
    buffer_free(&messages);
    return accepted;
}

static void demand_machine_works(const Config *config, uint64_t hash) {
    Image image;
    demand(assemble_text("fixed.s",
                         "walk: [null2 [drop] [[roll3 + roll2 walk] dlet1-2] ifelse]\n"
                         "main: ['2 '3 '4 'nil cons cons dup roll3 roll2 walk '7 * '2 /]",
                         &image, NULL),
           "the fixed program assembles");
    demand_sound_image(&image, config, RUN_CYCLES, hash);
    image_free(&image);
}

bool fuzz_config(Input input) {
    const Config usual = config_default();
    Config config = usual;
    Capture messages = capture_open();
    bool accepted = config_file_read("fuzz.ini", input.size ? input.bytes : "", input.size, &config,
                                     messages.stream);
    bool explained = capture_close_plain(&messages);
    bool changed = memcmp(&config, &usual, sizeof config) != 0;
    demand(accepted || (explained && !changed), "a refusal has a message, and changes nothing");
    if (changed) {
        Config again = usual;
        Capture file = capture_open();
        config_file_write(file.stream, &config);
        char *text = capture_close(&file);
        demand(config_is_valid(&config) &&
                   config_file_read("again.ini", text, strlen(text), &again, stderr) &&
                   memcmp(&config, &again, sizeof config) == 0,
               "a config reads back:\n%s", text);
        free(text);
        demand_machine_works(&config, input_hash(input));
    }
    return accepted;
}
