/* Sends an SDL event when a file is saved. Its thread sleeps in the kernel until then, so a paused
 * panel is never woken to look. */
#ifndef RONDO_TOOLS_PANEL_DESKTOP_WATCHER_H
#define RONDO_TOOLS_PANEL_DESKTOP_WATCHER_H

#include "tools/panel/host/host.h"

#include <SDL.h>

enum { EVENT_FILE_SAVED = SDL_USEREVENT, EVENT_EDITOR_FAILED };

/* A zeroed one watches nothing. */
typedef struct {
    struct Watcher *watcher;
    unsigned loads; /* the panel's, when the watcher was started */
} Watch;

/* Watches the files of the panel's program, if it has been loaded since the last call. */
void watcher_follow(Watch *watch, Panel *panel);

/* Paths are relative to the folder that the panel was started in, which may since have been removed
 * and made again. This enters whichever folder now has that name. */
void watcher_renew_folder(void);

void watcher_stop(Watch *watch);

#endif
