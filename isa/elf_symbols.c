/* The symbol table, for `nm` and its kin. A name can stand for several things: the routines into
 * which a function is cut, a function and a variable, the program's function and the library's.
 * The first, with the library's last, is global; the others are local. */
#include "isa/elf_format.h"

#include <stdlib.h>

typedef struct {
    Elf64_Sym symbol;
    const char *name;
    bool library;
    bool local;
} Entry;

static Entry routine_entry(const Image *image, const ImageRoutine *routine) {
    const ImagePlace *place = &image->places[routine->address];
    return (Entry){
        .symbol = {.st_name = routine->name,
                   .st_info = STT_FUNC,
                   .st_shndx = TEXT_INDEX,
                   .st_value = routine->address * ELF_CODE_BYTES,
                   .st_size = (1 + header_length(image->code[routine->address])) * ELF_CODE_BYTES},
        .name = image_string(image, routine->name),
        .library = place->line != 0 && image->files[place->file].library};
}

static Entry global_entry(const Image *image, uint32_t global) {
    size_t offset = global_cell(global) * sizeof(Cell) + offsetof(Cell, words) +
                    global % CELL_WORDS * sizeof(Word);
    return (Entry){.symbol = {.st_name = image->globals[global],
                              .st_info = STT_OBJECT,
                              .st_shndx = DATA_INDEX,
                              .st_value = ELF_DATA_ADDRESS + offset,
                              .st_size = sizeof(Word)},
                   .name = image_string(image, image->globals[global])};
}

static int compare_addresses(const Entry *a, const Entry *b) {
    return (a->symbol.st_value > b->symbol.st_value) - (a->symbol.st_value < b->symbol.st_value);
}

static int by_name(const void *one, const void *other) {
    const Entry *a = one;
    const Entry *b = other;
    int names = a->name == b->name ? 0 : strcmp(a->name, b->name);
    if (names != 0) {
        return names;
    }
    return a->library != b->library ? a->library - b->library : compare_addresses(a, b);
}

/* As ELF requires. */
static int locals_first(const void *one, const void *other) {
    const Entry *a = one;
    const Entry *b = other;
    return a->local != b->local ? b->local - a->local : compare_addresses(a, b);
}

size_t elf_write_symbols(FILE *out, const Image *image) {
    size_t count = (size_t)image->routine_count + image->global_count;
    Entry *entries = calloc(count + 1, sizeof *entries);
    if (entries == NULL) {
        return 0;
    }
    for (uint32_t i = 0; i < count; i++) {
        entries[i] = i < image->routine_count ? routine_entry(image, &image->routines[i])
                                              : global_entry(image, i - image->routine_count);
    }
    qsort(entries, count, sizeof *entries, by_name);
    size_t locals = 1; /* the null symbol is one */
    for (size_t i = 1; i < count; i++) {
        entries[i].local = strcmp(entries[i].name, entries[i - 1].name) == 0;
        locals += entries[i].local;
    }
    qsort(entries, count, sizeof *entries, locals_first);
    fwrite(&(Elf64_Sym){0}, sizeof(Elf64_Sym), 1, out);
    for (size_t i = 0; i < count; i++) {
        Elf64_Sym symbol = entries[i].symbol;
        symbol.st_info =
            (unsigned char)ELF64_ST_INFO(entries[i].local ? STB_LOCAL : STB_GLOBAL, symbol.st_info);
        fwrite(&symbol, sizeof symbol, 1, out);
    }
    free(entries);
    return locals;
}
