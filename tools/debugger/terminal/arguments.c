#include "tools/debugger/terminal/session.h"
#include "tools/inspect/place.h"

#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>

char *take_word(char **text) {
    char *word = *text + strspn(*text, " ");
    char *end = word + strcspn(word, " ");
    *text = end + strspn(end, " ");
    *end = '\0';
    return word;
}

bool read_count(Session *session, const char *text, uint64_t *number) {
    return *text == '\0' || numeral_whole(text, number) ||
           complain(session, "`%s` is not a whole number from 0 up", text);
}

/* An image keeps few of the folders of the program's files, so more may be typed, or fewer. The
 * program's files come before the library's, and then the closest match. */
static bool find_file(const Image *image, const char *name, uint32_t *file) {
    size_t best = 0;
    for (uint32_t library = 0; library < 2 && best == 0; library++) {
        for (uint32_t i = 0; i < image->file_count; i++) {
            const char *path = image_string(image, image->files[i].name);
            size_t match = path_ends_in(name, path) ? strlen(path) + 1 : path_ends_in(path, name);
            if (image->files[i].library == library && match > best) {
                best = match;
                *file = i;
            }
        }
    }
    return best > 0;
}

/* A bare line number is in the file last listed, or stopped in, or else the program's first. */
static bool read_usual_file(Session *session, uint32_t *file) {
    const Image *image = session->image;
    Frame frame;
    if (session->list_line != 0) {
        *file = session->list_file;
        return true;
    }
    if (selected_frame(session, &frame) && frame.place->line != 0 &&
        !image->files[frame.place->file].library && debugger_cycle(session->debugger) > 0) {
        *file = frame.place->file;
        return true;
    }
    for (*file = 0; *file < image->file_count; ++*file) {
        if (!image->files[*file].library) {
            return true;
        }
    }
    return complain(session, "the image has no source lines");
}

/* The target's number is a distance from the selected frame's line. */
static bool read_nearby_line(Session *session, bool before, BreakTarget *target) {
    Frame frame;
    if (!selected_frame(session, &frame) || frame.place->line == 0) {
        return complain(session, "the machine is at no line just now; name a place");
    }
    uint64_t line = frame.place->line;
    uint64_t distance = target->number < UINT32_MAX ? target->number : UINT32_MAX;
    uint64_t earlier = distance < line ? line - distance : 1;
    target->file = frame.place->file;
    target->number = before ? earlier : line + distance;
    return true;
}

static bool read_trap(Session *session, const char *name, BreakTarget *target) {
    Buffer names = {0};
    *target = (BreakTarget){.kind = BREAK_TRAP, .number = TRAP_NONE};
    for (Trap trap = TRAP_NONE + 1; trap < TRAP_COUNT; trap++) {
        target->number = strcasecmp(name, trap_name(trap)) == 0 ? trap : target->number;
        buffer_format(&names, " %s", trap_name(trap));
    }
    bool known =
        *name == '\0' || target->number != TRAP_NONE ||
        complain(session, "there is no trap `%s`; the kinds are:%s", name, buffer_text(&names));
    buffer_free(&names);
    return known;
}

/* Of "FILE:FUNCTION", the function: all files share their names. A name may hold a colon itself. */
static const char *without_file(const Image *image, char *text) {
    char *colon = strchr(text, ':');
    if (!colon) {
        return text;
    }
    uint32_t file = 0;
    *colon = '\0';
    bool is_file = find_file(image, text, &file);
    *colon = ':';
    return is_file ? colon + 1 : text;
}

bool read_place(Session *session, char *text, BreakTarget *target) {
    char *colon = strrchr(text, ':');
    *target = (BreakTarget){.kind = BREAK_LINE};
    if (*text == '\0') {
        Frame frame;
        if (!selected_frame(session, &frame)) {
            return complain(session, "the machine is in no function just now; name a place");
        }
        *target = (BreakTarget){.kind = BREAK_ADDRESS, .number = frame.address};
    } else if (numeral_whole(text, &target->number)) {
        return read_usual_file(session, &target->file);
    } else if ((*text == '+' || *text == '-') && numeral_whole(text + 1, &target->number)) {
        return read_nearby_line(session, *text == '-', target);
    } else if (colon && numeral_whole(colon + 1, &target->number)) {
        *colon = '\0';
        return find_file(session->image, text, &target->file) ||
               complain(session, "the program has no file `%s`", text);
    } else if (*text == '*' && numeral_whole(text + 1, &target->number)) {
        target->kind = BREAK_ADDRESS;
    } else if (strncasecmp(text, "cycle ", 6) == 0) {
        take_word(&text);
        target->kind = BREAK_CYCLE;
        return read_count(session, text, &target->number);
    } else if (strcasecmp(text, "trap") == 0 || strncasecmp(text, "trap ", 5) == 0) {
        take_word(&text);
        return read_trap(session, text, target);
    } else {
        *target = (BreakTarget){.kind = BREAK_FUNCTION, .name = without_file(session->image, text)};
    }
    return true;
}

bool find_address(Session *session, BreakTarget target, uint32_t *address) {
    char why[LINE_SIZE];
    return breakpoint_locate(session->debugger, target, address, why, sizeof why) ||
           complain(session, "%s", why);
}

bool read_value(Session *session, const char *text, Word *value) {
    char why[LINE_SIZE];
    Frame frame;
    Expression *expression = expression_parse(session->image, text, why, sizeof why);
    bool evaluated =
        expression && expression_evaluate(expression, session->machine,
                                          selected_frame(session, &frame) ? &frame : NULL, value,
                                          why, sizeof why);
    free(expression);
    return evaluated || complain(session, "%s", why);
}

bool has_no_format(Session *session, const char *arguments, const char *instead) {
    return *arguments != '/' ||
           complain(session, "formats such as `%.*s` are not supported here: %s",
                    (int)strcspn(arguments, " "), arguments, instead);
}

bool read_cell(Session *session, const char *text, uint64_t *cell) {
    Word value = 0;
    if (strncasecmp(text, "cell ", 5) == 0) {
        text += 5 + strspn(text + 5, " ");
    }
    if (!numeral_whole(text, cell)) {
        if (!read_value(session, text, &value)) {
            return false;
        }
        if (!word_is_pointer(value)) {
            return complain(session, "`%s` points to no cell: its value is of type %s", text,
                            type_name(word_type(value)));
        }
        *cell = word_payload(value);
    }
    return (*cell > 0 && *cell < session->machine->cell_limit) ||
           complain(session, "the heap has no cell %" PRIu64, *cell);
}
