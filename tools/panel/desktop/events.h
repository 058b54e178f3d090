/* From SDL's events to the panel. */
#ifndef RONDO_TOOLS_PANEL_DESKTOP_EVENTS_H
#define RONDO_TOOLS_PANEL_DESKTOP_EVENTS_H

#include "tools/panel/desktop/watcher.h"
#include "tools/panel/host/host.h"

/* `density` is the pixels to a unit of the mouse's position. Returns false for an event that can
 * have changed nothing. */
bool pass_event(Panel *panel, const SDL_Event *event, double density);

#endif
