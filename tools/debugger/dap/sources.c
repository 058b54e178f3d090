/* Between the image's files and the client's. An image has its sources' text but not their paths,
 * so a file that is not found on disk, as the library's, is sent by reference. */
#include "asm/base/text.h"
#include "tools/debugger/dap/adapter.h"
#include "tools/inspect/place.h"
#include "tools/load/load.h"

#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>

/* Links are not followed, since the editor knows the file by the name that it gave. */
static json_t *absolute(const char *path) {
    char folder[PATH_MAX];
    if (*path == '/' || !getcwd(folder, sizeof folder)) {
        return wire_text("%s", path);
    }
    return wire_text("%s/%s", folder, path + (strncmp(path, "./", 2) == 0 ? 2 : 0));
}

static bool holds(const char *path, const char *text) {
    Buffer found = {0};
    bool same = !load_input_is_stream(&(LoadInput){.path = path}) && !text_read(path, &found) &&
                strcmp(buffer_text(&found), text) == 0;
    buffer_free(&found);
    return same;
}

/* One of the program's files, or one beside it: what it includes, or an image's source. */
static json_t *locate(const Image *image, uint32_t file, const json_t *files) {
    const char *name = image_string(image, image->files[file].name);
    json_t *found = NULL;
    for (size_t i = 0; !found && i < json_array_size(files); i++) {
        const char *path = json_string_value(json_array_get(files, i));
        found = path_ends_in(path, name) ? absolute(path) : NULL;
    }
    for (size_t i = 0; !found && i < json_array_size(files); i++) {
        const char *path = json_string_value(json_array_get(files, i));
        const char *slash = strrchr(path, '/');
        char beside[PATH_MAX];
        snprintf(beside, sizeof beside, "%.*s%s", slash ? (int)(slash + 1 - path) : 0, path, name);
        found = holds(beside, place_file_text(image, file)) ? absolute(beside) : NULL;
    }
    return found;
}

void sources_locate(Launch *launch, const json_t *files) {
    const Image *image = launch->machine->image;
    launch->paths = json_array();
    for (uint32_t i = 0; i < image->file_count; i++) {
        json_t *path = image->files[i].library ? NULL : locate(image, i, files);
        json_array_append_new(launch->paths, path ? path : json_null());
    }
}

static json_t *source_of(const Launch *launch, uint32_t file) {
    const Image *image = launch->machine->image;
    json_t *path = json_array_get(launch->paths, file);
    json_t *name = wire_text("%s", image_string(image, image->files[file].name));
    if (json_is_string(path)) {
        return json_pack("{so sO}", "name", name, "path", path);
    }
    return json_pack("{so sI ss*}", "name", name, "sourceReference", (json_int_t)file + 1, "origin",
                     image->files[file].library ? "the library" : NULL);
}

void sources_describe(const Adapter *adapter, uint32_t address, json_t *object, const char *key) {
    const ImagePlace *place = &adapter->launch.machine->image->places[address];
    if (place->line != 0) {
        json_int_t column = place->column > 0 ? place->column : 1;
        json_object_set_new(object, key, source_of(&adapter->launch, place->file));
        json_object_set_new(object, "line",
                            json_integer((json_int_t)place->line - 1 + adapter->first_line));
        json_object_set_new(object, "column", json_integer(column - 1 + adapter->first_column));
    }
}

static bool are_same_file(const char *path, const char *other) {
    struct stat one;
    struct stat two;
    return strcmp(path, other) == 0 || (stat(path, &one) == 0 && stat(other, &two) == 0 &&
                                        one.st_dev == two.st_dev && one.st_ino == two.st_ino);
}

bool sources_find(const Launch *launch, const json_t *source, uint32_t *file) {
    json_int_t reference = json_integer_value(json_object_get(source, "sourceReference"));
    const char *path = json_string_value(json_object_get(source, "path"));
    for (*file = 0; *file < launch->machine->image->file_count; ++*file) {
        const char *known = json_string_value(json_array_get(launch->paths, *file));
        if (reference > 0 ? reference == *file + 1 : path && known && are_same_file(path, known)) {
            return true;
        }
    }
    return false;
}

void request_source(Adapter *adapter, Request *request) {
    const json_t *source = read_member(request, request->arguments, "source", JSON_OBJECT);
    uint32_t file = 0;
    if (sources_find(&adapter->launch, source, &file) ||
        sources_find(&adapter->launch, request->arguments, &file)) {
        request_answer(request, "content",
                       wire_text("%s", place_file_text(adapter->launch.machine->image, file)));
    } else {
        request_fail(request, "the program has no such source");
    }
}
