/* The source, with the machine's place in it or with the error that kept it from loading. */
#include "tools/debugger/core/breakpoints.h"
#include "tools/inspect/place.h"
#include "tools/panel/marks.h"
#include "tools/panel/panes/colouring.h"
#include "tools/panel/panes/panes.h"
#include "tools/panel/panes/widgets.h"

enum { NUMBER_GAP = 9, WRAP_INDENT = 28, ROWS_TO_A_LINE_MAX = 4 };
enum { COLOURED_MAX = ROWS_TO_A_LINE_MAX * LINE_TEXT_SIZE };

/* Lines count from 1 here; a Scroll's rows count from 0. */
typedef struct {
    Screen *screen;
    const char *text;
    long line_count;
    double number_width;
    double text_width;
    Colouring colouring; /* at the line that is drawn next */
} Page;

static const char *next_line(const char *line) {
    const char *end = strchr(line, '\n');
    return end ? end + 1 : line + strlen(line);
}

static const char *find_line(const char *text, long number) {
    for (; number > 1 && *text != '\0'; number--) {
        text = next_line(text);
    }
    return text;
}

static Page make_page(Screen *screen, const char *text, Box room) {
    Page page = {.screen = screen, .text = text};
    for (; *text != '\0'; text = next_line(text)) {
        page.line_count++;
    }
    int digits = snprintf(NULL, 0, "%ld", page.line_count);
    page.number_width = screen_width(screen, FONT_CODE_SMALL, "0") * digits + 0.1;
    page.text_width = room.width - GUTTER_WIDTH - page.number_width - NUMBER_GAP;
    return page;
}

/* Returns the line, and readies the page to draw from it. */
static const char *turn_to(Page *page, long number) {
    const char *line = page->text;
    for (; number > 1 && *line != '\0'; number--, line = next_line(line)) {
        if (memchr(line, '"', strcspn(line, "\n")) || memchr(line, '|', strcspn(line, "\n"))) {
            colour_line(&page->colouring, line, NULL, 0);
        }
    }
    return line;
}

/* A long line is folded into a few rows, before its comment if that will do. */
typedef struct {
    const char *starts[ROWS_TO_A_LINE_MAX];
    size_t lengths[ROWS_TO_A_LINE_MAX];
    int count;
} Folds;

static Folds fold(const Page *page, const char *line) {
    Folds folds = {0};
    const char *comment = colour_line(&(Colouring){0}, line, NULL, 0);
    bool has_code = line + strspn(line, " \t") < comment;
    for (const char *end = next_line(line); line < end && folds.count < ROWS_TO_A_LINE_MAX;) {
        double width = page->text_width - (folds.count > 0 ? WRAP_INDENT : 0);
        const char *start = folds.starts[folds.count] = line;
        size_t length = screen_break(page->screen, FONT_CODE, start, width, &line);
        if (has_code && start < comment && comment < line && line < end) {
            line = comment;
            length = (size_t)(comment - start);
        }
        folds.lengths[folds.count++] = length;
    }
    return folds;
}

/* The length of the list or the word that begins at `form`, within its line. */
static size_t form_length(const char *form) {
    size_t length = strspn(form, "#'`");
    if (form[length] != '(') {
        return length + strcspn(form + length, " \n()[]");
    }
    for (int depth = 0; form[length] != '\0' && form[length] != '\n';) {
        depth += (form[length] == '(') - (form[length] == ')');
        length++;
        if (depth == 0) {
            break;
        }
    }
    return length;
}

static const char *find_column(const char *line, uint32_t column) {
    for (; column > 1 && *line != '\0' && *line != '\n'; column--) {
        do {
            line++;
        } while (((unsigned char)*line & 0xc0U) == 0x80);
    }
    return line;
}

static const char *between(const char *wanted, const char *low, const char *high) {
    wanted = wanted < low ? low : wanted;
    return wanted > high ? high : wanted;
}

