/* From SDL's events to the panel's actions. */
#ifndef RONDO_TOOLS_PANEL_DESKTOP_EVENTS_H
#define RONDO_TOOLS_PANEL_DESKTOP_EVENTS_H

#include "tools/panel/panel.h"

/* Returns false for an event that can have changed nothing. */
bool panel_handle(Panel *panel, const SDL_Event *event);

#endif
