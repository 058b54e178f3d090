#include "asm/base/why.h"
#include "tools/debugger/core/expression_tree.h"
#include "tools/inspect/objects.h"
#include "tools/inspect/print.h"

#include <inttypes.h>
#include <math.h>

typedef struct {
    const Machine *machine;
    const Frame *frame;
    Why why;
} Scope;

static bool refuse(const Scope *scope, NodeKind kind, const char *wanted, Word found) {
    char text[64];
    return because(scope->why, "`%s` needs %s, not %s", expression_operators[kind].lisp, wanted,
                   print_word_briefly(text, sizeof text, scope->machine, found));
}

static bool is_number(Word word) {
    return word_is_integer(word) || word_is(word, TYPE_FLOAT);
}

static float as_float(Word number) {
    return word_is_integer(number) ? (float)word_integer(number) : word_float(number);
}

/* Negative, zero or positive; exact, as on the machine. A double holds any float, and where the
 * nearest double to an integer is no guide, that float is itself an integer. */
static int compare(Word left, Word right) {
    double one = word_is_integer(left) ? (double)word_integer(left) : word_float(left);
    double other = word_is_integer(right) ? (double)word_integer(right) : word_float(right);
    if (one != other || (!word_is_integer(left) && !word_is_integer(right))) {
        return (one > other) - (one < other);
    }
    int64_t first = word_is_integer(left) ? word_integer(left) : (int64_t)one;
    int64_t second = word_is_integer(right) ? word_integer(right) : (int64_t)other;
    return (first > second) - (first < second);
}

static bool are_equal(Word left, Word right) {
    if (is_number(left) && is_number(right)) {
        return compare(left, right) == 0;
    }
    if (word_is_pointer(left) && word_is_pointer(right)) {
        return word_payload(left) == word_payload(right);
    }
    return left == right;
}

static bool calculate_integers(NodeKind kind, int64_t left, int64_t right, Word *value) {
    int64_t result = 0;
    if (kind == NODE_ADD || kind == NODE_SUBTRACT) {
        result = kind == NODE_ADD ? left + right : left - right;
    } else if (kind == NODE_MULTIPLY) {
        if (__builtin_mul_overflow(left, right, &result)) {
            return false;
        }
    } else if (right == 0) {
        return false;
    } else {
        result = kind == NODE_DIVIDE ? left / right : (left % right + right) % right;
    }
    *value = word_from_integer(result);
    return integer_fits(result);
}

static bool calculate_floats(NodeKind kind, float left, float right, Word *value) {
    float result = left + (kind == NODE_ADD ? right : -right);
    if (kind == NODE_MULTIPLY) {
        result = left * right;
    } else if (kind == NODE_DIVIDE || kind == NODE_MOD) {
        result = kind == NODE_DIVIDE ? left / right : left - right * floorf(left / right);
    }
    *value = word_from_float(result);
    return isfinite(result);
}

static bool apply_to_numbers(const Scope *scope, NodeKind kind, Word left, Word right,
                             Word *value) {
    if (!is_number(left) || !is_number(right)) {
        return refuse(scope, kind, "a float or an integer of 63 bits",
                      is_number(left) ? right : left);
    }
    if (kind <= NODE_GREATER_EQUAL) {
        int order = compare(left, right);
        bool wants_less = kind == NODE_LESS || kind == NODE_LESS_EQUAL;
        *value = word_from_truth(order == 0 ? kind >= NODE_LESS_EQUAL : (order < 0) == wants_less);
        return true;
    }
    bool done = word_is_integer(left) && word_is_integer(right)
                    ? calculate_integers(kind, word_integer(left), word_integer(right), value)
                    : calculate_floats(kind, as_float(left), as_float(right), value);
    return done || because(scope->why, "`%s` overflows or divides by zero",
                           expression_operators[kind].lisp);
}

static const Cell *cons_of(const Machine *machine, Word word) {
    return word_is(word, TYPE_CONS) ? object_cell(machine, word) : NULL;
}

static const Cell *vector_of(const Machine *machine, Word word) {
    Type type = word_type(word);
    return type >= TYPE_VECTOR && type <= TYPE_CLOSURE ? object_cell(machine, word) : NULL;
}

static Word cdr_of(const Cell *cell, Word cons) {
    return cell_kind(cell) == CELL_FOREVER ? cons : cell->words[1];
}

static bool measure(const Scope *scope, Word sequence, Word *value) {
    const Machine *machine = scope->machine;
    const Cell *cell = object_cell(machine, sequence);
    if (cell && word_is(sequence, TYPE_TABLE)) {
        *value = word_from_integer(cell->parts[TABLE_COUNT]);
        return true;
    }
    if (cell && vector_of(machine, sequence)) {
        *value = word_from_integer(vector_length(cell));
        return true;
    }
    Word rest = sequence;
    uint32_t length = 0;
    while (length <= machine->state.allocator.frontier && (cell = cons_of(machine, rest))) {
        rest = cdr_of(cell, rest);
        length++;
    }
    *value = word_from_integer(length);
    return rest == WORD_NIL ||
           refuse(scope, NODE_LENGTH, "a list that ends, a vector or a table", sequence);
}

