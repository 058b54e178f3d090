/* Inputs to start from, made afresh from the firmware and the other tests, so they never go stale.
 */
#include "asm/base/text.h"
#include "asm/disassembler.h"
#include "asm/link/linker.h"
#include "isa/elf_image.h"
#include "tests/fuzz/promises.h"
#include "tests/sim/random_code.h"
#include "tools/load/config_file.h"
#include "tools/load/load.h"
#include "tools/snapshot/snapshot.h"

#include <glob.h>
#include <stdlib.h>

enum { WHY_SIZE = 256, PIECE_BYTES = 400, RANDOM_PROGRAMS = 12 };

typedef struct {
    SeedTaker take;
    void *context;
} Sower;

static void give_text(Sower *sower, const char *text) {
    sower->take(sower->context, (Input){text, strlen(text)});
}

/* `pattern` is from the project's root. */
static void each_file(const char *pattern, SeedTaker take, void *context) {
    Buffer path = {0};
    glob_t found;
    buffer_add_text(&path, "");
    for (const char *next = RONDO_SOURCE_DIR; *next; next++) {
        buffer_format(&path, strchr("*?[\\", *next) ? "\\%c" : "%c", *next);
    }
    buffer_format(&path, "/%s", pattern);
    demand(glob(buffer_text(&path), 0, NULL, &found) == 0, "there are seeds in %s", pattern);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        Buffer bytes = {0};
        demand(!file_read(found.gl_pathv[i], TEXT_BYTES_MAX, &bytes), "%s can be read", pattern);
        take(context, (Input){buffer_text(&bytes), bytes.length});
        buffer_free(&bytes);
    }
    globfree(&found);
    buffer_free(&path);
}

/* A few top-level forms at a time: short inputs run faster, and more of their mutants compile. */
static void give_pieces(void *context, Input file) {
    Sower *sower = context;
    for (const char *start = file.bytes, *end = start; *start; start = end) {
        do {
            const char *form = strstr(end, "\n(");
            end = form ? form + 1 : file.bytes + file.size;
        } while (*end && end - start < PIECE_BYTES / 2);
        sower->take(sower->context, (Input){start, (size_t)(end - start)});
    }
}

void seed_reader(SeedTaker take, void *context) {
    Sower sower = {take, context};
    each_file("tests/compiler/common-lisp/programs/*.lisp", give_pieces, &sower);
    give_text(&sower, "#| a #| b |# |# #2A((1 2) (3 4)) #5(a) #36rZZ -1/2 1.5d3 |a b|\\c #:g :k");
    give_text(&sower, "`(a ,b ,@c . ,d) #+rondo #\\Space #-(or a) #\"\\x1b;\" #S(p :x 1) #.x");
    take(context, (Input){"\xff\xfe(\0a\0\r\0)\0", 10});
}

void seed_compiler(SeedTaker take, void *context) {
    each_file("firmware/examples/*.lisp", take, context);
    each_file("firmware/benchmarks/*.lisp", give_pieces, &(Sower){take, context});
    each_file("firmware/runtime/*.lisp", give_pieces, &(Sower){take, context});
}

void seed_auto(SeedTaker take, void *context) {
    each_file("tests/compiler/common-lisp/programs/*.lisp", give_pieces, &(Sower){take, context});
    each_file("firmware/benchmarks/ordinary/*.lisp", take, context);
}

static void each_assembly(SeedTaker take, void *context) {
    each_file("tests/isa/fixtures/*.s", take, context);
    each_file("firmware/examples/*.s", take, context);
    for (uint64_t number = 0; number < RANDOM_PROGRAMS; number++) {
        Buffer text = {0};
        random_code(&(uint64_t){number}, number % 2, &text);
        take(context, (Input){buffer_text(&text), text.length});
        buffer_free(&text);
    }
}

void seed_assembler(SeedTaker take, void *context) {
    each_assembly(take, context);
    each_file("firmware/runtime/*.s", take, context);
}

/* Without the source's text, which would draw most of the mutations. */
static Image small_image(Input source, const char *path) {
    Image image;
    Image bare;
    Buffer text = {0};
    LoadRequest request = {&(LoadInput){path, source.bytes, source.size}, 1, .unoptimized = false};
    demand(load_program(&request, &image, stderr, NULL) && disassemble_image(&image, &text, NULL) &&
               assemble_text("seed.s", buffer_text(&text), &bare, NULL),
           "a seed compiles");
    image_free(&image);
    buffer_free(&text);
    char *cut = bare.strings + bare.files[0].text;
    size_t length = strlen(cut);
    if (cut + length + 1 == bare.strings + bare.strings_size && length > PIECE_BYTES) {
        cut[PIECE_BYTES] = '\0';
        bare.strings_size -= (uint32_t)(length - PIECE_BYTES);
    }
    return bare;
}

