/* The machine's counters at this cycle: the figures of `rondo run --stats`. */
#include "tools/panel/panes/causes.h"
#include "tools/panel/panes/panes.h"
#include "tools/panel/panes/widgets.h"

#include <stddef.h>

enum { ROW = 17, HEADING = 24, COLUMN_WIDTH = 300, NAME_WIDTH = 70, SHARE_WIDTH = 46 };

typedef struct {
    Screen *screen;
    const Config *config;
    const Counters *counters;
    uint64_t cycles;
    uint64_t instructions;
    Flow flow;
} Sheet;

static double ratio(uint64_t part, uint64_t whole) {
    return whole == 0 ? 0 : (double)part / (double)whole;
}

static void draw_headline(const Sheet *sheet, Box room) {
    Screen *screen = sheet->screen;
    double width = room.width / 4;
    char cpi[32] = "–";
    char stalled[32];
    if (sheet->instructions > 0) {
        snprintf(cpi, sizeof cpi, "%.2f", ratio(sheet->cycles, sheet->instructions));
    }
    snprintf(stalled, sizeof stalled, "%.1f%%",
             100 * ratio(sheet->cycles - sheet->instructions, sheet->cycles));
    const char *captions[] = {"CPI: cycles per instruction", "cycles", "instructions",
                              "of clocks stalled"};
    Numeral cycles = grouped(sheet->cycles);
    Numeral instructions = grouped(sheet->instructions);
    const char *figures[] = {cpi, cycles.text, instructions.text, stalled};
    captions[0] = width < 150 ? "CPI" : captions[0];
    for (int i = 0; i < 4; i++) {
        Box box = cut_left(&room, width);
        box.width -= 10;
        draw_figure(screen, box, i == 0 ? COLOUR_NOW : COLOUR_TEXT, figures[i], captions[i]);
    }
}

static void draw_heading(Sheet *sheet, const char *title, const char *last_column) {
    Box row;
    flow_reserve(&sheet->flow, HEADING + 2 * ROW);
    if (flow_place(&sheet->flow, HEADING, &row)) {
        cut_top(&row, 4);
        screen_text(sheet->screen, row, at_left(FONT_TITLE, COLOUR_TEXT), title);
        screen_text(sheet->screen, row, at_right(FONT_SMALL, COLOUR_FAINT), last_column);
    }
}

/* A name, a bar, a count and one more figure. */
static void draw_share(const Sheet *sheet, Box row, const char *name, uint64_t count, double part,
                       Colour colour, const char *last) {
    Screen *screen = sheet->screen;
    Colour ink = count > 0 ? COLOUR_TEXT : COLOUR_FAINT;
    double count_width = screen_width(screen, FONT_CODE, grouped(sheet->cycles).text) + 10;
    screen_text(screen, cut_left(&row, NAME_WIDTH), at_left(FONT_BODY, ink), name);
    screen_text(screen, cut_right(&row, SHARE_WIDTH),
                shrinking(at_right(FONT_CODE, count > 0 ? COLOUR_QUIET : COLOUR_FAINT)), last);
    screen_text(screen, cut_right(&row, count_width), at_right(FONT_CODE, ink),
                grouped(count).text);
    draw_meter(screen, box_inset(row, 0, 3.5), part, colour);
}

static void draw_causes(Sheet *sheet) {
    draw_heading(sheet, "Where the clocks went", "part of CPI");
    for (int position = 0; position < CAUSE_COUNT; position++) {
        Stall cause = cause_at(position);
        uint64_t clocks =
            cause == STALL_NONE ? sheet->instructions : sheet->counters->stalls[cause];
        bool possible =
            cause != STALL_TRAP && (cause != STALL_JUMP || sheet->config->control == CONTROL_PC);
        Box row;
        if ((possible || clocks > 0) && flow_place(&sheet->flow, ROW, &row)) {
            char cpi[32];
            snprintf(cpi, sizeof cpi, "%.2f", ratio(clocks, sheet->instructions));
            draw_share(sheet, row, cause_name(cause), clocks, ratio(clocks, sheet->cycles),
                       stall_colour(cause), cpi);
            screen_hint(sheet->screen, row, "%.1f%% of the clocks went on %s.",
                        100 * ratio(clocks, sheet->cycles), cause_meaning(cause, sheet->config));
        }
    }
}

