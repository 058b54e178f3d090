/* Choices, blocks and tags.
 *
 * An exit that stays in its function is a jump. One that leaves a closure is a throw, and its block
 * or tagbody then becomes a closure itself, run under a catch; so whether an exit is a jump is
 * known only once all the forms between it and its target have been expanded. */
#include "asm/syntax/printer.h"
#include "tools/compiler/common-lisp/expand.h"

/* A block or a tag while it is expanded: beside each of its exits, the scope in which that stands.
 */
typedef struct Door {
    Target *target;
    LIST(const Scope *) origins;
} Door;

/* 1 or 0 for a test that is known to be true or false, else -1. */
static int known_truth(const Node *test) {
    if (test->kind == NODE_PRIMITIVE && test->primitive->kind == PRIMITIVE_NOT) {
        int truth = known_truth(node_part(test, 0));
        return truth < 0 ? truth : !truth;
    }
    return test->kind == NODE_CONSTANT ? !datum_is_nil(test->datum) : -1;
}

/* An arm of the program's that cannot run is not expanded, for a definition in it would take
 * effect: (unless (fboundp 'loop) (defmacro loop ...)) must leave `loop` alone. */
static Node *expand_choice(Front *front, const Datum *form, Datum *when_true, Datum *when_false) {
    Node *test = expand(front, form->cdr->car);
    int truth = datum_from_library(form->car) ? -1 : known_truth(test);
    Node *first = expand_forms(front, truth == 0 ? front->nil : when_true);
    Node *second = expand_forms(front, truth == 1 ? front->nil : when_false);
    return NODE_OF(front, NODE_IF, test, first, second);
}

static Node *expand_if(Front *front, Datum *form) {
    Datum *arms = form->cdr->cdr;
    return expand_choice(front, form, DATUM_LIST(front->workspace, front->where, arms->car),
                         arms->cdr);
}

static Node *expand_when(Front *front, Datum *form) {
    return datum_is(form->car, "when") ? expand_choice(front, form, form->cdr->cdr, front->nil)
                                       : expand_choice(front, form, front->nil, form->cdr->cdr);
}

/* The value of `first` unless that is nil, else the values of `second`. */
static Node *node_either(Front *front, Node *first, Node *second) {
    if (first->kind == NODE_PRIMITIVE && first->primitive->traits & TRUTH) {
        return NODE_OF(front, NODE_IF, first, node_constant(front, front->t), second);
    }
    Variable *held = variable_new(front, NULL);
    Node *sequence = node_new(front, NODE_SEQUENCE);
    sequence_bind(front, sequence, held, first);
    node_add(
        front, sequence,
        NODE_OF(front, NODE_IF, node_variable(front, held), node_variable(front, held), second));
    return sequence;
}

static Node *expand_connective(Front *front, Datum *forms, bool conjunction) {
    if (forms->kind != DATUM_CONS) {
        return node_constant(front, conjunction ? front->t : front->nil);
    }
    Node *first = expand(front, forms->car);
    if (forms->cdr->kind != DATUM_CONS ||
        (first->kind == NODE_CONSTANT && datum_is_nil(first->datum) == conjunction)) {
        return first;
    }
    front_descend(front);
    Node *rest = expand_connective(front, forms->cdr, conjunction);
    front_ascend(front);
    return conjunction ? NODE_OF(front, NODE_IF, first, rest, node_constant(front, front->nil))
                       : node_either(front, first, rest);
}

static Node *expand_and(Front *front, Datum *form) {
    front_check_chain(front, form, (size_t)datum_length(form->cdr), "operands");
    return expand_connective(front, form->cdr, true);
}

static Node *expand_or(Front *front, Datum *form) {
    front_check_chain(front, form, (size_t)datum_length(form->cdr), "operands or keys");
    return expand_connective(front, form->cdr, false);
}

