#include "tools/snapshot/pages.h"

#include <stdlib.h>

/* Pages are gathered in folders, which are shared too, so that the work of a copy follows what has
 * changed and not the size of the memory. NULL, for either, stands for zeros. */
enum { FOLDER_PAGES = 256, FOLDER_BYTES = FOLDER_PAGES * PAGE_BYTES };

typedef struct Folder {
    size_t owners;
    size_t weight;
    Page *pages[FOLDER_PAGES];
} Folder;

static const Page zero_page;
static const Folder zero_folder;

static const uint8_t *page_bytes(const Page *page) {
    return (page ? page : &zero_page)->bytes;
}

static Folder *folder_of(const PagedCopy *copy, size_t index) {
    return index < copy->folder_count ? copy->folders[index] : NULL;
}

static Page *page_of(const Folder *folder, size_t index) {
    return (folder ? folder : &zero_folder)->pages[index];
}

/* How many of the `most` bytes from `start` lie below `end`. */
static size_t bytes_below(size_t end, size_t start, size_t most) {
    if (start >= end) {
        return 0;
    }
    return end - start < most ? end - start : most;
}

/* Whether any of `size` bytes from `start`, which begins a page, may differ from the base. */
static bool may_have_changed(const PagedMemory *memory, size_t start, size_t size) {
    if (start + size <= memory->same_below) {
        return false;
    }
    size_t pages = (size + PAGE_BYTES - 1) / PAGE_BYTES;
    return !memory->changed || memchr(memory->changed + start / PAGE_BYTES, 1, pages);
}

static void release_folder(Folder *folder, PageStore *store) {
    if (!folder || --folder->owners > 0) {
        return;
    }
    for (size_t i = 0; i < FOLDER_PAGES; i++) {
        if (folder->pages[i]) {
            page_store_release(store, folder->pages[i]);
        }
    }
    free(folder);
    store->held -= sizeof(Folder);
}

static bool page_differs(const PagedMemory *memory, size_t start, const Page *old) {
    size_t size = bytes_below(memory->used, start, PAGE_BYTES);
    return size > 0 && may_have_changed(memory, start, size) &&
           memcmp(memory->bytes + start, page_bytes(old), size) != 0;
}

static bool folder_differs(const PagedMemory *memory, size_t start, const Folder *old) {
    if (!may_have_changed(memory, start, bytes_below(memory->used, start, FOLDER_BYTES))) {
        return false;
    }
    for (size_t i = 0; i < FOLDER_PAGES; i++) {
        if (page_differs(memory, start + i * PAGE_BYTES, page_of(old, i))) {
            return true;
        }
    }
    return false;
}

static Folder *new_folder(const PagedMemory *memory, size_t start, const Folder *old,
                          PageStore *store) {
    Folder *folder = calloc(1, sizeof *folder);
    if (!folder) {
        return NULL;
    }
    folder->owners = 1;
    folder->weight = sizeof *folder;
    store->held += sizeof *folder;
    for (size_t i = 0; i < FOLDER_PAGES && start < memory->used; i++, start += PAGE_BYTES) {
        Page *page = page_of(old, i);
        if (page_differs(memory, start, page)) {
            page = page_store_take(store, memory->bytes + start,
                                   bytes_below(memory->used, start, PAGE_BYTES));
            if (!page) {
                release_folder(folder, store);
                return NULL;
            }
        } else if (page) {
            page->owners++;
        }
        folder->weight += page ? sizeof *page : 0;
        folder->pages[i] = page;
    }
    return folder;
}

bool pages_save(PagedCopy *copy, const PagedMemory *memory, PageStore *store) {
    size_t count = (memory->used + FOLDER_BYTES - 1) / FOLDER_BYTES;
    *copy = (PagedCopy){.folders = calloc(count + 1, sizeof(Folder *)), .used = memory->used};
    if (!copy->folders) {
        return false;
    }
    copy->folder_count = count;
    store->held += count * sizeof(Folder *);
    for (size_t i = 0; i < count; i++) {
        Folder *folder = folder_of(memory->base, i);
        if (folder_differs(memory, i * FOLDER_BYTES, folder)) {
            folder = new_folder(memory, i * FOLDER_BYTES, folder, store);
            if (!folder) {
                pages_free(copy, store);
                return false;
            }
        } else if (folder) {
            folder->owners++;
        }
        copy->folders[i] = folder;
        copy->weight += folder ? folder->weight : 0;
    }
    return true;
}

static void restore_folder(const PagedCopy *copy, const PagedMemory *memory, size_t index) {
    const Folder *wanted = folder_of(copy, index);
    const Folder *old = folder_of(memory->base, index);
    size_t start = index * FOLDER_BYTES;
    if (wanted == old &&
        !may_have_changed(memory, start, bytes_below(copy->used, start, FOLDER_BYTES))) {
        return;
    }
    for (size_t i = 0; i < FOLDER_PAGES && start < copy->used; i++, start += PAGE_BYTES) {
        size_t size = bytes_below(copy->used, start, PAGE_BYTES);
        const Page *page = page_of(wanted, i);
        if (page != page_of(old, i) || may_have_changed(memory, start, size)) {
            memcpy(memory->bytes + start, page_bytes(page), size);
        }
    }
}

void pages_restore(const PagedCopy *copy, const PagedMemory *memory) {
    for (size_t i = 0; i < copy->folder_count; i++) {
        restore_folder(copy, memory, i);
    }
}

void pages_free(PagedCopy *copy, PageStore *store) {
    for (size_t i = 0; i < copy->folder_count; i++) {
        release_folder(copy->folders[i], store);
    }
    store->held -= copy->folder_count * sizeof(Folder *);
    free(copy->folders);
    *copy = (PagedCopy){0};
}
