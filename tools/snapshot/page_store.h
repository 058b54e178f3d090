/* Pages of memory, each kept once however many copies hold the same bytes. */
#ifndef RONDO_TOOLS_SNAPSHOT_PAGE_STORE_H
#define RONDO_TOOLS_SNAPSHOT_PAGE_STORE_H

#include "sim/machine.h"

enum { PAGE_BYTES = HEAP_PAGE_CELLS * CELL_BYTES };

typedef struct Page {
    size_t owners;
    uint64_t hash;
    struct Page *next; /* in its bucket */
    uint8_t bytes[PAGE_BYTES];
} Page;

/* Zeroed, it is ready; when its last page is released, it holds nothing. */
typedef struct {
    Page **buckets;
    size_t bucket_count; /* a power of two */
    size_t count;
    size_t held; /* the host's bytes; the store's users add theirs */
} PageStore;

/* The page that holds `size` bytes and then zeros, with one more owner. NULL if the host is out of
 * memory. */
Page *page_store_take(PageStore *store, const uint8_t *bytes, size_t size);
void page_store_release(PageStore *store, Page *page);

#endif
