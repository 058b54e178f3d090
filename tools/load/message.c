#include "tools/load/message.h"

#include "asm/base/buffer.h"

void message_vline(FILE *out, const char *format, va_list arguments) {
    Buffer raw = {0};
    Buffer visible = {0};
    buffer_vformat(&raw, format, arguments);
    buffer_add_visible(&visible, buffer_text(&raw), raw.length);
    if (raw.failed || visible.failed) {
        message_no_memory(out);
    } else {
        fprintf(out, "%s\n", buffer_text(&visible));
    }
    buffer_free(&raw);
    buffer_free(&visible);
}

void message_line(FILE *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    message_vline(out, format, arguments);
    va_end(arguments);
}

bool message_no_memory(FILE *out) {
    fputs("rondo: out of memory\n", out);
    return false;
}
