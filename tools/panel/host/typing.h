/* Typing into the entry that is open: the console, a cycle, a setting or a path. */
#ifndef RONDO_TOOLS_PANEL_HOST_TYPING_H
#define RONDO_TOOLS_PANEL_HOST_TYPING_H

#include "tools/panel/panel.h"

/* At the console a line end in the text acts as Enter; elsewhere only the first line is taken. */
void typing_add(Panel *panel, const char *text);

/* Returns false for a key that the entry has no use for, which keeps its usual meaning. */
bool typing_take_key(Panel *panel, KeyPress press);

#endif
