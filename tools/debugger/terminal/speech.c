#include "tools/debugger/terminal/session.h"

static void end_program_line(Session *session) {
    if (session->mid_line) {
        fputc('\n', session->options->out);
        session->mid_line = false;
    }
}

void session_discard(Session *session, Buffer *text) {
    if (text->failed) {
        session->errors++;
        fflush(session->options->out);
        fputs("error: out of memory\n", session->options->err);
    }
    buffer_free(text);
}

static void write_line(Session *session, FILE *stream, Buffer *line) {
    Buffer visible = {.failed = line->failed};
    buffer_add_visible(&visible, buffer_text(line), line->length);
    if (!visible.failed) {
        fprintf(stream, "%s\n", buffer_text(&visible));
    }
    session_discard(session, &visible);
    buffer_free(line);
}

void say(Session *session, const char *format, ...) {
    Buffer line = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(&line, format, arguments);
    va_end(arguments);
    while (line.length > 0 && line.bytes[line.length - 1] == ' ') {
        buffer_truncate(&line, line.length - 1);
    }
    end_program_line(session);
    write_line(session, session->options->out, &line);
}

void say_lines(Session *session, const char *text, size_t size) {
    end_program_line(session);
    for (size_t at = 0; at < size;) {
        const char *end = memchr(text + at, '\n', size - at);
        size_t length = end ? (size_t)(end - text) - at : size - at;
        Buffer line = {0};
        buffer_add(&line, text + at, length);
        write_line(session, session->options->out, &line);
        at += length + 1;
    }
}

bool complain(Session *session, const char *format, ...) {
    Buffer line = {0};
    session->errors++;
    if (session->script) {
        buffer_format(&line, "%s:%u: ", session->script, session->script_line);
    }
    buffer_add_text(&line, "error: ");
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(&line, format, arguments);
    va_end(arguments);
    end_program_line(session);
    fflush(session->options->out);
    write_line(session, session->options->err, &line);
    return false;
}

void say_program_output(Session *session) {
    Transcript transcript = debugger_transcript(session->debugger);
    uint64_t end = transcript.dropped + transcript.size;
    if (session->printed < transcript.dropped) {
        complain(session, "out of memory: some of the program's output is lost");
        session->printed = transcript.dropped;
    }
    if (end <= session->printed) {
        return;
    }
    size_t from = session->printed - transcript.dropped;
    fwrite(transcript.bytes + from, 1, transcript.size - from, session->options->out);
    fflush(session->options->out);
    session->mid_line = transcript.bytes[transcript.size - 1] != '\n';
    session->printed = end;
}
