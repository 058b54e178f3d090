#include "tools/panel/chooser.h"

#include "tools/load/load.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

size_t chooser_count(const Chooser *chooser) {
    return chooser->names.length / sizeof(FileName);
}

const char *chooser_name(const Chooser *chooser, size_t index) {
    return chooser->names.bytes + index * sizeof(FileName);
}

static char *last_part(char *path) {
    char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static bool ends_with(const char *text, const char *end) {
    return strlen(text) >= strlen(end) && strcmp(text + strlen(text) - strlen(end), end) == 0;
}

static bool is_wanted(const char *name, bool folder, const char *beginning) {
    if (*beginning != '\0') {
        return strncmp(name, beginning, strlen(beginning)) == 0 && strcmp(name, ".") != 0;
    }
    if (*name == '.') {
        return strcmp(name, "..") == 0;
    }
    return folder || load_names_source(name) || ends_with(name, ".elf") ||
           ends_with(name, ".snapshot");
}

static int compare_names(const void *one, const void *other) {
    int folders = ends_with(other, "/") - ends_with(one, "/");
    return folders != 0 ? folders : strcmp(one, other);
}

static void start_over(char path[CHOOSER_PATH_SIZE]) {
    const char *home = getenv("HOME");
    if (ends_with(path, "//")) {
        snprintf(path, CHOOSER_PATH_SIZE, "/");
    } else if (home && (ends_with(path, "/~/") || strcmp(path, "~/") == 0)) {
        snprintf(path, CHOOSER_PATH_SIZE, "%s%s", home, ends_with(home, "/") ? "" : "/");
    }
}

static void read_names(Chooser *chooser, DIR *folder) {
    const char *beginning = last_part(chooser->path);
    for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder)) {
        struct stat status;
        bool is_folder =
            fstatat(dirfd(folder), entry->d_name, &status, 0) == 0 && S_ISDIR(status.st_mode);
        if (is_wanted(entry->d_name, is_folder, beginning)) {
            FileName name = {""};
            snprintf(name.text, sizeof name.text, "%s%s", entry->d_name, is_folder ? "/" : "");
            buffer_add(&chooser->names, &name, sizeof name);
        }
    }
    if (chooser_count(chooser) > 0) {
        qsort(chooser->names.bytes, chooser_count(chooser), sizeof(FileName), compare_names);
    }
}

/* A name that has been typed whole comes before a folder's that merely begins with it. */
static void highlight_exact(Chooser *chooser) {
    for (size_t i = 0; i < chooser_count(chooser); i++) {
        if (strcmp(chooser_name(chooser, i), last_part(chooser->path)) == 0) {
            chooser->highlighted = i;
        }
    }
}

void chooser_list(Chooser *chooser) {
    char path[CHOOSER_PATH_SIZE];
    start_over(chooser->path);
    memcpy(path, chooser->path, sizeof path);
    *last_part(path) = '\0';
    buffer_free(&chooser->names);
    chooser->highlighted = 0;
    DIR *folder = opendir(*path != '\0' ? path : ".");
    chooser->error = folder ? 0 : errno;
    if (folder) {
        read_names(chooser, folder);
        closedir(folder);
        highlight_exact(chooser);
    }
}

static void enter_folder(Chooser *chooser, const char *folder) {
    char *whole = realpath(folder, NULL);
    if (whole) {
        snprintf(chooser->path, sizeof chooser->path, "%s%s", whole,
                 ends_with(whole, "/") ? "" : "/");
    }
    free(whole);
    chooser_list(chooser);
}

void chooser_begin(Chooser *chooser, const char *file) {
    char *whole = file ? realpath(file, NULL) : NULL;
    if (whole) {
        *last_part(whole) = '\0';
    }
    chooser->path[0] = '\0';
    enter_folder(chooser, whole ? whole : ".");
    free(whole);
}

void chooser_end(Chooser *chooser) {
    buffer_free(&chooser->names);
}

bool chooser_complete(Chooser *chooser) {
    if (chooser->highlighted < chooser_count(chooser)) {
        char *part = last_part(chooser->path);
        snprintf(part, sizeof chooser->path - (size_t)(part - chooser->path), "%s",
                 chooser_name(chooser, chooser->highlighted));
    }
    if (*last_part(chooser->path) != '\0') {
        return true;
    }
    enter_folder(chooser, chooser->path);
    return false;
}
