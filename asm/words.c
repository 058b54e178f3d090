/* From the phrases of a routine to its items.
 *
 *   item := [then] [else] ifelse | [body] scope | global-instruction name
 *         | funcall-N check-M | instruction | constant | routine
 *
 * In a program, a word is one of its own routines or constants, or else an instruction, or else a
 * routine of the library. In the library, instructions come first. */
#include "asm/mnemonic.h"
#include "asm/phrase.h"
#include "asm/syntax/report.h"

typedef struct {
    Program *program;
    Routine *routine;
} Parser;

/* What is left of some brackets. */
typedef struct {
    const Phrase *next;
    size_t count;
} Rest;

static void parse_block(Parser *parser, Rest rest, Block *block);

static Rest inside(const Phrase *brackets) {
    return (Rest){brackets->inner.items, brackets->inner.count};
}

static const Phrase *take(Rest *rest) {
    rest->count--;
    return rest->next++;
}

static Space space_of(const Parser *parser, const Phrase *word) {
    return word->qualifier == QUALIFIER_LIBRARY ? SPACE_LIBRARY : parser->routine->space;
}

static const Datum *constant_named(const Parser *parser, const Phrase *word) {
    return map_get_at(&parser->program->constant_names[space_of(parser, word)], word->name);
}

static bool may_be_instruction(const Parser *parser, const Phrase *phrase) {
    if (phrase->kind != PHRASE_WORD || phrase->qualifier != QUALIFIER_NONE) {
        return phrase->kind == PHRASE_WORD && phrase->qualifier == QUALIFIER_INSTRUCTION;
    }
    const Routine *routine =
        map_get_at(&parser->program->routine_names[SPACE_PROGRAM], phrase->name);
    return parser->routine->space == SPACE_LIBRARY ||
           ((routine == NULL || !routine->defined) && constant_named(parser, phrase) == NULL);
}

static int numbered_instruction(const Parser *parser, Rest rest, const char *prefix) {
    return rest.count != 0 && may_be_instruction(parser, rest.next)
               ? phrase_numbered(rest.next, prefix)
               : -1;
}

/* The check that follows a funcall is part of it. */
static void merge_check(Parser *parser, Rest *rest, Instruction *funcall) {
    int results = numbered_instruction(parser, *rest, "check-");
    if (results >= 0 && results <= UINT8_MAX && funcall_mode(funcall->operand) == RESULTS_ANY) {
        funcall->operand =
            funcall_operand(funcall_arguments(funcall->operand), RESULTS_CHECK, (uint32_t)results);
        take(rest);
    }
}

static bool parse_global_name(Parser *parser, const Phrase *word, Rest *rest, Item *item) {
    if (rest->count == 0 || rest->next->kind != PHRASE_WORD ||
        rest->next->qualifier == QUALIFIER_INSTRUCTION) {
        return report_error(parser->program->workspace, word->position,
                            "a global's name must follow `%s`", word->name->name);
    }
    const Phrase *name = take(rest);
    item->kind = ITEM_GLOBAL;
    item->global = program_global(parser->program, space_of(parser, name), name->name);
    return true;
}

static bool refuse_word(Parser *parser, const Phrase *word, const char *problem) {
    Workspace *workspace = parser->program->workspace;
    if (problem != NULL) {
        report_error(workspace, word->position, "`%s` has no operand that fits", word->name->name);
        report_help(workspace, "%s", problem);
    } else if (phrase_numbered(word, "check-") >= 0) {
        report_error(workspace, word->position, "`%s` cannot stand here", word->name->name);
        report_help(workspace, "check-N opens a routine, to count up to 254 arguments, or follows "
                               "funcall-N, to count up to 255 results");
    } else {
        report_error(workspace, word->position, "no instruction is called `%s`", word->name->name);
    }
    return false;
}

/* A word that is no instruction. `problem`, if not NULL, is why it just fails to be one. */
static bool parse_name(Parser *parser, const Phrase *word, const char *problem, Item *item) {
    Program *program = parser->program;
    if (word->qualifier == QUALIFIER_INSTRUCTION) {
        return refuse_word(parser, word, problem);
    }
    item->kind = ITEM_CONSTANT;
    item->datum = constant_named(parser, word);
    if (item->datum != NULL) {
        return true;
    }
    Routine *routine = program_routine(program, space_of(parser, word), word->name);
    const char *name = word->name->name;
    if (!routine->defined && (strcmp(name, "nil") == 0 || strcmp(name, "t") == 0)) {
        item->datum = datum_symbol(program->workspace, word->position, word->name);
        return true;
    }
    if ((problem != NULL || phrase_numbered(word, "check-") >= 0) &&
        program_find_unparsed(program, routine) == NULL) {
        return refuse_word(parser, word, problem);
    }
    item->kind = ITEM_CALL;
    item->routine = routine;
    return true;
}

