#include "tools/cli/metering.h"

#include "tools/measure/sweep/csv.h"

#include <stdlib.h>

enum { TITLE_SIZE = 256 };

Status metering_check(const Options *options) {
    if (options->engine == ENGINE_RTL && (options->regions || options->intervals || options->svg)) {
        return options_complain(options, "--engine rtl measures neither regions nor intervals; use "
                                         "--engine fast, which counts alike");
    }
    if (options->every.given && !options->intervals && !options->svg) {
        return options_complain(options, "--every needs --intervals FILE or --svg FILE");
    }
    if ((options->intervals || options->every.given) && options->every.value == 0) {
        return options_complain(options, "give the cycles of an interval, as in --every 10000");
    }
    if (options->plot && !options->svg) {
        return options_complain(options, "--plot needs --svg FILE");
    }
    const char *unknown = timeline_unknown_figure(options->plot);
    if (unknown) {
        return options_complain(options,
                                "an interval has no figure `%.*s`; --plot takes counters of "
                                "--stats-json, such as dcache.misses,dstack.peak_depth",
                                (int)strcspn(unknown, ","), unknown);
    }
    return STATUS_HALTED;
}

/* Takes over `line`. */
static bool put_line(char *line, FILE *out) {
    bool made = line != NULL;
    if (made) {
        fprintf(out, "%s\n", line);
    }
    free(line);
    return made;
}

/* Without --every, the intervals grow with the chart's columns. */
static uint64_t note_interval(void *context, const Interval *interval) {
    Metering *metering = context;
    uint64_t column = 0;
    if (metering->intervals) {
        metering->failed |= !put_line(csv_interval(interval), metering->intervals);
    }
    if (metering->timeline) {
        column = timeline_add(metering->timeline, metering->meter, interval);
    }
    return metering->options->every.given ? metering->options->every.value : column;
}

bool metering_open(Metering *metering, const Options *options, const Cluster *cluster,
                   FILE *intervals) {
    *metering = (Metering){.options = options, .intervals = intervals};
    bool shows_regions = options->regions || (options->stats && options->engine != ENGINE_RTL);
    if (!shows_regions && !intervals && !options->svg) {
        return true;
    }
    uint64_t clocks = options->every.given ? options->every.value : options->svg ? 1 : 0;
    metering->meter = meter_create(cluster, (IntervalWatcher){clocks, note_interval, metering});
    metering->timeline = options->svg ? timeline_create(clocks) : NULL;
    return metering->meter && (metering->timeline || !options->svg) &&
           (!intervals || put_line(csv_interval(NULL), intervals));
}

bool metering_finish(Metering *metering) {
    return !metering->meter || (meter_finish(metering->meter) && !metering->failed);
}

bool metering_write_regions(const Metering *metering, FILE *out) {
    if (!meter_region(metering->meter, 0)) {
        fputs("rondo: the run entered no region; mark one with (enter-region 'name) and "
              "(leave-region 'name)\n",
              stderr);
    }
    bool whole = put_line(csv_region(NULL), out);
    const Region *region = NULL;
    for (size_t i = 0; whole && (region = meter_region(metering->meter, i)); i++) {
        whole = put_line(csv_region(region), out);
    }
    return whole;
}

bool metering_write_chart(const Metering *metering, FILE *out) {
    const Options *options = metering->options;
    const char *path = options->file_count > 0 ? options->files[0].path : "-e";
    const char *slash = strrchr(path, '/');
    char title[TITLE_SIZE];
    snprintf(title, sizeof title, "%s, over time", slash ? slash + 1 : path);
    return timeline_write(metering->timeline, title,
                          options->plot ? options->plot : "heap.allocations,dstack.peak_depth",
                          out);
}

void metering_free(Metering *metering) {
    timeline_destroy(metering->timeline);
    meter_destroy(metering->meter);
}
