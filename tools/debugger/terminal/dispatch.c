/* From a line to its command; scripts; and help. */
#include "asm/base/text.h"
#include "asm/syntax/report.h"
#include "tools/debugger/terminal/session.h"

#include <stdlib.h>
#include <strings.h>

enum { SCRIPT_DEPTH_MAX = 8, COMMAND_LENGTH_MAX = 1 << 16 };

const DebugCommand debug_commands[] = {
#define SECTION(title)
#define COMMAND(function, name, short_names, arguments, completing, ...)                           \
    {do_##function, name, short_names, arguments, COMPLETE_##completing, __VA_ARGS__},
#include "tools/debugger/terminal/commands.def"
#undef COMMAND
#undef SECTION
    {0}};

const InfoTopic info_topics[] = {
#define TOPIC(name, ...) {info_##name, #name, __VA_ARGS__},
#include "tools/debugger/terminal/topics.def"
#undef TOPIC
    {0}};

bool is_among(const char *names, const char *word, size_t length) {
    while (*names) {
        size_t size = strcspn(names, " ");
        if (size == length && strncasecmp(names, word, length) == 0) {
            return true;
        }
        names += size + (names[size] == ' ');
    }
    return false;
}

const DebugCommand *command_named_by(const char *line) {
    const char *word = line + strspn(line, " \t");
    size_t length = strcspn(word, " \t\n/");
    const DebugCommand *found = NULL;
    size_t matches = 0;
    for (const DebugCommand *command = debug_commands; command->name; command++) {
        if (is_among(command->name, word, length) || is_among(command->short_names, word, length)) {
            return command;
        }
        if (strncasecmp(command->name, word, length) == 0) {
            found = command;
            matches++;
        }
    }
    return matches == 1 ? found : NULL;
}

static bool complain_of_command(Session *session, const char *word) {
    Buffer matches = {0};
    Suggestion suggestion = {.wrong = word};
    for (const DebugCommand *command = debug_commands; command->name; command++) {
        suggestion_offer(&suggestion, command->name);
        if (strncasecmp(command->name, word, strlen(word)) == 0) {
            buffer_format(&matches, "%s%s", matches.length ? ", " : "", command->name);
        }
    }
    if (is_among("call jump return", word, strlen(word))) {
        complain(session,
                 "`%s` is not supported, since a run can be watched but not changed; `print` shows "
                 "a value, and `goto` goes to any cycle",
                 word);
    } else if (matches.length > 0) {
        complain(session, "`%s` is ambiguous: %s", word, buffer_text(&matches));
    } else if (suggestion.best) {
        complain(session, "there is no command `%s`; did you mean `%s`?", word, suggestion.best);
    } else {
        complain(session, "there is no command `%s`; `help` lists them", word);
    }
    buffer_free(&matches);
    return false;
}

static bool dispatch(Session *session, char *line) {
    line += strspn(line, " ");
    if (*line == '\0' || *line == '#') {
        return true;
    }
    const DebugCommand *command = command_named_by(line);
    if (!command) {
        return complain_of_command(session, take_word(&line));
    }
    line += strcspn(line, " /");
    line += strspn(line, " ");
    bool missing = *line == '\0' && *command->arguments != '\0' && *command->arguments != '[';
    if ((missing && command->handler != do_info) || (*line && *command->arguments == '\0')) {
        return complain(session, "usage: %s%s%s", command->name, *command->arguments ? " " : "",
                        command->arguments);
    }
    return command->handler(session, line);
}

/* Handlers see plain spaces, and none at either end. What is meant for the program, or is a path,
 * keeps its typeset characters. */
static void tidy(Buffer *line) {
    const DebugCommand *command = command_named_by(buffer_text(line));
    Handler *handler = command ? command->handler : NULL;
    if (handler != do_input && handler != do_save && handler != do_source && handler != do_run) {
        text_make_plain(line);
    }
    for (size_t i = 0; i < line->length; i++) {
        if (strchr("\t\n\r\f", line->bytes[i])) {
            line->bytes[i] = ' ';
        }
    }
    while (line->length > 0 && line->bytes[line->length - 1] == ' ') {
        buffer_truncate(line, line->length - 1);
    }
}

bool session_execute(Session *session, const char *line) {
    Buffer copy = {0};
    uint64_t errors = session->errors;
    session->interrupted = false;
    if (strlen(line) > COMMAND_LENGTH_MAX) {
        return complain(session, "a command may have at most %d bytes", COMMAND_LENGTH_MAX);
    }
    buffer_add_text(&copy, line);
    tidy(&copy);
    bool done = copy.failed ? complain(session, "out of memory")
                            : copy.length == 0 || dispatch(session, copy.bytes);
    buffer_free(&copy);
    fflush(session->options->out);
    return done && session->errors == errors;
}

bool session_obey(Session *session, const char *line) {
    Buffer *repeated = &session->repeated;
    if (line[strspn(line, " \t\r\n")] == '\0') {
        return session_execute(session, buffer_text(repeated));
    }
    const DebugCommand *command = command_named_by(line);
    buffer_truncate(repeated, 0);
    if (command && command->repeats) {
        buffer_add_text(repeated, command->handler == do_list ? command->name : line);
    }
    return session_execute(session, line);
}

static bool execute_lines(Session *session, const char *path, char *text) {
    const char *outer_script = session->script;
    unsigned outer_line = session->script_line;
    bool done = true;
    session->script_depth++;
    for (unsigned number = 1; text && done && !session->quitting; number++) {
        session->script = path;
        session->script_line = number;
        done = session_execute(session, strsep(&text, "\n"));
        session->interrupted |= interrupt_take();
        done = done && !session->interrupted;
    }
    session->script_depth--;
    session->script = outer_script;
    session->script_line = outer_line;
    return done;
}

bool session_execute_file(Session *session, const char *path) {
    if (session->script_depth == SCRIPT_DEPTH_MAX) {
        return complain(session, "scripts are nested more than %d deep", SCRIPT_DEPTH_MAX);
    }
    Buffer text = {0};
    const char *problem = text_read(path, &text);
    bool done = problem ? complain(session, "cannot read %s: %s", path, problem)
                        : execute_lines(session, path, text.bytes);
    buffer_free(&text);
    return done;
}

bool do_source(Session *session, char *arguments) {
    return session_execute_file(session, arguments);
}

bool do_echo(Session *session, char *arguments) {
    say(session, "%s", arguments);
    return true;
}

/* gdb scripts often open with these, which hold here already. */
bool do_set(Session *session, char *arguments) {
    static const char *const settled[] = {"pagination off", "confirm off",      "height 0",
                                          "width 0",        "height unlimited", "width unlimited"};
    for (size_t i = 0; i < sizeof settled / sizeof *settled; i++) {
        if (strcasecmp(arguments, settled[i]) == 0) {
            return true;
        }
    }
    return complain(session, "a run can be watched but not changed; `rondo debug --set KEY=VALUE` "
                             "chooses the machine");
}

bool do_quit(Session *session, char *arguments) {
    (void)arguments;
    session->quitting = true;
    return true;
}

static void show_usage(Session *session, const char *name, const char *arguments,
                       const char *short_names, const char *summary) {
    char usage[LINE_SIZE];
    snprintf(usage, sizeof usage, "%s %s", name, arguments);
    say(session, "  %-24s %-4.*s %s", usage,
        strcspn(short_names, " ") > 4 ? 0 : (int)strcspn(short_names, " "), short_names, summary);
}

static void show_topics(Session *session) {
    for (const InfoTopic *topic = info_topics; topic->name; topic++) {
        show_usage(session, topic->name, topic->arguments, "", topic->summary);
    }
}

static void show_commands(Session *session) {
    static const char *const rows[] = {
#define SECTION(title) title,
#define COMMAND(...) NULL,
#include "tools/debugger/terminal/commands.def"
#undef COMMAND
#undef SECTION
    };
    const DebugCommand *command = debug_commands;
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        if (rows[i]) {
            say(session, "%s", rows[i]);
        } else {
            show_usage(session, command->name, command->arguments, command->short_names,
                       command->summary);
            command++;
        }
    }
    say(session, "Enter repeats a step, Tab completes, and `help COMMAND` says more.");
}

