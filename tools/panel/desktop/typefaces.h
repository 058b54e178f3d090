/* The desktop's fonts. */
#ifndef RONDO_TOOLS_PANEL_DESKTOP_TYPEFACES_H
#define RONDO_TOOLS_PANEL_DESKTOP_TYPEFACES_H

#include "tools/panel/draw/fonts.h"

/* DejaVu, which is built into the executable, and the system's fonts for what that lacks. */
FontSupply desktop_fonts(void);

#endif
