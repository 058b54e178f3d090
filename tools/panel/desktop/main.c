/* `rondo panel`. It is a program of its own, which `rondo` executes, so that nothing else loads
 * SDL. */
#include "tools/cli/process.h"
#include "tools/debugger/core/resume.h"
#include "tools/panel/desktop/editor.h"
#include "tools/panel/desktop/pictures.h"
#include "tools/panel/desktop/typefaces.h"
#include "tools/panel/desktop/window.h"
#include "tools/panel/panes/panes.h"

#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

enum { WIDTH_MIN = 640, HEIGHT_MIN = 360, SIDE_MAX = 8192, CLOCKS_UNLESS_GIVEN = 100 };

typedef struct {
    uint64_t width; /* 0 unless given */
    uint64_t height;
    double phase;
    OptionNumber from;
    OptionNumber to;
    View view;
    bool light;
    uint64_t zoom;
} Shot;

static bool parse_size(const char *text, Shot *shot) {
    return parse_count(text, &text, &shot->width) && *text == 'x' &&
           parse_count(text + 1, &text, &shot->height) && *text == '\0' &&
           shot->width >= WIDTH_MIN && shot->width <= SIDE_MAX && shot->height >= HEIGHT_MIN &&
           shot->height <= SIDE_MAX;
}

static bool parse_phase(const char *text, Shot *shot) {
    char *end = NULL;
    shot->phase = strtod(text, &end);
    return end != text && *end == '\0' && shot->phase >= 0 && shot->phase <= 1;
}

static bool parse_span(const char *text, Shot *shot) {
    shot->from.given = *text != ':';
    if ((shot->from.given && !parse_count(text, &text, &shot->from.value)) || *text++ != ':') {
        return false;
    }
    shot->to.given = *text != '\0';
    return !shot->to.given || (parse_count(text, &text, &shot->to.value) && *text == '\0' &&
                               shot->to.value >= shot->from.value);
}

static bool parse_view(const char *text, Shot *shot) {
    for (int view = 0; view < VIEW_COUNT; view++) {
        if (strcasecmp(text, view_name((View)view)) == 0) {
            shot->view = (View)view;
            return true;
        }
    }
    return false;
}

static bool parse_zoom(const char *text, Shot *shot) {
    return parse_count(text, &text, &shot->zoom) && (*text == '\0' || strcmp(text, "%") == 0) &&
           shot->zoom >= ZOOM_MIN && shot->zoom <= ZOOM_MAX;
}

static Status read_look(const Options *options, Shot *shot) {
    if (options->view && !parse_view(options->view, shot)) {
        return options_complain(
            options, "--view takes stacks, code, heap, caches, statistics or machine, not `%s`",
            options->view);
    }
    shot->light = options->theme && strcmp(options->theme, "light") == 0;
    if (options->theme && !shot->light && strcmp(options->theme, "dark") != 0) {
        return options_complain(options, "--theme takes dark or light, not `%s`", options->theme);
    }
    if (options->zoom && !parse_zoom(options->zoom, shot)) {
        return options_complain(options, "--zoom takes a percentage from %d to %d, not `%s`",
                                ZOOM_MIN, ZOOM_MAX, options->zoom);
    }
    return STATUS_HALTED;
}

static Status read_shot(const Options *options, Shot *shot) {
    if (options->size && !parse_size(options->size, shot)) {
        return options_complain(options, "--size takes WIDTHxHEIGHT, from %dx%d to %dx%d, not `%s`",
                                WIDTH_MIN, HEIGHT_MIN, SIDE_MAX, SIDE_MAX, options->size);
    }
    if (options->phase && !options->screenshot) {
        return options_complain(options, "--phase needs --screenshot");
    }
    if (options->phase && !parse_phase(options->phase, shot)) {
        return options_complain(options, "--phase takes a fraction from 0 to 1, not `%s`",
                                options->phase);
    }
    if (options->range && (!options->animation || options->cycle.given)) {
        return options_complain(options,
                                "--range needs --animation, and takes the place of --cycle");
    }
    if (options->range && !parse_span(options->range, shot)) {
        return options_complain(options, "--range takes FROM:TO, such as 100:140, not `%s`",
                                options->range);
    }
    if ((options->animation || shot->from.given) &&
        options->file_count + options->expressions.count == 0) {
        return options_complain(options, "name a FILE to run");
    }
    return options_check_outputs(options, (const char *[]){options->screenshot, options->animation},
                                 2);
}

/* With no window to type in, the program reads standard input, as it does under `rondo run`.
 * Returns false once it has complained. */
static bool go_reading_input(Debugger *debugger, uint64_t cycle) {
    while (debugger_goto(debugger, cycle) == EVENT_INPUT) {
        char bytes[BUFSIZ];
        ssize_t size = read(STDIN_FILENO, bytes, sizeof bytes);
        if (debugger_lacks_input(debugger)) {
            fprintf(stderr, "rondo panel: %s; %s\n",
                    input_lack(debugger_input_given(debugger)).text,
                    size > 0 ? "standard input is taken for the rest"
                             : "give the rest on standard input");
            if (size <= 0) {
                return false;
            }
        }
        if (size <= 0 || !debugger_give_input(debugger, bytes, (size_t)size)) {
            debugger_end_input(debugger);
        }
    }
    return true;
}

