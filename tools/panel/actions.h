/* What keys and clicks ask for. */
#ifndef RONDO_TOOLS_PANEL_ACTIONS_H
#define RONDO_TOOLS_PANEL_ACTIONS_H

#include <stdint.h>

typedef enum {
#define ACTION(identifier, ...) ACTION_##identifier,
#include "tools/panel/actions.def"
#undef ACTION
    KEYED_ACTION_COUNT,

    /* Only for the mouse, with what the argument is. */
    ACTION_SEEK = KEYED_ACTION_COUNT, /* a cycle */
    ACTION_DRAG,                      /* none: the timeline has been taken hold of */
    ACTION_SELECT,                    /* a Word */
    ACTION_BREAK_LINE,                /* a line of the file that is shown */
    ACTION_BREAK_ADDRESS,             /* an address */
    ACTION_OPEN_EXAMPLE,              /* an index among the examples */
    ACTION_CHOOSE_FILE,               /* an index among the chooser's names */
    ACTION_SHOW_VIEW,                 /* a View */
    ACTION_PRESET,                    /* an index into config_presets */
    ACTION_RAISE_KEY,                 /* an index into config_keys, */
    ACTION_LOWER_KEY,                 /* for these */
    ACTION_TYPE_KEY,                  /* three */
    ACTION_KEEP_MACHINE,              /* none: later changes are compared with this one */
    ACTION_RESTORE_MACHINE,           /* none: back to the one that they are compared with */
    ACTION_NONE                       /* a click that nothing beneath is to get */
} Action;

/* The argument of an action that has keys. */
enum { FIRST_KEY, SECOND_KEY };

typedef struct {
    int32_t keys[2];
    const char *written;
    const char *meaning;
} KeyBinding;

extern const KeyBinding key_bindings[KEYED_ACTION_COUNT];

#endif
