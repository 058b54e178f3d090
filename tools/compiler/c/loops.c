/* Finds the cycles of tail calls: the strongly connected components, by Tarjan's method. Any other
 * tail call is an ordinary one in C, and a chain of those can only be as long as the program. */
#include "tools/compiler/c/translator.h"

typedef struct {
    Arena *arena;
    Procedures path;
    Procedures unplaced;
    uint32_t visited;
} Search;

static void enter(Search *search, Procedure *procedure) {
    procedure->order = procedure->lowest = ++search->visited;
    LIST_PUSH(search->arena, &search->path, procedure);
    LIST_PUSH(search->arena, &search->unplaced, procedure);
}

static bool calls_itself(const Procedure *procedure) {
    for (size_t i = 0; i < procedure->tail_callees.count; i++) {
        if (procedure->tail_callees.items[i] == procedure) {
            return true;
        }
    }
    return false;
}

/* `first` and all that were entered after it make a component. */
static void place(Search *search, Procedure *first) {
    size_t start = search->unplaced.count - 1;
    while (search->unplaced.items[start] != first) {
        start--;
    }
    bool loops = start + 1 < search->unplaced.count || calls_itself(first);
    Procedures *loop = loops ? ARENA_NEW(search->arena, Procedures) : NULL;
    for (size_t i = start; i < search->unplaced.count; i++) {
        Procedure *member = search->unplaced.items[i];
        member->placed = true;
        member->loop = loop;
        if (loops) {
            LIST_PUSH(search->arena, loop, member);
        }
    }
    search->unplaced.count = start;
}

/* A callee is looked at again once it has been searched. */
static void advance(Search *search) {
    Procedure *procedure = search->path.items[search->path.count - 1];
    if (procedure->next_callee == procedure->tail_callees.count) {
        search->path.count--;
        if (procedure->lowest == procedure->order) {
            place(search, procedure);
        }
        return;
    }
    Procedure *callee = procedure->tail_callees.items[procedure->next_callee];
    if (callee->order == 0) {
        enter(search, callee);
        return;
    }
    if (!callee->placed && callee->lowest < procedure->lowest) {
        procedure->lowest = callee->lowest;
    }
    procedure->next_callee++;
}

void find_loops(Translator *translator) {
    Search search = {.arena = translator->arena};
    for (size_t i = 0; i < translator->procedures.count; i++) {
        if (translator->procedures.items[i]->order == 0) {
            enter(&search, translator->procedures.items[i]);
        }
        while (search.path.count > 0) {
            advance(&search);
        }
    }
}
