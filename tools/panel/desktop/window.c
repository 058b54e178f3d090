#include "tools/panel/desktop/window.h"
#include "tools/panel/desktop/events.h"
#include "tools/panel/panes/panes.h"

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
    const Canvas *canvas = &panel->screen.canvas;
    int width = 0;
    int height = 0;
    if (SDL_GetRendererOutputSize(window->renderer, &width, &height) != 0) {
        return false;
    }
    if (window->window) {
        int points = 0;
        SDL_GetWindowSize(window->window, &points, NULL);
        panel->density = (double)width / most(points, 1);
    }
    if (window->texture && width == canvas->width && height == canvas->height) {
        return true;
    }
    if (!panel_resize(panel, width, height)) {
        return SDL_OutOfMemory() == 0;
    }
    if (window->texture) {
        SDL_DestroyTexture(window->texture);
    }
    window->texture = SDL_CreateTexture(window->renderer, SDL_PIXELFORMAT_RGB888,
                                        SDL_TEXTUREACCESS_STREAMING, width, height);
    return window->texture != NULL;
}

bool window_show(Window *window, Panel *panel) {
    const Canvas *canvas = &panel->screen.canvas;
    if (!fit_texture(window, panel)) {
        return false;
    }
    panel_draw(panel);
    int pitch = canvas->width * (int)sizeof *canvas->pixels;
    if (SDL_UpdateTexture(window->texture, NULL, canvas->pixels, pitch) != 0 ||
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
static void take_events(Panel *panel) {
    bool wanted = player_is_active(&panel->player);
    SDL_Event event;
    while (wanted ? SDL_PollEvent(&event) : SDL_WaitEvent(&event)) {
        wanted = (!is_overtaken(&event) && panel_handle(panel, &event)) || wanted;
    }
}

/* The title holds still while the machine moves. */
static void entitle(const Window *window, const Panel *panel) {
    char title[LINE_TEXT_SIZE] = "Rondo";
    const char *name = subject_name(&panel->subject);
    if (panel_has_machine(panel) && !panel->player.playing && !panel->player.busy) {
        snprintf(title, sizeof title, "%.200s, cycle %s - Rondo", name,
                 grouped(debugger_cycle(panel->player.debugger)).text);
    } else if (name[0] != '\0') {
        snprintf(title, sizeof title, "%.200s, %s - Rondo", name,
                 panel->subject.failed ? "with an error" : "running");
    }
    SDL_SetWindowTitle(window->window, title); /* which does nothing if it is the same */
}

static bool run_frames(Window *window, Panel *panel) {
    panel_watch(panel);
    for (uint64_t last = SDL_GetTicks64(); !panel->quitting;) {
        entitle(window, panel);
        if (!window_show(window, panel)) {
            return false;
        }
        bool active = player_is_active(&panel->player);
        uint64_t spent = SDL_GetTicks64() - last;
        if (active && !panel->player.busy && spent < FRAME_MILLISECONDS) {
            SDL_Delay((uint32_t)(FRAME_MILLISECONDS - spent));
        }
        take_events(panel);
        uint64_t now = SDL_GetTicks64();
        panel_update(panel, active ? least((double)(now - last) / 1000, 0.1) : 0);
        last = now;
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
    if (window.renderer) {
        SDL_DestroyRenderer(window.renderer);
    }
    return sound;
}
