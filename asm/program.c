#include "asm/program.h"

#include "asm/mnemonic.h"
#include "asm/phrase.h"
#include "asm/syntax/report.h"

Program *program_new(Workspace *workspace) {
    Program *program = ARENA_NEW(&workspace->arena, Program);
    program->workspace = workspace;
    return program;
}

static Routine *routine_new(Program *program, Space space, const Symbol *name) {
    Routine *routine = ARENA_NEW(&program->workspace->arena, Routine);
    *routine = (Routine){
        .name = name, .space = space, .arguments = ARGUMENTS_ANY, .results = RESULTS_UNKNOWN};
    return routine;
}

Routine *program_routine(Program *program, Space space, const Symbol *name) {
    Routine *routine = map_get_at(&program->routine_names[space], name);
    if (routine == NULL) {
        routine = routine_new(program, space, name);
        map_set_at(&program->workspace->arena, &program->routine_names[space], name, routine);
    }
    return routine;
}

static Routine *mark_defined(Program *program, Routine *routine, Position position) {
    routine->defined = true;
    routine->position = position;
    LIST_PUSH(&program->workspace->arena, &program->routines, routine);
    return routine;
}

bool report_defined_twice(Workspace *workspace, const Symbol *name, Position second,
                          Position first) {
    report_error(workspace, second, "`%s` is defined twice", name->name);
    report_note(workspace, first, "it was first defined here");
    report_help(workspace, "rename one of them, or remove it");
    return false;
}

Routine *program_define(Program *program, Space space, const Symbol *name, Position position) {
    Routine *routine = program_routine(program, space, name);
    const Datum *constant = map_get_at(&program->constant_names[space], name);
    if (routine->defined || constant != NULL) {
        report_defined_twice(program->workspace, name, position,
                             constant != NULL ? constant->position : routine->position);
        return NULL;
    }
    return mark_defined(program, routine, position);
}

Routine *program_define_anonymous(Program *program, Space space, const Symbol *name,
                                  Position position) {
    return mark_defined(program, routine_new(program, space, name), position);
}

Routine *program_find_unparsed(Program *program, Routine *routine) {
    if (routine->defined || program->standalone) {
        return routine->defined ? routine : NULL;
    }
    routine = program_routine(program, SPACE_LIBRARY, routine->name);
    if (!routine->defined && program->library.supply_routine != NULL &&
        map_get_at(&program->asked_routines, routine) == NULL) {
        map_set_at(&program->workspace->arena, &program->asked_routines, routine, routine);
        program->library.supply_routine(program->library.context, program, routine->name);
    }
    return routine->defined ? routine : NULL;
}

Routine *program_find(Program *program, Routine *routine) {
    routine = program_find_unparsed(program, routine);
    if (routine != NULL && routine->unparsed != NULL) {
        parse_routine(program, routine);
    }
    return routine;
}

/* For those who come from Forth or PostScript. */
static bool suggest_translation(Workspace *workspace, const char *wrong) {
    static const char *const translations[][2] = {{"swap", "roll2"},
                                                  {"exch", "roll2"},
                                                  {"rot", "roll3"},
                                                  {"-rot", "roll3-2"},
                                                  {"over", "roll2 dup roll3 roll2"},
                                                  {"nip", "roll2 drop"},
                                                  {"pop", "drop"},
                                                  {"negate", "neg"},
                                                  {"|.|", "print"},
                                                  {"if", "[then] [else] ifelse"}};
    for (size_t i = 0; i < sizeof translations / sizeof *translations; i++) {
        if (strcmp(wrong, translations[i][0]) == 0) {
            report_help(workspace, "here that is written `%s`", translations[i][1]);
            return true;
        }
    }
    return false;
}

static void suggest_name(Program *program, const Symbol *wrong) {
    Suggestion suggestion = {.wrong = wrong->name};
    for (size_t i = 0; i < program->routines.count; i++) {
        if (program->routines.items[i]->space == SPACE_PROGRAM) {
            suggestion_offer(&suggestion, program->routines.items[i]->name->name);
        }
    }
    for (unsigned opcode = 0; opcode < OPCODE_COUNT; opcode++) {
        const char *mnemonic = instruction_table[opcode].mnemonic;
        Instruction instruction;
        if (mnemonic != NULL && mnemonic_parse(mnemonic, &instruction, NULL) == MNEMONIC_FOUND) {
            suggestion_offer(&suggestion, mnemonic);
        }
    }
    if (program->library.offer_names != NULL) {
        program->library.offer_names(program->library.context, &suggestion);
    }
    if (!report_suggestion(program->workspace, &suggestion)) {
        report_help(program->workspace, "define it, or write '%s to push the symbol", wrong->name);
    }
}

/* A library may supply nothing once there has been an error. Its names are not wrong for that. */
static bool may_be_withheld(const Program *program, const Routine *routine) {
    const Library *library = &program->library;
    unsigned errors = program->workspace->messages.errors;
    if (errors == 0 || errors > REPORTS_MAX || library->offer_names == NULL ||
        program->standalone) {
        return false;
    }
    Suggestion suggestion = {.wrong = routine->name->name};
    library->offer_names(library->context, &suggestion);
    return suggestion.offered || routine->space == SPACE_LIBRARY || *routine->name->name == '%';
}

