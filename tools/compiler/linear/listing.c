/* Prints the core language, for `rondo build --pass`. */
#include "asm/mnemonic.h"
#include "asm/syntax/printer.h"
#include "tools/compiler/linear/core.h"

#include <string.h>

typedef struct {
    Buffer *out;
    Map numbered; /* the values met so far */
    Core *core;
} Listing;

static void print_value(Listing *listing, Value *value) {
    if (map_get_at(&listing->numbered, value) == NULL) {
        map_set_at(listing->core->arena, &listing->numbered, value, value);
        value->number = (uint32_t)listing->numbered.count;
    }
    const char *name = value->name == NULL ? "" : value->name->name;
    buffer_format(listing->out, " %.*s.%u", (int)strcspn(name, " "), name, value->number);
}

static void print_values(Listing *listing, Values values) {
    for (uint32_t i = 0; i < values.count; i++) {
        print_value(listing, values.items[i]);
    }
}

static void print_operation(Buffer *out, const Step *step) {
    static const char *const names[] = {
        [STEP_CALL] = "call",     [STEP_FUNCALL] = "funcall", [STEP_CLOSURE] = "closure",
        [STEP_LABELS] = "labels", [STEP_CHOICE] = "if",       [STEP_CLOSE] = "close",
        [STEP_FETCH] = "fetch",   [STEP_ARRANGE] = "arrange"};
    static const char *const wants[] = {
        [WANT_EXACTLY] = "", [WANT_KEPT] = "/keep", [WANT_LISTED] = "/list", [WANT_ALL] = "/tail"};
    if (step->kind == STEP_CONSTANT) {
        buffer_add_byte(out, '\'');
        datum_print(out, step->datum);
    } else if (step->kind == STEP_OPEN) {
        buffer_add_text(out, instruction_table[step->instruction.opcode].mnemonic);
    } else if (step->kind == STEP_INSTRUCTION) {
        mnemonic_print(out, step->instruction);
        if (instruction_table[step->instruction.opcode].operand == OPERAND_GLOBAL) {
            buffer_format(out, " %s", step->global->name->name);
        }
    } else {
        buffer_format(out, "%s%s", names[step->kind], wants[step->want.kind]);
        if (step->kind == STEP_CALL || step->kind == STEP_CLOSURE) {
            buffer_format(out, " %s", step->function->name->name);
        }
    }
}

static void print_body(Listing *listing, const Body *body, size_t indent) {
    Buffer *out = listing->out;
    for (size_t i = 0; i < body->steps.count; i++) {
        const Step *step = body->steps.items[i];
        buffer_add_repeated(out, ' ', indent);
        print_values(listing, step->outputs);
        buffer_add_text(out, step->outputs.count > 0 ? " = " : " ");
        print_operation(out, step);
        print_values(listing, step->inputs);
        buffer_add_byte(out, '\n');
        if (step->kind == STEP_CHOICE) {
            print_body(listing, &step->arms[0], indent + 2);
            buffer_add_repeated(out, ' ', indent);
            buffer_add_text(out, " else\n");
            print_body(listing, &step->arms[1], indent + 2);
        }
    }
    if (body->ending == ENDS_WITH_RESULTS) {
        buffer_add_repeated(out, ' ', indent);
        buffer_add_text(out, " give");
        print_values(listing, body->results);
        buffer_add_byte(out, '\n');
    }
}

void function_print(Core *core, const Function *function, const Body *body, Buffer *out) {
    Listing listing = {.out = out, .core = core};
    buffer_add_text(out, function->name->name);
    for (uint32_t i = 0; i < function->parameters.count; i++) {
        print_value(&listing,
                    function->parameters.items[function->order == NULL ? i : function->order[i]]);
    }
    if (function->results >= 0) {
        buffer_format(out, " ; gives %d", function->results);
    }
    buffer_add_byte(out, '\n');
    print_body(&listing, body, 1);
    buffer_add_byte(out, '\n');
}
