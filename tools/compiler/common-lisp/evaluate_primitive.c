/* The primitives, for macros. */
#include "asm/base/text.h"
#include "asm/syntax/printer.h"
#include "isa/word.h"
#include "tools/compiler/common-lisp/evaluate.h"
#include "tools/compiler/common-lisp/expand.h"

#include <string.h>

enum { MACRO_VECTOR_MAX = 1 << 20 };

void evaluate_wrong_type(Front *front, const char *name, const Datum *operand,
                         const char *expected) {
    FRONT_FAIL(front, NULL, "while this macro is expanded, `%s` gets `%s` and needs %s", name,
               datum_brief(front->workspace, operand), expected);
}

static Datum *typed(Front *front, const Primitive *primitive, Datum *operand, DatumKind kind) {
    if (operand->kind != kind) {
        evaluate_wrong_type(front, primitive->name, operand,
                            datum_kind_name(&(Datum){.kind = kind, .symbol = front->t->symbol}));
    }
    return operand;
}

static Datum *integer(Front *front, int64_t value) {
    return datum_integer(front->workspace, front->where, value);
}

static bool is_large_number(const Datum *datum) {
    return datum->kind == DATUM_BIGNUM || datum->kind == DATUM_RATIO;
}

static bool same(const Datum *left, const Datum *right) {
    return left == right || ((datum_is_immediate(left) || is_large_number(left)) &&
                             left->kind == right->kind && datum_equal(left, right));
}

static bool is_bit_literal(const Datum *datum) {
    return datum->kind == DATUM_VECTOR && datum->holds_bits;
}

static bool equal(Front *front, const Datum *left, const Datum *right) {
    front_descend(front);
    while (left != right && left->kind == DATUM_CONS && right->kind == DATUM_CONS &&
           ++front->evaluator->steps <= MACRO_STEPS_MAX && equal(front, left->car, right->car)) {
        left = left->cdr;
        right = right->cdr;
    }
    front_ascend(front);
    bool by_contents =
        left->kind == DATUM_STRING || (is_bit_literal(left) && is_bit_literal(right));
    return same(left, right) || (by_contents && datum_equal(left, right));
}

static bool holds(Front *front, PrimitiveKind kind, const Datum *operand, const Datum *other) {
    DatumKind is = operand->kind;
    switch (kind) {
    case PRIMITIVE_EQ:
    case PRIMITIVE_EQL:
        return same(operand, other);
    case PRIMITIVE_EQUAL:
        return equal(front, operand, other);
    case PRIMITIVE_NOT:
    case PRIMITIVE_NULL_TEST:
        return datum_is_nil(operand);
    case PRIMITIVE_ATOM:
        return is != DATUM_CONS;
    case PRIMITIVE_CONSP:
        return is == DATUM_CONS;
    case PRIMITIVE_NUMBERP:
        return is == DATUM_INTEGER || is == DATUM_FLOAT || is_large_number(operand);
    case PRIMITIVE_SYMBOLP:
        return is == DATUM_SYMBOL;
    case PRIMITIVE_FLOATP:
        return is == DATUM_FLOAT;
    case PRIMITIVE_CHARACTERP:
        return is == DATUM_CHARACTER;
    case PRIMITIVE_FIXNUMP:
        return is == DATUM_INTEGER;
    case PRIMITIVE_LARGEP:
        return is_large_number(operand);
    case PRIMITIVE_RATIOP:
        return is == DATUM_RATIO;
    case PRIMITIVE_STRINGP:
        return is == DATUM_STRING;
    case PRIMITIVE_BOXP:
        return is == DATUM_VECTOR;
    case PRIMITIVE_WRAPPERP:
        return datum_has_rank(operand, RANK_OF_WRAPPER);
    case PRIMITIVE_ROUTINEP:
        return is == DATUM_ROUTINE;
    default:
        return false;
    }
}

static Datum *new_box(Front *front, const Primitive *primitive, Datum *length, Datum *element) {
    int64_t count = typed(front, primitive, length, DATUM_INTEGER)->integer;
    if (count < 0 || count > MACRO_VECTOR_MAX) {
        evaluate_wrong_type(front, "make-array", length, "a length up to 1048576");
    }
    Datum *box = datum_new(front->workspace, front->where, DATUM_VECTOR);
    box->count = (size_t)count;
    box->elements = ARENA_ARRAY(front->arena, Datum *, box->count);
    for (size_t i = 0; i < box->count; i++) {
        box->elements[i] = element;
    }
    return replay_note_box(front, box);
}

static Datum *rows_of(Front *front, Datum *contents, uint32_t rank) {
    DatumList rows = {0};
    for (; contents->kind == DATUM_CONS; contents = contents->cdr) {
        Datum *row = rank > 1 ? rows_of(front, contents->car, rank - 1) : contents->car;
        LIST_PUSH(front->arena, &rows, row);
        front->evaluator->steps++;
    }
    return datum_vector(front->workspace, front->where, rows.items, rows.count);
}

