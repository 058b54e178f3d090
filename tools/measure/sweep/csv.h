/* Rows of figures, in the CSV of RFC 4180. No field holds a control character, so a row is a line.
 * Text that a spreadsheet would take for a formula has an apostrophe put before it. */
#ifndef RONDO_TOOLS_MEASURE_SWEEP_CSV_H
#define RONDO_TOOLS_MEASURE_SWEEP_CSV_H

#include "tools/measure/statistics.h"

typedef LIST(const char *) TextList;

/* How a program was compiled, in the words of its columns. Any text may be NULL. */
typedef struct {
    const char *optimize;
    const char *automatic;
    const char *eval;
    TextList constants; /* a value for each column define.NAME */
} Compilation;

typedef struct {
    const char *program;
    const char *preset;
    const char *results;
    const char *message;
    const char *region;
    Compilation compilation;
    Statistics statistics;
} CsvRow;

/* A sweep's first line, without its end. `constants` names the last columns. */
const char *csv_header(Arena *arena, const TextList *constants);

/* A line without its end, from malloc; NULL if the host is out of memory. */
char *csv_row(const CsvRow *row);

/* The same for the parts of one run. NULL gives the header. */
char *csv_region(const Region *region);
char *csv_interval(const Interval *interval);

/* The index of the column of that name, or -1. */
int csv_column(const char *header, const char *name);

/* Whether that column holds words. `results` does not count, since it may hold a number. */
bool csv_column_is_text(const char *name);

/* Where a row's field begins; it runs on into the rest of the row. */
const char *csv_field(const char *row, int column);

/* For a field that needs no quotes. */
bool csv_field_is(const char *row, int column, const char *text);

#endif