static Node *expand_clauses(Front *front, Datum *clauses) {
    if (clauses->kind != DATUM_CONS) {
        return node_constant(front, front->nil);
    }
    Datum *clause = clauses->car;
    if (datum_length(clause) < 1) {
        FRONT_FAIL(front, clause, "a clause of `cond` is (test form...), not `%s`",
                   datum_brief(front->workspace, clause));
    }
    front->where = front_position(front, clause);
    Position position = front->where;
    Node *test = expand(front, clause->car);
    Node *body = clause->cdr->kind == DATUM_CONS ? expand_forms(front, clause->cdr) : NULL;
    front_descend(front);
    Node *rest = expand_clauses(front, clauses->cdr);
    front_ascend(front);
    front->where = position;
    if (test->kind == NODE_CONSTANT && !datum_is_nil(test->datum)) {
        return body ? body : test;
    }
    return body ? NODE_OF(front, NODE_IF, test, body, rest) : node_either(front, test, rest);
}

static Node *expand_cond(Front *front, Datum *form) {
    front_check_chain(front, form, (size_t)datum_length(form->cdr), "clauses");
    return expand_clauses(front, form->cdr);
}

static Door *door_open(Front *front, ScopeKind kind, const Datum *name) {
    Door *door = ARENA_NEW(front->arena, Door);
    door->target = ARENA_NEW(front->arena, Target);
    scope_push(front, kind, name)->door = door;
    return door;
}

static Node *exit_through(Front *front, ScopeKind kind, const Datum *name, Node *exit) {
    for (const Scope *scope = front->scope; scope; scope = scope->outer) {
        if (scope->kind == kind && datum_equal(scope->name, name)) {
            exit->target = scope->door->target;
            LIST_PUSH(front->arena, &exit->target->exits, exit);
            LIST_PUSH(front->arena, &scope->door->origins, front->scope);
            return exit;
        }
    }
    FRONT_FAIL(front, name, "there is no %s named `%s` around this form",
               kind == SCOPE_BLOCK ? "block" : "tag", datum_brief(front->workspace, name));
}

static bool leaves_function(const Scope *origin, const Scope *boundary) {
    for (; origin != boundary; origin = origin->outer) {
        if (origin->kind == SCOPE_BOUNDARY && origin->closed) {
            return true;
        }
    }
    return false;
}

/* Turns each exit that leaves a function into a throw to `tag`: of its own values, or else of
 * `number`. Returns whether there was one. */
static bool throw_far_exits(Front *front, Door *door, const Scope *boundary, Variable *tag,
                            Datum *number) {
    NodeList *exits = &door->target->exits;
    size_t kept = 0;
    for (size_t i = 0; i < exits->count; i++) {
        Node *exit = exits->items[i];
        if (!leaves_function(door->origins.items[i], boundary)) {
            exits->items[kept++] = exit;
            continue;
        }
        Node *value = number ? node_constant(front, number) : node_part(exit, 0);
        Node *call = NODE_OF(front, NODE_CALL, node_variable(front, tag),
                             NODE_OF(front, NODE_VALUE_LIST, value));
        call->position = exit->position;
        *exit = *node_calling(call, library_require(front, "%throw"));
    }
    bool any = kept < exits->count;
    exits->count = kept;
    return any;
}

/* Calls `catcher` with a closure of `body`, whose parameters are the variables. */
static Node *node_catching(Front *front, const char *catcher, Node *body, Variable **variables,
                           size_t count) {
    Function *function = function_new(front, NULL);
    function->body = body;
    for (; function->required < count; function->required++) {
        LIST_PUSH(front->arena, &function->parameters,
                  (Parameter){.variable = variables[function->required]});
    }
    return node_calling(NODE_OF(front, NODE_CALL, node_closure(front, function)),
                        library_require(front, catcher));
}

Node *expand_block(Front *front, Datum *name, Datum *forms) {
    const Scope *outer = front->scope;
    Scope *boundary = scope_push(front, SCOPE_BOUNDARY, NULL);
    Door *door = door_open(front, SCOPE_BLOCK, name);
    Node *node = expand_forms(front, forms);
    front->scope = outer;
    Variable *tag = variable_new(front, NULL);
    boundary->closed = throw_far_exits(front, door, boundary, tag, NULL);
    if (door->target->exits.count) {
        node = NODE_OF(front, NODE_BLOCK, node);
        node->target = door->target;
    }
    return boundary->closed ? node_catching(front, "%catch-return", node, &tag, 1) : node;
}

