/* From SDL's events to actions. Keys that type are taken as text, so that they work in any
 * keyboard layout. */
#include "tools/panel/desktop/events.h"
#include "tools/panel/examples.h"
#include "tools/panel/panes/panes.h"

#include <stdlib.h>

enum { WHEEL_ROWS = 3, CYCLE_DIGITS_MAX = 18 };

static void press(Panel *panel, int32_t key) {
    for (int action = 0; action < KEYED_ACTION_COUNT; action++) {
        for (uint64_t which = FIRST_KEY; which <= SECOND_KEY; which++) {
            if (key != 0 && key_bindings[action].keys[which] == key) {
                panel_act(panel, (Action)action, which);
            }
        }
    }
}

static void type(Panel *panel, const char *text) {
    if (panel->entry == ENTRY_NONE) {
        press(panel, (unsigned char)text[0]);
        return;
    }
    size_t length = strlen(panel->typed);
    bool digit = text[0] >= '0' && text[0] <= '9' && length < CYCLE_DIGITS_MAX;
    if ((digit || panel->entry == ENTRY_CONSOLE) && length + strlen(text) < sizeof panel->typed) {
        memcpy(panel->typed + length, text, strlen(text) + 1);
    }
}

static void erase_character(char *text) {
    size_t length = strlen(text);
    while (length > 0 && ((unsigned char)text[--length] & 0xc0U) == 0x80) {
    }
    text[length] = '\0';
}

static void send_input(Panel *panel, bool last) {
    Player *player = &panel->player;
    size_t length = strlen(panel->typed);
    if (!last) {
        panel->typed[length++] = '\n';
    }
    if (length > 0 && !debugger_give_input(player->debugger, panel->typed, length)) {
        snprintf(panel->notice, sizeof panel->notice, "%s; press r to start afresh.",
                 debugger_lost_input(player->debugger) ? "Out of memory for the input"
                                                       : "The input has been ended");
    }
    if (last) {
        debugger_end_input(player->debugger);
    }
    if (player->event.kind == EVENT_INPUT) {
        player->event.kind = EVENT_ARRIVED;
    }
}

static void edit(Panel *panel, SDL_Keysym key) {
    bool enter = key.sym == SDLK_RETURN || key.sym == SDLK_KP_ENTER;
    bool end = key.sym == SDLK_d && (key.mod & KMOD_CTRL);
    if (key.sym == SDLK_BACKSPACE) {
        erase_character(panel->typed);
        return;
    }
    if (panel->entry == ENTRY_CONSOLE && (enter || end)) {
        send_input(panel, end);
    } else if (enter && panel->typed[0] != '\0') {
        panel_act(panel, ACTION_SEEK, strtoull(panel->typed, NULL, 10));
    } else if (!enter && key.sym != SDLK_ESCAPE) {
        return;
    }
    panel->entry = ENTRY_NONE;
}

static void highlight(Panel *panel, long change) {
    long wanted = (long)panel->highlighted + change;
    if (wanted >= 0 && wanted < (long)example_count()) {
        panel->highlighted = (size_t)wanted;
    }
}

/* Returns false for a key that means nothing among the examples. */
static bool choose_example(Panel *panel, SDL_Keycode key) {
    if (key == SDLK_RETURN || key == SDLK_KP_ENTER) {
        panel_act(panel, ACTION_OPEN_EXAMPLE, panel->highlighted);
    } else if (key == SDLK_LEFT || key == SDLK_RIGHT) {
        highlight(panel, key == SDLK_LEFT ? -1 : 1);
    } else if (key == SDLK_UP || key == SDLK_DOWN) {
        highlight(panel, (key == SDLK_UP ? -1 : 1) * (long)panel->example_columns);
    } else {
        return false;
    }
    return true;
}

static void key_down(Panel *panel, SDL_Keysym key) {
    bool types = key.sym >= ' ' && key.sym < SDLK_DELETE;
    if (panel->entry != ENTRY_NONE) {
        edit(panel, key);
    } else if (!types && !(panel->overlay == OVERLAY_EXAMPLES && choose_example(panel, key.sym))) {
        press(panel, key.sym);
    }
}

static void point_at(Panel *panel, int x, int y) {
    double points = panel->density / panel->screen.canvas.scale;
    panel->screen.pointer = (Point){(x + 0.5) * points, (y + 0.5) * points};
}

static void click(Panel *panel) {
    const Target *target = screen_target_at(&panel->screen, panel->screen.pointer);
    if (!target || target->action != ACTION_TYPE) {
        panel->entry = ENTRY_NONE;
    }
    if (target) {
        panel_act(panel, target->action, target->argument);
    }
}

static void roll_wheel(Panel *panel, long notches) {
    const Layout *layout = &panel->layout;
    Scroll *scroll = NULL;
    if (panel->overlay == OVERLAY_EXAMPLES) {
        highlight(panel, notches * (long)panel->example_columns);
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
        *scroll = (Scroll){scroll->top + notches * WHEEL_ROWS, true};
    }
}

static void use_mouse(Panel *panel, const SDL_Event *event) {
    if (event->type == SDL_MOUSEMOTION) {
        point_at(panel, event->motion.x, event->motion.y);
        if (panel->dragging) {
            panel_act(panel, ACTION_DRAG, 0);
        }
    } else if (event->button.button == SDL_BUTTON_LEFT) {
        point_at(panel, event->button.x, event->button.y);
        panel->dragging = false;
        if (event->type == SDL_MOUSEBUTTONDOWN) {
            click(panel);
        }
    }
}

bool panel_handle(Panel *panel, const SDL_Event *event) {
    switch (event->type) {
    case SDL_QUIT:
        panel->quitting = true;
        break;
    case SDL_KEYDOWN:
        key_down(panel, event->key.keysym);
        break;
    case SDL_TEXTINPUT:
        type(panel, event->text.text);
        break;
    case SDL_MOUSEMOTION:
    case SDL_MOUSEBUTTONDOWN:
    case SDL_MOUSEBUTTONUP:
        use_mouse(panel, event);
        break;
    case SDL_MOUSEWHEEL:
        roll_wheel(panel, -event->wheel.y);
        break;
    case SDL_WINDOWEVENT:
        if (event->window.event == SDL_WINDOWEVENT_LEAVE) {
            panel->screen.pointer = (Point){-1, -1};
        }
        break;
    case EVENT_FILE_SAVED:
        panel_reload(panel);
        break;
    default:
        return false;
    }
    return true;
}
