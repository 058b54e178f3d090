#include "tools/panel/panes/panes.h"

static void draw_machine(Panel *panel) {
    if (panel->scrolled_at != debugger_cycle(panel->player.debugger)) {
        panel->scrolled_at = debugger_cycle(panel->player.debugger);
        panel->source.held = panel->assembly.held = panel->console.held = false;
    }
    draw_narration(panel);
    draw_source(panel);
    draw_assembly(panel);
    draw_instructions(panel);
    draw_garbage(panel);
    draw_value(panel);
    draw_console(panel);
    draw_timeline(panel);
    draw_anchors(panel);
    draw_stack(panel); /* last, since its ties and its dropped tiles reach into other panes */
}

void panel_draw(Panel *panel) {
    screen_begin(&panel->screen);
    draw_toolbar(panel);
    if (panel->subject.failed) {
        draw_failure(panel);
    } else if (panel->subject.debugger) {
        draw_machine(panel);
    }
    if (panel->overlay == OVERLAY_HELP) {
        draw_help(panel);
    } else if (panel->overlay == OVERLAY_EXAMPLES) {
        draw_examples(panel);
    }
    draw_hint(&panel->screen);
}
