#include "tools/panel/actions.h"

#include "tools/debugger/core/breakpoints.h"
#include "tools/debugger/core/resume.h"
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
    const Image *image = panel_machine(panel)->image;
    for (uint32_t tried = 0; tried < image->file_count; tried++) {
        panel->file = (panel->file + 1) % image->file_count;
        if (panel->player.enters_library || !image->files[panel->file].library) {
            break;
        }
    }
    panel->source = (Scroll){.held = true};
}

static void lay_out_again(Panel *panel) {
    panel_lay_out(panel, panel->screen.canvas.width, panel->screen.canvas.height);
}

static void show_view(Panel *panel, View view) {
    panel->pages = view == panel->layout.view ? panel->pages : (Pages){0};
    panel->view = view;
    lay_out_again(panel);
}

static void show_next_view(Panel *panel, bool backwards) {
    View view = panel->layout.view;
    do {
        view = (View)((view + (backwards ? VIEW_COUNT - 1U : 1U)) % VIEW_COUNT);
    } while (!layout_has_view(&panel->layout, view));
    show_view(panel, view);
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
    uint64_t cycle = debugger_cycle(player->debugger);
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
        begin_entry(panel, ENTRY_CYCLE);
        break;
    case ACTION_TYPE:
        begin_entry(panel, ENTRY_CONSOLE);
        break;
    case ACTION_SET:
        show_view(panel, VIEW_MACHINE);
        begin_entry(panel, ENTRY_SETTINGS);
        break;
    case ACTION_VIEW:
        show_next_view(panel, argument == SECOND_KEY);
        break;
    case ACTION_SHOW_VIEW:
        show_view(panel, (View)argument);
        break;
    case ACTION_BREAK: {
        Marks marks = assembly_marks(player);
        break_at_address(panel, marks.next != 0 ? marks.next : marks.now);
        break;
    }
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
        panel_act_on_settings(panel, action, argument);
    }
    /* Whoever runs the program again is ready to type for it again. */
    if (player->playing || debugger_cycle(player->debugger) != cycle) {
        panel->input_declined = false;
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
    } else if (panel_entry(panel) != ENTRY_NONE) {
        if (panel_entry(panel) == ENTRY_CONSOLE && player_awaits_input(&panel->player)) {
            panel->input_declined = true;
            player_pause(&panel->player);
        }
        panel->entry = ENTRY_NONE;
    } else if (panel->player.playing || panel->player.busy) {
        player_pause(&panel->player);
    } else {
        panel->has_selection = false;
    }
}

static void zoom(Panel *panel, bool larger) {
    static const int steps[] = {ZOOM_MIN, 62, 75, 87, ZOOM_USUAL, 112, 125, 150, ZOOM_MAX};
    enum { STEPS = sizeof steps / sizeof steps[0] };
    int old = panel->zoom;
    double scale = panel->screen.canvas.scale;
    /* In a small window the largest steps all come to the same scale. */
    for (int i = 0; i < STEPS && panel->screen.canvas.scale == scale; i++) {
        int step = steps[larger ? i : STEPS - 1 - i];
        if (larger ? step > old : step < old) {
            panel->zoom = step;
            lay_out_again(panel);
        }
    }
    if (panel->screen.canvas.scale == scale) {
        panel->zoom = old;
        snprintf(panel->notice, sizeof panel->notice, "The type is as %s as this window allows.",
                 larger ? "large" : "small");
    }
    Point *pointer = &panel->screen.pointer;
    double change = scale / panel->screen.canvas.scale;
    *pointer = (Point){pointer->x * change, pointer->y * change};
    panel->pages = panel->help_pages = (Pages){0};
}

void panel_highlight(Panel *panel, long change) {
    bool files = panel->overlay == OVERLAY_FILES;
    size_t *highlighted = files ? &panel->chooser.highlighted : &panel->highlighted;
    size_t count = files ? chooser_count(&panel->chooser) : example_count();
    long wanted = (long)*highlighted + change;
    if (wanted >= 0 && wanted < (long)count) {
        *highlighted = (size_t)wanted;
    } else if (change > 0 && count > 0) {
        *highlighted = count - 1;
    } else if (files) {
        *highlighted = 0;
    }
}

static void turn_page(Panel *panel, bool backwards) {
    Pages *pages = panel->overlay == OVERLAY_HELP ? &panel->help_pages : &panel->pages;
    long wanted = pages->shown + (backwards ? -1 : 1);
    pages->shown = wanted >= 0 && wanted < pages->count ? wanted : pages->shown;
}

/* An answer that is typed before the program has come to its question must not close the window. */
static void quit(Panel *panel) {
    panel->quitting = !panel_has_machine(panel) || panel->input_declined ||
                      !debugger_may_want_input(panel->subject.debugger);
    if (!panel->quitting) {
        snprintf(panel->notice, sizeof panel->notice,
                 "This program may yet read input: press i to type ahead, or Ctrl-Q to quit.");
    }
}

bool panel_offers(const Panel *panel, Action action) {
    switch (action) {
    case ACTION_QUIT:
        return panel->host.can_quit;
    case ACTION_EDIT:
        return panel->host.edit_file != NULL;
    case ACTION_OPEN:
        return panel->host.has_files || panel->host.choose_file;
    case ACTION_RETURN:
        return panel->host.has_files;
    default:
        return true;
    }
}

/* Returns false for an action on files or on the machine. */
static bool act_on_panel(Panel *panel, Action action, uint64_t argument) {
    Player *player = &panel->player;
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
    case ACTION_LIBRARY:
        player->enters_library = !player->enters_library;
        panel->source.held = panel->assembly.held = false;
        lay_out_again(panel);
        break;
    case ACTION_EXAMPLES:
    case ACTION_HELP: {
        Overlay overlay = action == ACTION_HELP ? OVERLAY_HELP : OVERLAY_EXAMPLES;
        show_overlay(panel, panel->overlay == overlay ? OVERLAY_NONE : overlay);
        panel->help_pages = (Pages){0};
        break;
    }
    case ACTION_PAGE:
        turn_page(panel, argument == SECOND_KEY);
        break;
    case ACTION_ZOOM:
        zoom(panel, argument == FIRST_KEY);
        break;
    case ACTION_THEME:
        panel->screen.canvas.light = !panel->screen.canvas.light;
        break;
    case ACTION_DISMISS:
        dismiss(panel);
        break;
    case ACTION_QUIT:
        quit(panel);
        break;
    default:
        return action == ACTION_NONE;
    }
    return true;
}

void panel_act(Panel *panel, Action action, uint64_t argument) {
    panel->notice[0] = '\0';
    if (panel_offers(panel, action) && !act_on_panel(panel, action, argument) &&
        !panel_act_on_files(panel, action, argument) && panel_has_machine(panel)) {
        show_overlay(panel, OVERLAY_NONE);
        act_on_machine(panel, action, argument);
    }
}
