/* What the page is told of the panel, as JSON of the types in ../protocol.ts. Each function's text
 * lasts until the next is called. */
#include "tools/panel/examples.h"
#include "tools/panel/web/wasm/exports.h"

#include <inttypes.h>
#include <stdlib.h>

static Buffer report;

static void begin(void) {
    buffer_free(&report);
}

static const char *finish(const char *closing) {
    buffer_add_text(&report, closing);
    if (report.failed) {
        abort();
    }
    return buffer_text(&report);
}

/* Bytes that are not UTF-8 are left for the page's decoder to replace. */
static void add_string(const char *before, const char *text, size_t length) {
    buffer_format(&report, "%s\"", before);
    for (size_t at = 0; at < length; at++) {
        unsigned char byte = (unsigned char)text[at];
        if (byte < ' ' || byte == '"' || byte == '\\') {
            buffer_format(&report, "\\u%04x", byte);
        } else {
            buffer_add_byte(&report, text[at]);
        }
    }
    buffer_add_byte(&report, '"');
}

static void add_text(const char *before, const char *text) {
    add_string(before, text, strlen(text));
}

static void add_truth(const char *name, bool truth) {
    buffer_format(&report, ",\"%s\":%s", name, truth ? "true" : "false");
}

static void add_source(const char *before, const LoadInput *input) {
    buffer_add_text(&report, before);
    add_text("{\"name\":", input->path);
    add_string(",\"text\":", input->text, input->size != 0 ? input->size : strlen(input->text));
}

static void add_settings(const Config *config) {
    Config usual = config_default();
    const char *gap = "";
    buffer_add_text(&report, ",\"settings\":\"");
    for (const ConfigKey *key = config_keys; key < config_keys + CONFIG_KEY_COUNT; key++) {
        if (config_value(config, key) != config_value(&usual, key)) {
            char value[CONFIG_TEXT_SIZE];
            config_text(config, key, value);
            buffer_format(&report, "%s%s=%s", gap, key->name, value);
            gap = " ";
        }
    }
    buffer_add_byte(&report, '"');
}

EXPORTED const char *web_frame(Panel *panel, double seconds) {
    PanelFrame frame = panel_frame(panel, seconds);
    begin();
    buffer_format(&report, "{\"address\":%" PRIuPTR ",\"width\":%d,\"height\":%d",
                  (uintptr_t)frame.pixels, frame.width, frame.height);
    add_truth("moving", frame.moving);
    add_truth("working", frame.working);
    return finish("}");
}

EXPORTED const char *web_status(const Panel *panel) {
    static const char *const states[] = {[PROGRAM_ABSENT] = "none",
                                         [PROGRAM_UNFINISHED] = "paused",
                                         [PROGRAM_WAITING] = "waiting",
                                         [PROGRAM_HALTED] = "halted",
                                         [PROGRAM_TRAPPED] = "trapped"};
    PanelStatus status = panel_status(panel);
    bool running = status.running && status.state == PROGRAM_UNFINISHED;
    begin();
    buffer_format(&report, "{\"loads\":%u,\"cycle\":\"%" PRIu64 "\",\"line\":%" PRIu32,
                  status.loads, status.cycle, status.line);
    add_text(",\"state\":", running ? "running" : states[status.state]);
    add_text(",\"narration\":", status.narration);
    buffer_format(&report, ",\"zoom\":%.3f", status.zoom);
    add_settings(status.config);
    add_truth("typing", status.typing);
    add_truth("light", status.light);
    add_truth("wantsFile", take_file_request());
    return finish("}");
}

/* Every request here has one input, which is text. */
EXPORTED const char *web_latest_load(const Panel *panel) {
    PanelStatus status = panel_status(panel);
    begin();
    if (status.request->input_count == 0) {
        return finish("null");
    }
    add_source("{\"program\":", status.request->inputs);
    add_truth("automatic", status.request->automatic);
    add_truth("unoptimized", status.request->unoptimized);
    add_text("},\"messages\":", status.messages);
    if (!status.fault) {
        return finish(",\"fault\":null}");
    }
    buffer_format(&report, ",\"fault\":{\"line\":%" PRIu32 ",\"column\":%" PRIu32,
                  status.fault->input == 0 ? status.fault->line : 0, status.fault->column);
    add_text(",\"message\":", status.fault->message);
    return finish("}}");
}

EXPORTED const char *web_console(const Panel *panel) {
    Buffer output = {0};
    Buffer results = {0};
    panel_write_console(panel, &output, &results);
    begin();
    add_string("{\"output\":", buffer_text(&output), output.length);
    add_string(",\"results\":", buffer_text(&results), results.length);
    buffer_free(&output);
    buffer_free(&results);
    return finish("}");
}

EXPORTED const char *web_examples(void) {
    begin();
    for (size_t index = 0; index < example_count(); index++) {
        Example example = example_at(index);
        add_source(index == 0 ? "[" : "},", &example.input);
        add_text(",\"summary\":", example.summary);
    }
    return finish("}]");
}
