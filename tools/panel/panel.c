#include "tools/panel/panel.h"

#include "tools/panel/examples.h"

#include <math.h>

static bool load(Panel *panel, const LoadRequest *request, Keeping keeping) {
    if (panel->player.debugger) {
        player_pause(&panel->player);
        player_settle(&panel->player, 1);
    }
    bool loaded = subject_load(&panel->subject, request, keeping);
    panel->player.debugger = panel->subject.debugger;
    if (loaded) {
        player_attach(&panel->player, panel->subject.debugger);
    }
    panel->loads++;
    panel->has_selection = panel->dragging = false;
    panel->source = panel->assembly = panel->console = (Scroll){0};
    panel->entry = ENTRY_NONE;
    panel->notice[0] = '\0';
    if (keeping == KEEP_NOTHING || panel->overlay == OVERLAY_EXAMPLES) {
        panel->overlay = OVERLAY_NONE;
    }
    return loaded;
}

bool panel_load_afresh(Panel *panel, const LoadRequest *request) {
    return load(panel, request, KEEP_NOTHING);
}

bool panel_load_again(Panel *panel, const LoadRequest *request, Keeping keeping) {
    uint64_t cycle = panel->player.debugger ? debugger_cycle(panel->player.debugger) : 0;
    bool ended = panel->player.debugger && panel_machine(panel)->state.status != MACHINE_RUNNING;
    if (!load(panel, request, keeping)) {
        return false;
    }
    player_seek(&panel->player, ended ? UINT64_MAX : cycle);
    return true;
}

void panel_load_files_again(Panel *panel, Keeping keeping) {
    const Subject *subject = &panel->subject;
    if (!subject_can_reload(subject)) {
        snprintf(panel->notice, sizeof panel->notice, "There is no file to load again.");
    } else if (panel_load_again(panel, &subject->kept.request, keeping)) {
        const char *warning = subject->messages ? subject->messages : "";
        snprintf(panel->notice, sizeof panel->notice, "Loaded %s again. %.*s",
                 subject_name(subject), (int)strcspn(warning, "\n"), warning);
    }
}

void panel_open_example(Panel *panel, size_t index) {
    LoadInput input = example_at(index).input;
    LoadRequest request = {
        .inputs = &input, .input_count = 1, .unoptimized = panel->subject.kept.request.unoptimized};
    if (panel_load_afresh(panel, &request)) {
        player_play(&panel->player);
    }
}

bool panel_lay_out(Panel *panel, int width, int height) {
    double fit = least((double)width / LAYOUT_WIDTH, (double)height / LAYOUT_HEIGHT);
    if (fit <= 0 || !canvas_resize(&panel->screen.canvas, width, height, fit * panel->zoom)) {
        return false;
    }
    panel->layout = layout_for(canvas_bounds(&panel->screen.canvas));
    return true;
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
