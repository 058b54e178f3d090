/* The commands that set and change breakpoints and watchpoints. */
#include "tools/debugger/terminal/session.h"

#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>

/* Cuts "if EXPR" off the end of `text`, and returns EXPR; NULL if there is none. */
static char *take_condition(char *text) {
    for (char *at = text; *at; at++) {
        if ((at == text || at[-1] == ' ') && strncasecmp(at, "if", 2) == 0 && strchr(" (", at[2])) {
            char *end = at;
            while (end > text && end[-1] == ' ') {
                end--;
            }
            *end = '\0';
            return at + 2 + strspn(at + 2, " ");
        }
    }
    return NULL;
}

static bool add(Session *session, BreakTarget target, const char *condition, bool temporary) {
    char why[LINE_SIZE];
    Breakpoint *breakpoint = breakpoint_add(session->debugger, target, why, sizeof why);
    if (breakpoint &&
        !breakpoint_set_condition(session->debugger, breakpoint, condition, why, sizeof why)) {
        breakpoint_delete(session->debugger, breakpoint);
        breakpoint = NULL;
    }
    if (!breakpoint) {
        return complain(session, "%s", why);
    }
    breakpoint->temporary = temporary;
    char places[LINE_SIZE] = "";
    if (breakpoint->address_count > 1) {
        snprintf(places, sizeof places, " (%zu places)", breakpoint->address_count);
    }
    const char *kind = target.kind >= WATCH_CELL ? "Watchpoint" : "Breakpoint";
    say(session, "%s %u: %s%s", temporary ? "Temporary breakpoint" : kind, breakpoint->number,
        breakpoint->what, places);
    return true;
}

static bool add_at_place(Session *session, char *arguments, bool temporary) {
    const char *condition = take_condition(arguments);
    BreakTarget target;
    return read_place(session, arguments, &target) && add(session, target, condition, temporary);
}

bool do_break(Session *session, char *arguments) {
    return add_at_place(session, arguments, false);
}

bool do_tbreak(Session *session, char *arguments) {
    return add_at_place(session, arguments, true);
}

bool do_watch(Session *session, char *arguments) {
    const char *condition = take_condition(arguments);
    BreakTarget target = {.kind = WATCH_COUNTER, .name = arguments + (*arguments == '$')};
    if (figure_find(target.name) == figure_count()) {
        target.kind = WATCH_CELL;
        if (!read_cell(session, arguments, &target.number)) {
            return false;
        }
    }
    return add(session, target, condition, false);
}

static Breakpoint *take_breakpoint(Session *session, char **arguments) {
    const char *word = take_word(arguments);
    uint64_t number = 0;
    Breakpoint *breakpoint =
        numeral_whole(word, &number) ? breakpoint_numbered(session->debugger, number) : NULL;
    if (!breakpoint) {
        complain(session, "there is no breakpoint `%s`; `info breakpoints` lists them", word);
    }
    return breakpoint;
}

bool do_condition(Session *session, char *arguments) {
    char why[LINE_SIZE];
    Breakpoint *breakpoint = take_breakpoint(session, &arguments);
    return breakpoint &&
           (breakpoint_set_condition(session->debugger, breakpoint, *arguments ? arguments : NULL,
                                     why, sizeof why) ||
            complain(session, "%s", why));
}

bool do_ignore(Session *session, char *arguments) {
    Breakpoint *breakpoint = take_breakpoint(session, &arguments);
    if (breakpoint && *arguments == '\0') {
        return complain(session, "usage: ignore N COUNT");
    }
    return breakpoint && read_count(session, arguments, &breakpoint->ignore);
}

typedef enum { CHANGE_DELETE, CHANGE_DISABLE, CHANGE_ENABLE } Change;

static void change_one(Session *session, Breakpoint *breakpoint, Change change) {
    if (change == CHANGE_DELETE) {
        breakpoint_delete(session->debugger, breakpoint);
    } else {
        breakpoint_enable(session->debugger, breakpoint, change == CHANGE_ENABLE);
    }
}

static bool change_numbered(Session *session, char *number, Change change) {
    Breakpoint *breakpoint = take_breakpoint(session, &number);
    if (breakpoint) {
        change_one(session, breakpoint, change);
    }
    return breakpoint != NULL;
}

/* "2-5": whichever of those numbers are still in use. */
static bool change_range(Session *session, char *range, Change change) {
    char *dash = strchr(range, '-');
    uint64_t first = 0;
    uint64_t last = 0;
    *dash = '\0';
    bool readable = numeral_whole(range, &first) && numeral_whole(dash + 1, &last);
    bool any = false;
    for (uint64_t number = first;
         readable && number <= last && number <= breakpoint_highest_number(session->debugger);
         number++) {
        Breakpoint *breakpoint = breakpoint_numbered(session->debugger, number);
        if (breakpoint) {
            change_one(session, breakpoint, change);
            any = true;
        }
    }
    return any || complain(session, "there are no breakpoints `%s-%s`", range, dash + 1);
}

static bool change_listed(Session *session, char *arguments, Change change) {
    if (*arguments && strncasecmp(arguments, "breakpoints", strcspn(arguments, " ")) == 0) {
        take_word(&arguments);
    }
    for (Breakpoint *next = *arguments ? NULL : breakpoint_after(session->debugger, NULL); next;) {
        Breakpoint *breakpoint = next;
        next = breakpoint_after(session->debugger, breakpoint);
        change_one(session, breakpoint, change);
    }
    while (*arguments) {
        char *word = take_word(&arguments);
        if (!(strchr(word, '-') ? change_range : change_numbered)(session, word, change)) {
            return false;
        }
    }
    return true;
}

bool do_clear(Session *session, char *arguments) {
    BreakTarget target;
    uint32_t address = 0;
    if (!read_place(session, arguments, &target) || !find_address(session, target, &address)) {
        return false;
    }
    Breakpoint *breakpoint = breakpoint_on_address(session->debugger, address);
    if (!breakpoint) {
        return complain(session, "no breakpoint is there; `info breakpoints` lists them");
    }
    for (; breakpoint; breakpoint = breakpoint_on_address(session->debugger, address)) {
        say(session, "Deleted breakpoint %u.", breakpoint->number);
        breakpoint_delete(session->debugger, breakpoint);
    }
    return true;
}

bool do_delete(Session *session, char *arguments) {
    return change_listed(session, arguments, CHANGE_DELETE);
}

bool do_disable(Session *session, char *arguments) {
    return change_listed(session, arguments, CHANGE_DISABLE);
}

bool do_enable(Session *session, char *arguments) {
    return change_listed(session, arguments, CHANGE_ENABLE);
}

bool info_breakpoints(Session *session, char *arguments) {
    (void)arguments;
    const Breakpoint *breakpoint = breakpoint_after(session->debugger, NULL);
    say(session, breakpoint ? "Num  Type   On      Hits  What" : "There are no breakpoints.");
    for (; breakpoint; breakpoint = breakpoint_after(session->debugger, breakpoint)) {
        const char *type = breakpoint->temporary ? "tbreak" : "break";
        say(session, "%-4u %-6s %-3s %8" PRIu64 "  %s", breakpoint->number,
            breakpoint->kind >= WATCH_CELL ? "watch" : type, breakpoint->enabled ? "yes" : "no",
            breakpoint->hits, breakpoint->what);
        if (breakpoint->condition) {
            say(session, "%26sonly if %s", "", breakpoint->condition);
        }
        if (breakpoint->ignore > 0) {
            say(session, "%26shits still to ignore: %" PRIu64, "", breakpoint->ignore);
        }
    }
    return true;
}
