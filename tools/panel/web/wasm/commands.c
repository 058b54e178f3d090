/* host.h for JavaScript, which can pass only numbers and addresses. The functions that take
 * nothing else are exported as they are, by CMakeLists.txt. */
#include "tools/panel/web/wasm/exports.h"

static bool file_requested;

static void request_file(void *context) {
    (void)context;
    file_requested = true;
}

bool take_file_request(void) {
    bool requested = file_requested;
    file_requested = false;
    return requested;
}

EXPORTED Panel *web_create(bool light) {
    HostServices host = {
        .fonts = browser_fonts(), .has_editor = true, .light = light, .choose_file = request_file};
    Config config = config_default();
    return panel_create(&host, &config);
}

EXPORTED void web_load(Panel *panel, const char *name, const char *text, size_t size,
                       bool automatic, bool unoptimized, bool revising) {
    LoadInput input = {.path = name, .text = text, .size = size};
    LoadRequest request = {
        .inputs = &input, .input_count = 1, .automatic = automatic, .unoptimized = unoptimized};
    (revising ? panel_revise : panel_open)(panel, &request);
}

/* `settings` are as for config_assign_all, over the default machine. Returns "", or else what is
 * wrong with them; the machine is then the default one. */
EXPORTED const char *web_set_machine(Panel *panel, const char *settings) {
    static char why[512];
    Config config = config_default();
    bool valid = config_assign_all(&config, settings, why, sizeof why);
    if (!valid) {
        config = config_default();
    }
    if (memcmp(&config, panel_status(panel).config, sizeof config) != 0) {
        panel_set_machine(panel, &config);
    }
    return valid ? "" : why;
}

/* `name` is KeyboardEvent.key. `position` and `letter` are KeyPress's characters. */
EXPORTED void web_key(Panel *panel, const char *name, int32_t position, int32_t letter, bool shift,
                      bool control) {
    static const struct {
        const char *name;
        NamedKey key;
    } named[] = {{"Enter", KEY_ENTER},    {"Escape", KEY_ESCAPE},      {"Backspace", KEY_BACKSPACE},
                 {"ArrowLeft", KEY_LEFT}, {"ArrowRight", KEY_RIGHT},   {"ArrowUp", KEY_UP},
                 {"ArrowDown", KEY_DOWN}, {"Home", KEY_HOME},          {"End", KEY_END},
                 {"PageUp", KEY_PAGE_UP}, {"PageDown", KEY_PAGE_DOWN}, {"F1", KEY_F1}};
    KeyPress press = {.key = position, .letter = letter, .shift = shift, .control = control};
    for (size_t i = 0; i < sizeof named / sizeof *named; i++) {
        if (strcmp(named[i].name, name) == 0) {
            press.key = (int32_t)named[i].key;
        }
    }
    panel_key(panel, press);
}

/* `name` is that of the DOM's event. */
EXPORTED void web_pointer(Panel *panel, const char *name, double x, double y) {
    PointerEvent event = strcmp(name, "pointermove") == 0   ? POINTER_MOVED
                         : strcmp(name, "pointerdown") == 0 ? POINTER_PRESSED
                         : strcmp(name, "pointerup") == 0   ? POINTER_RELEASED
                                                            : POINTER_LEFT;
    panel_pointer(panel, event, x, y);
}
