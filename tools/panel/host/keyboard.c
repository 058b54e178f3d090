/* From keys and typed text to actions. */
#include "asm/base/text.h"
#include "tools/panel/host/host.h"
#include "tools/panel/host/typing.h"

#include <ctype.h>

static bool command(Panel *panel, int32_t key) {
    for (int action = 0; key != 0 && action < KEYED_ACTION_COUNT; action++) {
        for (uint64_t which = FIRST_KEY; which <= SECOND_KEY; which++) {
            if (key_bindings[action].keys[which] == key && panel_offers(panel, (Action)action)) {
                panel_act(panel, (Action)action, which);
                return true;
            }
        }
    }
    return false;
}

/* Commands follow the characters on the keys, wherever a layout has put them. A key that types no
 * ASCII stands for the one in its position, and only Shift makes a capital, never Caps Lock. */
static int32_t command_key(KeyPress press, const char *text) {
    int32_t key = (unsigned char)text[0];
    if (key > '~') {
        key = press.key <= '~' ? press.key : KEY_OTHER;
    }
    if (press.key == KEY_OTHER) {
        return key;
    }
    return press.shift ? toupper(key) : tolower(key);
}

void panel_text(Panel *panel, const char *text) {
    KeyPress press = panel->pressed;
    panel->pressed = (KeyPress){0};
    if (panel_entry(panel) != ENTRY_NONE) {
        typing_add(panel, text);
        return;
    }
    size_t length = 0;
    if (*text != '\0') {
        text_next(text, strlen(text), &length);
    }
    if (text[length] == '\0') { /* a paste is not a command */
        command(panel, command_key(press, text));
    }
}

/* Returns false for a key that means nothing among the examples. */
static bool choose_example(Panel *panel, int32_t key) {
    if (key == KEY_ENTER) {
        panel_act(panel, ACTION_OPEN_EXAMPLE, panel->highlighted);
    } else if (key == KEY_LEFT || key == KEY_RIGHT) {
        panel_highlight(panel, key == KEY_LEFT ? -1 : 1);
    } else if (key == KEY_UP || key == KEY_DOWN) {
        panel_highlight(panel, (key == KEY_UP ? -1 : 1) * (long)panel->example_columns);
    } else {
        return false;
    }
    return true;
}

bool panel_key(Panel *panel, KeyPress press) {
    panel->pressed = press;
    if (panel->host.can_quit && is_chord(press, 'q')) {
        panel->quitting = true;
        return true;
    }
    if (panel_entry(panel) != ENTRY_NONE && typing_take_key(panel, press)) {
        return true;
    }
    if (panel->overlay == OVERLAY_EXAMPLES && choose_example(panel, press.key)) {
        return true;
    }
    return press.key >= KEY_ENTER && command(panel, press.key);
}
