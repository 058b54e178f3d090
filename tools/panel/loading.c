/* Changing what the panel shows: another program, another text of it, or another machine. */
#include "tools/panel/examples.h"
#include "tools/panel/panel.h"

/* Where to head for after a change: the same cycle or, from the end of a run, the new end. */
static uint64_t place_to_keep(const Panel *panel) {
    const Debugger *debugger = panel->subject.debugger;
    const Player *player = &panel->player;
    if (!debugger) {
        return 0;
    }
    if (player->debugger == debugger && player->busy && player->errand.seeks) {
        return player->errand.cycle;
    }
    bool ended = !machine_is_running(debugger_machine(debugger)) || debugger_awaits_input(debugger);
    return ended ? UINT64_MAX : debugger_cycle(debugger);
}

static void come_to_a_stop(Panel *panel) {
    if (panel->player.debugger) {
        player_pause(&panel->player);
        player_settle(&panel->player, 1);
    }
}

static void take_up_subject(Panel *panel) {
    cache_log_forget(&panel->cache_log);
    panel->player.debugger = panel->subject.debugger;
    if (panel->subject.debugger) {
        player_attach(&panel->player, panel->subject.debugger);
    }
    panel->has_selection = panel->dragging = panel->input_declined = false;
    panel->source = panel->assembly = panel->console = (Scroll){0};
    panel->entry = ENTRY_NONE;
    panel->notice[0] = '\0';
}

static bool load(Panel *panel, const LoadRequest *request, Keeping keeping) {
    come_to_a_stop(panel);
    comparison_forget(&panel->comparison);
    bool loaded = subject_load(&panel->subject, request, keeping);
    take_up_subject(panel);
    panel->loads++;
    panel->echo_count = 0;
    if (keeping == KEEP_NOTHING || panel->overlay == OVERLAY_EXAMPLES) {
        panel->overlay = OVERLAY_NONE;
        panel->input[0] = '\0';
    }
    return loaded;
}

bool panel_load_afresh(Panel *panel, const LoadRequest *request) {
    bool loaded = load(panel, request, KEEP_NOTHING);
    subject_close(&panel->parked);
    return loaded;
}

const Subject *panel_own_subject(const Panel *panel) {
    return subject_is_empty(&panel->parked) ? &panel->subject : &panel->parked;
}

bool panel_load_file(Panel *panel, const char *path) {
    const Subject *own = panel_own_subject(panel);
    LoadRequest request = {.inputs = &(LoadInput){.path = path},
                           .input_count = 1,
                           .unoptimized = own->kept.request.unoptimized,
                           .automatic = own->kept.request.automatic};
    return panel_load_afresh(panel, &request);
}

bool panel_load_again(Panel *panel, const LoadRequest *request, Keeping keeping) {
    uint64_t cycle = place_to_keep(panel);
    if (!load(panel, request, keeping)) {
        return false;
    }
    player_seek(&panel->player, cycle);
    return true;
}

static bool can_reload(Panel *panel) {
    bool can = subject_can_reload(&panel->subject);
    if (!can) {
        snprintf(panel->notice, sizeof panel->notice, "There is no file to load again.");
    }
    return can;
}

void panel_load_files_again(Panel *panel, Keeping keeping) {
    const Subject *subject = &panel->subject;
    if (can_reload(panel) && panel_load_again(panel, &subject->kept.request, keeping)) {
        const char *warning = subject->messages ? subject->messages : "";
        snprintf(panel->notice, sizeof panel->notice, "Loaded %s again. %.*s",
                 subject_name(subject), (int)strcspn(warning, "\n"), warning);
    }
}

void panel_switch_dialect(Panel *panel) {
    LoadRequest request = panel->subject.kept.request;
    request.automatic = !request.automatic;
    if (can_reload(panel) && load(panel, &request, KEEP_BREAKPOINTS)) {
        snprintf(panel->notice, sizeof panel->notice, "Lisp source is now read as %s.",
                 request.automatic ? "Common Lisp, as with --auto" : "Linear Lisp");
    }
}

/* A host without files keeps the user's text itself. */
static void park(Panel *panel) {
    const LoadRequest *request = &panel->subject.kept.request;
    bool example = request->input_count > 0 && request->inputs->text;
    if (panel->host.has_files && !example && !subject_is_empty(&panel->subject)) {
        come_to_a_stop(panel);
        subject_close(&panel->parked);
        panel->parked = panel->subject;
        panel->subject = (Subject){.config = panel->parked.config};
        panel->player.debugger = NULL;
    }
}

void panel_open_example(Panel *panel, size_t index) {
    LoadInput input = example_at(index).input;
    LoadRequest request = {
        .inputs = &input, .input_count = 1, .unoptimized = panel->subject.kept.request.unoptimized};
    park(panel);
    if (load(panel, &request, KEEP_NOTHING)) {
        player_play(&panel->player);
    }
}

void panel_return_from_example(Panel *panel) {
    if (subject_is_empty(&panel->parked)) {
        snprintf(panel->notice, sizeof panel->notice, "There is no file to return to.");
        return;
    }
    Config config = panel->subject.config;
    comparison_forget(&panel->comparison);
    subject_close(&panel->subject);
    panel->subject = panel->parked;
    panel->parked = (Subject){0};
    panel->player.debugger = NULL;
    panel->overlay = OVERLAY_NONE;
    if (subject_can_reload(&panel->subject) && (panel->subject.image || panel->subject.failed)) {
        panel->subject.config = config; /* the file and the machine may both have changed */
        panel_load_again(panel, &panel->subject.kept.request, KEEP_BREAKPOINTS_AND_INPUT);
    } else {
        take_up_subject(panel);
        panel->loads++;
    }
}

bool panel_change_machine(Panel *panel, const Config *config) {
    uint64_t cycle = place_to_keep(panel);
    come_to_a_stop(panel);
    comparison_forget_now(&panel->comparison);
    if (!subject_change_machine(&panel->subject, config, panel->notice, sizeof panel->notice)) {
        return false;
    }
    take_up_subject(panel);
    if (panel->subject.debugger) {
        player_seek(&panel->player, cycle);
    }
    return true;
}
