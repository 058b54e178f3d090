#include "tools/compiler/c/primitives.h"

#include "isa/traps.h"

#include <ctype.h>

/* `outputs` has a letter for each: a digit for an input that is given back; else w for a word, p
 * for one that is no pointer, or b for a truth, which is the value of `code`; or W for `$o`.
 *
 * In `code`, @N takes over input N and $N borrows it, unless the Keep `$k` leaves that to the
 * callee. $t is the instruction's type, and $g its global. */
typedef struct {
    const char *outputs;
    const char *code;
    const char *operation;
} Primitive;

#define NUMERIC(opcode, outputs, code) [opcode] = {outputs, code, #opcode}
#define COMPARISON(name, function)                                                                 \
    NUMERIC(OP_##name, "b", function "($0, $1, $k)"),                                              \
        [OP_KEEP_##name] = {"01b", function "($0, $1, $k)", NULL}
#define PLAIN(opcode, outputs, code) [opcode] = {outputs, code, NULL}

static const Primitive primitives[OPCODE_COUNT] = {
    PLAIN(OP_DUP, "00", NULL),
    PLAIN(OP_DROP, "", NULL),
    PLAIN(OP_NORMALIZE, "0", NULL),
    PLAIN(OP_ANCHOR, "0", NULL),
    PLAIN(OP_CONSTANT, "w", "bound($g)"),
    PLAIN(OP_GLOBAL, "w", "bound($g)"),
    PLAIN(OP_DEFINE, "", "expect(exchange(&$g, @0) == UNBOUND, TRAP_REDEFINED)"),
    PLAIN(OP_SET_GLOBAL, "", "drop(exchange(&$g, @0))"),
    PLAIN(OP_SWAP_GLOBAL, "w", "exchange(&$g, @0)"),
    NUMERIC(OP_ADD, "w", "add($0, $1, $k)"),
    NUMERIC(OP_SUBTRACT, "w", "subtract($0, $1, $k)"),
    NUMERIC(OP_MULTIPLY, "w", "multiply($0, $1, $k)"),
    NUMERIC(OP_DIVIDE, "w", "divide($0, $1, $k)"),
    NUMERIC(OP_QUOTIENT, "w", "quotient($0, $1, $k)"),
    NUMERIC(OP_REM, "w", "rem($0, $1, $k)"),
    NUMERIC(OP_MOD, "w", "mod($0, $1, $k)"),
    NUMERIC(OP_DIVMOD, "wW", "divmod($0, $1, $k, &$o)"),
    NUMERIC(OP_NEGATE, "w", "negate($0, $k)"),
    NUMERIC(OP_ABS, "w", "magnitude($0, $k)"),
    NUMERIC(OP_INCREMENT, "w", "increment($0, $k)"),
    NUMERIC(OP_DECREMENT, "w", "decrement($0, $k)"),
    NUMERIC(OP_SQRT, "p", "square_root($0, $k)"),
    NUMERIC(OP_FLOAT, "p", "to_float($0, $k)"),
    NUMERIC(OP_FIX, "w", "fix($0, $k)"),
    NUMERIC(OP_ASH, "w", "ash($0, $1, $k)"),
    NUMERIC(OP_LOGAND, "w", "logand($0, $1, $k)"),
    NUMERIC(OP_LOGIOR, "w", "logior($0, $1, $k)"),
    NUMERIC(OP_LOGXOR, "w", "logxor($0, $1, $k)"),
    PLAIN(OP_HASH, "p", "hash($0, $1)"),
    PLAIN(OP_PAYLOAD, "p", "payload(@0)"),
    PLAIN(OP_RETAG, "w", "retag(@0, $t)"),
    COMPARISON(LESS, "less"),
    COMPARISON(GREATER, "greater"),
    COMPARISON(LESS_EQUAL, "at_most"),
    COMPARISON(GREATER_EQUAL, "at_least"),
    COMPARISON(EQUAL, "equals"),
    PLAIN(OP_EQ, "b", "eq($0, $1)"),
    PLAIN(OP_KEEP_EQ, "01b", "eq($0, $1)"),
    PLAIN(OP_EQL, "b", "eql($0, $1)"),
    PLAIN(OP_NOT, "b", "eq($0, NIL)"),
    PLAIN(OP_NULL2, "0b", "eq($0, NIL)"),
    PLAIN(OP_ATOM2, "0b", "!is_cons($0)"),
    PLAIN(OP_NUMBERP2, "0b", "is_number($0)"),
    PLAIN(OP_SYMBOLP2, "0b", "is($0, TYPE_SYMBOL)"),
    PLAIN(OP_ZEROP2, "0b", "sign_of($0, $k) == 0"),
    PLAIN(OP_MINUSP2, "0b", "sign_of($0, $k) < 0"),
    PLAIN(OP_PLUSP2, "0b", "sign_of($0, $k) > 0"),
    PLAIN(OP_EVENP2, "0b", "!is_odd($0, $k)"),
    PLAIN(OP_ODDP2, "0b", "is_odd($0, $k)"),
    PLAIN(OP_IS2, "0b", "is($0, $t)"),
    PLAIN(OP_TYPE2, "0p", "INTEGER(type_of($0))"),
    PLAIN(OP_UNSHARED2, "Wb", "is_unshared($o = @0)"),
    PLAIN(OP_FOREVER2, "0b", "is_forever($0)"),
    PLAIN(OP_CONS, "w", "cons(@0, @1)"),
    PLAIN(OP_MATCH_NIL, "", "expect(eq(@0, NIL), TRAP_PATTERN)"),
    PLAIN(OP_FOREVER, "w", "forever(@0)"),
    PLAIN(OP_MAKE_VECTOR, "w", "make_vector(@0, @1)"),
    PLAIN(OP_VLENGTH, "p0", "INTEGER(vector_length($0))"),
    PLAIN(OP_VREF, "w0", "vref($0, $1)"),
    PLAIN(OP_VSWAP, "wW", "vswap(@0, $1, @2, &$o)"),
    PLAIN(OP_VSET, "w", "vset(@0, $1, @2)"),
    PLAIN(OP_MAKE_TABLE, "w", "new_table(@0)"),
    PLAIN(OP_CLONE_TABLE, "0w", "new_table(table_info($0))"),
    PLAIN(OP_TABLE_INFO, "0w", "table_info($0)"),
    PLAIN(OP_TABLE_SIZE, "0p", "slots_of_table($0)[TABLE_COUNT]"),
    PLAIN(OP_LOCATE, "0p", "locate($0, $1)"),
    PLAIN(OP_LOCATE_NEXT, "0p", "locate_next($0, $1)"),
    PLAIN(OP_LOCATOR_NEWER, "0p", "step_locator($0, $1, 1)"),
    PLAIN(OP_LOCATOR_OLDER, "0p", "step_locator($0, $1, -1)"),
    PLAIN(OP_LOCATOR_KEY, "01w", "share(entry_at($0, $1)[ENTRY_KEY])"),
    PLAIN(OP_LOCATOR_VALUE, "01w", "share(entry_at($0, $1)[ENTRY_VALUE])"),
    PLAIN(OP_LOCATOR_HASH, "01p", "entry_at($0, $1)[ENTRY_HASH]"),
    PLAIN(OP_LOCATOR_SWAP, "0w", "exchange(&entry_at($0, $1)[ENTRY_VALUE], @2)"),
    PLAIN(OP_LOCATOR_ADD, "0", "locator_add($0, $1, @2, @3)"),
    PLAIN(OP_LOCATOR_REMOVE, "0", "locator_remove($0, $1)"),
    PLAIN(OP_LOAD, "p", "read_port($0)"),
    PLAIN(OP_STORE, "", "write_port($0, $1)"),
};

static const char *const keeps[] = {"KEEP_NONE", "KEEP_FIRST", "KEEP_SECOND", "KEEP_BOTH"};

/* Operands that trap unless they are small integers or nil, and so need no `drop`. */
static bool is_checked_plain(Opcode opcode, uint32_t input) {
    Group group = instruction_table[opcode].group;
    return group == GROUP_DEVICE || (group == GROUP_TABLE && input == 1) ||
           (opcode >= OP_VREF && opcode <= OP_VSET && input == 1) ||
           (opcode == OP_HASH && input == 0);
}

static bool splits(Opcode opcode) {
    return opcode >= OP_CARCDR && opcode <= OP_LIST_DLET1;
}

bool primitive_exists(Opcode opcode) {
    return primitives[opcode].outputs != NULL || splits(opcode) || opcode == OP_TRAP ||
           opcode == OP_GATHER || opcode == OP_SPREAD ||
           instruction_table[opcode].group == GROUP_PARALLEL;
}

const char *assisted_operation(Opcode opcode) {
    return primitives[opcode].operation;
}

static const Primitive *primitive_of(const Step *step) {
    bool instruction = step->kind == STEP_INSTRUCTION || step->kind == STEP_OPEN;
    const Primitive *primitive = step->kind == STEP_FETCH ? &primitives[OP_NORMALIZE]
                                 : instruction            ? &primitives[step->instruction.opcode]
                                                          : NULL;
    return primitive != NULL && primitive->outputs != NULL ? primitive : NULL;
}

int step_gives_back(const Step *step, uint32_t output) {
    const Primitive *primitive = primitive_of(step);
    return primitive != NULL && isdigit(primitive->outputs[output])
               ? primitive->outputs[output] - '0'
               : -1;
}

bool step_only_renames(const Step *step) {
    return step->kind == STEP_CLOSE || (primitive_of(step) && primitive_of(step)->code == NULL);
}

/* What the marks of a primitive's code stand for. */
typedef struct {
    const char *inputs[4];
    const char *keep;
    const char *other;
    const char *operand;
} Fillings;

static const char *fill(Arena *arena, const char *code, const Fillings *fillings) {
    Buffer text = {.arena = arena};
    for (; *code != '\0'; code++) {
        if (*code != '$' && *code != '@') {
            buffer_add_byte(&text, *code);
            continue;
        }
        char mark = *++code;
        buffer_add_text(&text, isdigit(mark) ? fillings->inputs[mark - '0']
                               : mark == 'k' ? fillings->keep
                               : mark == 'o' ? fillings->other
                                             : fillings->operand);
    }
    return text.bytes;
}

const char *shortcut_text(Arena *arena, Opcode opcode) {
    const Primitive *primitive = &primitives[opcode];
    if (primitive->operation == NULL) {
        return NULL;
    }
    const char *text =
        fill(arena, primitive->code, &(Fillings){.inputs = {"a", "b"}, .keep = keeps[0]});
    return primitive->outputs[0] == 'b' ? arena_format(arena, "truth(%s)", text) : text;
}

/* Returns a bit for each input that is borrowed, and still to be dropped if it is dead. */
static unsigned fill_inputs(Frame *frame, const Step *step, const char *code, Fillings *fillings) {
    bool masked = strstr(code, "$k") != NULL;
    unsigned keep = 0;
    unsigned borrowed = 0;
    Local *locals[4] = {0};
    for (uint32_t i = 0; i < step->inputs.count; i++) {
        frame_expect(locals[i] = frame_local(frame, step->inputs.items[i]));
    }
    for (uint32_t i = 0; i < step->inputs.count; i++) {
        bool taken = strstr(code, (const char[]){'@', (char)('0' + i), '\0'}) != NULL;
        fillings->inputs[i] = taken ? frame_take(frame, locals[i]) : frame_borrow(frame, locals[i]);
        keep |= (unsigned)(masked && frame_keeps(frame, locals[i])) << i;
        borrowed |= (unsigned)(!taken && !masked) << i;
    }
    fillings->keep = keeps[keep & 3U];
    return borrowed;
}

static void write_primitive(Frame *frame, const Step *step, const Primitive *primitive) {
    Instruction instruction = step->instruction;
    Fillings fillings = {0};
    unsigned borrowed = fill_inputs(frame, step, primitive->code, &fillings);
    if (instruction_table[instruction.opcode].operand == OPERAND_GLOBAL) {
        fillings.operand = global_text(frame->translator, step->global);
    } else if (instruction_table[instruction.opcode].operand == OPERAND_TYPE) {
        fillings.operand =
            c_constant_name(frame->arena, "TYPE_", type_name((Type)instruction.operand));
    }
    const char *mark = strchr(primitive->outputs, 'W');
    const Value *other = mark != NULL ? step->outputs.items[mark - primitive->outputs] : NULL;
    if (other != NULL) {
        frame_line(frame, "Word %s;", fillings.other = frame_name(frame, other, LOCAL_WORD));
    }
    const char *text = fill(frame->arena, primitive->code, &fillings);
    mark = strpbrk(primitive->outputs, "wpb");
    if (mark != NULL) {
        frame_define(frame, step->outputs.items[mark - primitive->outputs],
                     *mark == 'w'   ? LOCAL_WORD
                     : *mark == 'p' ? LOCAL_PLAIN
                                    : LOCAL_TRUTH,
                     text);
    } else {
        frame_line(frame, "%s;", text);
    }
    if (other != NULL) {
        frame_retire(frame, frame_local(frame, other));
    }
    for (uint32_t i = 0; i < step->inputs.count; i++) {
        Local *local = frame_local(frame, step->inputs.items[i]);
        if ((borrowed >> i & 1U) && --local->pending == 0 &&
            !is_checked_plain(instruction.opcode, i)) {
            frame_retire(frame, local);
        }
    }
}

static void write_split(Frame *frame, const Step *step) {
    Opcode opcode = step->instruction.opcode;
    Local *cell = frame_local(frame, step->inputs.items[0]);
    frame_expect(cell);
    bool keep = frame_keeps(frame, cell);
    const char *halves[2] = {"NULL", "NULL"};
    for (uint32_t i = 0; i < step->outputs.count; i++) {
        const Value *half = step->outputs.items[i];
        if (frame_is_live(frame, frame_local(frame, half))) {
            const char *name = frame_name(frame, half, LOCAL_WORD);
            frame_line(frame, "Word %s;", name);
            halves[i + (opcode == OP_CDR || opcode == OP_LIST_CDR)] =
                arena_format(frame->arena, "&%s", name);
        }
    }
    frame_line(frame, "%s(%s, %s, %s, %s);", opcode >= OP_LIST_CARCDR ? "split_list" : "split",
               frame_borrow(frame, cell), halves[0], halves[1], keeps[keep]);
}

void write_object(Frame *frame, const Step *step, const char *routine) {
    const char **slots = frame_take_all(frame, step->inputs);
    uint32_t first = routine != NULL;
    const char *name = frame_name(frame, step->outputs.items[0], LOCAL_WORD);
    frame_line(frame, "Word %s = allocate(%s, %u);", name, first ? "TYPE_CLOSURE" : "TYPE_VECTOR",
               first + step->inputs.count);
    for (uint32_t i = 0; i < first + step->inputs.count; i++) {
        frame_line(frame, "SLOTS(%s)[%u] = %s;", name, i, i < first ? routine : slots[i - first]);
    }
    frame_retire(frame, frame_local(frame, step->outputs.items[0]));
}

static void retire_outputs(Frame *frame, const Step *step) {
    for (uint32_t i = 0; i < step->outputs.count; i++) {
        frame_retire(frame, frame_local(frame, step->outputs.items[i]));
    }
}

static void write_spread(Frame *frame, const Step *step) {
    const char *vector = c_name(frame->arena, &frame->names, "", "vector");
    frame_line(frame, "Word %s = %s;", vector, frame_take_all(frame, step->inputs)[0]);
    frame_line(frame, "expect_length(%s, %u);", vector, step->outputs.count);
    for (uint32_t i = 0; i < step->outputs.count; i++) {
        frame_line(frame, "Word %s = SLOTS(%s)[%u];",
                   frame_name(frame, step->outputs.items[i], LOCAL_WORD), vector, i);
    }
    frame_line(frame, "dissolve(%s, %u);", vector, step->outputs.count);
    retire_outputs(frame, step);
}

/* The pairs are done one after another. */
static void write_pairs(Frame *frame, const Step *step) {
    const char *function = step->instruction.opcode == OP_PAIR_ADD ? "add" : "multiply";
    for (uint32_t i = 0; i < step->inputs.count; i++) {
        frame_expect(frame_local(frame, step->inputs.items[i]));
    }
    for (uint32_t i = 0; i < step->outputs.count; i++) {
        Local *left = frame_local(frame, step->inputs.items[2 * i]);
        Local *right = frame_local(frame, step->inputs.items[2 * i + 1]);
        unsigned keep = frame_keeps(frame, left);
        keep |= frame_keeps(frame, right) ? 2 : 0;
        frame_define(frame, step->outputs.items[i], LOCAL_WORD,
                     arena_format(frame->arena, "%s(%s, %s, %s)", function,
                                  frame_borrow(frame, left), frame_borrow(frame, right),
                                  keeps[keep]));
    }
}

static void write_butterfly(Frame *frame, const Step *step) {
    uint32_t count = step->inputs.count;
    const char *in = c_name(frame->arena, &frame->names, "", "in");
    const char *out = c_name(frame->arena, &frame->names, "", "out");
    frame_line(frame, "float %s[%u], %s[%u];", in, count, out, count);
    for (uint32_t i = 0; i < count; i++) {
        frame_line(frame, "%s[%u] = real_operand(%s);", in, i,
                   frame_borrow(frame, frame_local(frame, step->inputs.items[i])));
    }
    frame_line(frame, count == 8 ? "four_points(%s, 1, %s);" : "eight_points(%s, %s);", in, out);
    for (uint32_t i = 0; i < count; i++) {
        frame_define(frame, step->outputs.items[i], LOCAL_PLAIN,
                     arena_format(frame->arena, "from_real(%s[%u])", out, i));
    }
}

static void write_trap(Frame *frame, const Step *step) {
#define X(identifier, name, cause) "TRAP_" #identifier,
    static const char *const names[] = {TRAPS(X)};
#undef X
    frame_line(frame, "trap_showing(%s, %s);", names[step->instruction.operand],
               frame_borrow(frame, frame_local(frame, step->inputs.items[0])));
    for (uint32_t i = 0; i < step->outputs.count; i++) {
        Local *never = frame_local(frame, step->outputs.items[i]);
        never->kind = LOCAL_PLAIN;
        never->text = "NIL";
    }
}

void write_instruction(Frame *frame, const Step *step) {
    Opcode opcode = step->instruction.opcode;
    if (primitive_of(step) != NULL) {
        write_primitive(frame, step, primitive_of(step));
    } else if (splits(opcode)) {
        write_split(frame, step);
    } else if (opcode == OP_GATHER) {
        write_object(frame, step, NULL);
    } else if (opcode == OP_SPREAD) {
        write_spread(frame, step);
    } else if (opcode == OP_TRAP) {
        write_trap(frame, step);
    } else if (opcode == OP_FFT4 || opcode == OP_FFT8) {
        write_butterfly(frame, step);
    } else {
        write_pairs(frame, step);
    }
}
