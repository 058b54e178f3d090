#include "tools/panel/panes/causes.h"

Stall cause_at(int position) {
    return position == 0 ? STALL_NONE : (Stall)(position - 1);
}

const char *cause_name(Stall cause) {
    return cause == STALL_NONE ? "executing" : stall_name(cause);
}

const char *cause_meaning(Stall cause, const Config *config) {
    if (config->control == CONTROL_PC && cause == STALL_FETCH) {
        return "looking up a line of code in the icache, after a call or a jump";
    }
    if (config->control == CONTROL_PC && cause == STALL_ISTACK) {
        return "spilling return addresses to memory, or filling them from it";
    }
    return cause == STALL_NONE ? "completing an instruction" : stall_meaning(cause);
}

Colour cause_colour(Stall cause) {
    Colour colour = stall_colour(cause);
    return DARK_LIGHT(colour_paint(colour_mix(COLOUR_PANE, colour, 0.85), false),
                      colour_paint(colour, true));
}
