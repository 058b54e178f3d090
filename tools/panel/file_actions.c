/* What the user asks of files: to choose, edit, load again and return to them. */
#include "tools/panel/examples.h"
#include "tools/panel/marks.h"
#include "tools/panel/panel.h"

static void choose_file(Panel *panel) {
    if (panel->host.choose_file) {
        panel->host.choose_file(panel->host.context);
        return;
    }
    chooser_begin(&panel->chooser, subject_path(panel_own_subject(panel)));
    panel->overlay = OVERLAY_FILES;
}

/* The file in the source pane, at the line that is marked there; or the one with the error. */
static void edit_file(Panel *panel) {
    const Subject *subject = &panel->subject;
    const LoadRequest *request = &subject->kept.request;
    const char *path = subject_path(subject);
    uint32_t line = 1;
    if (!path) {
        snprintf(panel->notice, sizeof panel->notice, "This program has no file to edit.");
        return;
    }
    if (subject->failed && subject->fault.input < request->input_count) {
        path = request->inputs[subject->fault.input].path;
        line = subject->fault.line > 0 ? subject->fault.line : 1;
    } else if (panel_has_machine(panel)) {
        const Image *image = panel_machine(panel)->image;
        ImagePlace place = image->places[marks_focus(&panel->player, source_marks(&panel->player))];
        if (panel->file < image->file_count && !image->files[panel->file].library) {
            const char *name = image_string(image, image->files[panel->file].name);
            path = load_names_source(name) ? name : path;
            line = place.file == panel->file && place.line > 0 ? place.line : 1;
        }
    }
    panel->host.edit_file(panel->host.context, path, line);
}

bool panel_act_on_files(Panel *panel, Action action, uint64_t argument) {
    switch (action) {
    case ACTION_RELOAD:
        panel_load_files_again(panel, KEEP_BREAKPOINTS);
        break;
    case ACTION_DIALECT:
        panel_switch_dialect(panel);
        break;
    case ACTION_EDIT:
        edit_file(panel);
        break;
    case ACTION_OPEN:
        choose_file(panel);
        break;
    case ACTION_CHOOSE_FILE:
        panel->chooser.highlighted = (size_t)argument;
        if (chooser_complete(&panel->chooser)) {
            panel_load_file(panel, panel->chooser.path);
        }
        break;
    case ACTION_OPEN_EXAMPLE:
        if (argument < example_count()) {
            panel_open_example(panel, (size_t)argument);
        }
        break;
    case ACTION_RETURN:
        panel_return_from_example(panel);
        break;
    default:
        return false;
    }
    return true;
}