static void give_image(void *context, Input assembly) {
    Sower *sower = context;
    char why[WHY_SIZE] = "";
    Image image = small_image(assembly, "seed.s");
    void *file = NULL;
    size_t size = 0;
    demand(image_to_elf(&image, &file, &size, why, sizeof why), "a seed is saved: %s", why);
    sower->take(sower->context, (Input){file, size});
    free(file);
    image_free(&image);
}

void seed_image(SeedTaker take, void *context) {
    each_file("tests/isa/fixtures/*.elf", take, context);
    each_assembly(give_image, &(Sower){take, context});
}

static void give_snapshots(void *context, Input assembly) {
    Sower *sower = context;
    char why[WHY_SIZE] = "";
    Image image = small_image(assembly, "seed.s");
    Config config = small_machine_of(input_hash(assembly));
    Machine *machine = machine_create(&image, &config, why, sizeof why);
    demand(machine != NULL, "a seed has a machine: %s", why);
    for (uint64_t until = 40; until < 5000 && machine->state.status == MACHINE_RUNNING;
         until *= 6) {
        machine_run(machine, ENGINE_FAST, until);
        while (machine->state.status == MACHINE_RUNNING && !machine_at_boundary(machine)) {
            machine_tick(machine);
        }
        Snapshot snapshot = {.machine = machine, .cycle = machine->state.clock + 1};
        Buffer file = {0};
        if (machine->state.status == MACHINE_RUNNING &&
            snapshot_encode(&snapshot, &file, why, sizeof why)) {
            sower->take(sower->context, (Input){file.bytes, file.length});
        }
        buffer_free(&file);
    }
    machine_destroy(machine);
    image_free(&image);
}

void seed_snapshot(SeedTaker take, void *context) {
    each_assembly(give_snapshots, &(Sower){take, context});
}

void seed_config(SeedTaker take, void *context) {
    Sower sower = {take, context};
    Config config = small_machine_of(1);
    Capture file = capture_open();
    config_file_write(file.stream, &config);
    char *text = capture_close(&file);
    give_text(&sower, text);
    free(text);
    give_text(&sower, "version = 1\npreset = tiny\nrc: copy ; why\n[dcache]\nsize = 4k\n");
    give_text(&sower, "[heap]\r\n  cells=1_000\r\n[perm]\r\nunit = \"serial\"\r\n");
}

void seed_debugger(SeedTaker take, void *context) {
    static const char *const scripts[] = {
        "eof\nbreak total if sum > 2\nc\nbt\nup\ndown\nstack\ninfo locals\nfinish\nrf\nd 1\nc\n",
        "input a\ntick 30\nrt 4\nstep 3\nnext\nrs\nrn\nsi\nni\nrsi\nrni\ngoto end\nx $0\nrc\n",
        "eof\ntb work\nrun\nwatch heap.allocations\nc\nwatch cell 5\nc 2\ndisable\ninfo break\n",
        "eof\nuntil 11\ndisplay v\ndisplay stack\np (vref v 2)\np (count v) + $cycle * 2\nn\n",
        "eof\nb trap\nb cycle 50\nb *20\nignore 1 2\ncond 2 $depth == 1 || !nil\nc\nsave s\n",
        "list work\nl\ndisas total\nhelp break\ncomplete br\ncomplete p pr\necho a\nassert t\n",
        "input < script\nstart\ngoto +90\nframe 0\np (car primes)\nundisplay\nsource script\nq\n",
#define TOPIC(name, ...) "eof\ngoto 150\ninfo " #name "\n",
#include "tools/debugger/terminal/topics.def"
#undef TOPIC
    };
    for (size_t i = 0; i < sizeof scripts / sizeof *scripts; i++) {
        give_text(&(Sower){take, context}, scripts[i]);
    }
}

/* Each opcode, in a routine that a loop makes hot. */
void seed_execution(SeedTaker take, void *context) {
    static const uint8_t loop_of_r1[] = {0xd1, 200, 0xff};
    for (uint64_t opcode = 0; opcode < OPCODE_COUNT; opcode++) {
        char bytes[CONFIG_KEY_COUNT + 24];
        uint64_t seed = opcode;
        for (size_t i = 0; i < sizeof bytes; i++) {
            bytes[i] = (char)(i < CONFIG_KEY_COUNT ? 128 + random_below(&seed, 128)
                                                   : random_below(&seed, 128));
        }
        memcpy(bytes + CONFIG_KEY_COUNT, loop_of_r1, sizeof loop_of_r1);
        bytes[CONFIG_KEY_COUNT + sizeof loop_of_r1] = (char)opcode;
        if (instruction_table[opcode].mnemonic) {
            take(context, (Input){bytes, CONFIG_KEY_COUNT + sizeof loop_of_r1 + 6 + opcode % 12});
        }
    }
}
