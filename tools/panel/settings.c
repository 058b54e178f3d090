/* The user's changes to the machine's keys. */
#include "tools/panel/panel.h"

/* Below this a number goes up and down by one, and from it by doubling and halving. */
enum { DOUBLING_FROM = 8, SMALLEST_CACHE = 64 };

bool panel_apply_settings(Panel *panel, const char *settings) {
    Config config = panel->subject.config;
    return config_assign_all(&config, settings, panel->notice, sizeof panel->notice) &&
           panel_change_machine(panel, &config);
}

static uint64_t neighbour(const ConfigKey *key, uint64_t value, bool up) {
    switch (key->form) {
    case KEY_CHOICE:
        return (value + (up ? 1 : key->most)) % (key->most + 1);
    case KEY_CACHE:
        if (value < (up ? SMALLEST_CACHE : 2 * SMALLEST_CACHE)) {
            return up ? SMALLEST_CACHE : 0;
        }
        break;
    case KEY_NUMBER:
        if (value < DOUBLING_FROM + (up ? 0U : 1U)) {
            return up ? value + 1 : value - (value > 0);
        }
        break;
    case KEY_POWER:
        break;
    }
    return up ? 2 * value : value / 2;
}

static void nudge(Panel *panel, const ConfigKey *key, bool up) {
    Config config = panel->subject.config;
    uint32_t old = config_value(&config, key);
    uint32_t value = (uint32_t)clamp((double)neighbour(key, old, up), key->least, key->most);
    memcpy((char *)&config + key->offset, &value, sizeof value);
    if (value != old) {
        panel_change_machine(panel, &config);
    } else {
        snprintf(panel->notice, sizeof panel->notice, "`%s` can go no %s.", key->name,
                 up ? "higher" : "lower");
    }
}

void panel_act_on_settings(Panel *panel, Action action, uint64_t argument) {
    char setting[LINE_TEXT_SIZE];
    switch (action) {
    case ACTION_PRESET:
        snprintf(setting, sizeof setting, "preset=%s", config_presets[argument].name);
        panel_apply_settings(panel, setting);
        break;
    case ACTION_RAISE_KEY:
    case ACTION_LOWER_KEY:
        nudge(panel, &config_keys[argument], action == ACTION_RAISE_KEY);
        break;
    case ACTION_TYPE_KEY:
        panel->entry = ENTRY_VALUE;
        panel->typed_key = (size_t)argument;
        panel->typed[0] = '\0';
        break;
    case ACTION_KEEP_MACHINE:
        comparison_keep(&panel->comparison, &panel->subject);
        break;
    case ACTION_RESTORE_MACHINE:
        panel_change_machine(panel, &panel->comparison.baseline);
        break;
    default:
        break;
    }
}
