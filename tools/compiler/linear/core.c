#include "tools/compiler/linear/core.h"

#include <string.h>

const Symbol *symbol_with_suffix(Core *core, const Symbol *name, const char *suffix) {
    return symbol_from_lisp_name(core->workspace,
                                 arena_format(core->arena, "%s%s", name->lisp_name, suffix),
                                 SYMBOL_ORDINARY);
}

Value *value_new(Core *core, const Symbol *name, uint32_t level) {
    Value *value = ARENA_NEW(core->arena, Value);
    value->name = name;
    value->level = level;
    return value;
}

static bool has_name(const char *names, const char *name, size_t length, unsigned *count) {
    for (*count = 0; *names != '\0'; ++*count) {
        size_t own = strcspn(names, " ");
        if (own == length && memcmp(names, name, length) == 0) {
            return true;
        }
        names += own + (names[own] == ' ');
    }
    return false;
}

void value_add_names(Core *core, Value *value, const Symbol *names) {
    enum { NAMES_MAX = 4 };
    if (value->name == NULL || names == NULL || names == value->name) {
        value->name = value->name != NULL ? value->name : names;
        return;
    }
    for (const char *name = names->name; *name != '\0'; name += *name == ' ') {
        size_t length = strcspn(name, " ");
        unsigned count = 0;
        if (!has_name(value->name->name, name, length, &count) && count < NAMES_MAX) {
            Symbol *joined = ARENA_NEW(core->arena, Symbol);
            joined->name = joined->lisp_name =
                arena_format(core->arena, "%s %.*s", value->name->name, (int)length, name);
            value->name = joined;
        }
        name += length;
    }
}

Values values_new(Core *core, size_t count) {
    return (Values){count == 0 ? NULL : ARENA_ARRAY(core->arena, Value *, count), (uint32_t)count};
}

Values values_copy(Core *core, Value *const *items, size_t count) {
    Values values = values_new(core, count);
    for (size_t i = 0; i < count; i++) {
        values.items[i] = items[i];
    }
    return values;
}

Values values_join(Core *core, Values first, Values second) {
    Values values = values_new(core, (size_t)first.count + second.count);
    for (uint32_t i = 0; i < values.count; i++) {
        values.items[i] = i < first.count ? first.items[i] : second.items[i - first.count];
    }
    return values;
}

bool values_contain(Values values, const Value *value) {
    for (uint32_t i = 0; i < values.count; i++) {
        if (values.items[i] == value) {
            return true;
        }
    }
    return false;
}

bool values_equal(Values left, Values right) {
    bool equal = left.count == right.count;
    for (uint32_t i = 0; equal && i < left.count; i++) {
        equal = left.items[i] == right.items[i];
    }
    return equal;
}

Step *step_beside(Core *core, const Step *like, StepKind kind) {
    Step *step = ARENA_NEW(core->arena, Step);
    step->kind = kind;
    step->position = like->position;
    step->owner = like->owner;
    return step;
}

Step *step_instruction(Core *core, const Step *like, Opcode opcode, Values inputs) {
    Step *step = step_beside(core, like, STEP_INSTRUCTION);
    step->instruction.opcode = opcode;
    step->inputs = inputs;
    step_give(core, step, instruction_table[opcode].gives, 0);
    return step;
}

Step *step_constant(Core *core, const Step *like, const Datum *datum) {
    Step *step = step_beside(core, like, STEP_CONSTANT);
    step->datum = datum;
    step_give(core, step, 1, 0);
    return step;
}

Step *step_copy(Core *core, const Step *step) {
    Step *copy = ARENA_NEW(core->arena, Step);
    *copy = *step;
    return copy;
}

void step_give(Core *core, Step *step, uint32_t count, uint32_t level) {
    step->outputs = values_new(core, count);
    for (uint32_t i = 0; i < count; i++) {
        step->outputs.items[i] = value_new(core, NULL, level);
        step->outputs.items[i]->maker = step;
    }
}

bool step_looks_at(const Step *step, const Value *input) {
    return step->kind == STEP_INSTRUCTION && step->outputs.count <= 3 &&
           values_contain(step->outputs, input);
}

bool step_looks_at_output(const Step *step, uint32_t output) {
    return step->outputs.items[output]->maker != step &&
           values_contain(step->inputs, step->outputs.items[output]);
}

Step *body_last(const Body *body) {
    for (size_t i = body->steps.count; i-- > 0;) {
        if (body->steps.items[i]->kind != STEP_CLOSE) {
            return body->steps.items[i];
        }
    }
    return NULL;
}

const Datum *value_constant(const Value *value) {
    return value->maker != NULL && value->maker->kind == STEP_CONSTANT ? value->maker->datum : NULL;
}

typedef struct {
    Function *function;
    size_t next; /* of its references */
} Visit;

/* A chain of calls may be as long as the program, so the walk keeps a stack of its own. */
void functions_in_postorder(Core *core, Function *root, uint64_t stamp,
                            bool (*wanted)(const Function *), Functions *order) {
    LIST(Visit) path = {0};
    Function *found = root;
    while (found != NULL || path.count > 0) {
        if (found != NULL && found->mark != stamp && wanted(found)) {
            found->mark = stamp;
            LIST_PUSH(core->arena, &path, (Visit){found, 0});
        }
        found = NULL;
        if (path.count > 0) {
            Visit *visit = &path.items[path.count - 1];
            if (visit->next < visit->function->references.count) {
                found = visit->function->references.items[visit->next++];
            } else {
                LIST_PUSH(core->arena, order, visit->function);
                path.count--;
            }
        }
    }
}
