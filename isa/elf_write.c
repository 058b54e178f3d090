/* The file is the ELF header, the note, the program headers, the sections and the section headers.
 * libelf can write only to a descriptor, so here its structures are laid down in memory. */
#define _GNU_SOURCE /* for fopencookie */

#include "isa/elf_format.h"

#include <stdlib.h>

enum { SECTIONS_MAX = 20, SEGMENTS = 3 };

typedef struct {
    const Image *image;
    FILE *out;
    Elf64_Shdr sections[SECTIONS_MAX];
    Elf64_Half section_count;
    char names[SECTIONS_MAX * 20];
    Elf64_Word names_size;
    bool failed;
} Writer;

static size_t align(FILE *out, size_t alignment) {
    while (!ferror(out) && (size_t)ftell(out) % alignment != 0 && fputc(0, out) != EOF) {
    }
    return (size_t)ftell(out);
}

static Elf64_Shdr *begin_section(Writer *writer, const char *name, Elf64_Word type,
                                 size_t alignment) {
    Elf64_Shdr *section = &writer->sections[writer->section_count++];
    *section = (Elf64_Shdr){.sh_name = writer->names_size,
                            .sh_type = type,
                            .sh_offset = align(writer->out, alignment),
                            .sh_addralign = alignment};
    memcpy(writer->names + writer->names_size, name, strlen(name) + 1);
    writer->names_size += (Elf64_Word)strlen(name) + 1;
    return section;
}

static void end_section(Writer *writer, Elf64_Shdr *section) {
    section->sh_size = (size_t)ftell(writer->out) - section->sh_offset;
}

static void add_array(Writer *writer, const char *name, const void *items, size_t size,
                      size_t count) {
    if (count == 0) {
        return;
    }
    Elf64_Shdr *section = begin_section(writer, name, size == 1 ? SHT_STRTAB : SHT_PROGBITS,
                                        size == 1 ? 1 : sizeof(Word));
    section->sh_entsize = size == 1 ? 0 : size;
    fwrite(items, size, count, writer->out);
    end_section(writer, section);
}

static void add_symbol_table(Writer *writer) {
    Elf64_Shdr *section = begin_section(writer, ".symtab", SHT_SYMTAB, sizeof(Elf64_Addr));
    section->sh_entsize = sizeof(Elf64_Sym);
    section->sh_link = STRINGS_INDEX;
    section->sh_info = (Elf64_Word)elf_write_symbols(writer->out, writer->image);
    writer->failed |= section->sh_info == 0;
    end_section(writer, section);
}

static void add_dwarf(Writer *writer, const char *name, void (*write)(FILE *, const Image *)) {
    Elf64_Shdr *section = begin_section(writer, name, SHT_PROGBITS, 1);
    write(writer->out, writer->image);
    end_section(writer, section);
}

/* The headers at the front are filled in last. Returns where the section headers are. */
static size_t write_body(Writer *writer) {
    const Image *image = writer->image;
    fwrite(&(Elf64_Ehdr){0}, sizeof(Elf64_Ehdr), 1, writer->out);
    Elf64_Shdr *note = begin_section(writer, ".note.rondo", SHT_NOTE, sizeof(Elf64_Word));
    fwrite(&(ImageNote){0}, sizeof(ImageNote), 1, writer->out);
    end_section(writer, note);
    fwrite((Elf64_Phdr[SEGMENTS]){{0}}, sizeof(Elf64_Phdr), SEGMENTS, writer->out);
#define X(name, array, count)                                                                      \
    add_array(writer, name, image->array, sizeof *image->array, image->count);
    IMAGE_SECTIONS(X)
#undef X
    add_array(writer, ASSISTS_SECTION, image->assists, sizeof *image->assists, OPCODE_COUNT);
    writer->sections[TEXT_INDEX].sh_flags = SHF_ALLOC | SHF_EXECINSTR;
    writer->sections[DATA_INDEX].sh_flags = SHF_ALLOC | SHF_WRITE;
    writer->sections[DATA_INDEX].sh_addr = ELF_DATA_ADDRESS;
    add_symbol_table(writer);
    add_dwarf(writer, ".debug_abbrev", dwarf_write_abbreviations);
    add_dwarf(writer, ".debug_info", dwarf_write_unit);
    add_dwarf(writer, ".debug_line", dwarf_write_lines);
    add_dwarf(writer, ".debug_aranges", dwarf_write_ranges);
    Elf64_Shdr *names = begin_section(writer, ".shstrtab", SHT_STRTAB, 1);
    fwrite(writer->names, 1, writer->names_size, writer->out);
    end_section(writer, names);
    size_t offset = align(writer->out, sizeof(Elf64_Off));
    fwrite(writer->sections, sizeof(Elf64_Shdr), writer->section_count, writer->out);
    return offset;
}

