#include "tools/panel/panel.h"

#include <math.h>

/* The panel fills a large window as it does one of the designed size. In a smaller one its type
 * keeps the screen's own scale, and it shows fewer panes, until the least room no longer fits. */
static double scale_for(const Panel *panel, double width, double height) {
    double designed = least(width / LAYOUT_WIDTH, height / LAYOUT_HEIGHT);
    double largest = least(width / LAYOUT_WIDTH_MIN, height / LAYOUT_HEIGHT_MIN);
    return least(most(designed, panel->density) * panel->zoom / ZOOM_USUAL, largest);
}

bool panel_lay_out(Panel *panel, int width, int height) {
    double scale = scale_for(panel, width, height);
    if (scale <= 0 || !canvas_resize(&panel->screen.canvas, width, height, scale)) {
        return false;
    }
    /* A host's editor has only the user's text, and cannot show the library's. */
    bool has_source = !panel->host.has_editor || panel->player.enters_library;
    panel->layout = layout_for(canvas_bounds(&panel->screen.canvas), panel->view, has_source);
    return true;
}

bool panel_has_machine(const Panel *panel) {
    return panel->subject.debugger && !panel->subject.failed;
}

Entry panel_entry(const Panel *panel) {
    if (panel->overlay != OVERLAY_NONE) {
        return panel->overlay == OVERLAY_FILES ? ENTRY_PATH : ENTRY_NONE;
    }
    bool waits = panel_has_machine(panel) && player_awaits_input(&panel->player);
    return panel->entry == ENTRY_NONE && waits && !panel->input_declined ? ENTRY_CONSOLE
                                                                         : panel->entry;
}

static bool is_comparing(const Panel *panel) {
    return panel->layout.view == VIEW_MACHINE &&
           comparison_is_pending(&panel->comparison, &panel->subject);
}

static bool is_logging(const Panel *panel) {
    return panel->layout.view == VIEW_CACHES && panel_has_machine(panel) && !panel->player.busy &&
           cache_log_is_pending(&panel->cache_log, panel->subject.debugger);
}

bool panel_is_working(const Panel *panel) {
    return is_comparing(panel) || is_logging(panel);
}

static void work(Panel *panel) {
    if (is_comparing(panel)) {
        comparison_advance(&panel->comparison, &panel->subject);
    }
    if (is_logging(panel)) {
        cache_log_advance(&panel->cache_log, panel->subject.debugger);
    }
}

void panel_finish_work(Panel *panel) {
    while (panel_is_working(panel)) {
        work(panel);
    }
}

void panel_update(Panel *panel, double seconds) {
    if (player_is_active(&panel->player)) {
        player_update(&panel->player, seconds);
    }
    work(panel);
}

uint64_t timeline_cycle(const Panel *panel, double x) {
    double part = clamp((x - panel->track.x) / panel->track.width, 0, 1);
    return debugger_first_cycle(panel->player.debugger) +
           (uint64_t)llround(part * (double)panel->span);
}
