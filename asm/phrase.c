#include "asm/phrase.h"

#include "asm/syntax/number.h"
#include "asm/syntax/report.h"
#include "asm/syntax/token.h"

#include <stdlib.h>

static bool has_qualifier(const Token *token, const char *qualifier) {
    return token->first_colon == strlen(qualifier) &&
           strncmp(token->text, qualifier, token->first_colon) == 0;
}

/* Drops a label's colon, and returns whether it had one. */
static bool take_label_colon(Token *token) {
    bool label =
        token->ends_in_colon && token->colons == 1 && token->length > 1 - (size_t)token->escaped;
    if (label) {
        token->text[--token->length] = '\0';
        token->colons = 0;
    }
    return label;
}

static bool read_word(PhraseReader *input, Phrase *phrase) {
    Reader *reader = &input->reader;
    Reader start = *reader;
    Token token;
    if (!reader_token(reader, &token)) {
        return false;
    }
    phrase->kind = take_label_colon(&token) ? PHRASE_LABEL : PHRASE_WORD;
    bool number = !token.escaped && number_syntax(token.text, 10) != NUMBER_NONE;
    if (number && phrase->kind == PHRASE_LABEL) {
        return reader_refuse(reader, phrase->position, "a number cannot name a routine");
    }
    if (token.colons != 0 && token.ends_in_colon) {
        return reader_refuse(
            reader, phrase->position,
            "a routine is defined as `name: [ ... ]`, with one colon straight after the name");
    }
    if (number || (token.colons != 0 && token.first_colon == 0)) {
        *reader = start;
        phrase->kind = PHRASE_DATUM;
        phrase->datum = reader_next(reader);
        return !reader->failed;
    }
    const char *name = token.text;
    if (token.colons != 0) {
        phrase->qualifier = has_qualifier(&token, "OP") ? QUALIFIER_INSTRUCTION : QUALIFIER_LIBRARY;
        if (token.colons > 1 ||
            (phrase->qualifier == QUALIFIER_LIBRARY && !has_qualifier(&token, "LIBRARY"))) {
            return reader_refuse(reader, phrase->position,
                                 "only `op:` and `library:` may stand before a name");
        }
        name += token.first_colon + 1;
    }
    phrase->name = symbol_from_lisp_name(reader->workspace, name, SYMBOL_ORDINARY);
    return true;
}

static bool refuse_unclosed(Reader *reader, Position opening, const Phrase *label) {
    if (reader->failed) {
        return false;
    }
    reader_fail(reader, opening, "this `[` is never closed");
    if (label != NULL) {
        report_note(reader->workspace, label->position, "the next routine begins here");
    }
    report_help(reader->workspace, "add the missing `]`");
    return false;
}

static bool read_brackets(PhraseReader *input, Phrase *phrase) {
    Reader *reader = &input->reader;
    if (input->depth > BLOCK_DEPTH_MAX) {
        return reader_refuse(reader, phrase->position,
                             "these brackets are nested more than %d deep", BLOCK_DEPTH_MAX);
    }
    input->depth++;
    size_t first = input->open.count;
    while (reader_skip_blanks(reader) != ']') {
        Phrase inner;
        if (!phrase_read(input, &inner)) {
            return refuse_unclosed(reader, phrase->position, NULL);
        }
        if (inner.kind == PHRASE_LABEL) {
            return refuse_unclosed(reader, phrase->position, &inner);
        }
        LIST_PUSH(&reader->workspace->arena, &input->open, inner);
    }
    LIST_RESERVE(&reader->workspace->arena, &phrase->inner, input->open.count - first);
    for (size_t i = first; i < input->open.count; i++) {
        LIST_PUSH(&reader->workspace->arena, &phrase->inner, input->open.items[i]);
    }
    input->open.count = first;
    input->depth--;
    reader_take(reader);
    return true;
}

/* What follows #' */
static bool read_routine_name(PhraseReader *input, Phrase *phrase) {
    if (reader_at_delimiter(&input->reader) || !read_word(input, phrase) ||
        phrase->kind != PHRASE_WORD || phrase->qualifier == QUALIFIER_INSTRUCTION) {
        return reader_refuse(&input->reader, phrase->position, "a routine's name must follow `#'`");
    }
    phrase->kind = PHRASE_FUNCTION;
    return true;
}

static bool refuse_delimiter(Reader *reader, uint32_t delimiter) {
    Workspace *workspace = reader->workspace;
    if (delimiter == ']') {
        reader_fail(reader, reader->position, "this `]` closes nothing");
        report_help(workspace, "remove it, or add the `[` that it should close");
    } else {
        reader_fail(reader, reader->position, "`%c` is out of place in assembly", (char)delimiter);
        report_help(workspace, "words are set apart by spaces, '(a b) pushes a list, and `;` "
                               "starts a comment; Lisp belongs in a .lisp file");
    }
    return false;
}

bool phrase_read(PhraseReader *input, Phrase *phrase) {
    Reader *reader = &input->reader;
    uint32_t first = reader_skip_blanks(reader);
    *phrase =
        (Phrase){.kind = PHRASE_DATUM, .position = reader->position, .arguments = ARGUMENTS_ANY};
    if (first == READER_END) {
        return false;
    }
    if (reader_accept(reader, "[") || reader_accept(reader, "#'[")) {
        phrase->kind = first == '[' ? PHRASE_BRACKETS : PHRASE_ANONYMOUS;
        return read_brackets(input, phrase);
    }
    if (reader_accept(reader, "#'")) {
        return read_routine_name(input, phrase);
    }
    if (reader_accept(reader, "'") || first == '"' || first == '#') {
        phrase->datum = reader_required(reader, phrase->position, "'");
        return !reader->failed;
    }
    return reader_at_delimiter(reader) ? refuse_delimiter(reader, first) : read_word(input, phrase);
}

Datum *phrase_routine(PhraseReader *input, const Phrase *word) {
    Datum *datum = datum_new(input->reader.workspace, word->position, DATUM_ROUTINE);
    datum->routine = program_routine(
        input->program, word->qualifier == QUALIFIER_LIBRARY ? SPACE_LIBRARY : input->space,
        word->name);
    return datum;
}

static Datum *read_routine_in_datum(Reader *reader) {
    PhraseReader *input = (PhraseReader *)reader;
    Phrase word = {.position = reader->position};
    return read_routine_name(input, &word) ? phrase_routine(input, &word) : NULL;
}

PhraseReader phrase_reader_open(Program *program, const Source *source) {
    PhraseReader input = {.reader = reader_open(program->workspace, source),
                          .program = program,
                          .space = source->library ? SPACE_LIBRARY : SPACE_PROGRAM};
    input.reader.read_routine = read_routine_in_datum;
    return input;
}

int phrase_numbered(const Phrase *phrase, const char *prefix) {
    if (phrase->kind != PHRASE_WORD || phrase->qualifier == QUALIFIER_LIBRARY ||
        strncmp(phrase->name->name, prefix, strlen(prefix)) != 0) {
        return -1;
    }
    const char *digits = phrase->name->name + strlen(prefix);
    if (*digits == '\0' || digits[strspn(digits, "0123456789")] != '\0') {
        return -1;
    }
    unsigned long number = strtoul(digits, NULL, 10);
    return number > OPERAND_MAX ? OPERAND_MAX : (int)number;
}
