/* Sends an SDL event when a file is saved. Its thread sleeps in the kernel until then, so a paused
 * panel is never woken to look. */
#ifndef RONDO_TOOLS_PANEL_WATCHER_H
#define RONDO_TOOLS_PANEL_WATCHER_H

#include "asm/base/buffer.h"

#include <SDL.h>

enum { EVENT_FILE_SAVED = SDL_USEREVENT };

typedef struct Watcher Watcher;

/* Each path in `paths` ends with a NUL. Returns NULL if the system will not watch. */
Watcher *watcher_start(const Buffer *paths);
void watcher_stop(Watcher *watcher);

#endif
