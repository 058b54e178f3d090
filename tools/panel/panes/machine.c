/* The machine's keys, to be changed in place, and the run's cycles before and after. */
#include "tools/panel/panes/causes.h"
#include "tools/panel/panes/panes.h"
#include "tools/panel/panes/widgets.h"

#include <stddef.h>

enum { ROW = 19, COLUMN_WIDTH = 305, VALUE_WIDTH = 74, NUDGE_WIDTH = 19, TRIAL_ROW = 21 };

static bool is_same(const Config *one, const Config *other) {
    return memcmp(one, other, sizeof *one) == 0;
}

static void draw_presets(Panel *panel, Box room) {
    Screen *screen = &panel->screen;
    for (size_t i = 0; config_presets[i].name; i++) {
        const ConfigPreset *preset = &config_presets[i];
        Config config = config_default();
        char why[LINE_TEXT_SIZE];
        bool chosen = config_set(&config, "preset", preset->name, why, sizeof why) &&
                      is_same(&config, &panel->subject.config);
        Box box = cut_left(&room, button_width(screen, preset->name));
        draw_button(screen, box, chosen ? BUTTON_CHOSEN : BUTTON_IN_PANE, preset->name,
                    ACTION_PRESET, i);
        screen_hint(screen, box, "The preset %s: %s.", preset->name, preset->meaning);
        cut_left(&room, 4);
    }
    const char *keep = "Compare with this";
    const char *undo = "Undo";
    if (!comparison_differs(&panel->comparison, &panel->subject)) {
        return;
    }
    Box box = cut_right(&room, button_width(screen, undo));
    draw_button(screen, box, BUTTON_IN_PANE, undo, ACTION_RESTORE_MACHINE, 0);
    screen_hint(screen, box, "Go back to the machine of the row marked \"before\".");
    cut_right(&room, 4);
    if (room.width >= button_width(screen, keep)) {
        box = cut_right(&room, button_width(screen, keep));
        draw_button(screen, box, BUTTON_IN_PANE, keep, ACTION_KEEP_MACHINE, 0);
        screen_hint(screen, box, "Make this the machine that later changes are compared with.");
    }
}

/* What follows the cycles: the CPI, or why the run did not halt. */
static void describe_end(const Trial *trial, char *text, size_t size) {
    static const char *const ends[] = {[TRIAL_PENDING] = "so far…",
                                       [TRIAL_TRAPPED] = "to a trap",
                                       [TRIAL_WAITING] = "to input",
                                       [TRIAL_TOO_LONG] = "and more",
                                       [TRIAL_NO_MEMORY] = "no memory"};
    if (trial->end == TRIAL_HALTED) {
        snprintf(text, size, "CPI %.2f",
                 (double)trial->cycles / most((double)trial->spent[STALL_NONE], 1));
    } else {
        snprintf(text, size, "%s", ends[trial->end]);
    }
}

/* The bar is as long as the run, and divided as its clocks were spent. */
static void draw_trial(Panel *panel, Box row, const char *name, const Trial *trial,
                       const Config *config, uint64_t longest) {
    Screen *screen = &panel->screen;
    Font bold = {FACE_SANS_BOLD, 14};
    char end[32];
    describe_end(trial, end, sizeof end);
    screen_text(screen, cut_left(&row, 46), at_left(FONT_BODY, COLOUR_QUIET), name);
    screen_text(screen, cut_left(&row, screen_width(screen, bold, grouped(longest).text) + 1),
                at_right(bold, COLOUR_TEXT), grouped(trial->cycles).text);
    cut_left(&row, 5);
    screen_print(screen, cut_left(&row, 112), shrinking(at_left(FONT_BODY, COLOUR_QUIET)),
                 "cycles, %s", end);
    Box bar = box_inset(row, 0, 3);
    double scale = bar.width / most((double)longest, 1);
    for (int position = 0; position < CAUSE_COUNT; position++) {
        Stall cause = cause_at(position);
        Box part = cut_left(&bar, scale * (double)trial->spent[cause]);
        canvas_box(&screen->canvas, part, 0, cause_colour(cause));
        screen_hint(screen, part, "%s: %s clocks, %s.", cause_name(cause),
                    grouped(trial->spent[cause]).text, cause_meaning(cause, config));
    }
}

static void draw_verdict(Panel *panel, Box row) {
    const Trial *before = &panel->comparison.before;
    const Trial *now = &panel->comparison.now;
    bool over = now->end == TRIAL_HALTED || now->end == TRIAL_WAITING;
    if (!over || before->end != now->end) {
        return;
    }
    bool slower = now->cycles > before->cycles;
    uint64_t change = slower ? now->cycles - before->cycles : before->cycles - now->cycles;
    if (change == 0) {
        screen_text(&panel->screen, row, at_left(FONT_TITLE, COLOUR_QUIET), "The same cycles.");
        return;
    }
    screen_print(&panel->screen, row,
                 shrinking(at_left(FONT_TITLE, slower ? COLOUR_ALARM : COLOUR_RING)),
                 "%s %s cycle%s: %+.1f%%", grouped(change).text, slower ? "more" : "fewer",
                 plural(change), 100 * ((double)now->cycles / most((double)before->cycles, 1) - 1));
}

