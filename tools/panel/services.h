/* What a host tells the panel about itself, and how it names keys. See host/host.h. */
#ifndef RONDO_TOOLS_PANEL_SERVICES_H
#define RONDO_TOOLS_PANEL_SERVICES_H

#include "tools/panel/draw/fonts.h"

/* The panel offers the user only what the host can do: any function may be NULL. */
typedef struct {
    FontSupply fonts;
    bool can_quit;
    bool has_files;  /* paths name the user's own files, among which the panel can offer a choice */
    bool has_editor; /* the host shows the source itself, so the panel gives that room to others */
    bool light;      /* the theme to begin with */

    void *context;
    void (*choose_file)(void *context); /* asks the user for one, and then calls panel_open */
    void (*edit_file)(void *context, const char *path, uint32_t line);
} HostServices;

/* The keys that type nothing. Their numbers follow those of ASCII. */
typedef enum {
    KEY_OTHER = 0,
    KEY_ENTER = 128,
    KEY_ESCAPE,
    KEY_TAB,
    KEY_BACKSPACE,
    KEY_LEFT,
    KEY_RIGHT,
    KEY_UP,
    KEY_DOWN,
    KEY_HOME,
    KEY_END,
    KEY_PAGE_UP,
    KEY_PAGE_DOWN,
    KEY_F1
} NamedKey;

typedef struct {
    /* A NamedKey, or the ASCII character that a US keyboard has, unshifted, in the key's position.
     * The position gives a command its key in layouts that have no Latin letters. */
    int32_t key;
    int32_t letter; /* the key's own, from `a` to `z`, in the user's layout; 0 if it has none */
    bool shift;
    bool control;
} KeyPress;

static inline bool is_chord(KeyPress press, int32_t letter) {
    return press.control && (press.letter != 0 ? press.letter : press.key) == letter;
}

#endif
