#include "asm/base/inputs.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    char *name;
    struct stat status; /* when it was noted */
} Input;

/* Files are read far below the command, by code that should not have to know of it. */
static struct {
    bool begun;
    Input *items;
    size_t count;
    size_t capacity;
} inputs;

void inputs_begin(void) {
    inputs.begun = true;
}

void inputs_end(void) {
    for (size_t i = 0; i < inputs.count; i++) {
        free(inputs.items[i].name);
    }
    free(inputs.items);
    memset(&inputs, 0, sizeof inputs);
}

static bool find_regular(const char *path, struct stat *status) {
    return (strcmp(path, "-") == 0 ? fstat(STDIN_FILENO, status) : stat(path, status)) == 0 &&
           S_ISREG(status->st_mode);
}

bool inputs_note(const char *path) {
    struct stat status;
    if (!inputs.begun || !find_regular(path, &status)) {
        return true;
    }
    if (inputs.count == inputs.capacity) {
        size_t capacity = 2 * inputs.capacity + 1;
        Input *larger = realloc(inputs.items, capacity * sizeof *larger);
        if (!larger) {
            return false;
        }
        inputs.items = larger;
        inputs.capacity = capacity;
    }
    char *name = strdup(path);
    if (name) {
        inputs.items[inputs.count++] = (Input){name, status};
    }
    return name != NULL;
}

static bool same_inode(const struct stat *one, const struct stat *other) {
    return one->st_dev == other->st_dev && one->st_ino == other->st_ino;
}

/* The inode of a file that has been removed may go to a new one, which its time tells apart. */
static bool is_input(const Input *input, const struct stat *file) {
    struct stat now;
    return (same_inode(&input->status, file) &&
            input->status.st_mtim.tv_sec == file->st_mtim.tv_sec &&
            input->status.st_mtim.tv_nsec == file->st_mtim.tv_nsec) ||
           (find_regular(input->name, &now) && same_inode(&now, file));
}

bool inputs_include(const char *path) {
    struct stat file;
    if (strcmp(path, "-") == 0 || !find_regular(path, &file)) {
        return false;
    }
    for (size_t i = 0; i < inputs.count; i++) {
        if (is_input(&inputs.items[i], &file)) {
            return true;
        }
    }
    return false;
}

const char *inputs_name(size_t index) {
    return index < inputs.count ? inputs.items[index].name : NULL;
}
