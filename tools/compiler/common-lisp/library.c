/* A definition in firmware/common-lisp opens a line with "(DEFINER NAME", so the files are indexed
 * without being read, and a program pays only for the definitions that it reaches. */
#include "asm/syntax/reader.h"
#include "asm/syntax/source.h"
#include "firmware/embedded.h"
#include "tools/compiler/common-lisp/expand.h"

#include <string.h>

static bool begins(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static void index_definition(Front *front, LibraryPlace place) {
    const char *definer = place.source->text + place.offset;
    const char *word = strchr(definer, ' ') + 1;
    bool setter = begins(word, "(setf ");
    word += setter ? strlen("(setf ") : 0;
    Name *name = front_named(front, arena_copy(front->arena, word, strcspn(word, " )\n")));
    if (setter) {
        name = front_name(front, front_setf_symbol(front, name->symbol));
    }
    if (begins(definer, "(defvar ") || begins(definer, "(defconstant ")) {
        name->variable_place = place;
    } else if (begins(definer, "(define-compiler-macro ")) {
        name->rewriter_place = place;
    } else {
        name->function_place = place;
    }
}

static void index_file(Front *front, const EmbeddedFile *file) {
    const Source *source =
        source_from_library(front->workspace, file->path, file->text, file->size);
    front->library_position = (Position){source, 1, 1};
    uint32_t line = 1;
    for (const char *at = file->text; at; line++) {
        if (at[0] == '(') {
            index_definition(front, (LibraryPlace){source, (size_t)(at - file->text), line});
        }
        at = strchr(at, '\n');
        at = at ? at + 1 : NULL;
    }
}

void library_index(Front *front) {
    for (const EmbeddedFile *file = embedded_files; file->path; file++) {
        if (begins(file->path, "common-lisp/") && strstr(file->path, ".lisp")) {
            index_file(front, file);
        }
    }
}

static Datum *read_definition(Front *front, LibraryPlace place) {
    Reader reader = reader_open_at(front->workspace, place.source, place.offset, place.line);
    Datum *form = reader_next(&reader);
    if (!form) {
        front_abandon(front);
    }
    return form;
}

static Function *function_from(Front *front, const Name *name, Datum *form) {
    Function *function = function_new(front, name->symbol);
    function->position = form->position;
    function->library = true;
    function->inlined = datum_is_form(form, "%definline");
    function->guard = datum_is_form(form, "%defguard");
    function->macro = !function->inlined && !function->guard && !datum_is_form(form, "defun");
    function->source = form;
    return function;
}

/* (%definline NAME (a b) (NAME a b)), so that an open-coded function can be a value too. */
static Datum *wrap_call(Front *front, const Name *name, size_t count) {
    Position at = front->library_position;
    Datum *parameters = front->nil;
    for (size_t i = 0; i < count; i++) {
        Datum *parameter =
            datum_symbol(front->workspace, at, symbol_generate(front->workspace, "a"));
        parameters = datum_cons(front->workspace, at, parameter, parameters);
    }
    Datum *symbol = datum_symbol(front->workspace, at, name->symbol);
    return DATUM_LIST(front->workspace, at, front_word(front, "%definline"), symbol, parameters,
                      datum_cons(front->workspace, at, symbol, parameters));
}

/* (defun NAME (&rest arguments) (%refuse ...)), for a program that calls the symbol. */
static Datum *wrap_refusal(Front *front, const Name *name) {
    Datum *symbol = datum_symbol(front->workspace, front->library_position, name->symbol);
    return DATUM_LIST(front->workspace, front->library_position, front_word(front, "defun"), symbol,
                      front_words(front, "&rest arguments"),
                      refusal_form(front, symbol, name->refused_operator));
}

Function *library_function(Front *front, Name *name) {
    if (name->library) {
        return name->library;
    }
    if (name->function_place.source) {
        name->library = function_from(front, name, read_definition(front, name->function_place));
    } else if (name->primitive || accessor_path(name->symbol)) {
        size_t count = name->primitive ? name->primitive->arguments : 1;
        name->library = function_from(front, name, wrap_call(front, name, count));
    } else if (name->refused_operator) {
        name->library = function_from(front, name, wrap_refusal(front, name));
    }
    return name->library;
}

Function *library_rewriter(Front *front, Name *name) {
    if (!name->rewriter && name->rewriter_place.source) {
        name->rewriter = function_from(front, name, read_definition(front, name->rewriter_place));
    }
    return name->rewriter;
}

Function *library_require(Front *front, const char *name) {
    return library_function(front, front_named(front, name));
}

GlobalVariable *library_variable(Front *front, Name *name) {
    if (name->variable || !name->variable_place.source) {
        return name->variable;
    }
    Datum *form = read_definition(front, name->variable_place);
    GlobalVariable *global = global_new(front, name->symbol);
    name->variable = global;
    global->library = global->declared = global->special = true;
    global->constant = datum_is_form(form, "defconstant");
    Context outer = context_leave(front, form->position);
    global->initial = expand(front, datum_nth(form, 2));
    context_return(front, outer);
    return global;
}

void library_expand(Front *front, Function *function) {
    if (!function->source) {
        return;
    }
    if (function->busy) {
        /* An error has cut its expansion short, or a macro in it needs the function itself. */
        if (!front->workspace->messages.errors) {
            FRONT_FAIL(front, NULL, "`%s` is needed to expand itself", function->name->name);
        }
        front_abandon(front);
    }
    function->busy = true;
    Context outer = context_leave(front, function->position);
    expand_definition(front, function, function->source->cdr);
    context_return(front, outer);
    function->source = NULL;
    function->busy = false;
}
