/* The ways into a function: its own routine, and the small ones that may stand before it. */
#include "isa/traps.h"
#include "tools/compiler/linear/passes.h"

typedef struct {
    Core *core;
    const Function *function;
    Block *block;
} Writer;

static Item *add_item(const Writer *writer, Item item) {
    item.origin = (Origin){writer->function->position, writer->function->shown, NULL};
    block_add(writer->core->program, writer->block, item);
    return &writer->block->items[writer->block->count - 1];
}

static void add_instruction(const Writer *writer, Opcode opcode, uint32_t operand) {
    add_item(writer, (Item){.kind = ITEM_INSTRUCTION, .instruction = {opcode, operand}});
}

static void add_datum(const Writer *writer, const Datum *datum) {
    add_item(writer, (Item){.kind = ITEM_CONSTANT, .datum = datum});
}

static void add_integer(const Writer *writer, uint32_t integer) {
    add_datum(writer, datum_integer(writer->core->workspace, writer->function->position, integer));
}

static void add_call(const Writer *writer, Routine *routine) {
    add_item(writer, (Item){.kind = ITEM_CALL, .routine = routine});
}

/* Returns a writer for the first arm, and goes on in the second. */
static Writer add_choice(Writer *writer) {
    Item *choice = add_item(writer, (Item){.kind = ITEM_CHOICE, .instruction = {OP_IF, 0}});
    writer->block = &choice->second;
    return (Writer){writer->core, writer->function, &choice->first};
}

static Routine *define_helper(Core *core, const Function *function) {
    Routine *routine = program_define_anonymous(core->program, function->space, function->name,
                                                function->position);
    routine->arguments = ARGUMENTS_ANY;
    routine->results = RESULTS_UNKNOWN;
    return routine;
}

/* argument... captured... list n -- Conses n arguments onto the list, and runs the function. */
static Routine *define_gatherer(Core *core, const Function *function) {
    uint32_t captured = function->parameters.count - function_arity(function);
    Routine *gatherer = define_helper(core, function);
    Writer writer = {core, function, &gatherer->body};
    add_instruction(&writer, OP_ZEROP2, 0);
    Writer done = add_choice(&writer);
    add_instruction(&done, OP_DROP, 0);
    for (uint32_t i = 0; i < captured; i++) {
        add_instruction(&done, OP_ROLL, captured + 1);
    }
    add_call(&done, function->routine);
    add_instruction(&writer, OP_DECREMENT, 0);
    add_instruction(&writer, OP_ROLL, captured + 3);
    add_instruction(&writer, OP_ROLL, 3);
    add_instruction(&writer, OP_CONS, 0);
    add_instruction(&writer, OP_ROLL, 2);
    add_call(&writer, gatherer);
    return gatherer;
}

/* What `#'` gives of a function with a rest list. */
static void write_variable_entry(Core *core, const Function *function) {
    Writer writer = {core, function, &function->entry->body};
    if (function->shortcut != OP_ILLEGAL) {
        add_instruction(&writer, OP_ARGUMENT_COUNT, 0);
        add_integer(&writer, 2);
        add_instruction(&writer, OP_EQ, 0);
        Writer pair = add_choice(&writer);
        add_instruction(&pair, function->shortcut, 0);
    }
    add_datum(&writer, datum_nil(core->workspace, function->position));
    add_instruction(&writer, OP_ARGUMENT_COUNT, 0);
    if (function->required > 0) {
        add_integer(&writer, function->required);
        add_instruction(&writer, OP_SUBTRACT, 0);
        add_instruction(&writer, OP_MINUSP2, 0);
        Writer too_few = add_choice(&writer);
        add_instruction(&too_few, OP_ARGUMENT_COUNT, 0);
        add_instruction(&too_few, OP_TRAP, TRAP_ARGUMENT_COUNT);
    }
    add_call(&writer, define_gatherer(core, function));
}

/* A closure's header counts only the arguments that its caller gives. */
static uint32_t header_count(const Function *function) {
    bool closure = function->escapes && !function->has_rest;
    uint32_t count = closure ? function->required : function->parameters.count;
    return count < ARGUMENTS_ANY ? count : ARGUMENTS_ANY;
}

void define_routines(Core *core, Function *function) {
    if (function->anonymous) {
        function->routine = define_helper(core, function);
        function->entry = function->has_rest ? define_helper(core, function) : function->routine;
    } else if (function->space == SPACE_LIBRARY) {
        program_define(core->program, SPACE_LIBRARY, function->routine->name, function->position);
        if (function->has_rest) {
            program_define(core->program, SPACE_LIBRARY, function->name, function->position);
        }
    }
    function->entry->arguments = ARGUMENTS_ANY;
    function->routine->arguments = header_count(function);
    function->entry->results = function->routine->results =
        function->results >= 0 ? function->results : RESULTS_UNKNOWN;
    if (function->has_rest) {
        write_variable_entry(core, function);
    }
}

Routine *routine_to_funcall(Core *core, Function *function) {
    if (function->assembly || header_count(function) == function->parameters.count) {
        return function->routine;
    }
    if (function->unchecked == NULL) {
        function->unchecked = define_helper(core, function);
        add_call(&(Writer){core, function, &function->unchecked->body}, function->routine);
    }
    return function->unchecked;
}
