/* A run's statistics: as one screen of text, as JSON, and as the list of fields behind the JSON
 * and a sweep's columns. */
#ifndef RONDO_TOOLS_MEASURE_STATISTICS_H
#define RONDO_TOOLS_MEASURE_STATISTICS_H

#include "tools/measure/run.h"

typedef struct {
    const Config *config;
    const Counters *counters;    /* NULL if the run never started */
    uint64_t clock;              /* more than the counters' cycles if a region was measured */
    uint64_t total_instructions; /* of every core together */
    Trap trap;
    RunResult result;
    const Cluster *cluster; /* if there are several cores */
} Statistics;

Statistics statistics_of(const Machine *machine, RunResult result);
Statistics statistics_of_cluster(Cluster *cluster, RunResult result);

/* Makes the figures those of one named region, whose cores are put together as a whole run's are.
 * They are kept in `counters`. Returns false, and leaves none, if the region was never entered. */
bool statistics_narrow(Statistics *statistics, const Meter *meter, const char *name,
                       Counters *counters);

typedef enum { FIELD_NONE, FIELD_COUNT, FIELD_RATIO, FIELD_TEXT } FieldKind;

typedef struct {
    const char *key;
    const char *meaning;
    FieldKind kind; /* FIELD_NONE where this run has no such figure */
    uint64_t count;
    double ratio;
    const char *text;
} Field;

typedef void (*FieldVisitor)(void *context, const Field *field);

/* Visits the same keys in the same order for every run. They leave out the host, and so are the
 * same on both engines. A field's strings last only for the visit. */
void statistics_visit(const Statistics *statistics, FieldVisitor visit, void *context);

/* Those of them that follow from the counters alone, and so have a meaning for a part of a run. */
void statistics_visit_counters(const Counters *counters, FieldVisitor visit, void *context);

/* executed.MNEMONIC, for each mnemonic that ran. */
void statistics_visit_executed(const Counters *counters, FieldVisitor visit, void *context);

/* Returns false if the host is out of memory. */
bool statistics_write_json(const Statistics *statistics, FILE *out);

void statistics_write_screen(const Statistics *statistics, FILE *out);

/* A table to follow that, if the program has named any regions. */
void statistics_write_regions(const Statistics *statistics, const Meter *meter, FILE *out);

#endif