static bool parse_word(Parser *parser, const Phrase *word, Rest *rest, Item *item) {
    const char *problem = NULL;
    if (!may_be_instruction(parser, word) ||
        mnemonic_parse(word->name->name, &item->instruction, &problem) != MNEMONIC_FOUND) {
        item->instruction = (Instruction){0};
        return parse_name(parser, word, problem, item);
    }
    item->kind = ITEM_INSTRUCTION;
    Operand operand = instruction_table[item->instruction.opcode].operand;
    if (operand == OPERAND_FUNCALL) {
        merge_check(parser, rest, &item->instruction);
    } else if (opcode_has_arms(item->instruction.opcode)) {
        item->kind = operand == OPERAND_CHOICE ? ITEM_CHOICE : ITEM_SCOPE;
    }
    return operand != OPERAND_GLOBAL || parse_global_name(parser, word, rest, item);
}

static void parse_anonymous(Parser *parser, const Phrase *phrase, Item *item) {
    Program *program = parser->program;
    item->kind = ITEM_FUNCTION;
    item->routine =
        program_define_anonymous(program, parser->routine->space,
                                 symbol_intern(program->workspace, "lambda"), phrase->position);
    item->routine->unparsed = phrase;
}

/* An item but for its arms. */
static bool parse_head(Parser *parser, Rest *rest, Item *item) {
    const Phrase *phrase = take(rest);
    *item =
        (Item){.kind = ITEM_CONSTANT, .datum = phrase->datum, .origin.position = phrase->position};
    if (phrase->kind == PHRASE_FUNCTION) {
        item->kind = ITEM_FUNCTION;
        item->routine = program_routine(parser->program, space_of(parser, phrase), phrase->name);
    } else if (phrase->kind == PHRASE_ANONYMOUS) {
        parse_anonymous(parser, phrase, item);
    }
    return phrase->kind != PHRASE_WORD || parse_word(parser, phrase, rest, item);
}

static void refuse_arms(Parser *parser, const Phrase *first, size_t wanted, const Phrase *head) {
    Workspace *workspace = parser->program->workspace;
    if (wanted == 0) {
        report_error(workspace, first->position, "nothing takes these brackets");
    } else {
        report_error(workspace, head->position, "`%s` takes exactly %s in brackets, just before it",
                     head->name->name, wanted == 2 ? "two arms" : "one body");
    }
    report_help(workspace, "write [then] [else] ifelse to choose, [body] dlet1-1 for a scope, or "
                           "#'[body] to push a routine");
}

static void parse_item(Parser *parser, Rest *rest, Block *block) {
    const Phrase *arms = rest->next;
    while (rest->count != 0 && rest->next->kind == PHRASE_BRACKETS) {
        take(rest);
    }
    const Phrase *head = rest->next;
    Item item = {0};
    if (rest->count != 0 && !parse_head(parser, rest, &item)) {
        return;
    }
    size_t wanted = item.kind == ITEM_CHOICE ? 2 : item.kind == ITEM_SCOPE ? 1 : 0;
    if (wanted != (size_t)(head - arms)) {
        /* A misspelt `ifelse` is best reported as that. */
        if (item.kind != ITEM_CALL ||
            program_require(parser->program, item.routine, head->position) != NULL) {
            refuse_arms(parser, arms, wanted, head);
        }
        return;
    }
    if (wanted >= 1) {
        parse_block(parser, inside(&arms[0]), &item.first);
    }
    if (wanted == 2) {
        parse_block(parser, inside(&arms[1]), &item.second);
    }
    block_add(parser->program, block, item);
}

static void parse_block(Parser *parser, Rest rest, Block *block) {
    LIST_RESERVE(&parser->program->workspace->arena, block, rest.count);
    while (rest.count != 0) {
        parse_item(parser, &rest, block);
    }
}

void parse_routine(Program *program, Routine *routine) {
    Parser parser = {program, routine};
    Rest rest = inside(routine->unparsed);
    routine->arguments = routine->unparsed->arguments;
    routine->unparsed = NULL;
    int checked = numbered_instruction(&parser, rest, "check-");
    if (checked >= 0 && checked < ARGUMENTS_ANY) {
        const Phrase *check = take(&rest);
        if (routine->arguments != ARGUMENTS_ANY && routine->arguments != (uint32_t)checked) {
            report_error(program->workspace, check->position, "this disagrees with `.arguments %u`",
                         routine->arguments);
        }
        routine->arguments = (uint32_t)checked;
    }
    parse_block(&parser, rest, &routine->body);
}
