#include "tools/compiler/common-lisp/front.h"

#include <string.h>

Node *node_new(Front *front, NodeKind kind) {
    front_count(front);
    Node *node = ARENA_NEW(front->arena, Node);
    node->kind = kind;
    node->position = front->where;
    return node;
}

Node *node_constant(Front *front, Datum *datum) {
    Node *node = node_new(front, NODE_CONSTANT);
    node->datum = datum;
    return node;
}

Node *node_variable(Front *front, Variable *variable) {
    Node *node = node_new(front, NODE_VARIABLE);
    node->variable = variable;
    return node;
}

void node_add(Front *front, Node *node, Node *part) {
    LIST_PUSH(front->arena, &node->parts, part);
}

Node *node_of(Front *front, NodeKind kind, Node *const *parts) {
    Node *node = node_new(front, kind);
    for (; *parts; parts++) {
        node_add(front, node, *parts);
    }
    return node;
}

Node *node_calling(Node *node, Function *function) {
    node->function = function;
    return node;
}

Node *node_on_global(Node *node, GlobalVariable *global) {
    node->global = global;
    return node;
}

Node *node_applying(Front *front, Node *node, PrimitiveKind kind) {
    node->primitive = &front->primitives[kind];
    return node;
}

static Match match_keywords(const Function *function, Datum *const *known, size_t count,
                            size_t *sources) {
    size_t positional = function->required + function->optional;
    if (count > positional && (count - positional) % 2) {
        return MATCH_BAD_COUNT;
    }
    bool stranger = false;
    bool permits = false; /* :allow-other-keys has been met, and the first of them counts */
    bool tolerant = function->other_keys;
    for (size_t at = positional; at < count; at += 2) {
        if (!known[at] || known[at]->kind != DATUM_SYMBOL) {
            return MATCH_UNKNOWN;
        }
        bool found = datum_is(known[at], ":allow-other-keys");
        if (found && !permits && !tolerant) {
            if (!known[at + 1]) {
                return MATCH_UNKNOWN;
            }
            permits = true;
            tolerant = !datum_is_nil(known[at + 1]);
        }
        for (size_t p = positional; p < function->parameters.count; p++) {
            if (function->parameters.items[p].keyword == known[at]->symbol) {
                found = true;
                sources[p] = sources[p] == count ? at + 1 : sources[p];
            }
        }
        stranger |= !found;
    }
    return stranger && !tolerant ? MATCH_BAD_KEYWORD : MATCH_FOUND;
}

Match function_match(const Function *function, Datum *const *known, size_t count, size_t *sources) {
    size_t positional = function->required + function->optional;
    if (count < function->required ||
        (count > positional && !function->has_rest && !function->has_keys)) {
        return MATCH_BAD_COUNT;
    }
    for (size_t p = 0; p < function->parameters.count; p++) {
        sources[p] = p < positional + function->has_rest && p < count ? p : count;
    }
    return function->has_keys ? match_keywords(function, known, count, sources) : MATCH_FOUND;
}
