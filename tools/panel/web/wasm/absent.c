/* What the browser's build leaves out: a file system; images and snapshots, which need libelf and
 * zlib; and the translations to PostScript and C, which the panel never asks for. */
#include "asm/base/why.h"
#include "isa/elf_image.h"
#include "tools/compiler/c/c.h"
#include "tools/compiler/postscript/postscript.h"
#include "tools/snapshot/snapshot.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>

/* Without a file system, Emscripten's own four claim success and leave their results unset. */

static void *no_files(void) {
    errno = ENOTSUP;
    return NULL;
}

FILE *fopen(const char *path, const char *mode) {
    (void)path, (void)mode;
    return no_files();
}

DIR *opendir(const char *path) {
    (void)path;
    return no_files();
}

char *realpath(const char *path, char *resolved) {
    (void)path, (void)resolved;
    return no_files();
}

int stat(const char *path, struct stat *status) {
    (void)path, (void)status;
    no_files();
    return -1;
}

static const char only_source[] = "the browser panel opens only source files";

bool image_is_elf(const void *bytes, size_t size) {
    (void)bytes, (void)size;
    return false;
}

bool image_from_elf(const void *bytes, size_t size, Image *image, char *why, size_t why_size) {
    (void)bytes, (void)size, (void)image;
    return because((Why){why, why_size}, "%s", only_source);
}

bool snapshot_recognize_file(const char *path) {
    (void)path;
    return false;
}

Snapshot *snapshot_load(const char *path, char *why, size_t why_size) {
    (void)path;
    because((Why){why, why_size}, "%s", only_source);
    return NULL;
}

/* There is never a snapshot to pass to these two. */

void snapshot_free(Snapshot *snapshot) {
    (void)snapshot;
}

bool snapshot_is_ahead(const Snapshot *snapshot) {
    (void)snapshot;
    return false;
}

bool postscript_print(Program *program, Buffer *out) {
    (void)program, (void)out;
    abort();
}

bool c_print(Compiler *compiler, Program *program, Buffer *out) {
    (void)compiler, (void)program, (void)out;
    abort();
}
