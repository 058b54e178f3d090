/* The rows that a sweep has finished, kept on disk so that it can resume. A line holds a digest of
 * all that its run depends on, a checksum and the row. So a row is taken up again only by the very
 * same run, and a line that was cut short is passed over. */
#ifndef RONDO_TOOLS_MEASURE_SWEEP_JOURNAL_H
#define RONDO_TOOLS_MEASURE_SWEEP_JOURNAL_H

#include "tools/measure/sweep/sweep.h"

typedef struct Journal Journal;

/* Opens or makes the file, and gives the sweep those of its rows that are there. Returns NULL
 * after a complaint to `messages`. */
Journal *journal_open(const char *path, Sweep *sweep, FILE *messages);
bool journal_add(Journal *journal, size_t run, const char *row, FILE *messages);

/* Removes the file too, unless it is to be kept. */
void journal_close(Journal *journal, bool keep);

#endif
