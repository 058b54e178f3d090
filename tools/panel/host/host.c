#include "tools/panel/host/host.h"

#include "tools/debugger/core/breakpoints.h"
#include "tools/inspect/print.h"
#include "tools/inspect/trap_report.h"
#include "tools/panel/examples.h"
#include "tools/panel/marks.h"
#include "tools/panel/panes/panes.h"

#include <stdlib.h>

enum { OUTPUT_BYTES_MAX = 1 << 16, RESULTS_MAX = 256, RESULT_SIZE = 4096 };

/* A frame that comes later than this slows the animation, and makes no tile jump. */
static const double longest_frame = 0.1;

Panel *panel_create(const HostServices *host, const Config *config) {
    Panel *panel = calloc(1, sizeof *panel);
    if (!panel) {
        return NULL;
    }
    panel->host = *host;
    panel->subject.config = *config;
    panel->player.speed = SPEED_AT_FIRST;
    panel->player.hurrying = true;
    panel->comparison.baseline = *config;
    panel->screen.canvas.light = host->light;
    panel->zoom = ZOOM_USUAL;
    panel->overlay = OVERLAY_EXAMPLES;
    panel->highlighted = simplest_example();
    panel->screen.pointer = (Point){-1, -1};
    panel->screen.fonts = fonts_create(&host->fonts);
    if (!panel->screen.fonts || !panel_resize(panel, LAYOUT_WIDTH, LAYOUT_HEIGHT, 1)) {
        panel_destroy(panel);
        return NULL;
    }
    return panel;
}

void panel_destroy(Panel *panel) {
    if (panel) {
        comparison_forget(&panel->comparison);
        cache_log_forget(&panel->cache_log);
        chooser_end(&panel->chooser);
        subject_close(&panel->subject);
        subject_close(&panel->parked);
        fonts_destroy(panel->screen.fonts);
        canvas_free(&panel->screen.canvas);
        free(panel);
    }
}

bool panel_open(Panel *panel, const LoadRequest *request) {
    return panel_load_afresh(panel, request);
}

bool panel_open_file(Panel *panel, const char *path) {
    return panel_load_file(panel, path);
}

bool panel_revise(Panel *panel, const LoadRequest *request) {
    return panel_load_again(panel, request, KEEP_BREAKPOINTS_AND_INPUT);
}

void panel_reload(Panel *panel) {
    panel_load_files_again(panel, KEEP_BREAKPOINTS_AND_INPUT);
}

void panel_list_files(const Panel *panel, Buffer *paths) {
    subject_list_files(&panel->subject, paths);
}

void panel_set_machine(Panel *panel, const Config *config) {
    if (panel_change_machine(panel, config)) {
        comparison_keep(&panel->comparison, &panel->subject);
    }
}

void panel_seek(Panel *panel, uint64_t cycle) {
    panel_act(panel, ACTION_SEEK, cycle);
}

void panel_toggle_breakpoint(Panel *panel, uint32_t line) {
    if (panel_has_machine(panel)) {
        panel_break_at_line(panel, subject_first_file(&panel->subject), line);
    }
}

bool panel_has_breakpoint(const Panel *panel, uint32_t line) {
    const Subject *subject = &panel->subject;
    return subject->debugger &&
           breakpoint_on_line(subject->debugger, subject_first_file(subject), line);
}

void panel_notify(Panel *panel, const char *text) {
    snprintf(panel->notice, sizeof panel->notice, "%s", text);
}

bool panel_resize(Panel *panel, int width, int height, double density) {
    panel->density = density;
    return panel_lay_out(panel, width, height);
}

PanelFrame panel_frame(Panel *panel, double seconds) {
    const Canvas *canvas = &panel->screen.canvas;
    panel_update(panel, panel->moving ? clamp(seconds - panel->drawn_at, 0, longest_frame) : 0);
    panel_draw(panel);
    panel->drawn_at = seconds;
    bool working = panel->player.busy || panel_is_working(panel);
    panel->moving = working || player_is_active(&panel->player);
    return (PanelFrame){canvas->pixels, canvas->width, canvas->height, panel->moving, working};
}

static ProgramState program_state(const Panel *panel) {
    if (!panel_has_machine(panel)) {
        return PROGRAM_ABSENT;
    }
    if (machine_is_running(panel_machine(panel))) {
        return player_awaits_input(&panel->player) ? PROGRAM_WAITING : PROGRAM_UNFINISHED;
    }
    return panel_machine(panel)->state.status == MACHINE_HALTED ? PROGRAM_HALTED : PROGRAM_TRAPPED;
}

PanelStatus panel_status(const Panel *panel) {
    const Subject *subject = &panel->subject;
    PanelStatus status = {.loads = panel->loads,
                          .request = &subject->kept.request,
                          .name = subject_name(subject),
                          .messages = subject->messages ? subject->messages : "",
                          .fault = subject->failed ? &subject->fault : NULL,
                          .config = &subject->config,
                          .state = program_state(panel),
                          .narration = panel_has_machine(panel) ? panel->narration : "",
                          .running = panel->player.busy || (panel->player.playing &&
                                                            !player_awaits_input(&panel->player)),
                          .typing = panel_entry(panel) != ENTRY_NONE,
                          .light = panel->screen.canvas.light,
                          .zoom = (double)panel->zoom / ZOOM_USUAL,
                          .quitting = panel->quitting};
    if (panel_has_machine(panel)) {
        uint32_t focus = marks_focus(&panel->player, source_marks(&panel->player));
        ImagePlace place = panel_machine(panel)->image->places[focus];
        status.cycle = debugger_cycle(subject->debugger);
        status.line = place.file == subject_first_file(subject) ? place.line : 0;
    }
    return status;
}

void panel_write_console(const Panel *panel, Buffer *output, Buffer *results) {
    ProgramState state = program_state(panel);
    if (state == PROGRAM_ABSENT) {
        return;
    }
    Transcript transcript = debugger_transcript(panel->subject.debugger);
    size_t start = transcript.size > OUTPUT_BYTES_MAX ? transcript.size - OUTPUT_BYTES_MAX : 0;
    buffer_add(output, transcript.bytes + start, transcript.size - start);

    const Machine *machine = panel_machine(panel);
    char text[RESULT_SIZE];
    if (state == PROGRAM_TRAPPED) {
        buffer_format(results, "trap: %s\n", trap_describe(text, sizeof text, machine));
    }
    uint32_t depth = state == PROGRAM_HALTED ? machine->state.dstack.depth : 0;
    for (uint32_t index = 0; index < depth && index < RESULTS_MAX; index++) {
        buffer_format(results, "%s\n",
                      print_word_briefly(text, sizeof text, machine, machine->dstack[index]));
    }
    if (depth > RESULTS_MAX) {
        buffer_add_text(results, "...\n");
    }
}
