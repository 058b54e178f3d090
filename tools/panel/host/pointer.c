/* From the mouse, or a finger, to actions. */
#include "tools/panel/host/host.h"
#include "tools/panel/panel.h"

enum { WHEEL_ROWS = 3 };

static void click(Panel *panel) {
    const Target *target = screen_target_at(&panel->screen, panel->screen.pointer);
    if (!target || target->action != ACTION_TYPE) {
        panel->entry = ENTRY_NONE;
    }
    if (target) {
        panel_act(panel, target->action, target->argument);
    }
}

void panel_pointer(Panel *panel, PointerEvent event, double x, double y) {
    double scale = panel->screen.canvas.scale;
    if (event == POINTER_LEFT) {
        panel->screen.pointer = (Point){-1, -1};
        return;
    }
    panel->screen.pointer = (Point){x / scale, y / scale};
    panel->dragging = panel->dragging && event == POINTER_MOVED;
    if (panel->dragging) {
        panel_act(panel, ACTION_DRAG, 0);
    } else if (event == POINTER_PRESSED) {
        click(panel);
    }
}

static bool has_pages(const Panel *panel) {
    return panel->overlay == OVERLAY_HELP ||
           (panel_has_machine(panel) &&
            (screen_hovering(&panel->screen, panel->layout.statistics) ||
             screen_hovering(&panel->screen, panel->layout.machine)));
}

void panel_wheel(Panel *panel, int notches) {
    const Layout *layout = &panel->layout;
    Scroll *scroll = NULL;
    if (panel->overlay == OVERLAY_EXAMPLES) {
        panel_highlight(panel, notches * (long)panel->example_columns);
    } else if (panel->overlay == OVERLAY_FILES) {
        panel_highlight(panel, (long)notches * WHEEL_ROWS);
    } else if (has_pages(panel) && notches != 0) {
        panel_act(panel, ACTION_PAGE, notches > 0 ? FIRST_KEY : SECOND_KEY);
    } else if (panel->subject.failed || screen_hovering(&panel->screen, layout->source)) {
        scroll = &panel->source;
    } else if (screen_hovering(&panel->screen, layout->assembly)) {
        scroll = &panel->assembly;
    } else if (screen_hovering(&panel->screen, layout->console)) {
        scroll = &panel->console;
    } else if (notches != 0) {
        panel_act(panel, ACTION_CLOCK, notches > 0 ? FIRST_KEY : SECOND_KEY);
    }
    if (scroll) {
        *scroll = (Scroll){scroll->top + (long)notches * WHEEL_ROWS, true};
    }
}
