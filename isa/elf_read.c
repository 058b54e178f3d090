/* The note is checked first, so that a file that is foreign, cut short, damaged or too new is told
 * apart. Anyone can make a checksum, though, so nothing after it is trusted either. */
#include "isa/elf_format.h"

#include <errno.h>
#include <gelf.h>
#include <stdarg.h>
#include <stdlib.h>
#include <zlib.h>

#define ANY_COUNT UINT32_MAX

enum { NOTE_END = sizeof(Elf64_Ehdr) + sizeof(ImageNote) };

typedef struct {
    Elf *elf;
    size_t names; /* the index of the section that names the others */
    char *why;
    size_t why_size;
    bool failed;
} Loader;

/* Keeps the first cause, and returns false. */
static bool __attribute__((format(printf, 2, 3))) refuse(Loader *loader, const char *format, ...) {
    if (!loader->failed) {
        va_list arguments;
        va_start(arguments, format);
        (void)vsnprintf(loader->why, loader->why_size, format, arguments);
        va_end(arguments);
    }
    loader->failed = true;
    return false;
}

bool image_is_elf(const void *bytes, size_t size) {
    return size >= SELFMAG && memcmp(bytes, ELFMAG, SELFMAG) == 0;
}

uint32_t image_checksum(const void *bytes, size_t size) {
    size_t before = sizeof(Elf64_Ehdr) + offsetof(ImageNote, checksum);
    size_t after = before + sizeof(uint32_t);
    return (uint32_t)crc32_z(crc32_z(0, bytes, before), (const Bytef *)bytes + after, size - after);
}

static bool check_note(Loader *loader, const char *bytes, size_t size) {
    if (!image_is_elf(bytes, size)) {
        return refuse(loader, size == 0 ? "it is empty" : "it is not an ELF file");
    }
    if (size < NOTE_END) {
        return refuse(loader, "it is truncated: it has only %zu bytes", size);
    }
    ImageNote note;
    ImageNote expected = {.header = IMAGE_NOTE_HEADER, .name = IMAGE_NOTE_NAME};
    memcpy(&note, bytes + sizeof(Elf64_Ehdr), sizeof note);
    if (memcmp(&note, &expected, offsetof(ImageNote, version)) != 0) {
        return refuse(loader, "it is an ELF file, but not a Rondo image");
    }
    bool whole = note.checksum == image_checksum(bytes, size);
    if (note.version > IMAGE_FORMAT_VERSION) {
        return refuse(loader, "it has format version %u, and this Rondo reads up to version %d: %s",
                      note.version, IMAGE_FORMAT_VERSION,
                      whole ? "it needs a newer Rondo" : "it is newer, or damaged");
    }
    if (size < note.file_size) {
        return refuse(loader, "it is truncated: it has %zu of its %u bytes", size, note.file_size);
    }
    if (!whole) {
        return refuse(loader, "it is damaged: its checksum does not match");
    }
    return (note.version != 0 && size == note.file_size) ||
           refuse(loader, "it is malformed: its note has a wrong version or size");
}

/* Looking up a name in a compressed table would expand it, to any size. */
static bool find_names(Loader *loader) {
    GElf_Shdr header;
    return elf_getshdrstrndx(loader->elf, &loader->names) == 0 &&
           gelf_getshdr(elf_getscn(loader->elf, loader->names), &header) != NULL &&
           (header.sh_flags & SHF_COMPRESSED) == 0 && header.sh_size <= UINT16_MAX;
}

/* One that is left out is empty. NULL if it lies outside the file. */
static const Elf_Data *find_section(const Loader *loader, const char *wanted) {
    static const Elf_Data empty = {0};
    for (Elf_Scn *section = elf_nextscn(loader->elf, NULL); section != NULL;
         section = elf_nextscn(loader->elf, section)) {
        GElf_Shdr header;
        const char *name = gelf_getshdr(section, &header) != NULL
                               ? elf_strptr(loader->elf, loader->names, header.sh_name)
                               : NULL;
        if (name != NULL && strcmp(name, wanted) == 0) {
            return elf_rawdata(section, NULL);
        }
    }
    return &empty;
}

/* A copy from malloc. Unless *count is ANY_COUNT at first, the section must have that many items.
 */
static void *read_array(Loader *loader, const char *name, size_t item_size, uint32_t *count) {
    const Elf_Data *data = find_section(loader, name);
    if (data == NULL || (data->d_buf == NULL && data->d_size != 0) ||
        data->d_size % item_size != 0 ||
        (*count != ANY_COUNT && *count != data->d_size / item_size)) {
        refuse(loader, "it is malformed: its section %s has the wrong place or size", name);
        return NULL;
    }
    void *items = malloc(data->d_size + 1);
    if (items == NULL) {
        refuse(loader, "out of memory");
        return NULL;
    }
    *count = (uint32_t)(data->d_size / item_size);
    return data->d_size == 0 ? items : memcpy(items, data->d_buf, data->d_size);
}

static bool read_sections(Loader *loader, Image *image) {
    GElf_Ehdr header;
    if (gelf_getehdr(loader->elf, &header) == NULL || header.e_ident[EI_CLASS] != ELFCLASS64 ||
        header.e_ident[EI_DATA] != ELFDATA2LSB || header.e_entry % ELF_CODE_BYTES != 0 ||
        header.e_entry > UINT32_MAX || header.e_shnum == 0 || !find_names(loader)) {
        return refuse(loader, "it is malformed: its ELF header is not that of an image");
    }
    image->entry = (uint32_t)(header.e_entry / ELF_CODE_BYTES);
#define X(name, array, count) image->count = ANY_COUNT;
    IMAGE_SECTIONS(X)
#undef X
#define X(name, array, count)                                                                      \
    image->array = read_array(loader, name, sizeof *image->array, &image->count);
    IMAGE_SECTIONS(X)
#undef X
    uint32_t *assists =
        read_array(loader, ASSISTS_SECTION, sizeof *assists, &(uint32_t){OPCODE_COUNT});
    if (assists != NULL) {
        memcpy(image->assists, assists, sizeof image->assists);
        free(assists);
    }
    return !loader->failed;
}

bool image_from_elf(const void *bytes, size_t size, Image *image, char *why, size_t why_size) {
    Loader loader = {.why = why, .why_size = why_size};
    *image = (Image){0};
    if (!check_note(&loader, bytes, size)) {
        return false;
    }
    /* libelf wants memory that is aligned, and that it may write. */
    char *copy = malloc(size);
    if (copy == NULL) {
        return refuse(&loader, "out of memory");
    }
    elf_version(EV_CURRENT);
    (void)elf_errno();
    errno = 0;
    loader.elf = elf_memory(memcpy(copy, bytes, size), size);
    char cause[160];
    bool read = read_sections(&loader, image);
    if (errno == ENOMEM && elf_errno() != 0) {
        loader.failed = false; /* whatever was made of libelf's failure was wrong */
        refuse(&loader, "out of memory");
    } else if (read && !image_verify(image, cause, sizeof cause)) {
        refuse(&loader, strcmp(cause, "out of memory") == 0 ? "%s" : "it is malformed: %s", cause);
    }
    elf_end(loader.elf);
    free(copy);
    if (loader.failed) {
        image_free(image);
    }
    return !loader.failed;
}
