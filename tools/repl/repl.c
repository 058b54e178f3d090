/* The loop: from lines and files to forms. */
#include "asm/base/text.h"
#include "asm/syntax/report.h"
#include "isa/elf_image.h"
#include "tools/load/message.h"
#include "tools/load/signals.h"
#include "tools/repl/balance.h"
#include "tools/repl/session.h"

#include <errno.h>
#include <strings.h>
#include <unistd.h>

bool repl_complain(Repl *repl, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fflush(repl->options->out);
    fputs("error: ", repl->options->err);
    message_vline(repl->options->err, format, arguments);
    va_end(arguments);
    return false;
}

static Buffer *typed_text(const Repl *repl) {
    return &repl->definitions.texts.items[TYPED_TEXT].text;
}

void repl_skip_line(Repl *repl) {
    buffer_add_byte(typed_text(repl), '\n');
    repl->lines++;
}

void repl_forget_all(Repl *repl) {
    evaluation_free(&repl->last);
    stage_release(repl->past);
    repl->past = NULL;
    repl->assumed = (Assumptions){0};
    repl->warnings = (Map){0};
    repl->definitions.list.count = repl->definitions.history.count = 0;
    for (size_t i = 0; i < repl->definitions.texts.count; i++) {
        repl->definitions.texts.items[i].is_assembly = false;
    }
}

bool repl_accepts_machine(Repl *repl, const Config *config) {
    if (config->cores != 1) {
        return repl_complain(repl, "forms run on one core; `rondo run` takes several");
    }
    if (repl->past && repl->past->legacy.has_objects &&
        (config->rc == RC_COPY) != (repl->config.rc == RC_COPY)) {
        return repl_complain(repl, "rc=copy keeps lists in another way, and the variables hold "
                                   "objects already; `:reset` forgets them");
    }
    return true;
}

/* ---- From text to forms ---- */

typedef struct {
    Workspace workspace;
    const Definitions *definitions;
    Spot from;
    Spots spots;
} Finding;

static void find_forms(void *context) {
    Finding *finding = context;
    Reading reading = reading_open(finding->definitions, &finding->workspace);
    reading_find_forms(&reading, finding->from, &finding->spots);
}

/* The forms before a fault are evaluated. Ctrl-C gives up the rest. */
static void evaluate_from(Repl *repl, Spot from) {
    Finding finding = {.definitions = &repl->definitions, .from = from};
    workspace_guard(&finding.workspace, find_forms, &finding);
    for (size_t i = 0; i < finding.spots.count && !interrupt_requested(); i++) {
        repl_evaluate(repl, (Spots){.items = &finding.spots.items[i], .count = 1}, false);
    }
    fputs(report_text(&finding.workspace), repl->options->err);
    workspace_free(&finding.workspace);
    interrupt_take();
}

typedef struct {
    Definitions *definitions;
    const char *path;
} NewText;

static void add_text(void *context) {
    const NewText *text = context;
    const char *dot = strrchr(text->path, '.');
    definitions_add_text(text->definitions, text->path,
                         dot && (strcasecmp(dot, ".s") == 0 || strcasecmp(dot, ".asm") == 0));
}

/* NULL once it has complained. */
static Text *new_text(Repl *repl, const char *path) {
    Definitions *definitions = &repl->definitions;
    if (!arena_guard(&definitions->arena, add_text, &(NewText){definitions, path})) {
        repl_complain(repl, "out of memory");
        return NULL;
    }
    return &definitions->texts.items[definitions->texts.count - 1];
}

static bool read_file(Repl *repl, const char *path, Finding *finding) {
    Buffer bytes = {0};
    const char *problem = file_read(path, TEXT_BYTES_MAX, &bytes);
    if (!problem && image_is_elf(buffer_text(&bytes), bytes.length)) {
        problem = "it is an image, and nothing can be added to one; name its source files instead";
    }
    Text *text = problem ? NULL : new_text(repl, path);
    if (text) {
        repl->latest_file = text->path;
        problem = text_decode(buffer_text(&bytes), bytes.length, &text->text);
    }
    buffer_free(&bytes);
    if (problem || !text) {
        return problem && repl_complain(repl, "cannot read %s: %s", path, problem);
    }
    finding->from = (Spot){repl->definitions.texts.count - 1, 0, 1, 1};
    return text->is_assembly || workspace_guard(&finding->workspace, find_forms, finding);
}

bool repl_load(Repl *repl, const LoadInput *files, size_t count) {
    Finding finding = {.definitions = &repl->definitions};
    size_t first = repl->definitions.texts.count;
    bool loaded = true;
    for (size_t i = 0; loaded && i < count; i++) {
        loaded = read_file(repl, files[i].path, &finding);
    }
    fputs(report_text(&finding.workspace), repl->options->err);
    loaded = loaded && repl_evaluate(repl, finding.spots, true);
    for (size_t i = first; !loaded && i < repl->definitions.texts.count; i++) {
        repl->definitions.texts.items[i].is_assembly = false;
    }
    workspace_free(&finding.workspace);
    interrupt_take();
    return loaded;
}

static bool evaluate_expression(Repl *repl, const char *expression) {
    Text *text = new_text(repl, "-e");
    const char *problem = text ? text_decode(expression, strlen(expression), &text->text) : NULL;
    if (!text || problem) {
        return problem && repl_complain(repl, "cannot read -e: %s", problem);
    }
    evaluate_from(repl, (Spot){repl->definitions.texts.count - 1, 0, 1, 1});
    return true;
}

