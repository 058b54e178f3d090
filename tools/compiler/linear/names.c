#include "tools/compiler/linear/names.h"

#include "asm/assembler.h"
#include "asm/syntax/printer.h"
#include "asm/syntax/source.h"
#include "firmware/embedded.h"

#include <string.h>

static bool begins_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static void note_entry(Names *names, Map *map, Entry place, size_t keyword_length) {
    Entry *entry = ARENA_NEW(names->core->arena, Entry);
    *entry = place;
    entry->name = place.source->text + place.offset + keyword_length;
    entry->length = strcspn(entry->name, " \n");
    *map_place(names->core->arena, map, entry->name, entry->length) = entry;
    LIST_PUSH(names->core->arena, &names->entries, entry);
}

/* Only the lines' first characters are looked at, so a short program never pays for reading the
 * whole library. */
static void index_source(Names *names, const Source *source) {
    Entry place = {.source = source, .line = 1};
    while (place.offset < source->length) {
        const char *line = source->text + place.offset;
        if (line[0] == '(' && begins_with(line, "(defun ")) {
            note_entry(names, &names->library_functions, place, strlen("(defun "));
        } else if (line[0] == '(' && begins_with(line, "(defconstant ")) {
            note_entry(names, &names->library_constants, place, strlen("(defconstant "));
        }
        const char *end = memchr(line, '\n', source->length - place.offset);
        place.offset = end == NULL ? source->length : (size_t)(end - source->text) + 1;
        place.line++;
    }
}

void names_open_library(Names *names) {
    for (const EmbeddedFile *file = embedded_files; file->path != NULL; file++) {
        bool assembly = strcmp(strrchr(file->path, '.'), ".s") == 0;
        if (begins_with(file->path, "runtime/") ||
            (assembly && begins_with(file->path, "common-lisp/"))) {
            const Source *source =
                source_from_library(names->core->workspace, file->path, file->text, file->size);
            if (assembly) {
                assembly_read(names->core->program, source);
            } else {
                index_source(names, source);
            }
        }
    }
}

/* The library's definition of a name, or NULL. */
static const Datum *read_entry(Names *names, const Map *map, const Symbol *name) {
    const Entry *entry = map_find(map, name->name, strlen(name->name));
    if (entry == NULL) {
        return NULL;
    }
    Reader reader =
        reader_open_at(names->core->workspace, entry->source, entry->offset, entry->line);
    return reader_next(&reader);
}

const Symbol *symbol_shown(Core *core, const Symbol *name) {
    const char *suffix = name->lisp_name[0] == '\0' ? NULL : strchr(name->lisp_name + 1, '%');
    if (suffix == NULL) {
        return name;
    }
    const char *stem = arena_copy(core->arena, name->lisp_name, (size_t)(suffix - name->lisp_name));
    return symbol_from_lisp_name(core->workspace, stem, SYMBOL_ORDINARY);
}

const Datum *form_literal(const Datum *form) {
    if (form->kind == DATUM_CONS) {
        return datum_is_form(form, "quote") && datum_length(form) == 2 ? form->cdr->car : NULL;
    }
    bool variable = form->kind == DATUM_SYMBOL && !form->symbol->keyword && !datum_is_nil(form) &&
                    !datum_is(form, "t");
    return variable ? NULL : form;
}

static bool is_name(const Datum *datum) {
    return datum != NULL && datum->kind == DATUM_SYMBOL && form_literal(datum) == NULL;
}

static bool count_parameters(Core *core, Function *function) {
    for (const Datum *rest = function->lambda_list; rest->kind == DATUM_CONS; rest = rest->cdr) {
        const Datum *name = rest->car;
        if (datum_is(name, "&rest") && datum_length(rest) == 2) {
            function->has_rest = true;
            return true;
        }
        if (name->kind == DATUM_SYMBOL && name->symbol->name[0] == '&') {
            report_error(core->workspace, name->position,
                         "`%s` is out of place: Linear Lisp has required parameters, and after "
                         "them perhaps `&rest` and one name",
                         name->symbol->name);
            report_help(core->workspace, "for ordinary Common Lisp, use --auto");
            return false;
        }
        function->required++;
    }
    return true;
}

