/* Lexical scope. Each Name holds its innermost bindings, so that a search does not pass every other
 * binding. Those are brought up to date only by a search, since anyone may set Front.scope. */
#include "tools/compiler/common-lisp/expand.h"

static size_t depth_of(const Scope *scope) {
    return scope ? scope->depth : 0;
}

/* Where the innermost binding of this one's name and kind is kept; NULL if it is not indexed. */
static const Scope **place_for(Front *front, ScopeKind kind, const Datum *name) {
    return kind <= SCOPE_FUNCTION
               ? &front_name(front, name->symbol)->innermost[kind == SCOPE_FUNCTION]
               : NULL;
}

/* Leaves the scopes that have ended, and enters those that have begun. */
static void update_index(Front *front) {
    const Scope *common = front->scope;
    while (front->indexed != common) {
        const Scope *old = front->indexed;
        if (!old || depth_of(common) > old->depth) {
            common = common->outer;
            continue;
        }
        const Scope **place = place_for(front, old->kind, old->name);
        if (place) {
            *place = old->hidden;
        }
        front->indexed = old->outer;
    }
    for (const Scope *scope = front->scope; scope != common; scope = scope->outer) {
        const Scope **place = place_for(front, scope->kind, scope->name);
        if (place && depth_of(*place) < scope->depth) {
            *place = scope;
        }
    }
    front->indexed = front->scope;
}

static const Scope *find(Front *front, ScopeKind kind, const Datum *name) {
    if (!front->scope || kind > SCOPE_FUNCTION) {
        return NULL;
    }
    update_index(front);
    return *place_for(front, kind, name);
}

Scope *scope_push(Front *front, ScopeKind kind, const Datum *name) {
    Scope *scope = ARENA_NEW(front->arena, Scope);
    *scope = (Scope){.kind = kind,
                     .name = name,
                     .outer = front->scope,
                     .hidden = find(front, kind, name),
                     .depth = depth_of(front->scope) + 1};
    front->scope = scope;
    return scope;
}

const Scope *scope_find_variable(Front *front, const Datum *symbol) {
    return find(front, SCOPE_VARIABLE, symbol);
}

const Scope *scope_find_function(Front *front, const Datum *symbol) {
    return find(front, SCOPE_FUNCTION, symbol);
}
