#include "tools/cli/library_text.h"

#include "asm/base/text.h"
#include "firmware/embedded.h"
#include "tools/cli/process.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_used(const Image *image, const EmbeddedFile *file) {
    for (uint32_t i = 0; i < image->file_count; i++) {
        if (image->files[i].library &&
            strcmp(image_string(image, image->files[i].name), file->path) == 0) {
            return true;
        }
    }
    return false;
}

static bool path_in(const char *folder, const EmbeddedFile *file, char path[PATH_MAX]) {
    return snprintf(path, PATH_MAX, "%s/%s", folder, file->path) < PATH_MAX;
}

/* `text` is room to read into. */
static bool holds(const char *folder, const EmbeddedFile *file, Buffer *text) {
    char path[PATH_MAX];
    buffer_truncate(text, 0);
    return path_in(folder, file, path) && !file_read(path, file->size, text) &&
           text->length == file->size && memcmp(buffer_text(text), file->text, file->size) == 0;
}

static bool holds_all(const char *folder, const Image *image, Buffer *text) {
    bool all = true;
    for (const EmbeddedFile *file = embedded_files; all && file->path; file++) {
        all = !is_used(image, file) || holds(folder, file, text);
    }
    return all;
}

/* callgrind_annotate strips the current folder from a function's file but not from a callee's, and
 * would take the two for different functions. */
static void make_relative(char path[PATH_MAX]) {
    char here[PATH_MAX];
    size_t length = getcwd(here, sizeof here) ? strlen(here) : 0;
    if (length == 0 || strncmp(path, here, length) != 0) {
        return;
    }
    if (path[length] == '/') {
        memmove(path, path + length + 1, strlen(path + length));
    } else if (path[length] == '\0') {
        *path = '\0';
    }
}

static bool find(const Options *options, const Image *image, char folder[PATH_MAX], Buffer *text) {
    static const char *const places[] = {FIRMWARE_INSTALLED, FIRMWARE_BUILT};
    for (size_t i = 0; i < sizeof places / sizeof *places; i++) {
        char path[PATH_MAX];
        process_beside(options, places[i], path);
        if (realpath(path, folder) && holds_all(folder, image, text)) {
            make_relative(folder);
            return true;
        }
    }
    return false;
}

/* If a folder cannot be made, writing into it says why. */
static void make_folders(char *path) {
    for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(path, 0777);
        *slash = '/';
    }
}

static void copy(const Image *image, const char *folder) {
    bool written = true;
    for (const EmbeddedFile *file = embedded_files; written && file->path; file++) {
        char path[PATH_MAX];
        if (is_used(image, file) && path_in(folder, file, path)) {
            make_folders(path);
            written = output_write(path, file->text, file->size, stderr);
        }
    }
}

bool library_text_provide(const Options *options, const Image *image, const Output *profile,
                          char folder[PATH_MAX]) {
    Buffer text = {0};
    bool found = find(options, image, folder, &text);
    bool failed = text.failed;
    buffer_free(&text);
    if (!found && !failed) {
        bool beside = profile->target != NULL; /* which a stream has not */
        snprintf(folder, PATH_MAX, "%s%s", beside ? profile->path : "",
                 beside ? ".library" : "library");
        if (beside) {
            copy(image, folder);
        }
    }
    return !failed;
}
