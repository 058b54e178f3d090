#include "tools/snapshot/page_store.h"

#include <stdlib.h>

enum { FIRST_BUCKETS = 64, HASH_LANES = 4 };

static uint64_t mix(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * 0x9e3779b97f4a7c15U;
    return hash ^ hash >> 29U;
}

/* In lanes, so that the multiplications overlap. */
static uint64_t hash_page(const uint8_t *bytes) {
    uint64_t lanes[HASH_LANES] = {0};
    for (size_t at = 0; at < PAGE_BYTES; at += sizeof lanes) {
        uint64_t words[HASH_LANES];
        memcpy(words, bytes + at, sizeof words);
        for (int lane = 0; lane < HASH_LANES; lane++) {
            lanes[lane] = mix(lanes[lane], words[lane]);
        }
    }
    uint64_t hash = 0;
    for (int lane = 0; lane < HASH_LANES; lane++) {
        hash = mix(hash, lanes[lane]);
    }
    return hash;
}

static Page **bucket_of(const PageStore *store, uint64_t hash) {
    return &store->buckets[hash & (store->bucket_count - 1)];
}

static void insert(PageStore *store, Page *page) {
    Page **bucket = bucket_of(store, page->hash);
    page->next = *bucket;
    *bucket = page;
}

/* For want of memory the buckets stay as they are, and only grow longer. */
static void grow(PageStore *store) {
    PageStore old = *store;
    size_t count = old.bucket_count > 0 ? 2 * old.bucket_count : FIRST_BUCKETS;
    Page **buckets = calloc(count, sizeof(Page *));
    if (!buckets) {
        return;
    }
    store->buckets = buckets;
    store->bucket_count = count;
    for (size_t i = 0; i < old.bucket_count; i++) {
        for (Page *page = old.buckets[i], *next = NULL; page; page = next) {
            next = page->next;
            insert(store, page);
        }
    }
    free(old.buckets);
}

static void free_if_empty(PageStore *store) {
    if (store->count == 0) {
        free(store->buckets);
        *store = (PageStore){.held = store->held};
    }
}

Page *page_store_take(PageStore *store, const uint8_t *bytes, size_t size) {
    uint8_t padded[PAGE_BYTES];
    if (size < PAGE_BYTES) {
        memset(padded, 0, sizeof padded);
        bytes = memcpy(padded, bytes, size);
    }
    if (store->count >= store->bucket_count) {
        grow(store);
    }
    if (!store->buckets) {
        return NULL;
    }
    uint64_t hash = hash_page(bytes);
    Page *page = *bucket_of(store, hash);
    while (page && (page->hash != hash || memcmp(page->bytes, bytes, PAGE_BYTES) != 0)) {
        page = page->next;
    }
    if (page) {
        page->owners++;
        return page;
    }
    page = malloc(sizeof *page);
    if (!page) {
        free_if_empty(store);
        return NULL;
    }
    page->owners = 1;
    page->hash = hash;
    memcpy(page->bytes, bytes, PAGE_BYTES);
    insert(store, page);
    store->count++;
    store->held += sizeof *page;
    return page;
}

void page_store_release(PageStore *store, Page *page) {
    if (--page->owners > 0) {
        return;
    }
    Page **link = bucket_of(store, page->hash);
    while (*link != page) {
        link = &(*link)->next;
    }
    *link = page->next;
    free(page);
    store->count--;
    store->held -= sizeof *page;
    free_if_empty(store);
}
