#include "tools/panel/panes/panes.h"

static void draw_machine(Panel *panel) {
    if (panel->scrolled_at != debugger_cycle(panel->player.debugger)) {
        panel->scrolled_at = debugger_cycle(panel->player.debugger);
        panel->source.held = panel->assembly.held = panel->console.held = false;
    }
    const Layout *layout = &panel->layout;
    const struct {
        Box box;
        void (*draw)(Panel *);
    } panes[] = {{layout->narration, draw_narration},
                 {layout->source, draw_source},
                 {layout->assembly, draw_assembly},
                 {layout->instructions, draw_instructions},
                 {layout->garbage, draw_garbage},
                 {layout->value, draw_value},
                 {layout->console, draw_console},
                 {layout->timeline, draw_timeline},
                 {layout->caches, draw_caches},
                 {layout->statistics, draw_statistics},
                 {layout->machine, draw_settings},
                 {layout->anchors, draw_anchors},
                 /* last, since its ties and its dropped tiles reach into other panes */
                 {layout->stack, draw_stack}};
    for (size_t i = 0; i < sizeof panes / sizeof panes[0]; i++) {
        if (!box_is_empty(panes[i].box)) {
            panes[i].draw(panel);
        }
    }
}

void panel_draw(Panel *panel) {
    screen_begin(&panel->screen);
    draw_menu(panel);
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
    } else if (panel->overlay == OVERLAY_FILES) {
        draw_chooser(panel);
    }
    bool narrated = panel_has_machine(panel) && panel->overlay == OVERLAY_NONE;
    if (!narrated && panel->notice[0] != '\0') {
        draw_notice(panel);
    }
    draw_hint(&panel->screen);
}
