/* The commands that choose what is shown at every stop. */
#include "tools/debugger/terminal/session.h"

#include <stdlib.h>
#include <strings.h>

enum { STACK_DISPLAYED = 6 };

static void show_display(Session *session, int index) {
    const Display *display = &session->displays[index];
    char text[LINE_SIZE];
    Frame frame;
    Word value = 0;
    if (!display->expression) {
        show_stack(session, STACK_DISPLAYED);
    } else if (expression_evaluate(display->expression, session->machine,
                                   selected_frame(session, &frame) ? &frame : NULL, &value, text,
                                   sizeof text)) {
        snprintf(text, sizeof text, "%d: %s", index + 1, display->text);
        show_value(session, text, value, LINE_SIZE);
    }
}

void show_displays(Session *session) {
    for (int i = 0; i < DISPLAYS_MAX; i++) {
        if (session->displays[i].text) {
            show_display(session, i);
        }
    }
}

bool do_display(Session *session, char *arguments) {
    char why[LINE_SIZE] = "out of memory";
    int index = 0;
    if (*arguments == '\0') {
        show_displays(session);
        return true;
    }
    if (!has_no_format(session, arguments,
                       "`display EXPR` shows a value as Lisp prints it, and `print/x EXPR` shows "
                       "one in hexadecimal")) {
        return false;
    }
    while (index < DISPLAYS_MAX && session->displays[index].text) {
        index++;
    }
    if (index == DISPLAYS_MAX) {
        return complain(session, "there are already %d displays; `undisplay` one", DISPLAYS_MAX);
    }
    bool is_stack = strcasecmp(arguments, "stack") == 0;
    Display display = {strdup(arguments),
                       is_stack ? NULL
                                : expression_parse(session->image, arguments, why, sizeof why)};
    if (!display.text || (!is_stack && !display.expression)) {
        free(display.text);
        free(display.expression);
        return complain(session, "%s", why);
    }
    session->displays[index] = display;
    show_display(session, index);
    return true;
}

static void forget(Display *display) {
    free(display->text);
    free(display->expression);
    *display = (Display){0};
}

void displays_read_again(Session *session) {
    for (int i = 0; i < DISPLAYS_MAX; i++) {
        Display *display = &session->displays[i];
        char why[LINE_SIZE];
        if (display->expression) {
            free(display->expression);
            display->expression = expression_parse(session->image, display->text, why, sizeof why);
            if (!display->expression) {
                say(session, "Display %d (%s) is deleted: %s.", i + 1, display->text, why);
                forget(display);
            }
        }
    }
}

bool do_undisplay(Session *session, char *arguments) {
    for (int i = 0; *arguments == '\0' && i < DISPLAYS_MAX; i++) {
        forget(&session->displays[i]);
    }
    while (*arguments) {
        const char *word = take_word(&arguments);
        uint64_t number = 0;
        if (!numeral_whole(word, &number) || number - 1 >= DISPLAYS_MAX ||
            !session->displays[number - 1].text) {
            return complain(session, "there is no display `%s`", word);
        }
        forget(&session->displays[number - 1]);
    }
    return true;
}

bool info_display(Session *session, char *arguments) {
    (void)arguments;
    bool any = false;
    for (int i = 0; i < DISPLAYS_MAX; i++) {
        if (session->displays[i].text) {
            say(session, "%d: %s", i + 1, session->displays[i].text);
            any = true;
        }
    }
    if (!any) {
        say(session, "There are no displays.");
    }
    return true;
}