/* The form that begins at `column`, unless that is 0, is underlined in `accent`. */
static void draw_line_text(Page *page, Box room, const char *line, uint32_t column, Colour accent) {
    Screen *screen = page->screen;
    Colour colours[COLOURED_MAX] = {0};
    Folds folds = fold(page, line);
    const char *comment = colour_line(&page->colouring, line, colours, COLOURED_MAX);
    const char *form = column > 0 ? find_column(line, column) : line;
    const char *form_end = between(column > 0 ? form + form_length(form) : line, line, comment);
    for (int i = 0; i < folds.count && room.height >= LISTING_ROW; i++) {
        Box row = cut_top(&room, LISTING_ROW);
        cut_left(&row, i > 0 ? WRAP_INDENT : 0);
        const char *start = folds.starts[i];
        const char *lit = between(form, start, start + folds.lengths[i]);
        const char *lit_end = between(form_end, lit, start + folds.lengths[i]);
        screen_coloured(screen, row, FONT_CODE, start, folds.lengths[i], colours + (start - line));
        cut_left(&row, fonts_width(screen->fonts, FONT_CODE, start, (size_t)(lit - start)));
        row.width = fonts_width(screen->fonts, FONT_CODE, lit, (size_t)(lit_end - lit));
        canvas_box(&screen->canvas, cut_bottom(&row, 1.5), 0, accent);
    }
}

/* Cuts a line's rows from `room`, and returns them. */
static Box draw_line(Page *page, Box *room, const char *line, long number, RowMarks marks,
                     uint32_t column, bool clickable) {
    int rows = (int)least(fold(page, line).count, room->height / LISTING_ROW);
    Box whole = cut_top(room, rows * LISTING_ROW);
    Box box = whole;
    draw_row_marks(page->screen, &box, marks, clickable);
    Box margin = cut_left(&box, page->number_width);
    screen_print(page->screen, cut_top(&margin, LISTING_ROW),
                 at_right(FONT_CODE_SMALL, COLOUR_FAINT), "%ld", number);
    cut_left(&box, NUMBER_GAP);
    draw_line_text(page, box, line, marks.now ? column : 0,
                   marks.alarm ? COLOUR_ALARM : COLOUR_NOW);
    return whole;
}

/* The earliest line from which `last` is still reached within `rows`. */
static long first_reaching(const Page *page, long last, long rows) {
    long first = last > rows ? last - rows + 1 : 1;
    const char *line = find_line(page->text, first);
    long used = 0;
    const char *scan = line;
    for (long number = first; number <= last; number++, scan = next_line(scan)) {
        used += fold(page, scan).count;
    }
    for (; used > rows && first < last; first++, line = next_line(line)) {
        used -= fold(page, line).count;
    }
    return first;
}

/* The page starts at the definition that holds `line`, and turns only if that is too long. So it
 * stands still while a function runs, and depends on nothing but the line. */
static long first_to_show(const Page *page, long line, long rows) {
    long start = 1;
    const char *text = page->text;
    for (long number = 1; number <= line && *text != '\0'; number++, text = next_line(text)) {
        start = strchr(" \t\n;", *text) ? start : number;
    }
    long reaching = first_reaching(page, line, rows);
    long stride = rows / 2 + 1;
    if (start < reaching) {
        start += (reaching - start + stride - 1) / stride * stride;
    }
    return start < line ? start : line;
}

static long settle_scroll(Scroll *scroll, const Page *page, long wanted, long rows) {
    long last_first = first_reaching(page, page->line_count, rows);
    long first = scroll->held ? scroll->top + 1 : wanted;
    scroll->top = (long)clamp((double)first, 1, (double)last_first) - 1;
    return scroll->top + 1;
}

static ImagePlace place_at(const Image *image, uint32_t address) {
    return address != 0 && address < image->code_count ? image->places[address] : (ImagePlace){0};
}

static Box draw_heading(Panel *panel, const Image *image) {
    Screen *screen = &panel->screen;
    Box box = panel->layout.source;
    Box room = screen_pane(screen, box, "Source", "");
    Box heading = pane_heading(box);
    cut_left(&heading, 54);
    if (heading.width > 330) {
        screen_text(screen, cut_right(&heading, 160), at_right(FONT_SMALL, COLOUR_FAINT),
                    "click a line to break there");
    }
    if (panel->file < image->file_count) {
        const ImageFile *file = &image->files[panel->file];
        screen_print(screen, heading, elastic(at_left(FONT_SMALL, COLOUR_FAINT)), "%s%s",
                     file->library ? "library: " : "", image_string(image, file->name));
        screen_target(screen, heading, ACTION_FILE, FIRST_KEY);
        screen_hint(screen, heading,
                    "The band marks what this clock worked on, and ▸ what comes next.\n"
                    "Click here, or press Tab, for the next file.");
    }
    return room;
}

