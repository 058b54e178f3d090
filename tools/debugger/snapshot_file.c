#include "asm/text.h"
#include "tools/debugger/snapshot.h"
#include "tools/debugger/why.h"
#include "tools/load/output.h"

#include <sys/stat.h>

enum { MESSAGE_SIZE = 512, HEAD_SIZE = 16 };

bool snapshot_recognize_file(const char *path) {
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
    char head[HEAD_SIZE];
    size_t size = file ? fread(head, 1, sizeof head, file) : 0;
    if (file) {
        fclose(file);
    }
    return snapshot_recognize(head, size);
}

Snapshot *snapshot_load(const char *path, char *why, size_t why_size) {
    char refusal[MESSAGE_SIZE];
    Buffer file = {0};
    const char *cause = file_read(path, SNAPSHOT_BYTES_MAX, &file);
    Snapshot *snapshot =
        cause ? NULL : snapshot_decode(file.bytes, file.length, refusal, sizeof refusal);
    buffer_free(&file);
    if (!snapshot) {
        because((Why){why, why_size}, "cannot resume %s: %s", path, cause ? cause : refusal);
    }
    return snapshot;
}

/* An output complains to a stream, in a line that begins with the command's name. */
static bool write_file(const char *path, const Buffer *file, Why why) {
    static const char prefix[] = "rondo: ";
    char message[MESSAGE_SIZE] = "";
    FILE *messages = fmemopen(message, sizeof message - 1, "w");
    if (!messages) {
        return because(why, "out of memory");
    }
    bool written = output_write(path, file->bytes, file->length, messages);
    fclose(messages);
    const char *cause = message + (strstr(message, prefix) == message ? strlen(prefix) : 0);
    return written || because(why, "%.*s", (int)strcspn(cause, "\n"), cause);
}

bool snapshot_save(const Snapshot *snapshot, const char *path, char *why, size_t why_size) {
    Buffer file = {0};
    bool saved = snapshot_encode(snapshot, &file, why, why_size) &&
                 write_file(path, &file, (Why){why, why_size});
    buffer_free(&file);
    return saved;
}
