/* From keys and typed text to actions. */
#include "tools/panel/host/host.h"
#include "tools/panel/panel.h"

#include <ctype.h>
#include <stdlib.h>

enum { CYCLE_DIGITS_MAX = 18 };

static bool command(Panel *panel, int32_t key) {
    for (int action = 0; key != 0 && action < KEYED_ACTION_COUNT; action++) {
        for (uint64_t which = FIRST_KEY; which <= SECOND_KEY; which++) {
            if (key_bindings[action].keys[which] == key) {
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
    if (panel->entry == ENTRY_NONE) {
        command(panel, command_key(press, text));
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

static bool edit(Panel *panel, KeyPress press) {
    bool enter = press.key == KEY_ENTER;
    bool end = press.control && (press.letter != 0 ? press.letter : press.key) == 'd';
    if (press.key == KEY_BACKSPACE) {
        erase_character(panel->typed);
        return true;
    }
    if (panel->entry == ENTRY_CONSOLE && (enter || end)) {
        send_input(panel, end);
    } else if (enter && panel->typed[0] != '\0') {
        panel_act(panel, ACTION_SEEK, strtoull(panel->typed, NULL, 10));
    } else if (!enter && press.key != KEY_ESCAPE) {
        return false;
    }
    panel->entry = ENTRY_NONE;
    return true;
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
    if (panel->entry != ENTRY_NONE) {
        return edit(panel, press);
    }
    if (panel->overlay == OVERLAY_EXAMPLES && choose_example(panel, press.key)) {
        return true;
    }
    return press.key >= KEY_ENTER && command(panel, press.key);
}
