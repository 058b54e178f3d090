#include "tools/panel/desktop/window.h"
#include "tools/panel/desktop/events.h"
#include "tools/panel/layout.h"
#include "tools/panel/screen.h"

#include <stdlib.h>

enum { FRAME_MILLISECONDS = 16 };

bool display_open(void) {
    SDL_SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
    SDL_SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
    SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
    /* Left to itself, SDL would take over the console or open a window that no one can see. */
    bool chosen = getenv("SDL_VIDEODRIVER") != NULL;
    if (!chosen && !getenv("DISPLAY") && !getenv("WAYLAND_DISPLAY")) {
        return false;
    }
    SDL_SetHint(SDL_HINT_VIDEODRIVER, getenv("WAYLAND_DISPLAY") ? "wayland,x11" : "x11");
    return SDL_Init(SDL_INIT_VIDEO) == 0;
}

static bool fit_texture(Window *window, Panel *panel) {
    int width = 0;
    int height = 0;
    if (SDL_GetRendererOutputSize(window->renderer, &width, &height) != 0) {
        return false;
    }
    if (window->window) {
        int points = 0;
        SDL_GetWindowSize(window->window, &points, NULL);
        window->density = (double)width / most(points, 1);
    }
    if (window->texture && width == window->frame.width && height == window->frame.height) {
        return true;
    }
    if (!panel_resize(panel, width, height, most(window->density, 1))) {
        return SDL_OutOfMemory() == 0;
    }
    if (window->texture) {
        SDL_DestroyTexture(window->texture);
    }
    window->texture = SDL_CreateTexture(window->renderer, SDL_PIXELFORMAT_RGB888,
                                        SDL_TEXTUREACCESS_STREAMING, width, height);
    return window->texture != NULL;
}

bool window_show(Window *window, Panel *panel, double seconds) {
    if (!fit_texture(window, panel)) {
        return false;
    }
    PanelFrame frame = window->frame = panel_frame(panel, seconds);
    int pitch = frame.width * (int)sizeof *frame.pixels;
    if (SDL_UpdateTexture(window->texture, NULL, frame.pixels, pitch) != 0 ||
        SDL_RenderCopy(window->renderer, window->texture, NULL, NULL) != 0) {
        return false;
    }
    SDL_RenderPresent(window->renderer);
    return true;
}

/* Of a run of mouse motions only the last matters, and dragging makes each one costly. */
static bool is_overtaken(const SDL_Event *event) {
    SDL_Event next;
    return event->type == SDL_MOUSEMOTION &&
           SDL_PeepEvents(&next, 1, SDL_PEEKEVENT, SDL_KEYDOWN, SDL_MOUSEWHEEL) == 1 &&
           next.type == SDL_MOUSEMOTION;
}

/* With nothing in motion, this sleeps until an event comes that matters. */
static void take_events(Window *window, Panel *panel) {
    bool wanted = window->frame.moving;
    SDL_Event event;
    while (wanted ? SDL_PollEvent(&event) : SDL_WaitEvent(&event)) {
        window->closed = window->closed || event.type == SDL_QUIT;
        wanted = (!is_overtaken(&event) && pass_event(panel, &event, window->density)) || wanted ||
                 window->closed;
    }
}

/* The title holds still while the machine moves. */
static void entitle(const Window *window, const Panel *panel) {
    char title[LINE_TEXT_SIZE] = "Rondo";
    PanelStatus status = panel_status(panel);
    if (status.fault || status.running) {
        snprintf(title, sizeof title, "%.200s, %s - Rondo", status.name,
                 status.fault ? "with an error" : "running");
    } else if (status.name[0] != '\0') {
        snprintf(title, sizeof title, "%.200s, cycle %s - Rondo", status.name,
                 grouped(status.cycle).text);
    }
    SDL_SetWindowTitle(window->window, title); /* which does nothing if it is the same */
}

static bool run_frames(Window *window, Panel *panel) {
    while (!window->closed && !panel_status(panel).quitting) {
        uint64_t start = SDL_GetTicks64();
        watcher_follow(&window->watch, panel);
        if (!window_show(window, panel, (double)start / 1000)) {
            return false;
        }
        entitle(window, panel);
        uint64_t spent = SDL_GetTicks64() - start;
        if (window->frame.moving && !window->frame.working && spent < FRAME_MILLISECONDS) {
            SDL_Delay((uint32_t)(FRAME_MILLISECONDS - spent));
        }
        take_events(window, panel);
    }
    return true;
}

/* Most of the display, in steps of a quarter of the least size. */
static void choose_size(int *width, int *height) {
    SDL_Rect display = {0, 0, LAYOUT_WIDTH, LAYOUT_HEIGHT};
    SDL_GetDisplayUsableBounds(0, &display);
    double fit = least((double)display.w / LAYOUT_WIDTH, (double)display.h / LAYOUT_HEIGHT);
    double scale = fit < 1 ? fit : most((int)(fit * 0.9 * 4) / 4.0, 1);
    *width = (int)(LAYOUT_WIDTH * scale);
    *height = (int)(LAYOUT_HEIGHT * scale);
}

bool window_run(Panel *panel, int width, int height) {
    if (width == 0) {
        choose_size(&width, &height);
    }
    Window window = {.window = SDL_CreateWindow("Rondo", SDL_WINDOWPOS_CENTERED,
                                                SDL_WINDOWPOS_CENTERED, width, height,
                                                SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI)};
    if (!window.window) {
        return false;
    }
    SDL_SetWindowMinimumSize(window.window, LAYOUT_WIDTH / 2, LAYOUT_HEIGHT / 2);
    /* The frame is drawn already, so a graphics card has nothing to add where X can take it as it
     * is. */
    bool plain = strcmp(SDL_GetCurrentVideoDriver(), "x11") == 0;
    SDL_SetHint(SDL_HINT_FRAMEBUFFER_ACCELERATION, plain ? "0" : "1");
    window.renderer = SDL_CreateRenderer(window.window, -1, plain ? SDL_RENDERER_SOFTWARE : 0);
    bool sound = window.renderer && run_frames(&window, panel);
    watcher_stop(&window.watch);
    if (window.renderer) {
        SDL_DestroyRenderer(window.renderer);
    }
    return sound;
}
