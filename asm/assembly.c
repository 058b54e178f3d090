/* source    := { definition | directive }
 * definition := name: [ phrase... ]
 * directive := .arguments N | .results N | .constant name value | .global name [value]
 *            | .include "file" | .standalone */
#include "asm/assembler.h"
#include "asm/phrase.h"
#include "asm/syntax/report.h"
#include "asm/syntax/source.h"
#include "asm/syntax/token.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>

enum { INCLUDE_DEPTH_MAX = 64, NOT_GIVEN = -1 };

typedef struct Parser {
    PhraseReader input;
    const struct Parser *includer;
    const char *real_path; /* NULL if the source is no file */
    int arguments;         /* for the next routine */
    int results;
    Position counted_at; /* the latest directive that gave one of those */
} Parser;

static bool read_source(Program *program, const Source *source, const Parser *includer);

static bool parse_count(Parser *parser, Position directive, int most, int *count) {
    Phrase number;
    if (!phrase_read(&parser->input, &number) || number.kind != PHRASE_DATUM ||
        number.datum->kind != DATUM_INTEGER || number.datum->integer < 0 ||
        number.datum->integer > most) {
        return reader_refuse(&parser->input.reader, directive,
                             "a count from 0 to %d must follow this", most);
    }
    *count = (int)number.datum->integer;
    parser->counted_at = directive;
    return true;
}

static bool parse_arguments(Parser *parser, Position directive) {
    return parse_count(parser, directive, ARGUMENTS_ANY - 1, &parser->arguments);
}

static bool parse_results(Parser *parser, Position directive) {
    return parse_count(parser, directive, UINT8_MAX, &parser->results);
}

static bool parse_name(Parser *parser, Position directive, Phrase *name) {
    if (!phrase_read(&parser->input, name) || name->kind != PHRASE_WORD ||
        name->qualifier != QUALIFIER_NONE) {
        return reader_refuse(&parser->input.reader, directive, "a name must follow this");
    }
    return true;
}

/* A constant, or an earlier constant's name. Gives NULL, and reads nothing, if none follows. */
static Datum *parse_value(Parser *parser) {
    PhraseReader *input = &parser->input;
    if (reader_skip_blanks(&input->reader) == '(') {
        return reader_next(&input->reader);
    }
    Reader start = input->reader;
    Phrase value;
    if (!phrase_read(input, &value)) {
        return NULL;
    }
    Datum *datum = value.kind == PHRASE_FUNCTION ? phrase_routine(input, &value) : value.datum;
    if (value.kind == PHRASE_WORD) {
        datum = datum_symbol(start.workspace, value.position, value.name);
        if (!datum_is_nil(datum) && !datum_is(datum, "t")) {
            datum = map_get_at(&input->program->constant_names[input->space], value.name);
        }
    }
    if (datum == NULL) {
        input->reader = start;
    }
    return datum;
}

static bool parse_constant(Parser *parser, Position directive) {
    Program *program = parser->input.program;
    Map *constants = &program->constant_names[parser->input.space];
    Phrase name;
    if (!parse_name(parser, directive, &name)) {
        return false;
    }
    Datum *value = parse_value(parser);
    if (value == NULL) {
        return reader_refuse(&parser->input.reader, name.position,
                             "a value must follow this name, such as 100 or '(a b)");
    }
    const Datum *earlier = map_get_at(constants, name.name);
    const Routine *routine = program_routine(program, parser->input.space, name.name);
    if (earlier != NULL || routine->defined) {
        return report_defined_twice(program->workspace, name.name, name.position,
                                    earlier != NULL ? earlier->position : routine->position);
    }
    map_set_at(&program->workspace->arena, constants, name.name, value);
    return true;
}

static bool parse_global(Parser *parser, Position directive) {
    Program *program = parser->input.program;
    Phrase name;
    if (!parse_name(parser, directive, &name)) {
        return false;
    }
    Global *global = program_global(program, parser->input.space, name.name);
    if (global->defined) {
        return report_defined_twice(program->workspace, name.name, name.position, global->position);
    }
    global->defined = true;
    global->position = name.position;
    global->value = parse_value(parser);
    return !parser->input.reader.failed;
}

static const char *real_path_of(Arena *arena, const char *path) {
    char real[PATH_MAX];
    return realpath(path, real) != NULL ? arena_copy(arena, real, strlen(real)) : NULL;
}

/* Reports why the file cannot be included, if it cannot. */
static bool may_include(Parser *parser, const char *path, const char *real_path,
                        Position position) {
    Reader *reader = &parser->input.reader;
    struct stat status;
    if (real_path == NULL || stat(real_path, &status) != 0) {
        return reader_refuse(reader, position, "cannot read %s: %s", path, strerror(errno));
    }
    if (!S_ISREG(status.st_mode)) {
        return reader_refuse(reader, position, "cannot include %s: it is not an ordinary file",
                             path);
    }
    unsigned depth = 0;
    for (const Parser *open = parser; open != NULL; open = open->includer) {
        if (open->real_path != NULL && strcmp(open->real_path, real_path) == 0) {
            return reader_refuse(reader, position, "%s includes itself, %s", path,
                                 open == parser ? "here" : "by way of this file");
        }
        depth++;
    }
    return depth <= INCLUDE_DEPTH_MAX ||
           reader_refuse(reader, position, "includes are nested more than %d deep",
                         INCLUDE_DEPTH_MAX);
}

