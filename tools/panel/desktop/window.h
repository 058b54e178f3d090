/* The panel in a window. */
#ifndef RONDO_TOOLS_PANEL_DESKTOP_WINDOW_H
#define RONDO_TOOLS_PANEL_DESKTOP_WINDOW_H

#include "tools/panel/desktop/watcher.h"

typedef struct {
    SDL_Window *window;
    SDL_Renderer *renderer;
    SDL_Texture *texture; /* the size of the frame */
    PanelFrame frame;     /* the latest */
    double density;       /* pixels to a unit of the mouse's position */
    Watch watch;
    bool closed;
} Window;

/* Starts SDL's video; false if there is no display. The display and the window close with the
 * process, never by SDL_Quit or SDL_DestroyWindow: SDL wakes itself through a second X connection,
 * and a waking that finds the window gone is a fatal X error. */
bool display_open(void);

/* A size of 0 by 0 is one that suits the display. These return false with SDL_GetError() set. */
bool window_run(Panel *panel, int width, int height);

/* Draws a frame and shows it, at the size that the renderer has now. */
bool window_show(Window *window, Panel *panel, double seconds);

#endif
