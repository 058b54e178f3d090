/* The strings, source files and stack slots of an image. Each is stored once. */
#include "asm/link/passes.h"

#include <string.h>

static uint32_t *number_cell(Linker *linker, size_t number) {
    uint32_t *cell = ARENA_NEW(linker->arena, uint32_t);
    *cell = (uint32_t)number;
    return cell;
}

uint32_t link_number(const Map *map, const void *thing) {
    const uint32_t *number = map_get_at(map, thing);
    return number != NULL ? *number : NO_NUMBER;
}

void link_set_number(Linker *linker, Map *map, const void *thing, size_t number) {
    map_set_at(linker->arena, map, thing, number_cell(linker, number));
}

ImageName link_string(Linker *linker, const char *text) {
    size_t length = strlen(text);
    void **offset = map_place(linker->arena, &linker->string_offsets, text, length);
    if (*offset == NULL) {
        *offset = number_cell(linker, linker->strings.length);
        buffer_add(&linker->strings, text, length + 1);
    }
    return *(const uint32_t *)*offset;
}

static uint32_t file_number(Linker *linker, const Source *source) {
    uint32_t number = link_number(&linker->numbers, source);
    if (number == NO_NUMBER) {
        number = (uint32_t)linker->files.count;
        ImageFile file = {.name = link_string(linker, source->name), .library = source->library};
        file.text = source->library ? 0 : link_string(linker, source->text);
        link_set_number(linker, &linker->numbers, source, number);
        LIST_PUSH(linker->arena, &linker->files, file);
        LIST_PUSH(linker->arena, &linker->program->linked_sources, source);
    }
    return number;
}

/* The next longer end of `path` than `tail`, by one folder; NULL if `tail` is all of it. */
static const char *with_folder(const char *path, const char *tail) {
    if (tail == path) {
        return NULL;
    }
    do {
        tail--;
    } while (tail > path && tail[-1] != '/');
    return tail;
}

static const char *last_part(const Source *source) {
    const char *slash = strrchr(source->path, '/');
    return slash != NULL ? slash + 1 : source->path;
}

void link_file_names(Linker *linker) {
    const Source **sources = linker->program->linked_sources.items;
    Map uses = {0}; /* how many of the program's paths have each end */
    for (size_t i = 0; i < linker->files.count; i++) {
        const char *tail = sources[i]->library ? NULL : last_part(sources[i]);
        for (; tail != NULL; tail = with_folder(sources[i]->path, tail)) {
            void **count = map_place(linker->arena, &uses, tail, strlen(tail));
            *count = *count != NULL ? *count : number_cell(linker, 0);
            ++*(uint32_t *)*count;
        }
    }
    for (size_t i = 0; i < linker->files.count; i++) {
        const char *tail = sources[i]->library ? NULL : last_part(sources[i]);
        while (tail != NULL && *(const uint32_t *)map_find(&uses, tail, strlen(tail)) > 1) {
            tail = with_folder(sources[i]->path, tail);
        }
        if (tail != NULL && tail != last_part(sources[i])) {
            linker->files.items[i].name = link_string(linker, tail);
        }
    }
}

static uint32_t add_slot(Linker *linker, const Slot *slot, uint32_t below) {
    ImageSlot stored = {slot->name != NULL ? link_string(linker, slot->name->name) : 0, below};
    void **number = map_place(linker->arena, &linker->slot_numbers, &stored, sizeof stored);
    if (*number == NULL) {
        *number = number_cell(linker, linker->slots.count);
        LIST_PUSH(linker->arena, &linker->slots, stored);
    }
    map_set_at(linker->arena, &linker->numbers, slot, *number);
    return *(const uint32_t *)*number;
}

/* Numbers those below it first, without recursion: a stack may be as deep as a call is long. */
static uint32_t slot_number(Linker *linker, const Slot *top) {
    while (top != NULL && link_number(&linker->numbers, top) == NO_NUMBER) {
        LIST_PUSH(linker->arena, &linker->unnumbered_slots, top);
        top = top->below;
    }
    uint32_t number = top != NULL ? link_number(&linker->numbers, top) : 0;
    while (linker->unnumbered_slots.count != 0) {
        number = add_slot(linker, linker->unnumbered_slots.items[--linker->unnumbered_slots.count],
                          number);
    }
    return number;
}

ImagePlace link_place(Linker *linker, const Routine *routine, Origin origin) {
    ImagePlace place = {
        .function =
            link_string(linker, (origin.function != NULL ? origin.function : routine->name)->name)};
    place.slots = slot_number(linker, origin.slots);
    if (origin.position.source != NULL && origin.position.line != 0) {
        place.file = file_number(linker, origin.position.source);
        place.line = origin.position.line;
        place.column = origin.position.column;
    }
    return place;
}
