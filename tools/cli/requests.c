/* What the options that several commands share ask for: a program, a machine, a run, outputs. */
#include "asm/base/inputs.h"
#include "tools/cli/options.h"
#include "tools/load/config_file.h"
#include "tools/load/output.h"

#include <strings.h>

enum { WHY_SIZE = 1024 };

LoadRequest options_program(const Options *options) {
    return (LoadRequest){.inputs = options->files,
                         .input_count = options->file_count,
                         .expressions = options->expressions.items,
                         .expression_count = options->expressions.count,
                         .definitions = options->definitions.items,
                         .definition_count = options->definitions.count,
                         .unoptimized = options->unoptimized,
                         .automatic = options->automatic};
}

/* A preset replaces the whole machine, so those among the settings are taken apart from the rest.
 */
static Status apply_settings(const Options *options, bool presets, Config *config) {
    char why[WHY_SIZE];
    for (size_t i = 0; i < options->settings.count; i++) {
        const char *setting = options->settings.items[i];
        if ((strncasecmp(setting, "preset=", strlen("preset=")) == 0) == presets &&
            !config_assign(config, setting, why, sizeof why)) {
            return options_complain(options, "%s", why);
        }
    }
    return STATUS_HALTED;
}

Status options_machine(const Options *options, Config *config) {
    char why[WHY_SIZE];
    *config = config_default();
    if (options->preset && !config_set(config, "preset", options->preset, why, sizeof why)) {
        return options_complain(options, "%s", why);
    }
    if (apply_settings(options, true, config) != STATUS_HALTED) {
        return STATUS_BAD_USAGE;
    }
    for (size_t i = 0; i < options->configs.count; i++) {
        if (!config_file_read(options->configs.items[i], NULL, 0, config, stderr)) {
            return STATUS_BAD_INPUT;
        }
    }
    return apply_settings(options, false, config);
}

RunPlan options_plan(const Options *options) {
    return (RunPlan){.engine = (Engine)options->engine,
                     .max_cycles =
                         options->max_cycles.given ? options->max_cycles.value : UINT64_MAX,
                     .last = UINT64_MAX};
}

Status options_check_outputs(const Options *options, const char *const *paths, size_t count) {
    bool writes_source =
        options->command == COMMAND_DIS || options->assembly || options->emit != 0 || options->pass;
    for (size_t i = 0; i < count; i++) {
        if (paths[i] && inputs_include(paths[i])) {
            return options_complain(options, "%s is an input, and would be overwritten", paths[i]);
        }
        if (paths[i] && !writes_source && load_names_source(paths[i])) {
            return options_complain(options,
                                    "%s is named as an output, but looks like source: is a file "
                                    "name missing before it?",
                                    paths[i]);
        }
        for (size_t j = 0; paths[i] && j < i; j++) {
            if (paths[j] && output_collides(paths[i], paths[j])) {
                return options_complain(options, "two outputs would both be written to %s",
                                        paths[i]);
            }
        }
    }
    return STATUS_HALTED;
}