static void draw_mix(Sheet *sheet) {
    uint64_t counts[GROUP_COUNT] = {0};
    for (int opcode = 0; opcode < OPCODE_COUNT; opcode++) {
        counts[instruction_table[opcode].group] += sheet->counters->executed[opcode];
    }
    draw_heading(sheet, "Instructions by kind", "share");
    for (int group = 0; group < GROUP_COUNT; group++) {
        Box row;
        if (flow_place(&sheet->flow, ROW, &row)) {
            char share[32];
            double part = ratio(counts[group], sheet->instructions);
            snprintf(share, sizeof share, "%.0f%%", 100 * part);
            draw_share(sheet, row, group_name((Group)group), counts[group], part, COLOUR_QUIET,
                       share);
        }
    }
}

/* With a program counter, the istack counters count return addresses. */
static const char *counter_meaning(const Sheet *sheet, size_t offset, const char *usual) {
    if (sheet->config->control != CONTROL_PC) {
        return usual;
    }
    switch (offset) {
    case offsetof(Counters, istack_peak_depth):
        return "most return addresses pending, on chip and off";
    case offsetof(Counters, istack_spills):
        return "return addresses written to memory";
    case offsetof(Counters, istack_fills):
        return "return addresses read back";
    case offsetof(Counters, istack_lines_fetched):
        return "code lines read from the instruction cache";
    default:
        return usual;
    }
}

static void draw_counters(Sheet *sheet) {
    static const struct {
        const char *key;
        const char *meaning;
        size_t offset;
    } counters[] = {
#define X(field, key, meaning) {key, meaning, offsetof(Counters, field)},
        COUNTERS(X)
#undef X
    };
    draw_heading(sheet, "Counters", "");
    for (size_t i = 0; i < sizeof counters / sizeof counters[0]; i++) {
        uint64_t count = 0;
        Box row;
        memcpy(&count, (const char *)sheet->counters + counters[i].offset, sizeof count);
        if (flow_place(&sheet->flow, ROW - 1, &row)) {
            Colour ink = count > 0 ? COLOUR_TEXT : COLOUR_FAINT;
            draw_stripe(sheet->screen, row, i);
            screen_text(sheet->screen, row, at_left(FONT_BODY, ink), counters[i].key);
            screen_text(sheet->screen, row, at_right(FONT_CODE, ink), grouped(count).text);
            screen_hint(sheet->screen, row, "%s: %s.", counters[i].key,
                        counter_meaning(sheet, counters[i].offset, counters[i].meaning));
        }
    }
}

void draw_statistics(Panel *panel) {
    const Machine *machine = panel_machine(panel);
    const Counters *counters = machine_counters(machine);
    Sheet sheet = {.screen = &panel->screen,
                   .config = &machine->config,
                   .counters = counters,
                   .cycles = counters_cycles(counters),
                   .instructions = counters_instructions(counters)};
    Box room = screen_pane(sheet.screen, panel->layout.statistics, "Statistics",
                           sheet.cycles == machine->state.clock ? "up to this cycle"
                                                                : "of the measured region");
    draw_headline(&sheet, cut_top(&room, 40));
    cut_top(&room, 7);
    sheet.flow = flow_begin(&panel->pages, room, COLUMN_WIDTH);
    draw_causes(&sheet);
    draw_mix(&sheet);
    draw_counters(&sheet);
    flow_end(sheet.screen, &sheet.flow, pane_heading(panel->layout.statistics));
}