static bool parse_include(Parser *parser, Position directive) {
    Program *program = parser->input.program;
    Arena *arena = &program->workspace->arena;
    Phrase file;
    if (!phrase_read(&parser->input, &file) || file.kind != PHRASE_DATUM ||
        file.datum->kind != DATUM_STRING) {
        return reader_refuse(&parser->input.reader, directive,
                             "a file's name in double quotes must follow this");
    }
    const Source *here = directive.source;
    int folder_length = *file.datum->text == '/' ? 0 : (int)(here->name - here->path);
    const char *folder = folder_length == 0 && strcmp(file.datum->text, "-") == 0 ? "./" : "";
    const char *path =
        arena_format(arena, "%.*s%s%s", folder_length, here->path, folder, file.datum->text);
    const char *real_path = real_path_of(arena, path);
    if (!may_include(parser, path, real_path, file.position)) {
        return false;
    }
    if (map_get(&program->included, real_path) != NULL) {
        return true;
    }
    const Source *source = source_load(program->workspace, path, file.position);
    return source != NULL && read_source(program, source, parser);
}

static bool parse_standalone(Parser *parser, Position directive) {
    (void)directive;
    parser->input.program->standalone = true;
    return true;
}

static bool parse_directive(Parser *parser, const Phrase *word) {
    static const struct {
        const char *name;
        bool (*parse)(Parser *parser, Position directive);
    } directives[] = {{".arguments", parse_arguments}, {".results", parse_results},
                      {".constant", parse_constant},   {".global", parse_global},
                      {".include", parse_include},     {".standalone", parse_standalone}};
    Workspace *workspace = parser->input.program->workspace;
    Suggestion suggestion = {.wrong = word->name->name};
    for (size_t i = 0; i < sizeof directives / sizeof *directives; i++) {
        if (strcmp(word->name->name, directives[i].name) == 0) {
            return directives[i].parse(parser, word->position);
        }
        suggestion_offer(&suggestion, directives[i].name);
    }
    report_error(workspace, word->position, "unknown directive `%s`", word->name->name);
    if (!report_suggestion(workspace, &suggestion)) {
        report_help(workspace,
                    "Rondo has .arguments, .results, .constant, .global, .include and .standalone");
    }
    return false;
}

static bool parse_definition(Parser *parser, const Phrase *label) {
    Program *program = parser->input.program;
    Phrase *body = ARENA_NEW(&program->workspace->arena, Phrase);
    if (!phrase_read(&parser->input, body) || body->kind != PHRASE_BRACKETS) {
        return reader_refuse(&parser->input.reader, label->position,
                             "a body in brackets must follow this name: `%s: [ ... ]`",
                             label->name->name);
    }
    Routine *routine = program_define(program, parser->input.space, label->name, label->position);
    if (routine == NULL) {
        return false;
    }
    body->arguments = parser->arguments == NOT_GIVEN ? ARGUMENTS_ANY : (uint32_t)parser->arguments;
    int checked =
        body->inner.count == 0 ? NOT_GIVEN : phrase_numbered(&body->inner.items[0], "check-");
    routine->arguments =
        checked >= 0 && checked < ARGUMENTS_ANY ? (uint32_t)checked : body->arguments;
    routine->results = parser->results == NOT_GIVEN ? RESULTS_UNKNOWN : parser->results;
    routine->unparsed = body;
    parser->arguments = parser->results = NOT_GIVEN;
    return true;
}

static bool parse_statement(Parser *parser, const Phrase *first) {
    if (first->kind == PHRASE_LABEL) {
        return parse_definition(parser, first);
    }
    if (first->kind == PHRASE_WORD && *first->name->name == '.') {
        return parse_directive(parser, first);
    }
    Workspace *workspace = parser->input.program->workspace;
    report_error(workspace, first->position, "this stands outside any routine");
    report_help(workspace, "a routine is written `name: [ ... ]`, and the run starts at `main`");
    return false;
}

static bool begins_statement(const char *line) {
    size_t length = strcspn(line, " \t\n;[]'\"");
    return length > 1 && line[length - 1] == ':';
}

static bool read_source(Program *program, const Source *source, const Parser *includer) {
    Arena *arena = &program->workspace->arena;
    Parser parser = {.input = phrase_reader_open(program, source),
                     .includer = includer,
                     .real_path = source->library ? NULL : real_path_of(arena, source->path),
                     .arguments = NOT_GIVEN,
                     .results = NOT_GIVEN};
    if (parser.real_path != NULL) {
        if (map_get(&program->included, parser.real_path) != NULL) {
            return true;
        }
        map_set(arena, &program->included, parser.real_path, (void *)source);
    }
    Reader *reader = &parser.input.reader;
    for (bool more = true; more;) {
        Phrase first;
        bool read = phrase_read(&parser.input, &first);
        if (read && parse_statement(&parser, &first)) {
            continue;
        }
        more = reader->failed && reader_resume(reader, begins_statement);
        if (!more && (read || reader->flawed)) {
            return false;
        }
        if (more) {
            parser.input.depth = 0;
            parser.input.open.count = 0;
            parser.arguments = parser.results = NOT_GIVEN;
        }
    }
    if (parser.arguments != NOT_GIVEN || parser.results != NOT_GIVEN) {
        reader_fail(&parser.input.reader, parser.counted_at, "no routine follows this count");
    }
    return !parser.input.reader.failed;
}

bool assembly_read(Program *program, const Source *source) {
    if (!source->library && program->first_assembly.source == NULL) {
        program->first_assembly = (Position){source, 1, 1};
    }
    return read_source(program, source, NULL);
}
