#include "tools/panel/subject.h"

#include "asm/base/text.h"
#include "tools/debugger/core/breakpoints.h"
#include "tools/debugger/core/resume.h"
#include "tools/load/message.h"

#include <stdlib.h>
#include <sys/stat.h>

enum { WHY_SIZE = 512 };

bool subject_is_empty(const Subject *subject) {
    return subject->request.input_count + subject->request.expression_count == 0;
}

static bool is_stream(const LoadInput *input) {
    struct stat status;
    return !input->text && (strcmp(input->path, "-") == 0 ||
                            (stat(input->path, &status) == 0 && !S_ISREG(status.st_mode)));
}

bool subject_can_reload(const Subject *subject) {
    bool can = !subject_is_empty(subject);
    for (size_t i = 0; i < subject->request.input_count; i++) {
        can = can && !is_stream(&subject->request.inputs[i]);
    }
    return can;
}

static bool names_a_snapshot(const Subject *subject) {
    const LoadRequest *request = &subject->request;
    return request->input_count == 1 && request->expression_count == 0 && !request->inputs->text &&
           snapshot_recognize_file(request->inputs->path);
}

static Debugger *open_snapshot(const char *path, FILE *messages) {
    char why[WHY_SIZE];
    Snapshot *snapshot = snapshot_load(path, why, sizeof why);
    Debugger *debugger = snapshot ? debugger_resume(snapshot, why, sizeof why) : NULL;
    if (!debugger) {
        message_line(messages, "rondo: %s", why);
    }
    return debugger;
}

static void free_image(Image *image) {
    if (image) {
        image_free(image);
        free(image);
    }
}

static Debugger *open_program(Subject *subject, Image **image, FILE *messages) {
    char why[WHY_SIZE] = "out of memory";
    *image = calloc(1, sizeof(Image));
    if (*image && !load_program(&subject->request, *image, messages, &subject->fault)) {
        return NULL;
    }
    Debugger *debugger = *image ? debugger_create(*image, &subject->config, why, sizeof why) : NULL;
    if (!debugger) {
        fprintf(messages, "rondo: %s\n", why);
    }
    return debugger;
}

static void carry_breakpoints(const Debugger *from, Debugger *to) {
    const Image *old = debugger_machine(from)->image;
    const Image *image = debugger_machine(to)->image;
    const Breakpoint *breakpoint = NULL;
    while ((breakpoint = breakpoint_after(from, breakpoint)) != NULL) {
        for (uint32_t file = 0; breakpoint->kind == BREAK_LINE && file < image->file_count;
             file++) {
            char why[WHY_SIZE];
            if (strcmp(image_string(old, old->files[breakpoint->file].name),
                       image_string(image, image->files[file].name)) == 0) {
                breakpoint_add(to, (BreakTarget){BREAK_LINE, NULL, file, breakpoint->line}, why,
                               sizeof why);
            }
        }
    }
}

static void read_faulty_text(Subject *subject) {
    if (subject->fault.line == 0 || subject->fault.input >= subject->request.input_count) {
        return;
    }
    const LoadInput *input = &subject->request.inputs[subject->fault.input];
    if (input->text) {
        buffer_add_text(&subject->faulty_text, input->text);
    } else if (!is_stream(input)) {
        text_read(input->path, &subject->faulty_text);
    }
}

static void forget_attempt(Subject *subject) {
    free(subject->messages);
    buffer_free(&subject->faulty_text);
    *subject = (Subject){.request = subject->request,
                         .config = subject->config,
                         .debugger = subject->debugger,
                         .image = subject->image};
}

static void forget_program(Subject *subject) {
    if (subject->debugger) {
        debugger_destroy(subject->debugger);
    }
    free_image(subject->image);
    subject->debugger = NULL;
    subject->image = NULL;
}

bool subject_load(Subject *subject) {
    forget_attempt(subject);
    size_t size = 0;
    Image *image = NULL;
    Debugger *debugger = NULL;
    FILE *messages = open_memstream(&subject->messages, &size);
    if (messages) {
        debugger = names_a_snapshot(subject)
                       ? open_snapshot(subject->request.inputs->path, messages)
                       : open_program(subject, &image, messages);
        fclose(messages);
    }
    if (!debugger) {
        free_image(image);
        read_faulty_text(subject);
        subject->failed = true;
        return false;
    }
    if (subject->debugger) {
        carry_breakpoints(subject->debugger, debugger);
    }
    forget_program(subject);
    subject->debugger = debugger;
    subject->image = image;
    return true;
}

static void add_path(Buffer *paths, const char *path) {
    buffer_add(paths, path, strlen(path) + 1);
}

void subject_list_files(const Subject *subject, Buffer *paths) {
    if (!subject_can_reload(subject)) {
        return;
    }
    for (size_t i = 0; i < subject->request.input_count; i++) {
        if (!subject->request.inputs[i].text) {
            add_path(paths, subject->request.inputs[i].path);
        }
    }
    const Image *image = subject->image;
    for (uint32_t file = 0; paths->length > 0 && image && file < image->file_count; file++) {
        if (!image->files[file].library) {
            add_path(paths, image_string(image, image->files[file].name));
        }
    }
}

const char *subject_name(const Subject *subject) {
    if (subject->request.input_count == 0) {
        return subject_is_empty(subject) ? "" : subject->request.expressions[0];
    }
    const char *path = subject->request.inputs[0].path;
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

void subject_close(Subject *subject) {
    forget_attempt(subject);
    forget_program(subject);
}