Function *function_declare(Core *core, Space space, const Datum *name, const Datum *definition) {
    if (!is_name(name)) {
        report_error(core->workspace, name->position, "`%s` cannot be the name of a function",
                     datum_brief(core->workspace, name));
        return NULL;
    }
    if (datum_length(definition) < 1 || datum_length(definition->car) < 0) {
        report_error(core->workspace, name->position, "`%s` needs a list of parameters",
                     name->symbol->name);
        report_help(core->workspace, "write them in parentheses before the body: (x y), or ()");
        return NULL;
    }
    Function *function = ARENA_NEW(core->arena, Function);
    function->name = name->symbol;
    function->shown = symbol_shown(core, name->symbol);
    function->space = space;
    function->position = name->position;
    function->lambda_list = definition->car;
    function->forms = definition->cdr;
    function->results = COUNT_NEVER_RETURNS;
    return count_parameters(core, function) ? function : NULL;
}

Function *names_define_function(Names *names, Space space, const Datum *form) {
    Core *core = names->core;
    if (datum_length(form) < 2) {
        report_error(core->workspace, form->position, "malformed `defun`");
        report_help(core->workspace, "write (defun name (parameter...) form...)");
        return NULL;
    }
    Function *function = function_declare(core, space, form->cdr->car, form->cdr->cdr);
    if (function == NULL) {
        return NULL;
    }
    const Symbol *name = function->name;
    const Symbol *listed = function->has_rest ? symbol_with_suffix(core, name, "&REST") : name;
    /* The library's routines are defined only when the linker asks for them. */
    if (space == SPACE_PROGRAM &&
        (program_define(core->program, space, name, function->position) == NULL ||
         (listed != name &&
          program_define(core->program, space, listed, function->position) == NULL))) {
        return NULL;
    }
    function->entry = program_routine(core->program, space, name);
    function->routine = program_routine(core->program, space, listed);
    map_set_at(core->arena, &names->functions[space], name, function);
    return function;
}

Constant *names_define_constant(Names *names, Space space, const Datum *form) {
    Core *core = names->core;
    ptrdiff_t length = datum_length(form);
    if (length < 3 || length > 3 + (length == 4 && datum_nth(form, 3)->kind == DATUM_STRING) ||
        !is_name(datum_nth(form, 1))) {
        report_error(core->workspace, form->position, "malformed `defconstant`");
        report_help(core->workspace, "write (defconstant name form)");
        return NULL;
    }
    const Datum *name = form->cdr->car;
    const Constant *earlier = map_get_at(&names->constants[space], name->symbol);
    if (earlier != NULL) {
        report_error(core->workspace, name->position, "the constant `%s` is defined twice",
                     name->symbol->name);
        report_note(core->workspace, earlier->position, "it was first defined here");
        return NULL;
    }
    Constant *constant = ARENA_NEW(core->arena, Constant);
    *constant = (Constant){name->symbol, name->position, form_literal(datum_nth(form, 2)),
                           program_global(core->program, space, name->symbol)};
    constant->global->defined = true;
    constant->global->position = name->position;
    constant->global->value = constant->literal;
    map_set_at(core->arena, &names->constants[space], name->symbol, constant);
    return constant;
}

static Function *assembly_function(Names *names, Space space, const Symbol *name) {
    Routine *routine = program_routine(names->core->program, space, name);
    if (!routine->defined) {
        return NULL;
    }
    Function *function = ARENA_NEW(names->core->arena, Function);
    *function = (Function){.name = name,
                           .shown = name,
                           .space = space,
                           .position = routine->position,
                           .stage = STAGE_EMITTED,
                           .assembly = true,
                           .required = routine->arguments,
                           .results = routine->results,
                           .routine = routine,
                           .entry = routine};
    map_set_at(names->core->arena, &names->functions[space], name, function);
    return function;
}

Function *names_function(Names *names, Space space, const Symbol *name) {
    Function *function = map_get_at(&names->functions[space], name);
    if (function != NULL) {
        return function;
    }
    const Datum *form =
        space == SPACE_LIBRARY ? read_entry(names, &names->library_functions, name) : NULL;
    return form != NULL ? names_define_function(names, space, form)
                        : assembly_function(names, space, name);
}

const Constant *names_constant(Names *names, Space space, const Symbol *name) {
    const Constant *constant = map_get_at(&names->constants[space], name);
    if (constant == NULL) {
        constant = map_get_at(&names->constants[SPACE_LIBRARY], name);
    }
    const Datum *form =
        constant == NULL ? read_entry(names, &names->library_constants, name) : NULL;
    return form == NULL ? constant : names_define_constant(names, SPACE_LIBRARY, form);
}

void names_offer_library(const Names *names, Suggestion *suggestion) {
    for (size_t i = 0; i < names->entries.count; i++) {
        const Entry *entry = names->entries.items[i];
        if (entry->name[0] != '%') {
            suggestion_offer(suggestion,
                             arena_copy(names->core->arena, entry->name, entry->length));
        }
    }
}
