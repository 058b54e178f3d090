#include "sim/config.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

const ConfigKey config_keys[CONFIG_KEY_COUNT] = {
#define X(field, key, value, ideal, least, most, form, choices, meaning)                           \
    {key, choices, meaning, offsetof(Config, field), least, most, KEY_##form},
    CONFIG_KEYS(X)
#undef X
};

const ConfigPreset config_presets[] = {
    {"default", "", "Baker's machine with an instruction cache", false},
    {"baker", "icache.size=0", "Baker's pure design: the instruction stack is the only code cache",
     false},
    {"conventional", "rc=classic perm.unit=serial control=pc allocator.release=eager",
     "a conventional stack CPU: a program counter, a word a clock, plain counts, eager freeing",
     false},
    {"tiny",
     "perm.width=4 dstack.capacity=8 istack.capacity=32 anchor.levels=4 icache.size=256 "
     "dcache.size=256 alu.lanes=1",
     "everything small, so that a short program shows every kind of stall", false},
    {"ideal", "", "the default machine of timing model 1, whose clocks do more than gates can",
     true},
    {NULL, NULL, NULL, false}};

enum { SMALLEST_CACHE = 64, SHOWN_MAX = 40, SETTING_SIZE = 128 };

Config config_default(void) {
    return (Config){
#define X(field, key, value, ...) value,
        CONFIG_KEYS(X)
#undef X
    };
}

Config config_ideal(void) {
    return (Config){
#define X(field, key, value, ideal, ...) ideal,
        CONFIG_KEYS(X)
#undef X
    };
}

uint32_t config_value(const Config *config, const ConfigKey *key) {
    uint32_t value = 0;
    memcpy(&value, (const char *)config + key->offset, sizeof value);
    return value;
}

static void append(char *text, size_t size, const char *format, ...) {
    size_t used = strlen(text);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text + used, size - used, format, arguments);
    va_end(arguments);
}

/* Starts a message with what the user typed, cut short and with no control characters. */
static void quote(char *why, size_t size, const char *before, const char *typed) {
    (void)snprintf(why, size, "%s'", before);
    for (size_t i = 0; typed[i] != '\0'; i++) {
        unsigned char byte = (unsigned char)typed[i];
        bool continues = (byte & 0xc0U) == 0x80; /* a character of UTF-8, by up to three bytes */
        if (i >= SHOWN_MAX + (continues ? 3U : 0U)) {
            break;
        }
        append(why, size, "%c", byte < ' ' || byte == 0x7f ? '?' : byte);
    }
    append(why, size, "'");
}

static const char *choice(const ConfigKey *key, uint32_t value, int *length) {
    const char *start = key->choices;
    for (uint32_t i = 0; i < value; i++) {
        start += strcspn(start, " ") + 1;
    }
    *length = (int)strcspn(start, " ");
    return start;
}

void config_text(const Config *config, const ConfigKey *key, char text[CONFIG_TEXT_SIZE]) {
    uint32_t value = config_value(config, key);
    if (key->form == KEY_CHOICE) {
        int length = 0;
        const char *name = choice(key, value, &length);
        (void)snprintf(text, CONFIG_TEXT_SIZE, "%.*s", length, name);
    } else {
        (void)snprintf(text, CONFIG_TEXT_SIZE, "%u", value);
    }
}

static void append_range(const ConfigKey *key, char *text, size_t size) {
    if (key->form == KEY_NUMBER) {
        append(text, size, "%u to %u", key->least, key->most);
    } else if (key->form == KEY_POWER) {
        append(text, size, "a power of two from %u to %u", key->least, key->most);
    } else if (key->form == KEY_CACHE) {
        append(text, size, "0, or a power of two from %d to %u", SMALLEST_CACHE, key->most);
    }
    for (uint32_t value = 0; key->form == KEY_CHOICE && value <= key->most; value++) {
        int length = 0;
        const char *name = choice(key, value, &length);
        const char *separator = value == key->most ? " or " : ", ";
        append(text, size, "%s%.*s", value == 0 ? "" : separator, length, name);
    }
}

void config_describe_range(const ConfigKey *key, char *text, size_t size) {
    text[0] = '\0';
    append_range(key, text, size);
}

