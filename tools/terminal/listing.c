/* The commands that show source and code. */
#include "asm/disassembler.h"
#include "tools/inspect/flow.h"
#include "tools/inspect/place.h"
#include "tools/terminal/session.h"

#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>

enum { LINES_LISTED = 10, LINE_BYTES_SHOWN = 400, TAB_WIDTH = 8 };

/* NULL if the text has no such line. */
static const char *find_line(const char *text, uint32_t number) {
    for (; text && number > 1; number--) {
        text = strchr(text, '\n');
        text = text ? text + 1 : NULL;
    }
    return text && *text ? text : NULL;
}

static void show_line(Session *session, const char *marks, uint32_t number, const char *text) {
    Buffer line = {0};
    for (; *text && *text != '\n' && line.length < LINE_BYTES_SHOWN; text++) {
        if (*text == '\t') {
            buffer_add_repeated(&line, ' ', TAB_WIDTH - line.length % TAB_WIDTH);
        } else {
            buffer_add_byte(&line, *text);
        }
    }
    say(session, "%-3s%4" PRIu32 "  %s%s", marks, number, buffer_text(&line),
        *text && *text != '\n' ? "..." : "");
    buffer_free(&line);
}

void show_source_line(Session *session, uint32_t address) {
    size_t length = 0;
    const char *text = place_line_text(session->image, address, &length);
    if (text) {
        show_line(session, "", session->image->places[address].line, text);
    }
}

void show_instruction(Session *session, const char *prefix, uint32_t address) {
    Buffer text = {0};
    disassemble_instruction(session->image, address, &text);
    bool checks =
        address == machine_address(session->machine) && frame_is_checking(session->machine);
    say(session, "%s %s%s  (*%" PRIu32 ")", prefix, checks ? "the check left by " : "",
        buffer_text(&text), address);
    buffer_free(&text);
}

static const char *margin(bool has_breakpoint, bool is_here) {
    static const char *const margins[2][2] = {{"", " =>"}, {"*", "*=>"}};
    return margins[has_breakpoint][is_here];
}

/* Where a place is in the code: a routine of its own if a function has one. */
static bool find_address(Session *session, BreakTarget target, uint32_t *address) {
    const Image *image = session->image;
    for (uint32_t i = 0; target.kind == BREAK_FUNCTION && i < image->routine_count; i++) {
        if (strcasecmp(image_string(image, image->routines[i].name), target.name) == 0) {
            *address = image->routines[i].address;
            return true;
        }
    }
    char why[WHY_SIZE];
    return breakpoint_locate(session->debugger, target, address, why, sizeof why) ||
           complain(session, "%s", why);
}

static bool choose_listing(Session *session, char *arguments) {
    BreakTarget target = {.kind = BREAK_ADDRESS};
    Frame frame;
    uint32_t address = session->image->entry;
    if (*arguments == '\0' && selected_frame(session, &frame)) {
        address = frame.address;
    } else if (*arguments != '\0' &&
               (!read_place(session, arguments, &target) ||
                (target.kind != BREAK_LINE && !find_address(session, target, &address)))) {
        return false;
    }
    if (target.kind != BREAK_LINE) {
        const Image *image = session->image;
        if (image->places[address].line == 0) {
            address = flow_first(image, image_routine_at(image, address));
        }
        if (image->places[address].line == 0) {
            return complain(session, "the image has no source for that; try `disassemble`");
        }
        target.file = image->places[address].file;
        target.number = image->places[address].line;
    }
    uint32_t line = target.number < UINT32_MAX / 2 ? (uint32_t)target.number : UINT32_MAX / 2;
    session->list_file = target.file;
    session->list_line = line > LINES_LISTED / 2 ? line - LINES_LISTED / 2 + 1 : 1;
    return true;
}

bool do_list(Session *session, char *arguments) {
    const Image *image = session->image;
    if ((*arguments || session->list_line == 0) && !choose_listing(session, arguments)) {
        return false;
    }
    uint32_t file = session->list_file;
    const char *text = find_line(place_file_text(image, file), session->list_line);
    if (!text) {
        return complain(session, "%s has no line %" PRIu32,
                        image_string(image, image->files[file].name), session->list_line);
    }
    Frame frame;
    uint32_t here =
        selected_frame(session, &frame) && frame.place->file == file ? frame.place->line : 0;
    for (int i = 0; text && i < LINES_LISTED; i++, text = find_line(text, 2)) {
        uint32_t line = session->list_line++;
        show_line(session, margin(breakpoint_on_line(session->debugger, file, line), line == here),
                  line, text);
    }
    return true;
}

bool do_disassemble(Session *session, char *arguments) {
    const Image *image = session->image;
    Frame frame;
    uint32_t here = selected_frame(session, &frame) ? frame.address : 0;
    uint32_t address = here != 0 ? here : image->entry;
    BreakTarget target;
    if (*arguments &&
        (!read_place(session, arguments, &target) || !find_address(session, target, &address))) {
        return false;
    }
    const ImageRoutine *routine = image_routine_at(image, address);
    size_t count = 0;
    ListingLine *lines = disassemble_routine(image, routine->address, &count);
    if (!lines) {
        return complain(session, "out of memory");
    }
    say(session, "%s:", image_string(image, routine->name));
    for (size_t i = 0; i < count; i++) {
        uint32_t at = lines[i].address;
        char text[2 * LISTING_TEXT_MAX];
        char line[BRIEF_VALUE_SIZE] = "";
        snprintf(text, sizeof text, "%*s%s", lines[i].depth < 16 ? 2 * (int)lines[i].depth : 32, "",
                 lines[i].text);
        if (image->places[at].line != 0 &&
            (i == 0 || image->places[at].line != image->places[lines[i - 1].address].line)) {
            snprintf(line, sizeof line, "; line %" PRIu32, image->places[at].line);
        }
        say(session, "%-3s %6" PRIu32 "  %-32s %s",
            margin(breakpoint_on_address(session->debugger, at), at == here), at, text, line);
    }
    free(lines);
    return true;
}

bool info_functions(Session *session, char *arguments) {
    const Image *image = session->image;
    for (uint32_t i = 0; i < image->routine_count; i++) {
        const ImageRoutine *routine = &image->routines[i];
        const char *name = image_string(image, routine->name);
        SourcePlace place = place_of(image, flow_first(image, routine));
        if (strncasecmp(name, arguments, strlen(arguments)) == 0) {
            say(session, "%-28s %5" PRIu32 " words  %s", name,
                header_length(image->code[routine->address]), place.file);
        }
    }
    return true;
}