static uint32_t first_own_file(const Image *image) {
    uint32_t file = 0;
    while (file < image->file_count && image->files[file].library) {
        file++;
    }
    return file;
}

void draw_source(Panel *panel) {
    Screen *screen = &panel->screen;
    const Image *image = panel_machine(panel)->image;
    Marks marks = source_marks(&panel->player);
    ImagePlace now = place_at(image, marks.now);
    ImagePlace next = place_at(image, marks.next);
    ImagePlace focus = place_at(image, marks_focus(&panel->player, marks));
    focus = focus.line != 0 ? focus : next;
    if (!panel->source.held) {
        panel->file = focus.line != 0 ? focus.file : first_own_file(image);
    }
    Box room = draw_heading(panel, image);
    Box list = room;
    Page page = make_page(
        screen, panel->file < image->file_count ? place_file_text(image, panel->file) : "", room);
    if (page.line_count == 0) {
        screen_text(screen, room, centred(FONT_BODY, COLOUR_FAINT), "The image holds no source.");
        return;
    }
    long rows = (long)(room.height / LISTING_ROW);
    long first = settle_scroll(&panel->source, &page, first_to_show(&page, focus.line, rows), rows);
    long number = first;
    for (const char *line = turn_to(&page, first); *line != '\0' && room.height >= LISTING_ROW;
         line = next_line(line), number++) {
        RowMarks row = {.now = now.file == panel->file && now.line == number,
                        .next = next.file == panel->file && next.line == number,
                        .breakpoint = breakpoint_on_line(panel->subject.debugger, panel->file,
                                                         (uint32_t)number),
                        .alarm = marks.trapped};
        Box box = draw_line(&page, &room, line, number, row, now.column, true);
        screen_target(screen, box, ACTION_BREAK_LINE, (uint64_t)number);
    }
    draw_scroll_bar(screen, list, first - 1, number - first, page.line_count);
}

static void draw_messages(Screen *screen, Box *room, const char *messages) {
    double height =
        screen_paragraph_height(screen, room->width - GUTTER_WIDTH - 24, FONT_CODE, messages);
    Box box = box_inset(cut_top(room, least(height + 28, room->height)), 0, 5);
    cut_left(&box, GUTTER_WIDTH);
    canvas_box(&screen->canvas, box, 6, COLOUR_BACKGROUND);
    canvas_outline(&screen->canvas, box, 6, 1, COLOUR_ALARM);
    screen_paragraph(screen, box_inset(box, 12, 9), elastic(at_left(FONT_CODE, COLOUR_TEXT)),
                     messages);
}

void draw_failure(Panel *panel) {
    Screen *screen = &panel->screen;
    const Subject *subject = &panel->subject;
    const char *messages = subject->messages ? subject->messages : "out of memory";
    bool edited_here = panel->host.has_editor;
    Box room = screen_pane(screen, panel->layout.body, "The program cannot be loaded",
                           edited_here ? "Mend it in the editor."
                                       : "Mend it and save: the panel loads it again by itself.");
    if (!edited_here && subject->fault.line != 0) {
        const char *text =
            subject->kept.request.automatic ? "Read as Linear Lisp" : "Read as Common Lisp";
        Box heading = pane_heading(panel->layout.body);
        draw_button(screen, cut_right(&heading, button_width(screen, text)), BUTTON_IN_PANE, text,
                    ACTION_DIALECT, FIRST_KEY);
    }
    Page page = make_page(screen, edited_here ? "" : buffer_text(&subject->faulty_text), room);
    if (page.line_count == 0) {
        draw_messages(screen, &room, messages);
        return;
    }
    long fault = (long)least(subject->fault.line, (double)page.line_count);
    long rows = (long)(room.height / LISTING_ROW) / 3;
    long number = settle_scroll(&panel->source, &page, first_reaching(&page, fault, rows), 1);
    for (const char *line = turn_to(&page, number); *line != '\0' && room.height >= LISTING_ROW;
         line = next_line(line), number++) {
        RowMarks marks = {.now = number == fault, .alarm = true};
        draw_line(&page, &room, line, number, marks, subject->fault.column, false);
        if (marks.now && room.height >= 3 * LISTING_ROW) {
            draw_messages(screen, &room, messages);
        }
    }
}
