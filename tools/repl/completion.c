#include "firmware/embedded.h"
#include "tools/repl/session.h"

#include <glob.h>

enum { NAME_SIZE = 80 };

static void offer_word(Completions *completions, const char *text) {
    char name[NAME_SIZE];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(text, " ()\n\"';"), text);
    if (*name != '%') {
        completions_offer(completions, name);
    }
}

/* Each of the library's definitions opens a line with "(DEFINER NAME". */
static void offer_library(Completions *completions, const char *folder) {
    for (const EmbeddedFile *file = embedded_files; file->path; file++) {
        for (const char *at = embedded_is_in(file, folder) ? strstr(file->text, "\n(") : NULL; at;
             at = strstr(at + 1, "\n(")) {
            offer_word(completions, at + strlen("\n("));
            offer_word(completions, at + strcspn(at, " ") + 1);
        }
    }
}

/* Whatever has stood first in a list, which takes in the special forms and the primitives. */
static void offer_operators(Completions *completions, const char *text) {
    for (const char *at = strchr(text, '('); at; at = strchr(at + 1, '(')) {
        offer_word(completions, at + 1);
    }
}

static void offer_files(Completions *completions) {
    Buffer pattern = {0};
    glob_t found = {0};
    buffer_format(&pattern, "%s*", completions->word);
    if (glob(buffer_text(&pattern), GLOB_MARK, NULL, &found) == 0) {
        for (size_t i = 0; i < found.gl_pathc; i++) {
            completions_offer(completions, found.gl_pathv[i]);
        }
    }
    globfree(&found);
    buffer_free(&pattern);
}

static bool begins(const char *line, const char *prefix) {
    return strncmp(line, prefix, strlen(prefix)) == 0;
}

Completions repl_complete(void *repl, const char *line) {
    const Definitions *definitions = &((Repl *)repl)->definitions;
    Completions completions = {.word = line + strlen(line)};
    while (completions.word > line && !strchr(" ()'`,@\"", completions.word[-1])) {
        completions.word--;
    }
    if (completions.word == line && *line == ':') {
        repl_offer_commands(&completions);
    } else if (begins(line, ":load ")) {
        offer_files(&completions);
    } else if (begins(line, ":set ")) {
        for (size_t i = 0; i < CONFIG_KEY_COUNT; i++) {
            char setting[NAME_SIZE];
            snprintf(setting, sizeof setting, "%s=", config_keys[i].name);
            completions_offer(&completions, setting);
        }
    } else {
        for (size_t i = 0; i < definitions->list.count; i++) {
            completions_offer(&completions, definitions->list.items[i].name);
        }
        for (size_t i = 0; i < definitions->texts.count; i++) {
            offer_operators(&completions, buffer_text(&definitions->texts.items[i].text));
        }
        offer_library(&completions, definitions->automatic ? "common-lisp" : "runtime");
    }
    return completions;
}
