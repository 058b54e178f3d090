#include "tests/panel/rig.h"
#include "tools/panel/desktop/events.h"
#include "tools/panel/panes/panes.h"

#include <ctype.h>

enum { FRAMES_TO_REST_MAX = 100000, MOUSE_DENSITY = 1 };

int rig_start(void **state) {
    return SDL_Init(SDL_INIT_EVENTS) || scratch_enter(state);
}

int rig_stop(void **state) {
    SDL_Quit();
    return scratch_leave(state);
}

Panel *open_file(const char *path, const char *settings) {
    Config config = config_default();
    char why[200];
    char words[200];
    snprintf(words, sizeof words, "%s", settings ? settings : "");
    for (char *word = strtok(words, " "); word; word = strtok(NULL, " ")) {
        assert_true(config_assign(&config, word, why, sizeof why));
    }
    Panel *panel = panel_create(
        &(HostServices){.fonts = desktop_fonts(), .can_quit = true, .has_files = true}, &config);
    assert_non_null(panel);
    if (path) {
        panel_open(panel, &(LoadRequest){.inputs = &(LoadInput){.path = path}, .input_count = 1});
    }
    assert_true(panel_resize(panel, LAYOUT_WIDTH / 2, LAYOUT_HEIGHT / 2, 0.5)); /* for speed */
    panel_draw(panel);
    return panel;
}

Panel *open_program(const char *path, const char *text, const char *settings) {
    write_file(path, text);
    return open_file(path, settings);
}

static void send(Panel *panel, SDL_Event event) {
    assert_int_equal(SDL_PushEvent(&event), 1);
    while (SDL_PeepEvents(&event, 1, SDL_GETEVENT, SDL_FIRSTEVENT, SDL_LASTEVENT) == 1) {
        pass_event(panel, &event, MOUSE_DENSITY);
    }
    panel_draw(panel);
}

void press_key(Panel *panel, SDL_Keycode key, uint16_t modifiers) {
    send(panel,
         (SDL_Event){.key = {.type = SDL_KEYDOWN, .keysym = {.sym = key, .mod = modifiers}}});
}

void type_keys(Panel *panel, const char *text) {
    for (; *text != '\0'; text++) {
        press_key(panel, tolower(*text), isupper(*text) ? KMOD_LSHIFT : KMOD_NONE);
        if (*text != '\r') {
            send(panel, (SDL_Event){.text = {.type = SDL_TEXTINPUT, .text = {*text}}});
        }
    }
}

void type_key(Panel *panel, SDL_Keysym key, const char *text) {
    SDL_Event typed = {.text = {.type = SDL_TEXTINPUT}};
    snprintf(typed.text.text, sizeof typed.text.text, "%s", text);
    send(panel, (SDL_Event){.key = {.type = SDL_KEYDOWN, .keysym = key}});
    send(panel, typed);
}

void press_binding(Panel *panel, int32_t key) {
    if (key < KEY_ENTER) {
        type_keys(panel, (char[]){(char)key, '\0'});
    } else {
        panel_key(panel, (KeyPress){.key = key});
        panel_draw(panel);
    }
}

static SDL_Point in_window(const Panel *panel, Point point) {
    double scale = panel->screen.canvas.scale / MOUSE_DENSITY;
    return (SDL_Point){(int)(point.x * scale), (int)(point.y * scale)};
}

void move_mouse(Panel *panel, Point point) {
    SDL_Point at = in_window(panel, point);
    send(panel, (SDL_Event){.motion = {.type = SDL_MOUSEMOTION, .x = at.x, .y = at.y}});
}

void use_button(Panel *panel, Point point, bool down) {
    SDL_Point at = in_window(panel, point);
    send(panel, (SDL_Event){.button = {.type = down ? SDL_MOUSEBUTTONDOWN : SDL_MOUSEBUTTONUP,
                                       .button = SDL_BUTTON_LEFT,
                                       .x = at.x,
                                       .y = at.y}});
}

void click_at(Panel *panel, Point point) {
    use_button(panel, point, true);
    use_button(panel, point, false);
}

void turn_wheel(Panel *panel, int notches) {
    send(panel, (SDL_Event){.wheel = {.type = SDL_MOUSEWHEEL, .y = -notches}});
}

void pass_time(Panel *panel, double seconds) {
    for (int frame = 0; frame < seconds * 60; frame++) {
        panel_update(panel, 1.0 / 60);
    }
    panel_draw(panel);
}

void come_to_rest(Panel *panel) {
    for (int frame = 0; player_is_active(&panel->player) || panel_is_working(panel); frame++) {
        assert_true(frame < FRAMES_TO_REST_MAX);
        panel_update(panel, 1.0 / 60);
    }
    panel_draw(panel);
}

void go_to(Panel *panel, uint64_t cycle, double phase) {
    player_seek(&panel->player, cycle);
    player_settle(&panel->player, phase);
    panel_finish_work(panel);
    panel_draw(panel);
}

void go_past(Panel *panel, Opcode opcode, double phase) {
    const MachineState *state = &panel_machine(panel)->state;
    do {
        assert_int_equal(state->status, MACHINE_RUNNING);
        debugger_goto(panel->player.debugger, state->clock + 1);
    } while (state->sequencer.opcode != opcode || state->sequencer.stall != STALL_NONE);
    go_to(panel, state->clock, phase);
}

uint64_t cycle_of(const Panel *panel) {
    return debugger_cycle(panel->player.debugger);
}

const Label *find_label(const Panel *panel, Box box, const char *text) {
    for (size_t i = 0; i < panel->screen.label_count; i++) {
        const Label *label = &panel->screen.labels[i];
        if (box_holds(box, box_middle(label->box)) && strstr(label->text, text)) {
            return label;
        }
    }
    return NULL;
}

Point label_middle(const Panel *panel, Box box, const char *text) {
    const Label *label = find_label(panel, box, text);
    if (!label) {
        fail_msg("`%s` is not shown", text);
        return (Point){0};
    }
    return box_middle(label->box);
}

Point target_middle(const Panel *panel, Action action, uint64_t argument) {
    for (size_t i = 0; i < panel->screen.target_count; i++) {
        const Target *target = &panel->screen.targets[i];
        if (target->action == action && target->argument == argument) {
            return box_middle(target->box);
        }
    }
    fail_msg("nothing can be clicked for action %d", action);
    return (Point){0};
}

void show(Panel *panel, View view) {
    click_at(panel, target_middle(panel, ACTION_SHOW_VIEW, view));
    panel_finish_work(panel);
    panel_draw(panel);
}

uint64_t picture_hash(const Panel *panel) {
    const Canvas *canvas = &panel->screen.canvas;
    uint64_t hash = 0;
    for (int i = 0; i < canvas->width * canvas->height; i++) {
        hash = (hash + canvas->pixels[i]) * 0x100000001b3U;
    }
    return hash;
}
