/* Other Lisps let `setf` of `getf`, and `remf`, change a list in place, and some programs count on
 * that. Here they store a new list, so a variable that is not read again has lost the change. */
#include "tools/compiler/common-lisp/flow.h"

#include <string.h>

static const struct {
    const char *function; /* of the library */
    const char *written;
} rebuilders[] = {{"%put-property", "`setf` of `getf`"}, {"%remove-property", "`remf`"}};

static bool is_dropped_call_of_library(const Step *step) {
    for (size_t i = 0; i < step->results.count; i++) {
        if (step->results.items[i]->useful) {
            return false;
        }
    }
    return step->kind == STEP_CALL && step->callee->stem && !step->callee->own_name &&
           step->callee == step->callee->family->root && step->position.source &&
           !step->position.source->library;
}

static void warn_if_lost(Front *front, const Step *step) {
    for (size_t i = 0; i < sizeof rebuilders / sizeof rebuilders[0]; i++) {
        if (strcmp(step->callee->stem->name, rebuilders[i].function) == 0) {
            report_warning(front->workspace, step->position,
                           "%s makes a new list, which nothing uses; the old one does not change",
                           rebuilders[i].written);
            report_help(front->workspace, "store the new list, or return it");
        }
    }
}

void flow_warn_of_lost_changes(Front *front, const Family *family) {
    for (size_t i = 0; i < family->stretches.count; i++) {
        const Stretch *stretch = family->stretches.items[i];
        for (size_t s = 0; s + (stretch->end == END_TAIL) < stretch->steps.count; s++) {
            if (is_dropped_call_of_library(stretch->steps.items[s])) {
                warn_if_lost(front, stretch->steps.items[s]);
            }
        }
    }
}
