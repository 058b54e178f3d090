#include "tools/panel/actions.h"

#include "tools/debugger/core/breakpoints.h"
#include "tools/panel/examples.h"
#include "tools/panel/marks.h"
#include "tools/panel/panel.h"

const KeyBinding key_bindings[KEYED_ACTION_COUNT] = {
#define ACTION(identifier, first, second, written, meaning) {{first, second}, written, meaning},
#include "tools/panel/actions.def"
#undef ACTION
};

static void toggle_breakpoint(Panel *panel, Breakpoint *standing, BreakTarget target) {
    Debugger *debugger = panel->subject.debugger;
    if (panel->player.busy) {
        bool playing = panel->player.playing;
        player_pause(&panel->player);
        panel->player.playing = playing;
    }
    if (standing) {
        breakpoint_delete(debugger, standing);
        return;
    }
    Breakpoint *added = breakpoint_add(debugger, target, panel->notice, sizeof panel->notice);
    if (added && target.kind == BREAK_LINE) {
        /* A line with no code stands for a later one, which may have its breakpoint already. */
        const Breakpoint *first = breakpoint_on_line(debugger, added->file, added->line);
        if (first && first != added && first->kind == BREAK_LINE) {
            breakpoint_delete(debugger, added);
        }
    }
}

static void break_at_address(Panel *panel, uint32_t address) {
    toggle_breakpoint(panel, breakpoint_on_address(panel->subject.debugger, address),
                      (BreakTarget){.kind = BREAK_ADDRESS, .number = address});
}

void panel_break_at_line(Panel *panel, uint32_t file, uint32_t line) {
    toggle_breakpoint(panel, breakpoint_on_line(panel->subject.debugger, file, line),
                      (BreakTarget){.kind = BREAK_LINE, .file = file, .number = line});
}

static void show_next_file(Panel *panel) {
    uint32_t count = panel_machine(panel)->image->file_count;
    panel->file = count == 0 ? 0 : (panel->file + 1) % count;
    panel->source = (Scroll){.held = true};
}

static void begin_entry(Panel *panel, Entry entry) {
    if (panel->entry != entry) {
        panel->entry = entry;
        panel->typed[0] = '\0';
    }
}

static void act_on_machine(Panel *panel, Action action, uint64_t argument) {
    static const Motion motions[KEYED_ACTION_COUNT] = {
        [ACTION_CLOCK] = MOTION_CLOCK,   [ACTION_INSTRUCTION] = MOTION_INSTRUCTION,
        [ACTION_LINE] = MOTION_LINE,     [ACTION_NEXT] = MOTION_NEXT,
        [ACTION_FINISH] = MOTION_FINISH, [ACTION_CONTINUE] = MOTION_CONTINUE};
    Player *player = &panel->player;
    switch (action) {
    case ACTION_PLAY:
        (player->playing || player->busy ? player_pause : player_play)(player);
        break;
    case ACTION_CLOCK:
    case ACTION_INSTRUCTION:
    case ACTION_LINE:
    case ACTION_NEXT:
    case ACTION_FINISH:
    case ACTION_CONTINUE:
        player_step(player, motions[action], argument == SECOND_KEY ? BACKWARD : FORWARD);
        break;
    case ACTION_END:
        player_seek(player,
                    argument == SECOND_KEY ? debugger_first_cycle(player->debugger) : UINT64_MAX);
        break;
    case ACTION_DRAG:
        panel->dragging = true;
        player_seek(player, timeline_cycle(panel, panel->screen.pointer.x));
        break;
    case ACTION_SEEK:
        player_seek(player, argument);
        break;
    case ACTION_GOTO:
    case ACTION_TYPE:
        begin_entry(panel, action == ACTION_GOTO ? ENTRY_CYCLE : ENTRY_CONSOLE);
        break;
    case ACTION_BREAK:
        break_at_address(panel, machine_marks(panel_machine(panel)).next);
        break;
    case ACTION_BREAK_ADDRESS:
        break_at_address(panel, (uint32_t)argument);
        break;
    case ACTION_BREAK_LINE:
        panel_break_at_line(panel, panel->file, (uint32_t)argument);
        break;
    case ACTION_FILE:
        show_next_file(panel);
        break;
    case ACTION_SELECT:
        panel->selected = argument;
        panel->has_selection = true;
        break;
    default:
        break;
    }
}

/* With nothing loaded, the examples are all that there is to show. */
static void show_overlay(Panel *panel, Overlay overlay) {
    bool nothing = overlay == OVERLAY_NONE && subject_is_empty(&panel->subject);
    panel->overlay = nothing ? OVERLAY_EXAMPLES : overlay;
}

static void dismiss(Panel *panel) {
    if (panel->overlay != OVERLAY_NONE) {
        show_overlay(panel, OVERLAY_NONE);
    } else if (panel->entry != ENTRY_NONE) {
        panel->entry = ENTRY_NONE;
    } else if (panel->player.playing || panel->player.busy) {
        player_pause(&panel->player);
    } else {
        panel->has_selection = false;
    }
}

static void zoom(Panel *panel, double change) {
    panel->zoom = clamp(panel->zoom + change, 0.5, 1);
    panel_lay_out(panel, panel->screen.canvas.width, panel->screen.canvas.height);
}

void panel_highlight(Panel *panel, long change) {
    long wanted = (long)panel->highlighted + change;
    if (wanted >= 0 && wanted < (long)example_count()) {
        panel->highlighted = (size_t)wanted;
    }
}

void panel_act(Panel *panel, Action action, uint64_t argument) {
    Player *player = &panel->player;
    panel->notice[0] = '\0';
    switch (action) {
    case ACTION_FASTER:
        player->speed += player->speed + 1 < SPEED_COUNT;
        break;
    case ACTION_SLOWER:
        player->speed -= player->speed > 0;
        break;
    case ACTION_HURRY:
        player->hurrying = !player->hurrying;
        snprintf(panel->notice, sizeof panel->notice, "Waits for memory now play %s.",
                 player->hurrying ? "faster than other clocks" : "as slowly as other clocks");
        break;
    case ACTION_RELOAD:
        panel_load_files_again(panel, KEEP_BREAKPOINTS);
        break;
    case ACTION_EXAMPLES:
    case ACTION_HELP: {
        Overlay overlay = action == ACTION_HELP ? OVERLAY_HELP : OVERLAY_EXAMPLES;
        show_overlay(panel, panel->overlay == overlay ? OVERLAY_NONE : overlay);
        break;
    }
    case ACTION_OPEN_EXAMPLE:
        if (argument < example_count()) {
            panel_open_example(panel, argument);
        }
        break;
    case ACTION_ZOOM:
        zoom(panel, argument == SECOND_KEY ? -0.125 : 0.125);
        break;
    case ACTION_DISMISS:
        dismiss(panel);
        break;
    case ACTION_QUIT:
        panel->quitting = panel->host.can_quit;
        break;
    default:
        if (panel_has_machine(panel)) {
            show_overlay(panel, OVERLAY_NONE);
            act_on_machine(panel, action, argument);
        }
    }
}
