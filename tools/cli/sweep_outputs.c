#include "tools/cli/sweep_outputs.h"

#include "tools/load/message.h"
#include "tools/measure/sweep/plot.h"

static const char *plotted_column(const Options *options) {
    return options->plot ? options->plot : "cycles";
}

Status sweep_outputs_check(const Options *options, const Sweep *sweep, const char *journal) {
    if (!options->csv && !options->svg) {
        return options_complain(options, "name the output with --csv FILE; - is standard output");
    }
    if ((options->plot || options->relative) && !options->svg) {
        return options_complain(options, "--plot and --relative need --svg FILE");
    }
    if (csv_column(sweep->header, plotted_column(options)) < 0) {
        return options_complain(options,
                                "there is no column `%s`; --plot takes a key of --stats-json, "
                                "such as cycles or heap.count_updates",
                                options->plot);
    }
    if (csv_column_is_text(plotted_column(options))) {
        return options_complain(options,
                                "the column `%s` holds words, and a chart needs numbers; --plot "
                                "takes a figure, such as cycles or heap.count_updates",
                                options->plot);
    }
    return options_check_outputs(options, (const char *[]){options->csv, options->svg, journal}, 3);
}

/* A regular file is closed again until the end, so that a sweep which is killed leaves nothing but
 * its journal. */
static bool try_output(Output *output, const char *path, bool *regular) {
    if (!path || !output_open(output, path, stderr)) {
        return !path;
    }
    *regular = output->temporary != NULL;
    if (*regular) {
        output_abandon(output);
    }
    return true;
}

bool sweep_outputs_open(SweepOutputs *outputs, const Options *options) {
    return try_output(&outputs->svg, options->svg, &outputs->in_file) &&
           try_output(&outputs->csv, options->csv, &outputs->in_file);
}

bool sweep_outputs_write(SweepOutputs *outputs, const Options *options, const Sweep *sweep) {
    if (options->csv) {
        if (!outputs->csv.stream && !output_open(&outputs->csv, options->csv, stderr)) {
            return false;
        }
        fprintf(outputs->csv.stream, "%s\n", sweep->header);
        for (size_t i = 0; i < sweep->count; i++) {
            fprintf(outputs->csv.stream, "%s\n", sweep->rows[i]);
        }
        if (!output_commit(&outputs->csv, stderr)) {
            return false;
        }
    }
    return !options->svg ||
           ((outputs->svg.stream || output_open(&outputs->svg, options->svg, stderr)) &&
            (sweep_plot(sweep, plotted_column(options), options->relative, outputs->svg.stream,
                        stderr) ||
             message_no_memory(stderr)) &&
            output_commit(&outputs->svg, stderr));
}

void sweep_outputs_abandon(SweepOutputs *outputs) {
    output_abandon(&outputs->csv);
    output_abandon(&outputs->svg);
}

/* A trap or the cycle limit is a finding. A program that never ran is bad input. */
Status sweep_report_failures(const Sweep *sweep) {
    int column = csv_column(sweep->header, "status");
    size_t failed = 0;
    bool never_ran = false;
    for (size_t i = 0; i < sweep->count; i++) {
        failed += !csv_field_is(sweep->rows[i], column, ending_name(ENDING_HALTED));
        never_ran |= csv_field_is(sweep->rows[i], column, ending_name(ENDING_ERROR));
    }
    if (failed > 0) {
        fprintf(stderr,
                "rondo sweep: %zu of %zu runs did not halt; see the columns status and message\n",
                failed, sweep->count);
    }
    return never_ran ? STATUS_BAD_INPUT : STATUS_HALTED;
}
