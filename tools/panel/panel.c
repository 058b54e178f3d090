#include "tools/panel/panel.h"

#include "tools/panel/examples.h"

#include <stdlib.h>

static void renew_watcher(Panel *panel) {
    Buffer paths = {0};
    if (panel->watching) {
        subject_list_files(&panel->subject, &paths);
    }
    Watcher *watcher = paths.length > 0 ? watcher_start(&paths) : NULL;
    if (paths.length > 0 && !watcher) {
        snprintf(panel->notice, sizeof panel->notice,
                 "The system will not watch the source: press r after you change it.");
    }
    watcher_stop(panel->watcher);
    panel->watcher = watcher;
    buffer_free(&paths);
}

static bool load(Panel *panel) {
    if (panel->player.debugger) {
        player_pause(&panel->player);
        player_settle(&panel->player, 1);
    }
    bool loaded = subject_load(&panel->subject);
    if (loaded) {
        player_attach(&panel->player, panel->subject.debugger);
    }
    panel->has_selection = panel->dragging = false;
    panel->source = panel->assembly = panel->console = (Scroll){0};
    panel->entry = ENTRY_NONE;
    renew_watcher(panel);
    return loaded;
}

Panel *panel_create(LoadRequest request, const Config *config) {
    Panel *panel = calloc(1, sizeof *panel);
    if (!panel) {
        return NULL;
    }
    panel->subject = (Subject){.request = request, .config = *config};
    panel->player.speed = SPEED_AT_FIRST;
    panel->player.hurrying = true;
    panel->zoom = panel->density = 1;
    panel->highlighted = simplest_example();
    panel->screen.pointer = (Point){-1, -1};
    panel->screen.fonts = fonts_create();
    if (!panel->screen.fonts || !panel_resize(panel, LAYOUT_WIDTH, LAYOUT_HEIGHT)) {
        panel_destroy(panel);
        return NULL;
    }
    if (subject_is_empty(&panel->subject)) {
        panel->overlay = OVERLAY_EXAMPLES;
    } else {
        load(panel);
    }
    return panel;
}

void panel_destroy(Panel *panel) {
    if (panel) {
        watcher_stop(panel->watcher);
        subject_close(&panel->subject);
        fonts_destroy(panel->screen.fonts);
        canvas_free(&panel->screen.canvas);
        free(panel);
    }
}

bool panel_resize(Panel *panel, int width, int height) {
    double fit = least((double)width / LAYOUT_WIDTH, (double)height / LAYOUT_HEIGHT);
    if (fit <= 0 || !canvas_resize(&panel->screen.canvas, width, height, fit * panel->zoom)) {
        return false;
    }
    panel->layout = layout_for(canvas_bounds(&panel->screen.canvas));
    return true;
}

void panel_watch(Panel *panel) {
    panel->watching = true;
    renew_watcher(panel);
}

void panel_reload(Panel *panel) {
    if (!subject_can_reload(&panel->subject)) {
        snprintf(panel->notice, sizeof panel->notice, "There is no file to load again.");
        return;
    }
    uint64_t cycle = panel->player.debugger ? debugger_cycle(panel->player.debugger) : 0;
    bool ended = panel->player.debugger && panel_machine(panel)->state.status != MACHINE_RUNNING;
    if (load(panel)) {
        uint64_t furthest = debugger_furthest_cycle(panel->player.debugger);
        player_seek(&panel->player, ended && furthest > cycle ? furthest : cycle);
        const char *warning = panel->subject.messages ? panel->subject.messages : "";
        snprintf(panel->notice, sizeof panel->notice, "Loaded %s again. %.*s",
                 subject_name(&panel->subject), (int)strcspn(warning, "\n"), warning);
    }
}

void panel_open_example(Panel *panel, size_t index) {
    panel->player.debugger = NULL;
    subject_close(&panel->subject);
    panel->example = example_at(index).input;
    panel->subject.request = (LoadRequest){.inputs = &panel->example,
                                           .input_count = 1,
                                           .unoptimized = panel->subject.request.unoptimized};
    panel->overlay = OVERLAY_NONE;
    if (load(panel)) {
        player_play(&panel->player);
    }
}

bool panel_has_machine(const Panel *panel) {
    return panel->subject.debugger && !panel->subject.failed;
}

void panel_update(Panel *panel, double seconds) {
    if (player_is_active(&panel->player)) {
        player_update(&panel->player, seconds);
        if (panel->player.event.kind == EVENT_INPUT && panel->player.playing) {
            panel_act(panel, ACTION_TYPE, 0);
        }
    }
}

uint64_t timeline_cycle(const Panel *panel, double x) {
    double part = clamp((x - panel->track.x) / panel->track.width, 0, 1);
    return debugger_first_cycle(panel->player.debugger) +
           (uint64_t)llround(part * (double)panel->span);
}