static Datum *parts_of_array(Front *front, const Datum *array) {
    Workspace *workspace = front->workspace;
    DatumList sizes = {0};
    for (const Datum *row = array->contents; sizes.count < array->rank;
         row = row->kind == DATUM_CONS ? row->car : row) {
        Datum *size = integer(front, datum_length(row));
        LIST_PUSH(front->arena, &sizes, size);
    }
    Datum *contents =
        array->rank ? array->contents : DATUM_LIST(workspace, front->where, array->contents);
    Datum *parts[] = {front_word(front, "%array"),
                      datum_list(workspace, front->where, sizes.items, sizes.count, NULL),
                      rows_of(front, contents, array->rank)};
    return datum_vector(workspace, front->where, parts, 3);
}

static Datum *parts_of_bit_vector(Front *front, const Datum *bits) {
    Workspace *workspace = front->workspace;
    Datum *state[] = {integer(front, (int64_t)bits->count),
                      datum_vector(workspace, front->where, bits->elements, bits->count),
                      front->nil};
    Datum *parts[] = {front_word(front, "%flexible"),
                      datum_vector(workspace, front->where, state, 3), front_word(front, "bit"),
                      front->nil};
    return datum_vector(workspace, front->where, parts, 4);
}

static bool is_wrapped_literal(const Datum *datum) {
    return datum->kind == DATUM_ARRAY ? datum->rank < RANK_OF_VALUES : is_bit_literal(datum);
}

/* A literal such as #2A((1 2)) or #*10, as the library keeps it: see arrays.lisp. */
static Datum *wrapper_of_literal(Front *front, const Datum *literal) {
    Datum *wrapper = map_get_at(&front->literal_arrays, literal);
    if (!wrapper) {
        wrapper = datum_of_rank(front, RANK_OF_WRAPPER,
                                literal->kind == DATUM_ARRAY ? parts_of_array(front, literal)
                                                             : parts_of_bit_vector(front, literal));
        map_set_at(front->arena, &front->literal_arrays, literal, wrapper);
    }
    return wrapper;
}

static Datum **box_place(Front *front, const Primitive *primitive, Datum *box, Datum *index) {
    int64_t at = typed(front, primitive, index, DATUM_INTEGER)->integer;
    if (at < 0 || (size_t)at >= typed(front, primitive, box, DATUM_VECTOR)->count) {
        evaluate_wrong_type(front, "aref", index, "an index inside the vector");
    }
    return &box->elements[at];
}

/* The character at `index`; for NULL, the length. */
static Datum *string_part(Front *front, const Datum *string, const Datum *index) {
    int64_t count = 0;
    for (size_t offset = 0; offset < string->length; count++) {
        uint32_t character = text_next(string->text, string->length, &offset);
        front->evaluator->steps++;
        if (index && index->kind == DATUM_INTEGER && index->integer == count) {
            return datum_character(front->workspace, front->where, character);
        }
    }
    if (index) {
        evaluate_wrong_type(front, "char", index, "an index inside the string");
    }
    return integer(front, count);
}

static Datum *list_to_string(Front *front, const Primitive *primitive, Datum *list) {
    Buffer text = {.arena = front->arena};
    for (; list->kind == DATUM_CONS; list = list->cdr) {
        buffer_add_character(&text, typed(front, primitive, list->car, DATUM_CHARACTER)->character);
    }
    return datum_string(front->workspace, front->where, buffer_text(&text), text.length);
}

static Datum *text_of(Front *front, const Datum *atom) {
    Buffer text = {.arena = front->arena};
    datum_print(&text, atom);
    return datum_string(front->workspace, front->where, buffer_text(&text), text.length);
}

/* `home` is nil for an uninterned symbol, :keyword, or t. */
static Datum *new_symbol(Front *front, const char *name, const Datum *home) {
    SymbolHome where = datum_is_nil(home)           ? SYMBOL_UNINTERNED
                       : datum_is(home, ":keyword") ? SYMBOL_KEYWORD
                                                    : SYMBOL_ORDINARY;
    return datum_symbol(front->workspace, front->where,
                        symbol_from_lisp_name(front->workspace, name, where));
}

static bool is_variable(Front *front, Name *name, bool assignable) {
    const GlobalVariable *global = library_variable(front, name);
    return name->refused_variable || (global && !(global->constant && assignable));
}

/* The function or macro that a symbol of the program's names; NULL if none, or a special form. */
static const Function *global_function(Front *front, Name *name) {
    return name->claimed ? name->own : library_function(front, name);
}

