/* The target that runs arbitrary code. Any bytes spell a machine and a program that passes
 * image_verify: a byte that is an opcode stands for that instruction, and those after it choose its
 * operand, and how many of the words that it takes are first pushed, of the sorts that its effect
 * names. The others it finds on the stack, whatever they are. */
#include "asm/link/linker.h"
#include "asm/mnemonic.h"
#include "isa/traps.h"
#include "isa/verify.h"
#include "tests/fuzz/promises.h"
#include "tools/load/config_file.h"

#include <stdlib.h>

enum { RUN_CYCLES = 12000, ROUTINES = 5, DEPTH_MAX = 12, FIRST_ENDING_BYTE = 0xf0 };

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define PICK(writer, array) (array)[next(writer) % COUNT(array)]

static const char prelude[] =
    ".global n 0 .global once .global any '(g) .global cell '(1 2 3) .global v '#(1 (2) 3 4 5)\n"
    ".global table %assist-*: [drop] %assist-l<: ['t] %assist-pair+: [drop] pass: []\n"
    "fill: ['1 'a '(x) locator-add '1 'b '2 locator-add '9 '(k) '3 locator-add]\n"
    "more: [global n 1- dup set-global n plusp2 roll2 drop]\n"
    "main: ['(info) new-table fill set-global table '(1 (2) 3) '4 '5 'nil cons dup '6 r0]\n";

/* In the order of the sorts in `sorts`. Each list ends with an empty place. */
static const char *const suppliers[][16] = {
    {"'0", "'1", "'2", "'3", "'-1", "'7", "'70", "'1.5", "'-3e38", "'4611686018427387903",
     "'-4611686018427387904", "'100000000000000000000", "depth", "dup"},
    {"'0", "'1", "'2", "'3", "'4", "'17", "'100", "'4000000000"},
    {"global cell", "'(a (b) c)", "'1 '(2) cons", "dup 'nil cons dup", "'(f) forever",
     "'nil swap-global cell", "global cell dup cons"},
    {"global v", "'#(1 2 (3) 4)", "'20 global any make-vector", "'\"text\"", "dup dup gather2",
     "'100 '0 make-vector as-array", "'nil swap-global v", "'5 'nil make-vector as-array dup"},
    {"global table", "'nil new-table fill", "'0 new-table", "'nil swap-global table"},
    {"'nil locator-newer", "'nil locator-older", "'1 locate", "'nil", "'9", "global any"},
    {"#'pass", "#'r1", "#'r4", "'(c) #'pass 'funarg vec3", "dup dup dup dup #'r3 'funarg vec6"},
    {"'nil"},
    {"'nil", "'t", "'5", "'#\\x", "dup", "global any", "global cell", "global v", "global table",
     "'1 '2 cons", "'(constant)", "#'pass", "'%array", "'(%structure (s) :a)", "'%flexible"}};

static const char *const sorts[] = {" a b h ", " i n hash address ", " cell list ", " v ",
                                    " table ", " locator ",          " f ",         " nil "};

static const char *const globals[] = {"any", "cell", "v", "table", "once", "n"};

typedef struct {
    Input input;
    Buffer text;
} Writer;

/* Past the end, every byte ends a block. */
static uint8_t next(Writer *writer) {
    if (writer->input.size == 0) {
        return UINT8_MAX;
    }
    writer->input.size--;
    return (uint8_t)*writer->input.bytes++;
}

static void supply(Writer *writer, size_t sort) {
    size_t count = 1;
    while (suppliers[sort][count]) {
        count++;
    }
    buffer_format(&writer->text, "%s ", suppliers[sort][next(writer) % count]);
}

static void supply_operands(Writer *writer, const InstructionInfo *info) {
    uint8_t choice = next(writer);
    size_t found = choice < 128 ? 0 : choice % 4U + 1;
    const char *name = info->effect;
    for (size_t i = 0; strncmp(name, "--", 2) != 0; i++) {
        char spaced[32];
        int length = (int)strcspn(name, " ");
        size_t sort = 0;
        snprintf(spaced, sizeof spaced, " %.*s ", length, name);
        while (sort < COUNT(sorts) && !strstr(sorts[sort], spaced)) {
            sort++;
        }
        if (i >= found) {
            supply(writer, sort);
        }
        name += length + 1;
    }
}

static Instruction any_permutation(Writer *writer, uint32_t count) {
    uint8_t sources[PERMUTE_MAX] = {0};
    for (uint32_t place = 0; place < count; place++) {
        size_t other = next(writer) % (place + 1U);
        sources[place] = sources[other];
        sources[other] = (uint8_t)place;
    }
    return instruction_permuting(sources, count);
}

