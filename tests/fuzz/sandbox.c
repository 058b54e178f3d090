#include "tests/fuzz/sandbox.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { SMALL_MEMORY_BYTES = 1 << 18, STAND_INS_MAX = 64 };

int __real_open(const char *path, int flags, ...);
FILE *__real_fopen(const char *path, const char *mode);
void *__real_mmap(void *address, size_t size, int protection, int flags, int file, off_t offset);
int __real_munmap(void *address, size_t size);

/* The wrappers take no context. libFuzzer's own calls pass through them too. */
static _Thread_local bool confined;
static _Thread_local bool littered;
static _Thread_local void *stand_ins[STAND_INS_MAX]; /* from calloc, in place of a mapping */

static bool is_allowed(const char *path, bool creates) {
    if (confined && strchr(path, '/')) {
        errno = EACCES;
        return false;
    }
    littered |= confined && creates;
    return true;
}

int __wrap_open(const char *path, int flags, ...) {
    va_list arguments;
    va_start(arguments, flags);
    mode_t mode = flags & O_CREAT ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    return is_allowed(path, flags & O_CREAT) ? __real_open(path, flags, mode) : -1;
}

FILE *__wrap_fopen(const char *path, const char *mode) {
    return is_allowed(path, *mode != 'r') ? __real_fopen(path, mode) : NULL;
}

static void **find_stand_in(const void *address) {
    for (size_t i = 0; i < STAND_INS_MAX; i++) {
        if (stand_ins[i] == address) {
            return &stand_ins[i];
        }
    }
    return NULL;
}

void *__wrap_mmap(void *address, size_t size, int protection, int flags, int file, off_t offset) {
    void **place = confined && size <= SMALL_MEMORY_BYTES ? find_stand_in(NULL) : NULL;
    if (!place) {
        return __real_mmap(address, size, protection, flags, file, offset);
    }
    *place = calloc(size, 1);
    return *place ? *place : MAP_FAILED;
}

int __wrap_munmap(void *address, size_t size) {
    void **place = find_stand_in(address);
    if (!place) {
        return __real_munmap(address, size);
    }
    free(address);
    *place = NULL;
    return 0;
}

static void sweep_folder(void) {
    DIR *folder = opendir(".");
    if (folder) {
        for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder)) {
            unlink(entry->d_name);
        }
        closedir(folder);
    }
}

bool sandbox_run(const Target *target, Input input) {
    confined = true;
    littered = false;
    bool accepted = target->fuzz(input);
    confined = false;
    if (littered) {
        sweep_folder();
    }
    return accepted;
}
