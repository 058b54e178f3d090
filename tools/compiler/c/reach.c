/* Finds the functions that a program reaches, and refuses what has no meaning in C. */
#include "asm/syntax/report.h"
#include "tools/compiler/c/primitives.h"
#include "tools/compiler/linear/operations.h"

/* The runtime has these in place of the library's assembly. */
static const char *const natives[][2] = {{"values-list", "values_list"},
                                         {"%apply", "apply"},
                                         {"%call-marked", "call_marked"},
                                         {"%resume", "resume"}};

static void refuse(Translator *translator, Position position, const char *what) {
    if (map_get(&translator->refused, what) == NULL) {
        map_set(translator->arena, &translator->refused, what, translator);
        report_error(translator->workspace, position, "%s cannot be translated to C", what);
    }
}

static const char *native_name(Translator *translator, const Function *function, Position blame) {
    for (size_t i = 0; i < sizeof natives / sizeof *natives; i++) {
        if (function->space == SPACE_LIBRARY && strcmp(function->name->name, natives[i][0]) == 0) {
            return natives[i][1];
        }
    }
    refuse(translator, blame,
           arena_format(translator->arena, "`%s`, which is assembly,", function->name->name));
    return "";
}

Procedure *reach_procedure(Translator *translator, const Function *function, Position blame) {
    Procedure *procedure = map_get_at(&translator->procedure_of, function);
    if (procedure == NULL) {
        procedure = ARENA_NEW(translator->arena, Procedure);
        *procedure = (Procedure){.function = function, .blame = blame};
        procedure->name = function->assembly ? native_name(translator, function, blame)
                                             : c_name(translator->arena, &translator->taken, "f_",
                                                      function->name->name);
        map_set_at(translator->arena, &translator->procedure_of, function, procedure);
        LIST_PUSH(translator->arena, &translator->procedures, procedure);
    }
    return procedure;
}

const char *procedure_entry(Translator *translator, Procedure *procedure) {
    if (procedure->entry == NULL) {
        procedure->entry =
            c_name(translator->arena, &translator->taken, "e_", procedure->function->name->name);
    }
    return procedure->entry;
}

static void reach_assist(Translator *translator, Opcode used) {
    Opcode opcode = used == OP_PAIR_ADD                    ? OP_ADD
                    : used == OP_PAIR_MULTIPLY             ? OP_MULTIPLY
                    : opcode_consuming(used) != OP_ILLEGAL ? opcode_consuming(used)
                                                           : used;
    if (assisted_operation(opcode) != NULL && translator->assists[opcode] == NULL) {
        const Function *assist =
            compiler_function(translator->compiler, assist_name(translator->workspace, opcode));
        if (assist != NULL) {
            translator->assists[opcode] = reach_procedure(translator, assist, (Position){0});
            procedure_entry(translator, translator->assists[opcode]);
        }
    }
}

typedef struct {
    Translator *translator;
    Procedure *procedure;
    Position blame;
} Walk;

static bool reads_clock(const Step *step) {
    const Datum *address = step_is(step, OP_LOAD) ? value_constant(step->inputs.items[0]) : NULL;
    return address != NULL && address->kind == DATUM_INTEGER && address->integer == PORT_CLOCK;
}

static void reach_instruction(Walk *walk, const Step *step) {
    Translator *translator = walk->translator;
    Opcode opcode = step->instruction.opcode;
    if (!primitive_exists(opcode)) {
        refuse(translator, walk->blame,
               arena_format(translator->arena, "the instruction `%s`",
                            instruction_table[opcode].mnemonic));
    } else if (reads_clock(step)) {
        refuse(translator, walk->blame, "`cycles`, or any other reading of the clock,");
    }
    translator->updates |= opcode == OP_VSET || opcode == OP_VSWAP || opcode == OP_UNSHARED2;
    reach_assist(translator, opcode);
}

static void reach_body(Walk *walk, const Body *body) {
    Translator *translator = walk->translator;
    for (size_t i = 0; i < body->steps.count; i++) {
        const Step *step = body->steps.items[i];
        if (step->position.source != NULL && !step->position.source->library) {
            walk->blame = step->position;
            translator->floats |= step_is(step, OP_FLOAT) || step_is(step, OP_SQRT) ||
                                  (step->kind == STEP_CONSTANT && step->datum->kind == DATUM_FLOAT);
        }
        if (step->kind == STEP_CHOICE) {
            reach_body(walk, &step->arms[0]);
            reach_body(walk, &step->arms[1]);
        } else if (step->kind == STEP_INSTRUCTION || step->kind == STEP_OPEN) {
            reach_instruction(walk, step);
        } else if (step_refers(step)) {
            Procedure *callee = reach_procedure(translator, step->function, walk->blame);
            if (step->kind == STEP_CLOSURE) {
                procedure_entry(translator, callee);
                reach_assist(translator, step->function->shortcut);
            } else if (step->want.kind == WANT_ALL &&
                       step->function->results == walk->procedure->function->results) {
                LIST_PUSH(translator->arena, &walk->procedure->tail_callees, callee);
            }
        }
    }
}

void reach_procedures(Translator *translator) {
    for (size_t i = 0; i < translator->procedures.count; i++) {
        Procedure *procedure = translator->procedures.items[i];
        Walk walk = {translator, procedure, procedure->blame};
        if (!procedure->function->assembly) {
            reach_body(&walk, &procedure->function->body);
        }
    }
}
