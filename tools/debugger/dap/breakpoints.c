/* A client sets breakpoints a group at a time: those of one source, on functions, on instructions.
 * It may do so before the launch, and they must outlast a restart. So what it asks for is kept:
 *
 *   Adapter.breakpoints   {GROUP: [WISH...]}
 *   WISH                  the client's own object, with "kind", "source", its "id", and the
 *                         "number" that the core has given it, if any */
#include "tools/debugger/core/breakpoints.h"
#include "tools/debugger/core/numeral.h"
#include "tools/debugger/dap/adapter.h"

#include <string.h>

static json_int_t number_in(const json_t *wish, const char *key) {
    return json_integer_value(json_object_get(wish, key));
}

/* NULL if it is absent or empty. */
static const char *text_in(const json_t *wish, const char *key) {
    const char *text = json_string_value(json_object_get(wish, key));
    return text && *text ? text : NULL;
}

static bool read_target(const Adapter *adapter, const json_t *wish, BreakTarget *target) {
    *target = (BreakTarget){.kind = (BreakKind)number_in(wish, "kind"),
                            .name = json_string_value(json_object_get(wish, "name")),
                            .number = (uint64_t)number_in(wish, "address")};
    if (target->kind != BREAK_LINE) {
        return true;
    }
    target->number = (uint64_t)(number_in(wish, "line") + 1 - adapter->first_line);
    return sources_find(&adapter->launch, json_object_get(wish, "source"), &target->file);
}

/* NULL, with the reason in `why`, if it cannot be placed. */
static Breakpoint *add(const Adapter *adapter, const json_t *wish, char why[DAP_WHY_SIZE]) {
    const Launch *launch = &adapter->launch;
    const char *hits = text_in(wish, "hitCondition");
    uint64_t count = 1;
    BreakTarget target;
    const char *problem =
        !launch->debugger   ? "the program has not been launched yet"
        : launch->only_runs ? "the program is run without debugging"
        : hits && (!numeral_whole(hits + strspn(hits, ">= "), &count) || count == 0)
            ? "the hit count must be a number, such as 3 to stop from the third time on"
        : !read_target(adapter, wish, &target) ? "the program has no code from this file"
                                               : NULL;
    if (problem) {
        snprintf(why, DAP_WHY_SIZE, "%s", problem);
        return NULL;
    }
    Breakpoint *breakpoint = breakpoint_add(launch->debugger, target, why, DAP_WHY_SIZE);
    if (breakpoint && !breakpoint_set_condition(launch->debugger, breakpoint,
                                                text_in(wish, "condition"), why, DAP_WHY_SIZE)) {
        breakpoint_delete(launch->debugger, breakpoint);
        return NULL;
    }
    if (breakpoint) {
        breakpoint->ignore = hits && hits[0] == '>' && hits[1] != '=' ? count : count - 1;
    }
    return breakpoint;
}

/* Returns the protocol's Breakpoint. */
static json_t *place(const Adapter *adapter, json_t *wish) {
    char why[DAP_WHY_SIZE];
    const Breakpoint *breakpoint = add(adapter, wish, why);
    json_t *placed =
        json_pack("{sI sb}", "id", number_in(wish, "id"), "verified", breakpoint != NULL);
    json_object_set_new(wish, "number", json_integer(breakpoint ? breakpoint->number : 0));
    if (breakpoint) {
        sources_describe(adapter, breakpoint->addresses[0], placed, "source");
        json_object_del(placed, "column"); /* or an editor would take it for one within the line */
        json_object_set_new(placed, "instructionReference",
                            code_reference(breakpoint->addresses[0]));
    } else {
        json_object_set(placed, "line", json_object_get(wish, "line"));
        json_object_set_new(placed, "message", wire_text("%s", why));
        json_object_set_new(placed, "reason",
                            json_string(adapter->launch.debugger ? "failed" : "pending"));
    }
    return placed;
}

static void visit_wishes(const Adapter *adapter, void (*visit)(void *, json_t *), void *context) {
    json_t *groups = adapter->breakpoints;
    for (void *at = json_object_iter(groups); at; at = json_object_iter_next(groups, at)) {
        const json_t *wishes = json_object_iter_value(at);
        for (size_t i = 0; i < json_array_size(wishes); i++) {
            visit(context, json_array_get(wishes, i));
        }
    }
}

static void place_and_tell(void *adapter, json_t *wish) {
    send_event(adapter, "breakpoint",
               json_pack("{ss so}", "reason", "changed", "breakpoint", place(adapter, wish)));
}

void breakpoints_place_all(Adapter *adapter) {
    visit_wishes(adapter, place_and_tell, adapter);
}

