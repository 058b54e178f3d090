/* Loading the program again when it is run from the beginning, in case it has been edited. */
#include "isa/elf_image.h"
#include "tools/debugger/core/succession.h"
#include "tools/debugger/terminal/session.h"

#include <stdlib.h>

static bool are_same(const Image *one, const Image *other) {
    char why[LINE_SIZE];
    void *bytes[2] = {NULL, NULL};
    size_t sizes[2] = {0, 0};
    bool same = image_to_elf(one, &bytes[0], &sizes[0], why, sizeof why) &&
                image_to_elf(other, &bytes[1], &sizes[1], why, sizeof why) &&
                sizes[0] == sizes[1] && memcmp(bytes[0], bytes[1], sizes[0]) == 0;
    free(bytes[0]);
    free(bytes[1]);
    return same;
}

static void free_image(Image *image) {
    image_free(image);
    free(image);
}

void session_free_reloaded(Session *session) {
    if (session->reloaded) {
        debugger_destroy(session->debugger);
        free_image(session->reloaded);
    }
}

static void say_loss(void *context, const Breakpoint *breakpoint, const char *why) {
    say(context, "Breakpoint %u (%s) is deleted: %s.", breakpoint->number, breakpoint->what, why);
}

/* Takes the image, if it succeeds. */
static bool change_program(Session *session, Image *image) {
    char why[LINE_SIZE] = "out of memory";
    Debugger *heir = debugger_create(image, &session->machine->config, why, sizeof why);
    if (!heir || !debugger_inherit_input(heir, session->debugger)) {
        debugger_destroy(heir);
        return complain(session, "%s", why);
    }
    say(session, "The program has changed, and has been loaded again.");
    debugger_inherit_breakpoints(heir, session->debugger, say_loss, session);
    debugger_forgo_timeline(heir);
    session_free_reloaded(session);
    session->debugger = heir;
    session->machine = debugger_machine(heir);
    session->image = session->reloaded = image;
    session->printed = 0;
    session->list_file = 0;
    displays_read_again(session);
    return true;
}

bool session_reload(Session *session) {
    const LoadRequest *request = session->options->program;
    if (!request || !load_can_repeat(request)) {
        return true;
    }
    char *messages = NULL;
    size_t size = 0;
    Image *image = calloc(1, sizeof *image);
    FILE *stream = image ? open_memstream(&messages, &size) : NULL;
    if (!stream) {
        free(image);
        return complain(session, "out of memory");
    }
    bool loaded = load_program(request, image, stream, NULL);
    fclose(stream);
    bool same = loaded && are_same(image, session->image);
    if (!same && messages) {
        fflush(session->options->out);
        fputs(messages, session->options->err);
    }
    free(messages);
    if (loaded && !same && change_program(session, image)) {
        return true;
    }
    free_image(image);
    return same || complain(session, "the program cannot be loaded again, so it is not run; "
                                     "`goto 0` goes back in the one that was loaded");
}
