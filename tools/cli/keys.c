/* `keys` and `config`. */
#include "tools/cli/commands.h"
#include "tools/load/config_file.h"
#include "tools/load/output.h"

enum { RANGE_SIZE = 128 };

Status command_keys(const Options *options) {
    (void)options;
    Config usual = config_default();
    puts("keys, for --set KEY=VALUE, with their defaults:");
    for (const ConfigKey *key = config_keys; key < config_keys + CONFIG_KEY_COUNT; key++) {
        char value[CONFIG_TEXT_SIZE];
        char range[RANGE_SIZE];
        config_text(&usual, key, value);
        config_describe_range(key, range, sizeof range);
        printf("  %-18s %-9s %s\n      %s\n", key->name, value, range, key->meaning);
    }
    puts("\npresets, for --preset NAME:");
    for (const ConfigPreset *preset = config_presets; preset->name; preset++) {
        printf("  %-18s %s\n", preset->name, preset->meaning);
        if (*preset->settings) {
            printf("      %s\n", preset->settings);
        }
    }
    return STATUS_HALTED;
}

Status command_config(const Options *options) {
    Config config;
    Status status = options_machine(options, &config);
    if (status != STATUS_HALTED) {
        return status;
    }
    Output output;
    if (!output_open(&output, options->output ? options->output : "-", stderr)) {
        return STATUS_BAD_INPUT;
    }
    config_file_write(output.stream, &config);
    return output_commit(&output, stderr) ? STATUS_HALTED : STATUS_BAD_INPUT;
}
