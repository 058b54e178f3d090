/* What `run` shows of the parts of a run: --regions, --intervals and --svg. */
#ifndef RONDO_TOOLS_CLI_METERING_H
#define RONDO_TOOLS_CLI_METERING_H

#include "tools/cli/options.h"
#include "tools/measure/timeline.h"

/* Zeroed at first. It must not move once it is open. */
typedef struct {
    const Options *options;
    Meter *meter; /* NULL if nothing asks for one */
    Timeline *timeline;
    FILE *intervals;
    bool failed;
} Metering;

Status metering_check(const Options *options);

/* Each of these returns false if the host is out of memory. `intervals` may be NULL. */
bool metering_open(Metering *metering, const Options *options, const Cluster *cluster,
                   FILE *intervals);
bool metering_finish(Metering *metering);
bool metering_write_regions(const Metering *metering, FILE *out);
bool metering_write_chart(const Metering *metering, FILE *out);

void metering_free(Metering *metering);

#endif
