/* The commands that show source and code. */
#include "asm/disassembler.h"
#include "tools/debugger/terminal/session.h"
#include "tools/inspect/flow.h"
#include "tools/inspect/place.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>

enum { LINES_LISTED = 10, LINE_BYTES_SHOWN = 400, TAB_WIDTH = 8, INDENTS_MAX = 16 };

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
    session_discard(session, &line);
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
    session_discard(session, &text);
}

static const char *margin(bool has_breakpoint, bool is_here) {
    static const char *const margins[2][2] = {{"", " =>"}, {"*", "*=>"}};
    return margins[has_breakpoint][is_here];
}

/* Sets the listing to begin `before` lines above a place. */
static bool choose_listing(Session *session, char *arguments, uint32_t before) {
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
    session->list_line = line > before ? line - before : 1;
    return true;
}

static bool show_listing(Session *session, uint64_t count) {
    const Image *image = session->image;
    uint32_t file = session->list_file;
    const char *text = find_line(place_file_text(image, file), session->list_line);
    if (!text) {
        return complain(session, "%s has no line %" PRIu32,
                        image_string(image, image->files[file].name), session->list_line);
    }
    Frame frame;
    uint32_t here =
        selected_frame(session, &frame) && frame.place->file == file ? frame.place->line : 0;
    for (; text && count > 0; count--, text = find_line(text, 2)) {
        uint32_t line = session->list_line++;
        show_line(session, margin(breakpoint_on_line(session->debugger, file, line), line == here),
                  line, text);
    }
    return true;
}

/* "FIRST,LAST", of which either may be left out. */
static bool list_range(Session *session, char *first, char *comma) {
    char *rest = comma + 1;
    char *last = take_word(&rest);
    uint64_t line = 0;
    *comma = '\0';
    first = take_word(&first);
    if (*first == '\0') {
        return choose_listing(session, last, LINES_LISTED - 1) &&
               show_listing(session, numeral_whole(last, &line) && line < LINES_LISTED
                                         ? line
                                         : LINES_LISTED);
    }
    if (!choose_listing(session, first, 0)) {
        return false;
    }
    line = session->list_line + LINES_LISTED - 1;
    return read_count(session, last, &line) &&
           (line >= session->list_line ? show_listing(session, line - session->list_line + 1)
                                       : complain(session, "the last line is before the first"));
}

bool do_list(Session *session, char *arguments) {
    char *comma = strchr(arguments, ',');
    if (comma) {
        return list_range(session, arguments, comma);
    }
    bool goes_on = *arguments == '\0' && session->list_line != 0;
    return (goes_on || choose_listing(session, arguments, LINES_LISTED / 2 - 1)) &&
           show_listing(session, LINES_LISTED);
}

static void show_listing_line(Session *session, const ListingLine *line, bool new_line,
                              uint32_t here) {
    const Image *image = session->image;
    const ImageRoutine *piece = flow_piece_called(image, line->address);
    char text[2 * LISTING_TEXT_MAX];
    char remark[BRIEF_VALUE_SIZE] = "";
    int indent = 2 * (line->depth < INDENTS_MAX ? (int)line->depth : INDENTS_MAX);
    snprintf(text, sizeof text, "%*s%s", indent, "", line->text);
    if (piece) {
        snprintf(remark, sizeof remark, "; its piece at %" PRIu32, flow_first(image, piece));
    } else if (new_line && flow_is_own_source(image, line->address)) {
        snprintf(remark, sizeof remark, "; line %" PRIu32, image->places[line->address].line);
    }
    say(session, "%-3s %6" PRIu32 "  %-32s %s",
        margin(breakpoint_on_address(session->debugger, line->address), line->address == here),
        line->address, text, remark);
}

static bool show_routine(Session *session, const ImageRoutine *routine, uint32_t here) {
    const ImagePlace *places = session->image->places;
    size_t count = 0;
    ListingLine *lines = disassemble_routine(session->image, routine->address, &count);
    if (!lines) {
        return complain(session, "out of memory");
    }
    say(session, "%s:", image_string(session->image, routine->name));
    for (size_t i = 0; i < count; i++) {
        bool new_line =
            i == 0 || places[lines[i].address].line != places[lines[i - 1].address].line;
        show_listing_line(session, &lines[i], new_line, here);
    }
    free(lines);
    return true;
}

bool do_disassemble(Session *session, char *arguments) {
    const Image *image = session->image;
    Frame frame;
    uint32_t here = selected_frame(session, &frame) ? frame.address : 0;
    uint32_t address = here != 0 ? here : image->entry;
    BreakTarget target;
    if (*arguments == '/' && isalpha((unsigned char)arguments[1]) && strcspn(arguments, " ") <= 3) {
        return has_no_format(session, arguments,
                             "`disassemble PLACE` notes the lines, and `list PLACE` shows them");
    }
    if (*arguments &&
        (!read_place(session, arguments, &target) || !find_address(session, target, &address))) {
        return false;
    }
    return show_routine(session, image_routine_at(image, address), here);
}

static void show_functions(Session *session, const char *prefix, const bool *is_piece) {
    const Image *image = session->image;
    for (uint32_t i = 0; i < image->routine_count; i++) {
        const ImageRoutine *routine = &image->routines[i];
        const char *name = image_string(image, routine->name);
        SourcePlace place = place_of(image, routine->address);
        if (!is_piece[i] &&
            (*prefix ? strncasecmp(name, prefix, strlen(prefix)) == 0 : *name != '%')) {
            say(session, place.line ? "%-28s %s:%" PRIu32 : "%s", name, place.file, place.line);
        }
    }
}

bool info_functions(Session *session, char *arguments) {
    bool *is_piece = flow_find_pieces(session->image);
    if (!is_piece) {
        return complain(session, "out of memory");
    }
    show_functions(session, arguments, is_piece);
    free(is_piece);
    return true;
}