static bool select_element(const Scope *scope, Word vector, Word index, Word *value) {
    const Cell *root = vector_of(scope->machine, vector);
    if (!root) {
        return refuse(scope, NODE_VREF, "a vector", vector);
    }
    if (!word_is_integer(index) || (uint64_t)word_integer(index) >= vector_length(root)) {
        return refuse(scope, NODE_VREF, "an index below the length", index);
    }
    *value =
        vector_element(scope->machine->cells, word_payload(vector), (uint32_t)word_integer(index));
    return true;
}

static bool apply_to_object(const Scope *scope, NodeKind kind, Word object, Word *value) {
    bool takes_apart = kind == NODE_CAR || kind == NODE_CDR;
    const Cell *cell = (takes_apart ? cons_of : object_cell)(scope->machine, object);
    if (!cell) {
        *value = WORD_NIL;
        return (takes_apart && object == WORD_NIL) ||
               refuse(scope, kind, takes_apart ? "a list" : "an object in the heap", object);
    }
    if (takes_apart) {
        *value = kind == NODE_CAR ? cell->words[0] : cdr_of(cell, object);
    } else if (kind == NODE_LEVEL) {
        *value = word_is_anchored(object) ? word_from_integer(word_level(object)) : WORD_NIL;
    } else {
        *value = word_from_integer(kind == NODE_CELL ? word_payload(object) : cell->count);
    }
    return true;
}

static bool apply(const Scope *scope, NodeKind kind, Word left, Word right, Word *value) {
    switch (kind) {
    case NODE_OR:
    case NODE_AND:
        *value = right;
        return true;
    case NODE_EQUAL:
    case NODE_EQ:
    case NODE_UNEQUAL:
        *value = word_from_truth(are_equal(left, right) != (kind == NODE_UNEQUAL));
        return true;
    case NODE_NOT:
    case NODE_IS_NIL:
        *value = word_from_truth(left == WORD_NIL);
        return true;
    case NODE_LENGTH:
        return measure(scope, left, value);
    case NODE_VREF:
        return select_element(scope, left, right, value);
    default:
        return kind <= NODE_MOD ? apply_to_numbers(scope, kind, left, right, value)
                                : apply_to_object(scope, kind, left, value);
    }
}

static bool look_up(const Scope *scope, const Node *node, Word *value) {
    if (scope->frame && frame_variable(scope->machine, scope->frame, node->name, value)) {
        return true;
    }
    if (node->value == 0) {
        return because(scope->why,
                       "`%s` is not on the stack here: it is out of scope, or has been consumed",
                       node->name);
    }
    uint32_t global = (uint32_t)node->value - 1;
    *value = scope->machine->cells[global_cell(global)].words[global % CELL_WORDS];
    return *value != WORD_UNBOUND || because(scope->why, "`%s` has no value yet", node->name);
}

static bool evaluate_leaf(const Scope *scope, const Node *node, Word *value) {
    const Machine *machine = scope->machine;
    uint32_t depth = machine->state.dstack.depth;
    switch (node->kind) {
    case NODE_NAME:
        return look_up(scope, node, value);
    case NODE_PLACE:
        if (node->value >= depth) {
            return because(scope->why, "there is no $%" PRIu64 ": the stack's depth is %" PRIu32,
                           node->value, depth);
        }
        *value = machine->dstack[depth - 1 - node->value];
        return true;
    case NODE_FIGURE:
        *value = word_from_integer((int64_t)figure_value(machine_counters(machine), node->value));
        return true;
    case NODE_CYCLE:
    case NODE_DEPTH:
        *value =
            word_from_integer(node->kind == NODE_CYCLE ? (int64_t)machine->state.clock : depth);
        return true;
    default:
        *value = node->value;
        return true;
    }
}

static bool evaluate(const Scope *scope, const Node *node, Word *value) {
    if (node->kind > OPERATOR_COUNT) {
        return evaluate_leaf(scope, node, value);
    }
    Word left = WORD_NIL;
    Word right = WORD_NIL;
    if (!evaluate(scope, node->operands[0], &left)) {
        return false;
    }
    if (node->kind == (left == WORD_NIL ? NODE_AND : NODE_OR)) {
        *value = left;
        return true;
    }
    if (node->operands[1] && !evaluate(scope, node->operands[1], &right)) {
        return false;
    }
    return apply(scope, node->kind, left, right, value);
}

bool expression_evaluate(const Expression *expression, const Machine *machine, const Frame *frame,
                         Word *value, char *why, size_t why_size) {
    Scope scope = {machine, frame, {why, why_size}};
    return evaluate(&scope, expression->root, value);
}
