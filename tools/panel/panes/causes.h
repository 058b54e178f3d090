/* What a clock is spent on: a Stall, or STALL_NONE for completing an instruction. */
#ifndef RONDO_TOOLS_PANEL_PANES_CAUSES_H
#define RONDO_TOOLS_PANEL_PANES_CAUSES_H

#include "sim/config.h"
#include "tools/panel/draw/theme.h"

enum { CAUSE_COUNT = STALL_COUNT + 1 };

/* The causes are always stacked and listed in this order: executing, then the stalls. */
Stall cause_at(int position);

const char *cause_name(Stall cause);
const char *cause_meaning(Stall cause, const Config *config);

/* For bars. In the dark it is a little weaker than on a badge, so as not to outshine the tiles. */
Colour cause_colour(Stall cause);

#endif
