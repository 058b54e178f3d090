/* The commands that show and select the pending routines, and their variables. */
#include "tools/debugger/terminal/session.h"
#include "tools/inspect/flow.h"
#include "tools/inspect/place.h"
#include "tools/inspect/print.h"

#include <inttypes.h>
#include <strings.h>

enum { FRAMES_SHOWN = 40, VARIABLES_SHOWN = 6 };

bool selected_frame(const Session *session, Frame *frame) {
    return find_frame(session->machine, session->selected_frame, frame);
}

static void add_variables(const Session *session, const Frame *frame, Buffer *line) {
    FrameVariable variables[VARIABLES_MAX];
    size_t count = list_variables(session->machine, frame, variables);
    for (size_t i = 0; i < count && i < VARIABLES_SHOWN; i++) {
        char text[BRIEF_VALUE_SIZE / 2];
        buffer_format(line, "%s%.*s=%s", i == 0 ? " (" : ", ", (int)strcspn(variables[i].name, " "),
                      variables[i].name,
                      print_word_briefly(text, sizeof text, session->machine, variables[i].value));
    }
    buffer_add_text(line, count > VARIABLES_SHOWN ? ", ...)" : (count > 0 ? ")" : ""));
}

void show_frame(Session *session, const char *prefix, const Frame *frame) {
    SourcePlace place = place_of(session->image, frame->address);
    const char *holder = flow_holder(session->image, frame->routine);
    Buffer line = {0};
    buffer_add_text(&line, place.function);
    add_variables(session, frame, &line);
    if (place.line != 0) {
        buffer_format(&line, " at %s:%" PRIu32, place.file, place.line);
    }
    if (strcmp(place.function, holder) != 0) {
        buffer_format(&line, ", inlined in %s", holder);
    }
    say(session, "%s%s", prefix, buffer_text(&line));
    session_discard(session, &line);
}

static void show_numbered_frame(Session *session, const Frame *frame) {
    char prefix[BRIEF_VALUE_SIZE];
    snprintf(prefix, sizeof prefix, "#%-2" PRIu32 " ", frame->number);
    show_frame(session, prefix, frame);
}

static bool select_frame(Session *session, uint64_t number) {
    Frame frame;
    if (!find_frame(session->machine, number, &frame)) {
        return complain(session, "there is no frame %" PRIu64 "; `backtrace` lists them", number);
    }
    session->selected_frame = frame.number;
    session->list_line = 0;
    show_numbered_frame(session, &frame);
    show_source_line(session, frame.address);
    return true;
}

bool do_frame(Session *session, char *arguments) {
    uint64_t number = session->selected_frame;
    return read_count(session, arguments, &number) && select_frame(session, number);
}

bool do_up(Session *session, char *arguments) {
    uint64_t count = 1;
    return read_count(session, arguments, &count) &&
           select_frame(session, count + (count < UINT32_MAX ? session->selected_frame : 0));
}

bool do_down(Session *session, char *arguments) {
    uint64_t count = 1;
    if (!read_count(session, arguments, &count)) {
        return false;
    }
    return count <= session->selected_frame ? select_frame(session, session->selected_frame - count)
                                            : complain(session, "frame 0 is the innermost");
}

/* Returns how many there are. */
static size_t show_variables(Session *session, const Frame *frame, const char *indent) {
    FrameVariable variables[VARIABLES_MAX];
    size_t count = list_variables(session->machine, frame, variables);
    for (size_t i = 0; i < count; i++) {
        char names[NAMES_SIZE];
        char label[LINE_SIZE];
        snprintf(label, sizeof label, "%s%s", indent, list_names(variables[i].name, names));
        show_value(session, label, variables[i].value, LINE_SIZE);
    }
    return count;
}

bool info_locals(Session *session, char *arguments) {
    (void)arguments;
    Frame frame;
    if (!selected_frame(session, &frame) || show_variables(session, &frame, "") == 0) {
        say(session, "No variables are on the stack here.");
    }
    return true;
}

bool do_backtrace(Session *session, char *arguments) {
    bool full = strncasecmp(arguments, "full", 4) == 0 && strchr(" ", arguments[4]);
    if (full) {
        take_word(&arguments);
    }
    bool outermost = *arguments == '-';
    uint64_t count = FRAMES_SHOWN;
    if (!read_count(session, arguments + outermost, &count)) {
        return false;
    }
    uint32_t total = count_frames(session->machine);
    Frame frame;
    bool more =
        find_frame(session->machine, outermost && count < total ? total - count : 0, &frame);
    if (!more && count > 0) {
        say(session, "No routine is pending.");
    }
    for (; more && count > 0 && !(session->interrupted = interrupt_take());
         count--, more = frame_outer(session->machine, &frame)) {
        show_numbered_frame(session, &frame);
        if (full) {
            show_variables(session, &frame, "        ");
        }
    }
    if (more) {
        say(session, "(%" PRIu32 " more; `backtrace N` shows N)", total - frame.number);
    }
    return true;
}