typedef struct {
    unsigned number;
    json_t *found;
} Search;

static void match(void *context, json_t *wish) {
    Search *search = context;
    search->found = number_in(wish, "number") == search->number ? wish : search->found;
}

json_t *breakpoint_wish(const Adapter *adapter, unsigned number) {
    Search search = {number, NULL};
    visit_wishes(adapter, match, &search);
    return number != 0 ? search.found : NULL;
}

static json_t *read_wish(Adapter *adapter, Request *request, json_t *asked, BreakKind kind) {
    int64_t address = 0;
    if (!json_is_object(asked)) {
        request_fail(request, "each of `breakpoints` must be an object");
    } else if (kind == BREAK_ADDRESS) {
        read_code_reference(request, asked, "instructionReference", &address);
    }
    require_member(request, asked,
                   kind == BREAK_LINE ? "line"
                                      : (kind == BREAK_FUNCTION ? "name" : "instructionReference"));
    read_number(request, asked, "line", adapter->first_line, 0);
    static const char *const texts[] = {"name", "condition", "hitCondition", "logMessage"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        read_text(request, asked, texts[i]);
    }
    json_t *wish = json_copy(asked);
    json_object_update_new(wish,
                           json_pack("{si sI sI sO?}", "kind", (int)kind, "id",
                                     ++adapter->breakpoint_count, "address", (json_int_t)address,
                                     "source", json_object_get(request->arguments, "source")));
    return wish;
}

static void delete_group(const Adapter *adapter, const json_t *wishes) {
    Debugger *debugger = adapter->launch.debugger;
    for (size_t i = 0; debugger && i < json_array_size(wishes); i++) {
        Breakpoint *breakpoint =
            breakpoint_numbered(debugger, (uint64_t)number_in(json_array_get(wishes, i), "number"));
        if (breakpoint) {
            breakpoint_delete(debugger, breakpoint);
        }
    }
}

/* A request that fails changes nothing. */
static void set_group(Adapter *adapter, Request *request, const char *group, const json_t *asked,
                      BreakKind kind) {
    json_t *wishes = json_array();
    for (size_t i = 0; !request->error && i < json_array_size(asked); i++) {
        json_array_append_new(wishes, read_wish(adapter, request, json_array_get(asked, i), kind));
    }
    if (!request->error) {
        json_t *placed = json_array();
        delete_group(adapter, json_object_get(adapter->breakpoints, group));
        json_object_set(adapter->breakpoints, group, wishes);
        for (size_t i = 0; i < json_array_size(wishes); i++) {
            json_array_append_new(placed, place(adapter, json_array_get(wishes, i)));
        }
        request_answer(request, "breakpoints", placed);
    }
    json_decref(wishes);
}

static json_t *read_asked(Request *request) {
    return read_member(request, request->arguments, "breakpoints", JSON_ARRAY);
}

void request_set_breakpoints(Adapter *adapter, Request *request) {
    require_member(request, request->arguments, "source");
    const json_t *source = read_member(request, request->arguments, "source", JSON_OBJECT);
    int reference = (int)read_number(request, source, "sourceReference", 0, 0);
    const char *path = read_text(request, source, "path");
    if (reference == 0) {
        require_member(request, source, "path");
    }
    /* Older clients give only the lines. */
    const json_t *lines = read_member(request, request->arguments, "lines", JSON_ARRAY);
    json_t *of_lines = json_array();
    for (size_t i = 0; i < json_array_size(lines); i++) {
        json_array_append_new(of_lines, json_pack("{sO}", "line", json_array_get(lines, i)));
    }
    const json_t *asked = read_asked(request);
    Buffer group = {0};
    buffer_format(&group, "%d %s", reference, path && reference == 0 ? path : "");
    set_group(adapter, request, buffer_text(&group), asked ? asked : of_lines, BREAK_LINE);
    buffer_free(&group);
    json_decref(of_lines);
}

void request_set_function_breakpoints(Adapter *adapter, Request *request) {
    require_member(request, request->arguments, "breakpoints");
    set_group(adapter, request, "functions", read_asked(request), BREAK_FUNCTION);
}

void request_set_instruction_breakpoints(Adapter *adapter, Request *request) {
    require_member(request, request->arguments, "breakpoints");
    set_group(adapter, request, "instructions", read_asked(request), BREAK_ADDRESS);
}

/* Every trap stops the run, so there are no filters to choose from. */
void request_set_exception_breakpoints(Adapter *adapter, Request *request) {
    (void)adapter;
    read_member(request, request->arguments, "filters", JSON_ARRAY);
}