static Elf64_Phdr segment_of(const Elf64_Shdr *section, Elf64_Word type, Elf64_Word flags) {
    return (Elf64_Phdr){.p_type = type,
                        .p_flags = flags,
                        .p_offset = section->sh_offset,
                        .p_vaddr = section->sh_addr,
                        .p_paddr = section->sh_addr,
                        .p_filesz = section->sh_size,
                        .p_memsz = type == PT_LOAD ? section->sh_size : 0,
                        .p_align = section->sh_addralign};
}

static void fill_front(const Writer *writer, char *bytes, size_t size, size_t section_headers) {
    struct {
        Elf64_Ehdr header;
        ImageNote note;
        Elf64_Phdr segments[SEGMENTS];
    } front = {
        .header = {.e_ident = {ELFMAG0, ELFMAG1, ELFMAG2, ELFMAG3, ELFCLASS64, ELFDATA2LSB,
                               EV_CURRENT, ELFOSABI_NONE},
                   .e_type = ET_EXEC,
                   .e_machine = EM_NONE,
                   .e_version = EV_CURRENT,
                   .e_entry = writer->image->entry * ELF_CODE_BYTES,
                   .e_phoff = sizeof(Elf64_Ehdr) + sizeof(ImageNote),
                   .e_shoff = section_headers,
                   .e_ehsize = sizeof(Elf64_Ehdr),
                   .e_phentsize = sizeof(Elf64_Phdr),
                   .e_phnum = SEGMENTS,
                   .e_shentsize = sizeof(Elf64_Shdr),
                   .e_shnum = writer->section_count,
                   .e_shstrndx = (Elf64_Half)(writer->section_count - 1)},
        .note = {IMAGE_NOTE_HEADER, IMAGE_NOTE_NAME, IMAGE_FORMAT_VERSION, 0, (uint32_t)size},
        .segments = {segment_of(&writer->sections[TEXT_INDEX], PT_LOAD, PF_R | PF_X),
                     segment_of(&writer->sections[DATA_INDEX], PT_LOAD, PF_R | PF_W),
                     segment_of(&writer->sections[NOTE_INDEX], PT_NOTE, PF_R)}};
    _Static_assert(sizeof(ImageNote) % sizeof(Elf64_Off) == 0, "the front has no padding");
    memcpy(bytes, &front, sizeof front);
    front.note.checksum = image_checksum(bytes, size);
    memcpy(bytes, &front, sizeof front);
}

/* The stream's memory. That of open_memstream drops what it has no room for, and keeps no error. */
typedef struct {
    char *bytes;
    size_t size;
    size_t capacity;
} Store;

static ssize_t store_write(void *context, const char *bytes, size_t size) {
    Store *store = context;
    if (size > store->capacity - store->size) {
        char *larger = realloc(store->bytes, 2 * (store->size + size));
        if (larger == NULL) {
            return 0;
        }
        *store = (Store){larger, store->size, 2 * (store->size + size)};
    }
    memcpy(store->bytes + store->size, bytes, size);
    store->size += size;
    return (ssize_t)size;
}

/* The stream is only ever asked where it is. */
static int store_tell(void *context, off64_t *offset, int whence) {
    (void)whence;
    *offset = (off64_t)((Store *)context)->size;
    return 0;
}

bool image_to_elf(const Image *image, void **bytes, size_t *size, char *why, size_t why_size) {
    Store store = {0};
    cookie_io_functions_t functions = {.write = store_write, .seek = store_tell};
    Writer writer = {.image = image,
                     .out = fopencookie(&store, "w", functions),
                     .section_count = 1,
                     .names_size = 1};
    size_t section_headers = writer.out != NULL ? write_body(&writer) : 0;
    bool written = writer.out != NULL && !ferror(writer.out) && !writer.failed;
    written = writer.out != NULL && fclose(writer.out) == 0 && written;
    if (!written || store.size > IMAGE_FILE_BYTES_MAX) {
        (void)snprintf(why, why_size, "%s",
                       written ? "it would be larger than 1 GB, which is the limit"
                               : "out of memory");
        free(store.bytes);
        return false;
    }
    fill_front(&writer, store.bytes, store.size, section_headers);
    *bytes = store.bytes;
    *size = store.size;
    return true;
}