static Instruction with_operand(Writer *writer, Opcode opcode) {
    Operand kind = instruction_table[opcode].operand;
    uint32_t byte = kind == OPERAND_NONE || kind == OPERAND_CHOICE ? 0 : next(writer);
    uint32_t size = byte < 224 ? byte % 4 : byte - 220;
    Results results = (Results)(byte / 4 % 4);
    switch (kind) {
    case OPERAND_FUNCALL:
        return (Instruction){
            opcode, funcall_operand(byte >= 240 ? ARGUMENTS_ANY : size, results,
                                    results % RESULTS_COUNT != RESULTS_ANY ? byte / 16 % 4 : 0)};
    case OPERAND_ANCHOR:
        return (Instruction){opcode, byte == UINT8_MAX ? REACH_UNKNOWN : size + 1};
    case OPERAND_TRAP:
        return (Instruction){opcode, 1 + byte % (TRAP_COUNT - 1)};
    case OPERAND_ROLL:
        return (Instruction){opcode, size + 1};
    case OPERAND_ROTATE:
        return (Instruction){opcode, next(writer) % (size + 2) << 12U | (size + 2)};
    case OPERAND_PERMUTATION:
    case OPERAND_WIDE_PERMUTATION:
        return any_permutation(writer, size % PERMUTE_MAX + 1);
    case OPERAND_TYPE:
        return (Instruction){opcode, byte % TYPE_COUNT};
    case OPERAND_COUNT:
        return (Instruction){opcode, size};
    case OPERAND_PAIRS:
        return (Instruction){opcode, size % PAIRS_MAX + 1};
    default:
        return (Instruction){opcode, 0};
    }
}

static void write_block(Writer *writer, unsigned depth);

static void write_instruction(Writer *writer, Opcode opcode, unsigned depth) {
    const InstructionInfo *info = &instruction_table[opcode];
    Instruction instruction = with_operand(writer, opcode);
    if (!instruction_is_well_formed(instruction)) {
        return;
    }
    if (info->group == GROUP_PARALLEL) {
        for (uint8_t count = next(writer) % (2 * PAIRS_MAX + 1); count > 0; count--) {
            supply(writer, count % 8 ? 1 : 0);
        }
    } else {
        supply_operands(writer, info);
    }
    for (int arms = info->operand == OPERAND_CHOICE ? 2 : opcode_has_arms(opcode); arms--;) {
        write_block(writer, depth + 1);
    }
    mnemonic_print(&writer->text, instruction);
    buffer_format(&writer->text, " %s\n",
                  info->operand == OPERAND_GLOBAL ? PICK(writer, globals) : "");
}

/* A byte that is no instruction to be written by name: a call, a loop that grows hot, or a word. */
static void write_other(Writer *writer, uint8_t byte) {
    unsigned routine = byte / 8U % ROUTINES;
    if (byte % 8 == 0 && byte != 0) {
        buffer_format(&writer->text, "r%u\n", routine);
    } else if (byte % 8 == 1) {
        buffer_format(&writer->text, "'%u set-global n loop%u\n", next(writer), routine);
    } else if (byte % 8 <= 2) {
        supply(writer, next(writer) % COUNT(suppliers));
    } else {
        static const char *const shuffles[] = {"drop", "dup", "roll2", "roll3", "drop"};
        buffer_format(&writer->text, "%s ", shuffles[byte % 8 - 3]);
    }
}

static void write_block(Writer *writer, unsigned depth) {
    buffer_add_text(&writer->text, "[");
    for (uint8_t byte = 0; depth < DEPTH_MAX && (byte = next(writer)) < FIRST_ENDING_BYTE;) {
        const InstructionInfo *info = &instruction_table[byte];
        bool pushes = info->group == GROUP_CONSTANT && info->operand != OPERAND_GLOBAL;
        if (!info->mnemonic || pushes || byte == OP_CALL || byte == OP_ILLEGAL) {
            write_other(writer, byte);
        } else {
            write_instruction(writer, (Opcode)byte, depth);
        }
    }
    buffer_add_text(&writer->text, "] ");
}

bool fuzz_execution(Input input) {
    Writer writer = {.input = input};
    uint8_t choices[CONFIG_KEY_COUNT];
    for (size_t i = 0; i < CONFIG_KEY_COUNT; i++) {
        choices[i] = next(&writer);
    }
    Config config = small_machine(choices);
    buffer_add_text(&writer.text, prelude);
    for (unsigned i = 0; i < ROUTINES; i++) {
        buffer_format(&writer.text, "\nloop%u: [r%u more [loop%u] [] ifelse]\nr%u: ", i, i, i, i);
        write_block(&writer, 0);
    }
    if (getenv("RONDO_FUZZ_SHOW")) {
        config_file_write(stderr, &config);
        fprintf(stderr, "%s\n", buffer_text(&writer.text));
    }
    Image image;
    Buffer messages = {0};
    bool assembled = assemble_text("fuzz.s", buffer_text(&writer.text), &image, &messages);
    demand(assembled, "any bytes spell a program: %s", buffer_text(&messages));
    demand_sound_image(&image, &config, RUN_CYCLES, input_hash(input));
    image_free(&image);
    buffer_free(&messages);
    buffer_free(&writer.text);
    return true;
}