Routine *program_require(Program *program, Routine *routine, Position wanted_at) {
    Workspace *workspace = program->workspace;
    unsigned errors = workspace->messages.errors;
    Routine *found = program_find_unparsed(program, routine);
    if (found != NULL || workspace->messages.errors != errors ||
        may_be_withheld(program, routine)) {
        return found;
    }
    const char *name = routine->name->name;
    Instruction instruction;
    if (mnemonic_parse(name, &instruction, NULL) == MNEMONIC_FOUND) {
        report_error(workspace, wanted_at, "`%s` is an instruction, and no routine has that name",
                     name);
        report_help(workspace, "#'[%s] is a routine that runs it", name);
        return NULL;
    }
    report_error(workspace, wanted_at, "unknown word `%s`: no routine or instruction has that name",
                 name);
    if (!workspace->messages.muted && !suggest_translation(workspace, name)) {
        suggest_name(program, routine->name);
    }
    return NULL;
}

Routine *program_entry(Program *program) {
    Workspace *workspace = program->workspace;
    Routine *entry = program->entry != NULL ? program->entry
                                            : program_routine(program, SPACE_PROGRAM,
                                                              symbol_intern(workspace, "main"));
    if (!entry->defined) {
        report_error(workspace, program->first_assembly, "the program has no routine `main`");
        report_help(workspace, "the run starts there: add `main: [ ... ]`");
        return NULL;
    }
    return program_find(program, entry);
}

Global *program_global(Program *program, Space space, const Symbol *name) {
    Arena *arena = &program->workspace->arena;
    space = *name->name == '%' && !program->standalone ? SPACE_LIBRARY : space;
    Global *global = map_get_at(&program->global_names[space], name);
    if (global == NULL) {
        global = ARENA_NEW(arena, Global);
        *global = (Global){.name = name, .space = space};
        map_set_at(arena, &program->global_names[space], name, global);
        LIST_PUSH(arena, &program->globals, global);
    }
    return global;
}

const Slot *slot_push(Workspace *workspace, const Slot *below, const Symbol *name) {
    Slot *slot = ARENA_NEW(&workspace->arena, Slot);
    *slot = (Slot){name, below};
    return slot;
}

void block_add(Program *program, Block *block, Item item) {
    LIST_PUSH(&program->workspace->arena, block, item);
}

static bool check_depth(Workspace *workspace, const Block *block, unsigned depth) {
    for (size_t i = 0; i < block->count; i++) {
        const Item *item = &block->items[i];
        if (item->kind != ITEM_CHOICE && item->kind != ITEM_SCOPE) {
            continue;
        }
        if (depth == BLOCK_DEPTH_MAX) {
            return report_error(workspace, item->origin.position,
                                "choices and scopes are nested more than %d deep here",
                                BLOCK_DEPTH_MAX);
        }
        if (!check_depth(workspace, &item->first, depth + 1) ||
            !check_depth(workspace, &item->second, depth + 1)) {
            return false;
        }
    }
    return true;
}

bool block_check_depth(Workspace *workspace, const Block *block) {
    return check_depth(workspace, block, 0);
}

uint32_t scope_item_reach(const Item *item) {
    if (instruction_table[item->instruction.opcode].operand != OPERAND_ANCHOR) {
        return 0;
    }
    return item->instruction.operand < REACH_UNKNOWN ? (uint32_t)item->instruction.operand
                                                     : REACH_UNKNOWN;
}

static size_t constant_length(const Datum *datum) {
    Opcode opcode = datum->kind == DATUM_INTEGER
                        ? instruction_pushing(word_from_integer(datum->integer)).opcode
                    : datum->kind == DATUM_SYMBOL || datum->kind == DATUM_ROUTINE ? OP_SYMBOL
                                                                                  : OP_LITERAL;
    return 1U + instruction_table[opcode].extensions;
}

size_t item_length(const Item *item) {
    switch (item->kind) {
    case ITEM_INSTRUCTION:
        return 1U + instruction_table[item->instruction.opcode].extensions;
    case ITEM_CONSTANT:
        return constant_length(item->datum);
    default:
        return item->second.count != 0 ? 2 : 1;
    }
}

size_t block_length(const Block *block) {
    size_t length = 0;
    for (size_t i = 0; i < block->count; i++) {
        const Item *item = &block->items[i];
        length += item_length(item) + block_length(&item->first) + block_length(&item->second);
    }
    return length;
}

size_t lines_spanned(size_t address, size_t words) {
    return (address % LINE_CODES + words + LINE_CODES - 1) / LINE_CODES;
}

const Symbol *assist_name(Workspace *workspace, Opcode opcode) {
    return symbol_intern(workspace, arena_format(&workspace->arena, "%s%s", ASSIST_PREFIX,
                                                 instruction_table[opcode].mnemonic));
}
