#include "tools/panel/host/typing.h"

#include <stdlib.h>

enum { CYCLE_DIGITS_MAX = 18, PAGE_OF_FILES = 10 };

typedef struct {
    char *text;
    size_t size;
} Field;

static Field field_of(Panel *panel) {
    switch (panel_entry(panel)) {
    case ENTRY_CONSOLE:
        return (Field){panel->input, sizeof panel->input - 1}; /* which leaves room for its end */
    case ENTRY_PATH:
        return (Field){panel->chooser.path, sizeof panel->chooser.path};
    case ENTRY_CYCLE:
        return (Field){panel->typed, CYCLE_DIGITS_MAX + 1};
    default:
        return (Field){panel->typed, sizeof panel->typed};
    }
}

static void note_change(Panel *panel) {
    panel->notice[0] = '\0';
    if (panel_entry(panel) == ENTRY_PATH) {
        chooser_list(&panel->chooser);
    }
}

static void echo(Panel *panel, const char *line) {
    Transcript transcript = debugger_transcript(panel->subject.debugger);
    if (panel->echo_count == ECHOES_MAX) {
        memmove(&panel->echoes[0], &panel->echoes[1], --panel->echo_count * sizeof(Echo));
    }
    Echo *added = &panel->echoes[panel->echo_count++];
    *added = (Echo){.read = transcript.read, .written = transcript.dropped + transcript.size};
    snprintf(added->text, sizeof added->text, "%s", line);
}

static void send_input(Panel *panel, bool last) {
    Player *player = &panel->player;
    bool awaited = player_awaits_input(player);
    size_t length = strlen(panel->input);
    if (!last) {
        memcpy(panel->input + length++, "\n", 2);
    }
    if (length > 0 && !debugger_give_input(player->debugger, panel->input, length)) {
        snprintf(panel->notice, sizeof panel->notice, "%s; press r to start afresh.",
                 debugger_lost_input(player->debugger) ? "Out of memory for the input"
                                                       : "The input has been ended");
    } else if (awaited && length > 0) {
        echo(panel, panel->input);
    }
    if (last) {
        debugger_end_input(player->debugger);
    }
    panel->input[0] = '\0';
    panel->entry = ENTRY_NONE;
    panel->input_declined = false;
    comparison_forget(&panel->comparison);
    if (awaited) {
        player_resume(player);
    }
}

/* A setting that is refused stays in its field, to be mended. */
static void apply_settings(Panel *panel) {
    char settings[2 * LINE_TEXT_SIZE];
    bool one = panel->entry == ENTRY_VALUE;
    snprintf(settings, sizeof settings, "%s%s%s", one ? config_keys[panel->typed_key].name : "",
             one ? "=" : "", panel->typed);
    if (panel->typed[0] == '\0' || panel_apply_settings(panel, settings)) {
        panel->entry = ENTRY_NONE;
    }
}

static void submit(Panel *panel) {
    switch (panel_entry(panel)) {
    case ENTRY_CONSOLE:
        send_input(panel, false);
        break;
    case ENTRY_PATH:
        panel_act(panel, ACTION_CHOOSE_FILE, panel->chooser.highlighted);
        break;
    case ENTRY_CYCLE:
        panel->entry = ENTRY_NONE;
        if (panel->typed[0] != '\0') {
            panel_act(panel, ACTION_SEEK, strtoull(panel->typed, NULL, 10));
        }
        break;
    default:
        apply_settings(panel);
    }
}

static void append(Panel *panel, const char *text, size_t length) {
    Field field = field_of(panel);
    size_t used = strlen(field.text);
    if (panel_entry(panel) == ENTRY_CYCLE && strspn(text, "0123456789") < length) {
        return;
    }
    if (panel_entry(panel) == ENTRY_PATH && length > 1 && *text == '/') {
        used = 0; /* a whole path has been pasted */
    }
    if (used + length >= field.size) {
        snprintf(panel->notice, sizeof panel->notice, "At most %zu bytes can be typed here.",
                 field.size - 1);
    } else if (length > 0) {
        snprintf(field.text + used, field.size - used, "%.*s", (int)length, text);
        note_change(panel);
    }
}

void typing_add(Panel *panel, const char *text) {
    bool console = panel_entry(panel) == ENTRY_CONSOLE;
    for (;;) {
        size_t length = strcspn(text, "\r\n");
        append(panel, text, length);
        if (text[length] == '\0' || !console) {
            return;
        }
        send_input(panel, false);
        text += length + (strncmp(text + length, "\r\n", 2) == 0 ? 2 : 1);
        if (*text == '\0') {
            return;
        }
        panel->entry = ENTRY_CONSOLE; /* for the rest, though the program may not want it yet */
    }
}

static void erase_character(char *text) {
    size_t length = strlen(text);
    while (length > 0 && ((unsigned char)text[--length] & 0xc0U) == 0x80) {
    }
    text[length] = '\0';
}

static bool move_among_files(Panel *panel, int32_t key) {
    if (key == KEY_UP || key == KEY_DOWN) {
        panel_highlight(panel, key == KEY_UP ? -1 : 1);
    } else if (key == KEY_PAGE_UP || key == KEY_PAGE_DOWN) {
        panel_highlight(panel, key == KEY_PAGE_UP ? -PAGE_OF_FILES : PAGE_OF_FILES);
    } else if (key == KEY_TAB && chooser_complete(&panel->chooser)) {
        chooser_list(&panel->chooser);
    }
    return key >= KEY_ENTER && key != KEY_ESCAPE;
}

bool typing_take_key(Panel *panel, KeyPress press) {
    Entry entry = panel_entry(panel);
    if (press.key == KEY_BACKSPACE) {
        erase_character(field_of(panel).text);
        note_change(panel);
    } else if (press.key == KEY_ENTER) {
        submit(panel);
    } else if (is_chord(press, 'u')) {
        field_of(panel).text[0] = '\0';
        note_change(panel);
    } else if (is_chord(press, 'd') && entry == ENTRY_CONSOLE) {
        send_input(panel, true);
    } else {
        return entry == ENTRY_PATH && move_among_files(panel, press.key);
    }
    return true;
}
