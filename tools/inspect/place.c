#include "tools/inspect/place.h"

#include "firmware/embedded.h"

/* NULL unless the address has a line. */
static const ImagePlace *known_place(const Image *image, uint32_t address) {
    bool known = address < image->code_count && image->places[address].line != 0;
    return known ? &image->places[address] : NULL;
}

SourcePlace place_of(const Image *image, uint32_t address) {
    SourcePlace place = {.function = "?", .file = ""};
    if (address < image->code_count && image->places[address].function != 0) {
        place.function = image_string(image, image->places[address].function);
    } else if (image_routine_at(image, address)) {
        place.function = image_string(image, image_routine_at(image, address)->name);
    }
    const ImagePlace *known = known_place(image, address);
    if (known) {
        place.file = image_string(image, image->files[known->file].name);
        place.library = image->files[known->file].library != 0;
        place.line = known->line;
        place.column = known->column;
    }
    return place;
}

/* An image may name a library file with or without its folder. */
const char *place_file_text(const Image *image, uint32_t file) {
    if (file >= image->file_count) {
        return "";
    }
    if (image->files[file].library) {
        const char *name = image_string(image, image->files[file].name);
        for (const EmbeddedFile *embedded = embedded_files; embedded->path; embedded++) {
            if (embedded_is_library(embedded) && path_ends_in(embedded->path, name)) {
                return embedded->text;
            }
        }
    }
    return image_string(image, image->files[file].text);
}

const char *place_line_text(const Image *image, uint32_t address, size_t *length) {
    const ImagePlace *place = known_place(image, address);
    const char *text = place ? place_file_text(image, place->file) : NULL;
    for (uint32_t line = 1; text && line < place->line; line++) {
        text = strchr(text, '\n');
        text = text ? text + 1 : NULL;
    }
    if (!text || !*text) {
        return NULL;
    }
    *length = strcspn(text, "\n");
    return text;
}

bool path_ends_in(const char *path, const char *tail) {
    size_t length = strlen(tail);
    const char *end = path + (strlen(path) > length ? strlen(path) - length : 0);
    return strcmp(end, tail) == 0 && (end == path || end[-1] == '/');
}