static Node *expand_block_form(Front *front, Datum *form) {
    return expand_block(front, require_symbol(front, form->cdr->car, "the name of a block"),
                        form->cdr->cdr);
}

static Node *expand_return_from(Front *front, Datum *form) {
    return exit_through(front, SCOPE_BLOCK, form->cdr->car,
                        NODE_OF(front, NODE_RETURN, expand_forms(front, form->cdr->cdr)));
}

static Node *expand_return(Front *front, Datum *form) {
    return exit_through(front, SCOPE_BLOCK, front->nil,
                        NODE_OF(front, NODE_RETURN, expand_forms(front, form->cdr)));
}

static Node *expand_go(Front *front, Datum *form) {
    return exit_through(front, SCOPE_TAG, form->cdr->car, node_new(front, NODE_GO));
}

/* (if (eq resume number) (go tag)) */
static Node *node_resuming(Front *front, Variable *resume, Datum *number, Target *target) {
    Node *test =
        NODE_OF(front, NODE_PRIMITIVE, node_variable(front, resume), node_constant(front, number));
    Node *go = node_new(front, NODE_GO);
    go->target = target;
    return NODE_OF(front, NODE_IF, node_applying(front, test, PRIMITIVE_EQ), go,
                   node_constant(front, front->nil));
}

static bool is_tag(const Datum *datum) {
    return datum->kind == DATUM_SYMBOL || datum->kind == DATUM_INTEGER ||
           datum->kind == DATUM_BIGNUM;
}

static Node *expand_tagbody(Front *front, Datum *form) {
    Scope *boundary = scope_push(front, SCOPE_BOUNDARY, NULL);
    LIST(Door *) doors = {0};
    for (Datum *at = form->cdr; at->kind == DATUM_CONS; at = at->cdr) {
        if (is_tag(at->car)) {
            Door *door = door_open(front, SCOPE_TAG, at->car);
            LIST_PUSH(front->arena, &doors, door);
        }
    }
    NodeList statements = {0};
    size_t passed = 0;
    for (Datum *at = form->cdr; at->kind == DATUM_CONS; at = at->cdr) {
        Node *statement = is_tag(at->car) ? node_new(front, NODE_TAG) : expand(front, at->car);
        if (is_tag(at->car) && passed < doors.count) {
            statement->target = doors.items[passed++]->target;
        }
        LIST_PUSH(front->arena, &statements, statement);
    }
    Node *node = node_new(front, NODE_TAGBODY);
    Variable *variables[] = {variable_new(front, NULL), variable_new(front, NULL)};
    for (size_t i = 0; i < doors.count; i++) {
        Datum *number = datum_integer(front->workspace, front->where, (int64_t)i);
        if (throw_far_exits(front, doors.items[i], boundary, variables[0], number)) {
            node_add(front, node,
                     node_resuming(front, variables[1], number, doors.items[i]->target));
        }
    }
    boundary->closed = node->parts.count > 0;
    for (size_t i = 0; i < statements.count; i++) {
        node_add(front, node, statements.items[i]);
    }
    return boundary->closed ? node_catching(front, "%catch-go", node, variables, 2) : node;
}

const SpecialForm control_forms[] = {{"if", expand_if, 2, 3},
                                     {"when", expand_when, 1, -1},
                                     {"unless", expand_when, 1, -1},
                                     {"and", expand_and, 0, -1},
                                     {"or", expand_or, 0, -1},
                                     {"cond", expand_cond, 0, -1},
                                     {"block", expand_block_form, 1, -1},
                                     {"return-from", expand_return_from, 1, 2},
                                     {"return", expand_return, 0, 1},
                                     {"tagbody", expand_tagbody, 0, -1},
                                     {"go", expand_go, 1, 1},
                                     {NULL, NULL, 0, 0}};