static bool is_wanted(Front *front, Name *name, const Datum *kind) {
    if (name->symbol->name[0] == '%' && !name->claimed && !name->variable) {
        return false;
    }
    if (datum_is(kind, ":variables") || datum_is(kind, ":assignable")) {
        return is_variable(front, name, datum_is(kind, ":assignable"));
    }
    if (datum_is(kind, ":constants")) {
        return is_variable(front, name, false) && !is_variable(front, name, true);
    }
    if (datum_is(kind, ":standard")) {
        return standard_has(name);
    }
    if (datum_is(kind, ":own-functions")) {
        return name->own && !name->own->macro;
    }
    const Function *function = global_function(front, name);
    if (datum_is(kind, ":macros")) {
        return function ? function->macro || (function->library && name->refused_macro)
                        : name->special_form != NULL;
    }
    return function && !function->macro;
}

/* The symbols that the program has as data, and that name something of that kind. */
static Datum *quoted_names(Front *front, const Datum *kind) {
    Datum *list = front->nil;
    for (size_t i = front->quoted.count; i-- > 0;) {
        Name *name = front->quoted.items[i];
        if (is_wanted(front, name, kind)) {
            Datum *symbol = datum_symbol(front->workspace, (Position){0}, name->symbol);
            list = datum_cons(front->workspace, front->where, symbol, list);
        }
    }
    return list;
}

static Datum *named_function(Front *front, const Datum *symbol) {
    const Scope *scope = front->scope;
    front->scope = NULL;
    Function *function = function_find(front, symbol);
    front->scope = scope;
    bool found = function && !function->macro && (function->library || function->body);
    return found ? closure_new(front, function, NULL) : front->nil;
}

static Datum *catch_throws(Front *front, const Datum *tag, const Datum *thunk) {
    Evaluator *evaluator = front->evaluator;
    Datum *result = evaluate_funcall(front, thunk, &front->nil, 0);
    bool caught = !result && !evaluator->target && evaluator->tag && same(evaluator->tag, tag);
    return caught ? evaluator->carried : result;
}

static Datum *protect(Front *front, const Datum *thunk, const Datum *cleanup) {
    Evaluator *evaluator = front->evaluator;
    Datum *result = evaluate_funcall(front, thunk, &front->nil, 0);
    Evaluator exit = *evaluator;
    if (!evaluate_funcall(front, cleanup, &front->nil, 1)) {
        return NULL;
    }
    evaluator->target = exit.target;
    evaluator->tag = exit.tag;
    evaluator->carried = exit.carried;
    return result;
}

static Datum *evaluate_globally(Front *front, Datum *form) {
    Context outer = context_leave(front, front->where);
    Datum *value = evaluate_constant(front, expand(front, form));
    context_return(front, outer);
    return value;
}

/* Abandons the macro's call, which becomes (%refuse what reason help). */
static Datum *refuse(Front *front, const Primitive *primitive, Datum *const *arguments) {
    Evaluator *evaluator = front->evaluator;
    evaluator->target = NULL;
    evaluator->tag = NULL;
    evaluator->carried =
        DATUM_LIST(front->workspace, front->where, front_word(front, "%refuse"),
                   typed(front, primitive, arguments[0], DATUM_STRING),
                   typed(front, primitive, arguments[1], DATUM_STRING), arguments[2]);
    return NULL;
}

/* Those that only macros have. */
static Datum *evaluate_host(Front *front, const Primitive *primitive, Datum *first, Datum *second) {
    switch (primitive->kind) {
    case PRIMITIVE_MAKE_SYMBOL:
        return new_symbol(front,
                          first->kind == DATUM_SYMBOL
                              ? first->symbol->lisp_name
                              : typed(front, primitive, first, DATUM_STRING)->text,
                          second);
    case PRIMITIVE_SYMBOL_TEXT:
        return text_of(front, datum_is_immediate(first) || is_large_number(first) ||
                                      first->kind == DATUM_STRING
                                  ? first
                                  : typed(front, primitive, first, DATUM_SYMBOL));
    case PRIMITIVE_GENSYM:
        return datum_symbol(front->workspace, front->where, symbol_generate(front->workspace, "g"));
    case PRIMITIVE_MACROEXPAND: {
        Datum *expansion = expand_macro_once(front, first);
        return expansion ? datum_cons(front->workspace, front->where, expansion, front->nil)
                         : front->nil;
    }
    case PRIMITIVE_FUNCTION:
        return named_function(front, typed(front, primitive, first, DATUM_SYMBOL));
    case PRIMITIVE_QUOTED:
        return quoted_names(front, first);
    case PRIMITIVE_IS_NAMED: {
        Name *name = front_name(front, typed(front, primitive, first, DATUM_SYMBOL)->symbol);
        return is_wanted(front, name, second) ? front->t : front->nil;
    }
    case PRIMITIVE_STANDARD_NAMES:
        return standard_names_by_length(front, first);
    case PRIMITIVE_EVALUATE:
        return evaluate_globally(front, first);
    case PRIMITIVE_PROTECT:
        return protect(front, first, second);
    case PRIMITIVE_CATCH:
        return catch_throws(front, first, second);
    case PRIMITIVE_THROW:
        front->evaluator->target = NULL;
        front->evaluator->tag = first;
        front->evaluator->carried = second;
        return NULL;
    default:
        FRONT_FAIL(front, second, "%s", typed(front, primitive, first, DATUM_STRING)->text);
    }
}

