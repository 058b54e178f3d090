/* Opens a file in the user's editor, and does not wait for it. */
#ifndef RONDO_TOOLS_PANEL_DESKTOP_EDITOR_H
#define RONDO_TOOLS_PANEL_DESKTOP_EDITOR_H

#include <stdint.h>

/* The editor is $VISUAL or $EDITOR, or else what the desktop opens the file with. One that needs a
 * terminal gets the panel's, or a new one if the panel has none. If it fails, EVENT_EDITOR_FAILED
 * comes later. This is a HostServices.edit_file, and ignores `context`. */
void open_in_editor(void *context, const char *path, uint32_t line);

#endif
