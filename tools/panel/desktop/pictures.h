/* Pictures of the panel, made with no display and written whole or not at all. Each says what went
 * wrong on `messages`. */
#ifndef RONDO_TOOLS_PANEL_DESKTOP_PICTURES_H
#define RONDO_TOOLS_PANEL_DESKTOP_PICTURES_H

#include "tools/panel/panel.h"

#include <errno.h>

enum { ANIMATION_CLOCKS_MAX = 2000 };

/* The canvas as it stands, as a PNG. */
bool write_screenshot(const Canvas *canvas, const char *path, FILE *messages);

/* A GIF that loops, of the panel from its present cycle for `clocks` more, or until the run stops.
 */
bool write_animation(Panel *panel, uint64_t clocks, const char *path, FILE *messages);

/* Drawing leaves out what it has no memory for, which suits a window but not a file. It sets errno
 * in no other way, so that tells, if it was zeroed first. */
static inline bool picture_is_incomplete(void) {
    return errno == ENOMEM;
}

#endif