static void draw_comparison(Panel *panel, Box *room) {
    const Comparison *comparison = &panel->comparison;
    const Config *config = &panel->subject.config;
    Box first = cut_top(room, TRIAL_ROW);
    Box second = cut_top(room, TRIAL_ROW);
    Box third = cut_top(room, TRIAL_ROW - 3);
    if (!comparison_differs(comparison, &panel->subject)) {
        draw_trial(panel, first, "now", &comparison->now, config, comparison->now.cycles);
        screen_text(&panel->screen, second, shrinking(at_left(FONT_BODY, COLOUR_FAINT)),
                    "Choose a preset or change a key, to compare the whole run.");
        return;
    }
    uint64_t longest = comparison->now.cycles > comparison->before.cycles
                           ? comparison->now.cycles
                           : comparison->before.cycles;
    draw_trial(panel, first, "before", &comparison->before, &comparison->baseline, longest);
    draw_trial(panel, second, "now", &comparison->now, config, longest);
    cut_left(&third, 46);
    draw_verdict(panel, third);
}

static void draw_key(Panel *panel, Box row, size_t index) {
    Screen *screen = &panel->screen;
    const ConfigKey *key = &config_keys[index];
    const Config *config = &panel_machine(panel)->config;
    const Config *baseline = &panel->comparison.baseline;
    bool fixed = !panel->subject.image;
    bool changed = !fixed && config_value(config, key) != config_value(baseline, key);
    char value[CONFIG_TEXT_SIZE];
    char range[128];
    config_describe_range(key, range, sizeof range);
    screen_hint(screen, row, "%s: %s.\nIt takes %s.", key->name, key->meaning, range);
    draw_stripe(screen, row, index);
    if (changed) {
        canvas_box(&screen->canvas, box_inset(row, -4, 0.5), 4, COLOUR_NOW_BAND);
    }
    Box raise = box_inset(cut_right(&row, NUDGE_WIDTH), 0, 1.5);
    Box field = cut_right(&row, VALUE_WIDTH);
    Box lower = box_inset(cut_right(&row, NUDGE_WIDTH), 0, 1.5);
    bool choice = key->form == KEY_CHOICE;
    if (!fixed) {
        draw_button(screen, lower, BUTTON_IN_PANE, choice ? "‹" : "−", ACTION_LOWER_KEY, index);
        draw_button(screen, raise, BUTTON_IN_PANE, choice ? "›" : "+", ACTION_RAISE_KEY, index);
        screen_target(screen, field, choice ? ACTION_RAISE_KEY : ACTION_TYPE_KEY, index);
    }
    config_text(config, key, value);
    if (panel_entry(panel) == ENTRY_VALUE && panel->typed_key == index) {
        draw_field(screen, box_inset(field, 1, 1), panel->typed);
    } else {
        screen_text(screen, field,
                    changed ? centred(FONT_CODE_BOLD, COLOUR_NOW) : centred(FONT_CODE, COLOUR_TEXT),
                    value);
    }
    cut_left(&row, screen_text(screen, row, at_left(FONT_BODY, COLOUR_TEXT), key->name) + 4);
    cut_right(&row, 6);
    if (changed) {
        config_text(baseline, key, value);
        screen_print(screen, row, elastic(shrinking(at_right(FONT_SMALL, COLOUR_QUIET))), "was %s",
                     value);
    }
}

/* The panel shows a single core. */
static bool is_for_several_cores(const ConfigKey *key) {
    return key->offset == offsetof(Config, cores) ||
           key->offset == offsetof(Config, coherence_clocks);
}

void draw_settings(Panel *panel) {
    Screen *screen = &panel->screen;
    Box pane = panel->layout.machine;
    Box room = screen_pane(screen, pane, "Machine", "");
    Box heading = pane_heading(pane);
    cut_left(&heading, 66);
    cut_right(&heading, PAGER_WIDTH + 8);
    if (panel_entry(panel) == ENTRY_SETTINGS) {
        draw_field(screen, heading, panel->typed);
    } else {
        screen_text(screen, heading, elastic(at_left(FONT_SMALL, COLOUR_FAINT)),
                    panel->subject.image ? "click a number to type another"
                                         : "a snapshot's machine cannot be changed");
    }
    if (panel->subject.image) {
        draw_presets(panel, cut_top(&room, 22));
        cut_top(&room, 5);
        draw_comparison(panel, &room);
        cut_top(&room, 3);
    }
    Flow flow = flow_begin(&panel->pages, box_inset(room, 4, 0), COLUMN_WIDTH);
    for (size_t index = 0; index < CONFIG_KEY_COUNT; index++) {
        Box row;
        if (!is_for_several_cores(&config_keys[index]) && flow_place(&flow, ROW, &row)) {
            draw_key(panel, row, index);
        }
    }
    flow_end(screen, &flow, pane_heading(pane));
}