static Datum *payload_of(Front *front, const Primitive *primitive, Datum *operand) {
    if (operand->kind == DATUM_FLOAT) {
        return integer(front, word_payload(word_from_float(operand->real)));
    }
    return integer(front, operand->kind == DATUM_SYMBOL
                              ? front_name(front, operand->symbol)->number
                              : typed(front, primitive, operand, DATUM_CHARACTER)->character);
}

static Datum *character_of(Front *front, const Primitive *primitive, Datum *operand) {
    int64_t code = typed(front, primitive, operand, DATUM_INTEGER)->integer;
    if (code < 0 || code >= CHARACTER_INVALID) {
        evaluate_wrong_type(front, primitive->name, operand, "the code of a character");
    }
    return datum_character(front->workspace, front->where, (uint32_t)code);
}

Datum *evaluate_primitive(Front *front, const Primitive *primitive, Datum *const *arguments,
                          size_t count) {
    PrimitiveKind kind = primitive->kind;
    Datum *first = count > 0 ? arguments[0] : front->nil;
    Datum *second = count > 1 ? arguments[1] : first;
    if (is_wrapped_literal(first) && (kind == PRIMITIVE_BOXP || kind == PRIMITIVE_WRAPPERP ||
                                      kind == PRIMITIVE_VLENGTH || kind == PRIMITIVE_VREF)) {
        first = wrapper_of_literal(front, first);
    }
    if (kind >= PRIMITIVE_EQ && kind <= PRIMITIVE_CLOSUREP) {
        return holds(front, kind, first, second) ? front->t : front->nil;
    }
    if (kind >= PRIMITIVE_ZEROP && kind <= PRIMITIVE_LOGXOR) {
        Datum *result = evaluate_arithmetic(front, primitive, first, second);
        for (size_t i = 2; i < count; i++) {
            result = evaluate_arithmetic(front, primitive, result, arguments[i]);
        }
        return result;
    }
    if (kind >= PRIMITIVE_AS_BOX && kind <= PRIMITIVE_VREF &&
        datum_has_rank(first, RANK_OF_WRAPPER)) {
        first = first->contents;
    }
    switch (kind) {
    case PRIMITIVE_CAR:
        return datum_is_nil(first) ? first : typed(front, primitive, first, DATUM_CONS)->car;
    case PRIMITIVE_CDR:
        return datum_is_nil(first) ? first : typed(front, primitive, first, DATUM_CONS)->cdr;
    case PRIMITIVE_CONS:
    case PRIMITIVE_LIST_STAR:
    case PRIMITIVE_LIST: {
        Datum *list = kind == PRIMITIVE_LIST ? front->nil : arguments[--count];
        while (count > 0) {
            list = datum_cons(front->workspace, front->where, arguments[--count], list);
        }
        return list;
    }
    case PRIMITIVE_PAYLOAD:
        return payload_of(front, primitive, first);
    case PRIMITIVE_CODE_CHAR:
        return character_of(front, primitive, first);
    case PRIMITIVE_GATHER:
        return datum_of_rank(
            front, RANK_OF_WRAPPER,
            replay_note_box(front, datum_vector(front->workspace, front->where, arguments, count)));
    case PRIMITIVE_MAKE_VECTOR:
        return new_box(front, primitive, first, second);
    case PRIMITIVE_AS_BOX:
        return first;
    case PRIMITIVE_VLENGTH:
        return first->kind == DATUM_STRING
                   ? string_part(front, first, NULL)
                   : integer(front, (int64_t)typed(front, primitive, first, DATUM_VECTOR)->count);
    case PRIMITIVE_VREF:
        return first->kind == DATUM_STRING ? string_part(front, first, second)
                                           : *box_place(front, primitive, first, second);
    case PRIMITIVE_VSET:
        *box_place(front, primitive, first, second) = arguments[2];
        if (map_get_at(&front->lasting_boxes, first)) {
            replay_note_change(front);
        }
        return front->nil;
    case PRIMITIVE_LIST_TO_STRING:
        return list_to_string(front, primitive, first);
    case PRIMITIVE_REFUSE:
        return refuse(front, primitive, arguments);
    case PRIMITIVE_OTHER:
        FRONT_FAIL(front, NULL, "this macro needs `%s`, which only the running program has",
                   primitive->name);
    default:
        return evaluate_host(front, primitive, first, second);
    }
}