static bool is_in_range(const ConfigKey *key, uint64_t value) {
    bool power = (value & (value - 1)) == 0;
    bool cache_size = value == 0 || (value >= SMALLEST_CACHE && power);
    return value >= key->least && value <= key->most && (key->form != KEY_CACHE || cache_size) &&
           (key->form != KEY_POWER || power);
}

/* A choice by name, or a number with an optional K or M. Gives UINT64_MAX for anything else. */
static uint64_t parse_value(const ConfigKey *key, const char *text) {
    for (uint32_t value = 0; key->form == KEY_CHOICE && value <= key->most; value++) {
        int length = 0;
        const char *name = choice(key, value, &length);
        if (strlen(text) == (size_t)length && strncasecmp(text, name, (size_t)length) == 0) {
            return value;
        }
    }
    if (key->form == KEY_CHOICE || !isdigit((unsigned char)*text)) {
        return UINT64_MAX;
    }
    uint64_t value = 0;
    for (; isdigit((unsigned char)*text) && value <= UINT32_MAX; text++) {
        value = value * 10 + (uint64_t)(*text - '0');
    }
    if (strcasecmp(text, "k") == 0) {
        return value << 10U;
    }
    if (strcasecmp(text, "m") == 0) {
        return value << 20U;
    }
    return *text == '\0' ? value : UINT64_MAX;
}

static bool set_key(Config *config, const char *name, const char *text, char *why, size_t size) {
    for (const ConfigKey *key = config_keys; key < config_keys + CONFIG_KEY_COUNT; key++) {
        if (strcasecmp(key->name, name) != 0) {
            continue;
        }
        uint64_t value = parse_value(key, text);
        if (!is_in_range(key, value)) {
            quote(why, size, "", text);
            append(why, size, " is not a value of %s, which takes ", key->name);
            append_range(key, why, size);
            return false;
        }
        uint32_t narrow = (uint32_t)value;
        memcpy((char *)config + key->offset, &narrow, sizeof narrow);
        return true;
    }
    quote(why, size, "unknown machine key ", name);
    append(why, size, "; the keys are preset");
    for (size_t i = 0; i < CONFIG_KEY_COUNT; i++) {
        append(why, size, ", %s", config_keys[i].name);
    }
    return false;
}

static bool set_preset(Config *config, const char *name, char *why, size_t size) {
    const ConfigPreset *preset = config_presets;
    while (preset->name != NULL && strcasecmp(preset->name, name) != 0) {
        preset++;
    }
    if (preset->name == NULL) {
        quote(why, size, "unknown preset ", name);
        for (preset = config_presets; preset->name != NULL; preset++) {
            append(why, size, preset == config_presets ? "; the presets are %s" : ", %s",
                   preset->name);
        }
        return false;
    }
    *config = preset->ideal ? config_ideal() : config_default();
    return config_assign_all(config, preset->settings, why, size);
}

bool config_set(Config *config, const char *key, const char *value, char *why, size_t why_size) {
    return strcasecmp(key, "preset") == 0 ? set_preset(config, value, why, why_size)
                                          : set_key(config, key, value, why, why_size);
}

bool config_assign(Config *config, const char *key_equals_value, char *why, size_t why_size) {
    const char *equals = strchr(key_equals_value, '=');
    if (equals == NULL) {
        quote(why, why_size, "", key_equals_value);
        append(why, why_size, " is not of the form KEY=VALUE, such as rc=classic");
        return false;
    }
    char key[SETTING_SIZE];
    (void)snprintf(key, sizeof key, "%.*s", (int)(equals - key_equals_value), key_equals_value);
    return config_set(config, key, equals + 1, why, why_size);
}

bool config_assign_all(Config *config, const char *settings, char *why, size_t why_size) {
    char setting[SETTING_SIZE];
    for (int used = 0; sscanf(settings, "%127s%n", setting, &used) == 1; settings += used) {
        if (!config_assign(config, setting, why, why_size)) {
            return false;
        }
    }
    return true;
}

bool config_is_valid(const Config *config) {
    for (size_t i = 0; i < CONFIG_KEY_COUNT; i++) {
        if (!is_in_range(&config_keys[i], config_value(config, &config_keys[i]))) {
            return false;
        }
    }
    return true;
}
