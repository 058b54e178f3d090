/* What the caches view needs and the machine does not keep: the latest accesses, and the number of
 * the data cache's hits. Both come from replaying the run clock by clock. */
#ifndef RONDO_TOOLS_PANEL_CACHE_LOG_H
#define RONDO_TOOLS_PANEL_CACHE_LOG_H

#include "asm/base/buffer.h"
#include "tools/debugger/core/debugger.h"

enum { ACCESSES_KEPT = 24 };

typedef enum { ACCESS_HIT, ACCESS_MISS, ACCESS_FRESH /* cleared on chip, and not read */ } Finding;

typedef struct {
    uint64_t cycle;
    uint32_t line; /* of code, or of cells */
    uint32_t cell; /* 0 for code */
    Finding finding;
    bool evicted_dirty;
} Access;

typedef struct {
    Access latest[ACCESSES_KEPT]; /* the last one first */
    size_t count;
} Accesses;

/* A zeroed one knows nothing. */
typedef struct {
    Buffer totals; /* the hits, as uint64_t, by the end of each stretch of the run */
    uint64_t cycle;
    bool has_accesses; /* for that cycle */
    bool settled;      /* there is no more to be found out about it */
    bool has_hits;
    uint64_t hits; /* since the counters were last zeroed */
    Accesses code;
    Accesses data;
} CacheLog;

void cache_log_forget(CacheLog *log);

bool cache_log_is_pending(const CacheLog *log, const Debugger *debugger);

/* Does a frame's worth of the work for the present cycle. No motion may be under way. */
void cache_log_advance(CacheLog *log, Debugger *debugger);

#endif
