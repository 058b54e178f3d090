/* Copies of a memory that share the pages on which they agree. */
#ifndef RONDO_TOOLS_SNAPSHOT_PAGES_H
#define RONDO_TOOLS_SNAPSHOT_PAGES_H

#include "tools/snapshot/page_store.h"

/* Zeroed, it is a copy of a memory that holds only zeros. */
typedef struct {
    struct Folder **folders;
    size_t folder_count;
    size_t used;   /* bytes of the memory that it stands for */
    size_t weight; /* the host's bytes that it would take if it shared nothing */
} PagedCopy;

/* A memory, and what is known of how it differs from an earlier copy. */
typedef struct {
    uint8_t *bytes;
    size_t used;
    const PagedCopy *base;
    size_t same_below;   /* no byte before this one has changed, */
    const bool *changed; /* nor, unless this is NULL, any page whose flag here is not 1 */
} PagedMemory;

/* Returns false, with nothing to free, if the host is out of memory. */
bool pages_save(PagedCopy *copy, const PagedMemory *memory, PageStore *store);
void pages_restore(const PagedCopy *copy, const PagedMemory *memory);
void pages_free(PagedCopy *copy, PageStore *store);

#endif
