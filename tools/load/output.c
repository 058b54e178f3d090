#include "tools/load/output.h"

#include "asm/base/inputs.h"
#include "tools/load/message.h"
#include "tools/load/signals.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LINKS_MAX = 40, ATTEMPTS_MAX = 1000 };

static bool same_file(const struct stat *one, const struct stat *other) {
    return one->st_dev == other->st_dev && one->st_ino == other->st_ino;
}

/* Sharing the stream itself keeps the order of what goes to it by either name. */
static FILE *standard_stream(const struct stat *status) {
    FILE *const streams[] = {stdout, stderr};
    for (size_t i = 0; i < 2; i++) {
        struct stat stream;
        if (fstat(fileno(streams[i]), &stream) == 0 && same_file(status, &stream)) {
            return streams[i];
        }
    }
    return NULL;
}

/* `name` in the folder of `path`. */
static char *beside(const char *path, const char *name) {
    const char *slash = strrchr(path, '/');
    int folder = slash && name[0] != '/' ? (int)(slash + 1 - path) : 0;
    size_t size = (size_t)folder + strlen(name) + 1;
    char *joined = malloc(size);
    if (joined) {
        snprintf(joined, size, "%.*s%s", folder, path, name);
    }
    return joined;
}

/* Unlike realpath, this also follows a link to a file that does not exist yet. */
static char *follow_links(const char *path) {
    char *target = strdup(path);
    char link[PATH_MAX];
    for (int i = 0; target && i < LINKS_MAX; i++) {
        ssize_t length = readlink(target, link, sizeof link - 1);
        if (length < 0) {
            break;
        }
        link[length] = '\0';
        char *next = beside(target, link);
        free(target);
        target = next;
    }
    return target;
}

static int create_temporary(Output *output) {
    for (int attempt = 0; attempt < ATTEMPTS_MAX; attempt++) {
        char name[64];
        snprintf(name, sizeof name, ".rondo-%ld-%d.tmp", (long)getpid(), attempt);
        char *path = beside(output->target, name);
        signals_guard_temporary(path);
        int descriptor = path ? open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666) : -1;
        if (descriptor >= 0) {
            output->temporary = path;
            return descriptor;
        }
        signals_release_temporary(path);
        free(path);
        if (errno != EEXIST) {
            break;
        }
    }
    return -1;
}

static FILE *open_replacement(Output *output, const struct stat *existing) {
    output->target = follow_links(output->path);
    if (!output->target || (existing && access(output->target, W_OK) != 0)) {
        return NULL;
    }
    int descriptor = create_temporary(output);
    if (descriptor < 0) {
        return NULL;
    }
    if (existing) {
        fchmod(descriptor, existing->st_mode & 0777U);
    }
    FILE *stream = fdopen(descriptor, "wb");
    if (!stream) {
        close(descriptor);
    }
    return stream;
}

static FILE *open_stream(Output *output) {
    struct stat status;
    if (strcmp(output->path, "-") == 0) {
        return stdout;
    }
    if (stat(output->path, &status) != 0) {
        return errno == ENOENT && *output->path ? open_replacement(output, NULL) : NULL;
    }
    FILE *standard = standard_stream(&status);
    if (standard) {
        return standard;
    }
    return S_ISREG(status.st_mode) ? open_replacement(output, &status) : fopen(output->path, "wb");
}

static bool fail(Output *output, FILE *messages) {
    message_line(messages, "rondo: cannot write %s: %s",
                 strcmp(output->path, "-") == 0 ? "standard output" : output->path,
                 strerror(errno ? errno : EIO));
    output_abandon(output);
    return false;
}

bool output_spares_inputs(const char *path, FILE *messages) {
    bool spares = !inputs_include(path);
    if (!spares) {
        message_line(messages, "rondo: %s is an input, and would be overwritten", path);
    }
    return spares;
}

static bool open_any(Output *output, const char *path, FILE *messages) {
    *output = (Output){.path = path};
    output->stream = open_stream(output);
    return output->stream || fail(output, messages);
}

bool output_open(Output *output, const char *path, FILE *messages) {
    *output = (Output){0};
    return output_spares_inputs(path, messages) && open_any(output, path, messages);
}

static bool close_stream(Output *output) {
    FILE *stream = output->stream;
    output->stream = NULL;
    return !stream || stream == stdout || stream == stderr || fclose(stream) == 0;
}

static void forget(Output *output) {
    signals_release_temporary(output->temporary);
    free(output->temporary);
    free(output->target);
    *output = (Output){0};
}

bool output_commit(Output *output, FILE *messages) {
    if (fflush(output->stream) != 0 || ferror(output->stream) || !close_stream(output) ||
        (output->temporary && rename(output->temporary, output->target) != 0)) {
        return fail(output, messages);
    }
    forget(output);
    return true;
}

void output_make_executable(Output *output) {
    struct stat status;
    if (output->temporary && fstat(fileno(output->stream), &status) == 0) {
        fchmod(fileno(output->stream), (status.st_mode & 0777U) | (status.st_mode & 0444U) >> 2U);
    }
}

bool output_make_folder(const char *path, FILE *messages) {
    struct stat status;
    if (mkdir(path, 0777) == 0) {
        return true;
    }
    int cause = errno;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
        return true;
    }
    message_line(messages, "rondo: cannot make the folder %s: %s", path, strerror(cause));
    return false;
}

void output_abandon(Output *output) {
    close_stream(output);
    if (output->temporary) {
        unlink(output->temporary);
    }
    forget(output);
}

bool output_update(const char *path, const void *bytes, size_t size, FILE *messages) {
    Output output;
    if (!open_any(&output, path, messages)) {
        return false;
    }
    fwrite(bytes, 1, size, output.stream);
    return output_commit(&output, messages);
}

bool output_write(const char *path, const void *bytes, size_t size, FILE *messages) {
    return output_spares_inputs(path, messages) && output_update(path, bytes, size, messages);
}

static const char *last_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* For files that do not exist yet. */
static bool same_place(const char *path, const char *other) {
    struct stat one;
    struct stat two;
    char *folders[] = {beside(path, "."), beside(other, ".")};
    bool same = strcmp(last_name(path), last_name(other)) == 0 && folders[0] && folders[1] &&
                stat(folders[0], &one) == 0 && stat(folders[1], &two) == 0 && same_file(&one, &two);
    free(folders[0]);
    free(folders[1]);
    return same;
}

bool output_collides(const char *path, const char *other) {
    struct stat one;
    struct stat two;
    if (strcmp(path, "-") == 0) {
        return false;
    }
    if (stat(path, &one) == 0) {
        return S_ISREG(one.st_mode) && stat(other, &two) == 0 && same_file(&one, &two) &&
               !standard_stream(&one);
    }
    char *targets[] = {follow_links(path), follow_links(other)};
    bool same = targets[0] && targets[1] && same_place(targets[0], targets[1]);
    free(targets[0]);
    free(targets[1]);
    return same;
}
