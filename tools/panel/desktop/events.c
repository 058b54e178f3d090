#include "tools/panel/desktop/events.h"

static int32_t name_key(SDL_Keysym key) {
    static const struct {
        SDL_Keycode code;
        NamedKey name;
    } names[] = {{SDLK_RETURN, KEY_ENTER},
                 {SDLK_KP_ENTER, KEY_ENTER},
                 {SDLK_ESCAPE, KEY_ESCAPE},
                 {SDLK_TAB, KEY_TAB},
                 {SDLK_BACKSPACE, KEY_BACKSPACE},
                 {SDLK_LEFT, KEY_LEFT},
                 {SDLK_RIGHT, KEY_RIGHT},
                 {SDLK_UP, KEY_UP},
                 {SDLK_DOWN, KEY_DOWN},
                 {SDLK_HOME, KEY_HOME},
                 {SDLK_END, KEY_END},
                 {SDLK_PAGEUP, KEY_PAGE_UP},
                 {SDLK_PAGEDOWN, KEY_PAGE_DOWN},
                 {SDLK_F1, KEY_F1}};
    /* From SDL_SCANCODE_A on, with a NUL for each key that has a name. */
    static const char positions[] = "abcdefghijklmnopqrstuvwxyz1234567890\0\0\0\0 -=[]\\\\;'`,./";
    for (size_t i = 0; i < sizeof names / sizeof names[0]; i++) {
        if (names[i].code == key.sym) {
            return (int32_t)names[i].name;
        }
    }
    bool types = key.scancode >= SDL_SCANCODE_A && key.scancode <= SDL_SCANCODE_SLASH;
    return types ? positions[key.scancode - SDL_SCANCODE_A] : KEY_OTHER;
}

static KeyPress translate_key(SDL_Keysym key) {
    return (KeyPress){.key = name_key(key),
                      .letter = key.sym >= 'a' && key.sym <= 'z' ? key.sym : 0,
                      .shift = (key.mod & KMOD_SHIFT) != 0,
                      .control = (key.mod & KMOD_CTRL) != 0};
}

static void take_key(Panel *panel, SDL_Keysym key) {
    KeyPress press = translate_key(key);
    panel_key(panel, press);
    if (is_chord(press, 'v') && panel_status(panel).typing) {
        char *text = SDL_GetClipboardText();
        panel_text(panel, text ? text : "");
        SDL_free(text);
    }
}

static void point(Panel *panel, PointerEvent event, int x, int y, double density) {
    panel_pointer(panel, event, (x + 0.5) * density, (y + 0.5) * density);
}

bool pass_event(Panel *panel, const SDL_Event *event, double density) {
    switch (event->type) {
    case SDL_KEYDOWN:
        take_key(panel, event->key.keysym);
        break;
    case SDL_TEXTINPUT:
        panel_text(panel, event->text.text);
        break;
    case SDL_MOUSEMOTION:
        point(panel, POINTER_MOVED, event->motion.x, event->motion.y, density);
        break;
    case SDL_MOUSEBUTTONDOWN:
    case SDL_MOUSEBUTTONUP:
        if (event->button.button == SDL_BUTTON_LEFT) {
            point(panel, event->type == SDL_MOUSEBUTTONDOWN ? POINTER_PRESSED : POINTER_RELEASED,
                  event->button.x, event->button.y, density);
        }
        break;
    case SDL_MOUSEWHEEL:
        panel_wheel(panel, -event->wheel.y);
        break;
    case SDL_WINDOWEVENT:
        if (event->window.event == SDL_WINDOWEVENT_LEAVE) {
            panel_pointer(panel, POINTER_LEFT, 0, 0);
        }
        break;
    case SDL_DROPFILE:
        panel_open_file(panel, event->drop.file);
        SDL_free(event->drop.file);
        break;
    case SDL_DROPTEXT:
        SDL_free(event->drop.file);
        return false;
    case EVENT_EDITOR_FAILED:
        panel_notify(panel, "The editor could not be run. Set VISUAL or EDITOR to the command for "
                            "yours before you start the panel.");
        break;
    case EVENT_FILE_SAVED:
        watcher_renew_folder();
        panel_reload(panel);
        break;
    default:
        return false;
    }
    return true;
}
