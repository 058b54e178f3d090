/* Times whole frames, from the machine's state to the surface of SDL's software renderer, while
 * each of the examples plays. The first frame, which also renders the glyphs, is shown apart. Fails
 * unless 99 frames in 100 take under 16 ms. */
#include "tools/panel/panel.h"
#include "tools/panel/desktop/typefaces.h"
#include "tools/panel/desktop/window.h"
#include "tools/panel/examples.h"

#include <stdlib.h>
#include <time.h>

enum { FRAMES = 1800, FRAMES_TO_AN_EXAMPLE = 100, BUDGET_MILLISECONDS = 16, PLAYING_SPEED = 3 };

static double processor_milliseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

static int compare(const void *one, const void *other) {
    double difference = *(const double *)one - *(const double *)other;
    return (difference > 0) - (difference < 0);
}

static bool time_frames(Window *window, Panel *panel, double times[FRAMES]) {
    for (size_t frame = 0; frame < FRAMES; frame++) {
        if (frame % FRAMES_TO_AN_EXAMPLE == 0) {
            panel_open_example(panel, frame / FRAMES_TO_AN_EXAMPLE % example_count());
            if (panel->subject.failed) {
                return SDL_SetError("an example did not load") == 0;
            }
            player_seek(&panel->player, debugger_furthest_cycle(panel->subject.debugger) / 2);
            player_settle(&panel->player, 1);
            panel->player.speed = PLAYING_SPEED;
            player_play(&panel->player);
        }
        double start = processor_milliseconds();
        if (!window_show(window, panel, (double)frame / 60)) {
            return false;
        }
        times[frame] = processor_milliseconds() - start;
    }
    return true;
}

static bool measure(Panel *panel, int width, int height) {
    double times[FRAMES] = {0};
    SDL_Surface *surface =
        SDL_CreateRGBSurfaceWithFormat(0, width, height, 32, SDL_PIXELFORMAT_RGB888);
    Window window = {.renderer = surface ? SDL_CreateSoftwareRenderer(surface) : NULL};
    bool sound = window.renderer && time_frames(&window, panel, times);
    if (sound) {
        double first = times[0];
        times[0] = times[1];
        qsort(times, FRAMES, sizeof times[0], compare);
        printf("%4dx%-4d %9.2f %9.2f %9.2f %9.2f\n", width, height, first, times[FRAMES / 2],
               times[FRAMES - FRAMES / 100], times[FRAMES - 1]);
    } else {
        fprintf(stderr, "panel-benchmark: %s\n", SDL_GetError());
    }
    if (window.renderer) {
        SDL_DestroyRenderer(window.renderer);
    }
    SDL_FreeSurface(surface);
    return sound && times[FRAMES - FRAMES / 100] < BUDGET_MILLISECONDS;
}

int main(void) {
    static const int heights[] = {720, 1080, 1440};
    Config config = config_default();
    Panel *panel = panel_create(&(HostServices){.fonts = desktop_fonts()}, &config);
    bool fast = panel != NULL;
    printf("Milliseconds of processor time for a frame, over %d frames\n%-9s %9s %9s %9s %9s\n",
           FRAMES, "pixels", "first", "median", "99%", "worst");
    for (size_t i = 0; panel && i < sizeof heights / sizeof heights[0]; i++) {
        fast = measure(panel, heights[i] * 16 / 9, heights[i]) && fast;
    }
    panel_destroy(panel);
    SDL_Quit();
    return fast ? EXIT_SUCCESS : EXIT_FAILURE;
}