/* Finds the cycles that the pictures span, and leaves the panel at the first. */
static Status prepare_run(const Options *options, Panel *panel, const Shot *shot,
                          uint64_t *clocks) {
    Debugger *debugger = panel->subject.debugger;
    uint64_t wanted = shot->from.given ? shot->from.value : debugger_cycle(debugger);
    if (!go_reading_input(debugger, wanted)) {
        return STATUS_BAD_INPUT;
    }
    uint64_t first = debugger_cycle(debugger);
    if (first != wanted) {
        fprintf(stderr, "rondo panel: the run %s at cycle %" PRIu64 ", so that cycle is shown\n",
                first < wanted ? "stops" : "begins", first);
    }
    if (options->animation) {
        uint64_t most_clocks = options->range ? ANIMATION_CLOCKS_MAX + 1 : CLOCKS_UNLESS_GIVEN;
        uint64_t asked = shot->to.value > first ? shot->to.value - first : 0;
        if (!go_reading_input(
                debugger, first + (shot->to.given && asked < most_clocks ? asked : most_clocks))) {
            return STATUS_BAD_INPUT;
        }
        *clocks = debugger_cycle(debugger) - first;
        debugger_goto(debugger, first);
    }
    if (debugger_lost_input(debugger)) {
        fprintf(stderr, "rondo panel: out of memory for the program's input\n");
        return STATUS_BAD_INPUT;
    }
    if (*clocks > ANIMATION_CLOCKS_MAX) {
        return options_complain(options, "an animation holds at most %d clocks: narrow the --range",
                                ANIMATION_CLOCKS_MAX);
    }
    player_attach(&panel->player, debugger);
    player_settle(&panel->player, shot->phase);
    return STATUS_HALTED;
}

static Status take_pictures(const Options *options, Panel *panel, const Shot *shot) {
    uint64_t clocks = 0;
    errno = 0;
    Status status =
        panel->subject.debugger ? prepare_run(options, panel, shot, &clocks) : STATUS_HALTED;
    if (status != STATUS_HALTED) {
        return status;
    }
    /* With no screen's density to keep to, every size shows the same panes. */
    bool sized = shot->width != 0;
    if (!panel_resize(panel, sized ? (int)shot->width : LAYOUT_WIDTH,
                      sized ? (int)shot->height : LAYOUT_HEIGHT, 0)) {
        fprintf(stderr, "rondo panel: out of memory for a picture of that size\n");
        return STATUS_BAD_INPUT;
    }
    panel_finish_work(panel);
    panel_draw(panel);
    if (picture_is_incomplete()) {
        fprintf(stderr, "rondo panel: out of memory for the picture\n");
        return STATUS_BAD_INPUT;
    }
    bool written =
        (!options->screenshot ||
         write_screenshot(&panel->screen.canvas, options->screenshot, stderr)) &&
        (!options->animation || write_animation(panel, clocks, options->animation, stderr));
    return written ? STATUS_HALTED : STATUS_BAD_INPUT;
}

static Status open_window(Panel *panel, const Shot *shot) {
    if (!display_open()) {
        fprintf(stderr,
                "rondo panel: there is no display to open a window on.\n"
                "Use `rondo debug` in the terminal, or add --screenshot OUT.png for a picture.\n");
        return STATUS_BAD_INPUT;
    }
    if (shot->from.given && panel->subject.debugger) {
        player_seek(&panel->player, shot->from.value);
    }
    if (!window_run(panel, (int)shot->width, (int)shot->height)) {
        fprintf(stderr, "rondo panel: cannot draw the window: %s\n", SDL_GetError());
        return STATUS_BAD_INPUT;
    }
    return STATUS_HALTED;
}

static Status run(const Options *options) {
    Shot shot = {.phase = 1, .from = options->cycle, .zoom = ZOOM_USUAL};
    Config config;
    Status status = read_look(options, &shot);
    status = status == STATUS_HALTED ? read_shot(options, &shot) : status;
    status = status == STATUS_HALTED ? options_machine(options, &config) : status;
    if (status != STATUS_HALTED) {
        return status;
    }
    HostServices host = {.fonts = desktop_fonts(),
                         .can_quit = true,
                         .has_files = true,
                         .light = shot.light,
                         .edit_file = open_in_editor};
    Panel *panel = panel_create(&host, &config);
    if (!panel) {
        fprintf(stderr, "rondo panel: out of memory\n");
        return STATUS_BAD_INPUT;
    }
    panel->view = shot.view;
    panel->zoom = (int)shot.zoom;
    LoadRequest request = options_program(options);
    if (request.input_count + request.expression_count > 0) {
        panel_open(panel, &request);
    }
    const Subject *subject = &panel->subject;
    bool pictures = options->screenshot || options->animation;
    const char *messages = subject->messages ? subject->messages : "";
    fputs(subject->failed && !*messages ? "rondo panel: out of memory\n" : messages, stderr);
    /* A fault in a source is shown in place, to be mended while the window is open. */
    if (subject->failed && (pictures || subject->fault.line == 0)) {
        status = STATUS_BAD_INPUT;
    } else if (subject->debugger && !subject->image &&
               (options->preset || options->configs.count + options->settings.count > 0)) {
        status =
            options_complain(options, "a snapshot holds its own machine, which cannot be changed");
    } else {
        status = pictures ? take_pictures(options, panel, &shot) : open_window(panel, &shot);
    }
    panel_destroy(panel);
    return status;
}

static Status dispatch(const Options *options) {
    return options->command == COMMAND_PANEL
               ? run(options)
               : options_complain(options, "this program is run by `rondo panel`");
}

int main(int count, char **arguments) {
    return process_main(count, arguments, dispatch);
}
