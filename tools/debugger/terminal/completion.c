#include "tools/debugger/terminal/session.h"
#include "tools/inspect/flow.h"

static void offer_functions(const Image *image, Completions *completions) {
    for (uint32_t address = 1; address < image->code_count; address++) {
        if (code_opcode(image->code[address]) == OP_HEADER ||
            image->places[address].function != image->places[address - 1].function) {
            completions_offer(completions, flow_function(image, address));
        }
    }
}

static void offer_values(const Image *image, Completions *completions) {
    for (uint32_t i = 0; i < image->slot_count; i++) {
        char names[LINE_SIZE];
        snprintf(names, sizeof names, "%s", image_string(image, image->slots[i].name));
        for (char *rest = names; *rest;) {
            completions_offer(completions, take_word(&rest));
        }
    }
    for (uint32_t i = 0; i < image->global_count; i++) {
        completions_offer(completions, image_string(image, image->globals[i]));
    }
    for (size_t i = 0; *completions->word && i < figure_count(); i++) {
        Figure figure = figure_describe(i);
        completions_offer(completions, figure.key);
    }
    completions_offer(completions, "$cycle");
    completions_offer(completions, "$depth");
}

static Completing what_completes(const char *line, const char *word) {
    if (word == line + strspn(line, " ")) {
        return COMPLETE_COMMANDS;
    }
    const DebugCommand *command = command_named_by(line);
    if (!command) {
        return COMPLETE_NOTHING;
    }
    return command->completing == COMPLETE_FUNCTIONS && strstr(line, " if ") ? COMPLETE_VALUES
                                                                             : command->completing;
}

Completions completions_find(const Session *session, const char *line) {
    Completions completions = {.word = line + strlen(line)};
    while (completions.word > line && !strchr(" (", completions.word[-1])) {
        completions.word--;
    }
    switch (what_completes(line, completions.word)) {
    case COMPLETE_COMMANDS:
        for (const DebugCommand *command = debug_commands; command->name; command++) {
            completions_offer(&completions, command->name);
        }
        break;
    case COMPLETE_TOPICS:
        for (const InfoTopic *topic = info_topics; topic->name; topic++) {
            completions_offer(&completions, topic->name);
        }
        break;
    case COMPLETE_FUNCTIONS:
        offer_functions(session->image, &completions);
        break;
    case COMPLETE_VALUES:
        offer_values(session->image, &completions);
        break;
    case COMPLETE_NOTHING:
        break;
    }
    return completions;
}

bool do_complete(Session *session, char *arguments) {
    Completions completions = completions_find(session, arguments);
    for (size_t i = 0; i < completions.count; i++) {
        say(session, "%.*s%s", (int)(completions.word - arguments), arguments,
            completions.items[i]);
    }
    completions_free(&completions);
    return true;
}
