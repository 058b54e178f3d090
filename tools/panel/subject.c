#include "tools/panel/subject.h"

#include "asm/base/text.h"
#include "asm/base/why.h"
#include "tools/debugger/core/resume.h"
#include "tools/debugger/core/succession.h"
#include "tools/load/message.h"

#include <stdlib.h>

enum { WHY_SIZE = 512 };

bool subject_is_empty(const Subject *subject) {
    return subject->kept.request.input_count + subject->kept.request.expression_count == 0;
}

bool subject_can_reload(const Subject *subject) {
    return !subject_is_empty(subject) && load_can_repeat(&subject->kept.request);
}

static bool names_a_snapshot(const Subject *subject) {
    const LoadRequest *request = &subject->kept.request;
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
    if (*image && !load_program(&subject->kept.request, *image, messages, &subject->fault)) {
        return NULL;
    }
    Debugger *debugger = *image ? debugger_create(*image, &subject->config, why, sizeof why) : NULL;
    if (!debugger) {
        fprintf(messages, "rondo: %s\n", why);
    }
    return debugger;
}

static void read_faulty_text(Subject *subject) {
    if (subject->fault.line == 0 || subject->fault.input >= subject->kept.request.input_count) {
        return;
    }
    const LoadInput *input = &subject->kept.request.inputs[subject->fault.input];
    if (input->text) {
        buffer_add_text(&subject->faulty_text, input->text);
    } else if (!load_input_is_stream(input)) {
        text_read(input->path, &subject->faulty_text);
    }
}

static void forget_attempt(Subject *subject) {
    free(subject->messages);
    buffer_free(&subject->faulty_text);
    *subject = (Subject){.kept = subject->kept,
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

static bool adopt_request(Subject *subject, const LoadRequest *request) {
    KeptRequest kept;
    if (!request_keep(request, &kept)) {
        return false;
    }
    request_free(&subject->kept);
    subject->kept = kept;
    return true;
}

bool subject_load(Subject *subject, const LoadRequest *request, Keeping keeping) {
    forget_attempt(subject);
    if (keeping == KEEP_NOTHING) {
        forget_program(subject);
    }
    size_t size = 0;
    Image *image = NULL;
    Debugger *debugger = NULL;
    FILE *messages =
        adopt_request(subject, request) ? open_memstream(&subject->messages, &size) : NULL;
    if (messages) {
        debugger = names_a_snapshot(subject)
                       ? open_snapshot(subject->kept.request.inputs->path, messages)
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
        debugger_inherit_breakpoints(debugger, subject->debugger, NULL, NULL);
    }
    if (subject->debugger && keeping == KEEP_BREAKPOINTS_AND_INPUT) {
        debugger_inherit_input(debugger, subject->debugger);
    }
    forget_program(subject);
    subject->debugger = debugger;
    subject->image = image;
    return true;
}

/* The code has not moved, so a breakpoint on an address keeps its meaning. */
static void keep_address(void *heir, const Breakpoint *breakpoint, const char *why) {
    char unused[WHY_SIZE];
    (void)why;
    if (breakpoint->kind == BREAK_ADDRESS) {
        BreakTarget target = {.kind = BREAK_ADDRESS, .number = breakpoint->addresses[0]};
        breakpoint_add(heir, target, unused, sizeof unused);
    }
}

bool subject_change_machine(Subject *subject, const Config *config, char *why, size_t why_size) {
    if (subject->debugger && !subject->image) {
        return because((Why){why, why_size},
                       "a snapshot holds its own machine, which cannot be changed");
    }
    if (subject->debugger) {
        Debugger *heir = debugger_create(subject->image, config, why, why_size);
        if (!heir) {
            return false;
        }
        debugger_inherit_breakpoints(heir, subject->debugger, keep_address, heir);
        debugger_inherit_input(heir, subject->debugger);
        debugger_destroy(subject->debugger);
        subject->debugger = heir;
    }
    subject->config = *config;
    return true;
}

const char *subject_path(const Subject *subject) {
    const LoadRequest *request = &subject->kept.request;
    bool file = request->input_count > 0 && !request->inputs->text && subject_can_reload(subject);
    return file ? request->inputs->path : NULL;
}

static void add_path(Buffer *paths, const char *path) {
    buffer_add(paths, path, strlen(path) + 1);
}

void subject_list_files(const Subject *subject, Buffer *paths) {
    if (!subject_can_reload(subject)) {
        return;
    }
    for (size_t i = 0; i < subject->kept.request.input_count; i++) {
        if (!subject->kept.request.inputs[i].text) {
            add_path(paths, subject->kept.request.inputs[i].path);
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
    if (subject->kept.request.input_count == 0) {
        return subject_is_empty(subject) ? "" : subject->kept.request.expressions[0];
    }
    const char *path = subject->kept.request.inputs[0].path;
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

uint32_t subject_first_file(const Subject *subject) {
    const Image *image = debugger_machine(subject->debugger)->image;
    const char *path =
        subject->kept.request.input_count > 0 ? subject->kept.request.inputs[0].path : "";
    uint32_t first = image->file_count;
    for (uint32_t file = image->file_count; file-- > 0;) {
        if (!image->files[file].library) {
            if (strcmp(image_string(image, image->files[file].name), path) == 0) {
                return file;
            }
            first = file;
        }
    }
    return first;
}

void subject_close(Subject *subject) {
    request_free(&subject->kept);
    forget_attempt(subject);
    forget_program(subject);
}