/* ---- Lines ---- */

typedef enum { LINE_READ, LINE_INTERRUPTED, LINE_FAILED, LINE_NONE } LineResult;

static LineResult read_piped_line(Repl *repl, Buffer *bytes) {
    FILE *in = repl->options->in;
    int byte = 0;
    interrupt_let_through(true);
    while (byte != '\n' && bytes->length <= TEXT_BYTES_MAX && !bytes->failed &&
           (byte = getc(in)) != EOF) {
        buffer_add_byte(bytes, (char)byte);
    }
    int error = byte == EOF && ferror(in) ? errno : 0;
    interrupt_let_through(false);
    if (error == EINTR) {
        return LINE_INTERRUPTED;
    }
    if (error || bytes->length > TEXT_BYTES_MAX) {
        repl_complain(repl, "cannot read the input: %s",
                      error ? strerror(error) : "a line is too long");
        return LINE_FAILED;
    }
    return bytes->length > 0 ? LINE_READ : LINE_NONE;
}

/* Gives clean text that ends in a newline. */
static LineResult read_line(Repl *repl, bool continues, Buffer *line) {
    Buffer bytes = {0};
    LineResult result = LINE_READ;
    if (repl->editor) {
        bool interrupted = false;
        const char *typed = editor_read(repl->editor, continues ? "  " : "> ", &interrupted);
        buffer_add_text(&bytes, typed ? typed : "");
        result = typed ? LINE_READ : (interrupted ? LINE_INTERRUPTED : LINE_NONE);
    } else {
        result = read_piped_line(repl, &bytes);
    }
    const char *problem = text_decode(buffer_text(&bytes), bytes.length, line);
    if (problem) {
        repl_complain(repl, "cannot read line %u: %s", repl->lines + 1, problem);
        buffer_truncate(line, 0);
    }
    if (line->length == 0 || line->bytes[line->length - 1] != '\n') {
        buffer_add_byte(line, '\n');
    }
    if (bytes.failed || line->failed || typed_text(repl)->failed) {
        repl_complain(repl, "out of memory");
        result = LINE_FAILED;
    }
    buffer_free(&bytes);
    return result;
}

static void add_line(Repl *repl, const Buffer *line) {
    buffer_add(typed_text(repl), line->bytes, line->length);
    for (size_t i = 0; i < line->length; i++) {
        repl->lines += line->bytes[i] == '\n';
    }
}

/* Takes a command, or as many lines as it needs to end a form. */
static LineResult take_input(Repl *repl) {
    Spot from = {TYPED_TEXT, typed_text(repl)->length, repl->lines + 1, 1};
    Balance balance = {0};
    LineResult result = LINE_READ;
    bool continues = false;
    do {
        Buffer line = {0};
        result = read_line(repl, continues, &line);
        if (result == LINE_READ && !continues && repl_is_command(line.bytes)) {
            repl_skip_line(repl);
            repl_obey(repl, line.bytes);
            buffer_free(&line);
            return result;
        }
        if (result == LINE_READ) {
            add_line(repl, &line);
            balance_take(&balance, line.bytes);
        }
        buffer_free(&line);
        continues = true;
    } while (result == LINE_READ && !balance_is_even(&balance));
    if (result == LINE_READ || result == LINE_NONE) {
        evaluate_from(repl, from); /* of a form that is cut short, the reader complains */
    }
    return result;
}

bool repl_open_editor(Repl *repl) {
    const ReplOptions *options = repl->options;
    repl->editor = editor_open((EditorOptions){options->in, options->out, options->err,
                                               ".rondo_repl_history", repl_complete, repl});
    return repl->editor || repl_complain(repl, "out of memory");
}

static bool begin(Repl *repl, bool at_keyboard) {
    const LoadRequest *program = &repl->options->program;
    bool begun =
        repl_accepts_machine(repl, &repl->config) && new_text(repl, "<repl>") &&
        (program->input_count == 0 || repl_load(repl, program->inputs, program->input_count));
    for (size_t i = 0; begun && i < program->expression_count; i++) {
        begun = evaluate_expression(repl, program->expressions[i]);
    }
    if (begun && at_keyboard) {
        fprintf(repl->options->out, "%s. Type a form, such as (+ 1 2), or :help. Ctrl-D leaves.\n",
                program->automatic ? "Common Lisp" : "Linear Lisp");
    }
    return begun && (!at_keyboard || repl_open_editor(repl));
}

static ReplResult converse(Repl *repl) {
    FILE *out = repl->options->out;
    while (!repl->quitting && fflush(out) == 0 && !ferror(out)) {
        LineResult result = take_input(repl);
        if (result == LINE_FAILED || (result == LINE_INTERRUPTED && !repl->editor)) {
            return result == LINE_FAILED ? REPL_FAILED : REPL_INTERRUPTED;
        }
        repl->quitting |= result == LINE_NONE;
    }
    return REPL_DONE;
}

ReplResult repl_run(const ReplOptions *options) {
    Repl repl = {.options = options,
                 .config = options->config,
                 .definitions.automatic = options->program.automatic};
    signals_defer(DEFER_CTRL_C);
    ReplResult result = begin(&repl, isatty(fileno(options->in))) ? converse(&repl) : REPL_FAILED;
    editor_close(repl.editor);
    repl_forget_all(&repl);
    definitions_free(&repl.definitions);
    signals_defer(DEFER_NOTHING);
    return result;
}
