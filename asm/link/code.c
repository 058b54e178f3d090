/* A routine is encoded in the order of execution, its distances are threaded, and then it is turned
 * round, since it is stored last instruction first. */
#include "asm/link/passes.h"
#include "asm/syntax/report.h"

void link_addresses(Linker *linker) {
    size_t address = 1;
    for (size_t i = 0; i < linker->routines.count; i++) {
        Routine *routine = linker->routines.items[i];
        size_t words = 1 + block_length(&routine->body);
        if (lines_spanned(address, words) > lines_spanned(0, words)) {
            address += LINE_CODES - address % LINE_CODES;
        }
        link_set_number(linker, &linker->addresses, routine, address);
        address += words;
        if (address > OPERAND_MAX) {
            report_error(linker->workspace, routine->position,
                         "the program has more than the %d words of code that an image holds",
                         OPERAND_MAX);
            return;
        }
    }
    LIST_RESERVE(linker->arena, &linker->code, address);
    LIST_RESERVE(linker->arena, &linker->places, address);
}

uint32_t link_address(Linker *linker, Routine *routine) {
    return link_number(&linker->addresses, program_find(linker->program, routine));
}

static void add_word(Linker *linker, Code word, ImagePlace place) {
    LIST_PUSH(linker->arena, &linker->code, word);
    LIST_PUSH(linker->arena, &linker->places, place);
}

/* With a distance of 0, if it has one. */
static Instruction instruction_of(Linker *linker, const Item *item) {
    Opcode opcode = item->instruction.opcode;
    switch (item->kind) {
    case ITEM_CONSTANT:
        return instruction_pushing(link_constant(linker, item->datum));
    case ITEM_CALL:
        return (Instruction){OP_CALL, link_address(linker, item->routine)};
    case ITEM_FUNCTION:
        return (Instruction){OP_FUNCTION, link_address(linker, item->routine)};
    case ITEM_GLOBAL:
        return (Instruction){opcode, link_number(&linker->numbers, item->global)};
    case ITEM_CHOICE:
    case ITEM_SCOPE:
        return (Instruction){opcode, scope_item_reach(item) << 16U};
    default:
        return item->instruction;
    }
}

/* Makes the distance in the word at `index` lead to the next word that is added. */
static void land_here(Linker *linker, size_t index) {
    linker->code.items[index] += code_make(0, (uint32_t)(linker->code.count - index - 1));
}

static void add_block(Linker *linker, const Routine *routine, const Block *block) {
    for (size_t i = 0; i < block->count; i++) {
        const Item *item = &block->items[i];
        ImagePlace place = link_place(linker, routine, item->origin);
        Instruction instruction = instruction_of(linker, item);
        if (!instruction_is_well_formed(instruction)) {
            report_error(linker->workspace, item->origin.position,
                         "the operand of `%s` does not fit",
                         instruction_table[instruction.opcode].mnemonic);
        }
        size_t open = linker->code.count;
        Code words[INSTRUCTION_WORDS_MAX];
        for (unsigned word = 0, count = instruction_encode(instruction, words); word < count;
             word++) {
            add_word(linker, words[word], place);
        }
        if (!opcode_has_arms(instruction.opcode)) {
            continue;
        }
        add_block(linker, routine, &item->first);
        if (item->second.count != 0) {
            add_word(linker, code_make(OP_SKIP, 0), place);
            land_here(linker, open);
            open = linker->code.count - 1;
            add_block(linker, routine, &item->second);
        }
        land_here(linker, open);
    }
}

/* From the end, so that the skip that a distance lands on has been threaded itself. */
static void thread_distances(Code *body, size_t length) {
    for (size_t i = length; i-- > 0;) {
        Opcode opcode = code_opcode(body[i]);
        size_t landing = i + 1 + scope_distance(code_operand(body[i]));
        if ((opcode == OP_SKIP || opcode_has_arms(opcode)) && landing < length &&
            code_opcode(body[landing]) == OP_SKIP) {
            body[i] += code_make(0, 1 + code_operand(body[landing]));
        }
    }
}

static void turn_round(Code *body, ImagePlace *places, size_t length) {
    for (size_t low = 0; low < length / 2; low++) {
        size_t high = length - 1 - low;
        Code word = body[low];
        ImagePlace place = places[low];
        body[low] = body[high];
        places[low] = places[high];
        body[high] = word;
        places[high] = place;
    }
}

static void add_routine(Linker *linker, Routine *routine) {
    size_t header = link_address(linker, routine);
    while (linker->code.count < header) {
        add_word(linker, code_make(OP_ILLEGAL, 0), (ImagePlace){0});
    }
    if (routine->arguments > ARGUMENTS_ANY) {
        report_error(linker->workspace, routine->position, "a routine takes at most %d arguments",
                     ARGUMENTS_ANY - 1);
    }
    add_word(linker, 0, link_place(linker, routine, (Origin){.position = routine->position}));
    add_block(linker, routine, &routine->body);
    size_t length = linker->code.count - header - 1;
    linker->code.items[header] = header_make((uint32_t)length, routine->arguments);
    thread_distances(linker->code.items + header + 1, length);
    turn_round(linker->code.items + header + 1, linker->places.items + header + 1, length);
}

void link_code(Linker *linker) {
    for (size_t i = 0; i < linker->routines.count; i++) {
        add_routine(linker, linker->routines.items[i]);
    }
}