bool do_help(Session *session, char *arguments) {
    if (*arguments == '\0') {
        show_commands(session);
        return true;
    }
    const DebugCommand *command = command_named_by(arguments);
    if (!command) {
        return complain_of_command(session, take_word(&arguments));
    }
    say(session, "%s%s%s: %s.", command->name, *command->arguments ? " " : "", command->arguments,
        command->summary);
    say_lines(session, command->more, strlen(command->more));
    if (command->handler == do_info) {
        show_topics(session);
    }
    if (*command->short_names) {
        say(session, "Also called: %s", command->short_names);
    }
    return true;
}

bool do_info(Session *session, char *arguments) {
    const char *word = take_word(&arguments);
    if (*word == '\0') {
        show_topics(session);
        return true;
    }
    /* gdb's names for the same things. */
    word = is_among("args", word, strlen(word)) ? "locals" : word;
    word = is_among("watchpoints", word, strlen(word)) ? "breakpoints" : word;
    if (is_among("s stack", word, strlen(word))) {
        return do_backtrace(session, arguments);
    }
    if (is_among("frame line", word, strlen(word)) && *arguments == '\0') {
        return do_frame(session, arguments);
    }
    for (const InfoTopic *topic = info_topics; topic->name; topic++) {
        if (strncasecmp(topic->name, word, strlen(word)) == 0) {
            return *arguments && *topic->arguments == '\0'
                       ? complain(session, "usage: info %s", topic->name)
                       : topic->handler(session, arguments);
        }
    }
    return complain(session, "there is no topic `%s`; `info` lists them", word);
}
