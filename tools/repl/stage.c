#include "tools/repl/stage.h"

#include "asm/link/linker.h"
#include "asm/syntax/printer.h"
#include "asm/syntax/reader.h"
#include "asm/syntax/source.h"
#include "tools/compiler/common-lisp/sequel.h"
#include "tools/compiler/linear/compiler.h"

#include <stdio.h>
#include <stdlib.h>

enum { MISSING_MAX = 50 };

typedef struct {
    const StageRequest *request;
    Stage *stage;
    Workspace *workspace;
    const Legacy *legacy;
    Reading reading;
    Compiler *compiler;
    DatumList forms;        /* the new ones, */
    DefinitionList defined; /* and what each defines */
    Sequel sequel;
    bool meets_values; /* and so is compiled for all that the legacy may hold */
    bool with_history; /* for macros, which work out the variables' values from that */
} Making;

static const Symbol *symbol_named(const Making *making, const char *name) {
    return name ? symbol_from_printed_name(making->workspace, name) : NULL;
}

static void read_text(Making *making, const char *text, DatumList *forms) {
    const Source *source = source_from_text(making->workspace, "<command>", text);
    if (source) {
        read_all(making->workspace, source, forms);
    }
}

/* The definitions that the new forms need. A symbol in a variable's value may be called too, and so
 * may what a kept routine calls. */
static DatumList choose_settled(Making *making) {
    Arena *arena = &making->workspace->arena;
    const Legacy *legacy = making->legacy;
    DatumList mentions = {0};
    for (size_t i = 0; i < making->forms.count; i++) {
        LIST_PUSH(arena, &mentions, making->forms.items[i]);
    }
    for (size_t i = 0; making->meets_values && i < legacy->quoted.count; i++) {
        const Symbol *symbol = symbol_named(making, legacy->symbols.items[legacy->quoted.items[i]]);
        if (!symbol->uninterned && *symbol->name != '%') {
            LIST_PUSH(arena, &making->sequel.quoted, symbol);
            LIST_PUSH(arena, &mentions, datum_symbol(making->workspace, (Position){0}, symbol));
        }
    }
    for (size_t i = 0; making->meets_values && i < legacy->heirlooms.count; i++) {
        const Variable *variable = legacy->heirlooms.items[i].variable;
        if (variable && variable->late) {
            const Symbol *symbol = symbol_named(making, variable->function);
            LIST_PUSH(arena, &mentions, datum_symbol(making->workspace, (Position){0}, symbol));
        }
    }
    DatumList settled = {0};
    if (making->with_history) {
        reading_history(&making->reading, &settled);
    } else {
        reading_choose(&making->reading, &mentions, &making->defined, &settled);
    }
    return settled;
}

/* ---- Common Lisp ---- */

static void give_variables(Making *making) {
    const Legacy *legacy = making->legacy;
    for (size_t i = 0; i < legacy->heirlooms.count; i++) {
        const Heirloom *heirloom = &legacy->heirlooms.items[i];
        const Variable *variable = heirloom->variable;
        if (variable) {
            SequelVariable given = {symbol_named(making, variable->name),
                                    symbol_named(making, variable->function), NULL, variable->late,
                                    variable->library};
            if (*variable->name != '%' && !making->with_history) {
                given.value = legacy_plain_value(legacy, making->workspace, heirloom->value);
            }
            LIST_PUSH(&making->workspace->arena, &making->sequel.given, given);
        }
    }
}

static bool add_common_lisp(Making *making, DatumList forms) {
    Sequel *sequel = &making->sequel;
    sequel->settled = forms.count;
    const Assumptions *assumed = making->request->assumed;
    sequel->assumed = making->meets_values ? &assumed->of_all : &assumed->of_definitions;
    sequel->open_ended = making->request->open_ended;
    give_variables(making);
    for (size_t i = 0; i < making->forms.count; i++) {
        LIST_PUSH(&making->workspace->arena, &forms, making->forms.items[i]);
    }
    DatumList linear = {0};
    if (!common_lisp_translate_sequel(making->workspace, &forms, sequel, &linear)) {
        return false;
    }
    for (size_t i = 0; i < linear.count; i++) {
        compiler_add_form(making->compiler, linear.items[i]);
    }
    for (size_t i = 0; i < making->defined.count; i++) {
        Definition *definition = &making->defined.items[i];
        const DatumList *definers = &sequel->definers[sequel->settled + i];
        if (definition->kind == DEFINES_NOTHING && definers->count > 0) {
            reading_take_expansion(&making->reading, definition, making->forms.items[i], definers);
        }
    }
    return true;
}

/* ---- Linear Lisp ---- */

static void add_linear_lisp(Making *making, DatumList settled) {
    const Stage *stage = making->stage;
    for (size_t i = 0; i < stage->missing.count; i++) {
        const char *name = stage->missing.items[i]->symbol->name;
        read_text(making,
                  arena_format(&making->workspace->arena,
                               "(defun %s (&rest all) (kill all) (%%op trap-undefined '%s))", name,
                               name),
                  &settled);
    }
    for (size_t i = 0; i < settled.count; i++) {
        if (datum_is_form(settled.items[i], "defconstant")) {
            compiler_add_given_constant(making->compiler, settled.items[i]);
        } else {
            compiler_add_form(making->compiler, settled.items[i]);
        }
    }
    for (size_t i = 0; i < making->forms.count; i++) {
        compiler_add_form(making->compiler, making->forms.items[i]);
    }
    /* A definition has no value, so it shows its name, as in Common Lisp. */
    Datum *last = making->forms.items[making->forms.count - 1];
    if (making->defined.count == making->forms.count &&
        making->defined.items[making->defined.count - 1].kind != DEFINES_NOTHING) {
        Datum *quote = datum_named(making->workspace, last->position, "quote");
        compiler_add_form(making->compiler,
                          DATUM_LIST(making->workspace, last->position, quote, last->cdr->car));
    }
}

static bool is_literal_constant(const Making *making, const Global *global) {
    const Definitions *definitions = making->request->definitions;
    for (size_t i = 0; i < definitions->texts.count; i++) {
        if (making->reading.sources[i] && making->reading.sources[i] == global->position.source) {
            return global->value && !definitions->texts.items[i].is_assembly;
        }
    }
    return false;
}

/* Computed constants, and the globals of assembly. */
static void list_linear_variables(Making *making) {
    const Program *program = making->stage->program;
    making->sequel.lasting.count = 0;
    for (size_t i = 0; i < program->globals.count; i++) {
        const Global *global = program->globals.items[i];
        if (global->space == SPACE_PROGRAM && !is_literal_constant(making, global)) {
            LIST_PUSH(&making->workspace->arena, &making->sequel.lasting,
                      (SequelVariable){.name = global->name});
        }
    }
}

/* A constant takes a value only once, so one that is defined again must not have its old one. */
static bool is_renewed(const Making *making, const Variable *variable) {
    bool renewed = false;
    for (size_t i = 0; variable && i < making->defined.count; i++) {
        const Definition *definition = &making->defined.items[i];
        renewed |=
            definition->kind == DEFINES_VARIABLE && strcmp(definition->name, variable->name) == 0;
    }
    return renewed && !making->request->definitions->automatic;
}

/* ---- Both ---- */

static bool has_global(const Making *making, const Symbol *name) {
    const Program *program = making->stage->program;
    return map_get_at(&program->global_names[SPACE_PROGRAM], name) ||
           map_get_at(&program->global_names[SPACE_LIBRARY], name);
}

/* Whether a Common Lisp program may read a value that an earlier one left, or defines something
 * that a kept routine may call. */
static bool meets_values(const Making *making) {
    bool defines = false;
    for (size_t i = 0; i < making->defined.count; i++) {
        defines |= making->defined.items[i].kind != DEFINES_NOTHING;
    }
    bool meets = false;
    for (size_t i = 0; i < making->legacy->heirlooms.count; i++) {
        const Heirloom *heirloom = &making->legacy->heirlooms.items[i];
        const Variable *variable = heirloom->variable;
        if (variable && !heirloom->is_usual) {
            meets |= (variable->late && defines) ||
                     has_global(making, symbol_named(making, variable->name));
        }
    }
    return meets && making->request->definitions->automatic;
}

/* Whether the program has a global that lasts. If it has none, it need not be given the legacy. */
static bool has_variables(Making *making) {
    bool has = false;
    for (size_t i = 0; i < making->sequel.lasting.count; i++) {
        const SequelVariable *lasting = &making->sequel.lasting.items[i];
        bool used = has_global(making, lasting->name);
        has |= used;
        making->stage->uses_variables |= used && !lasting->value;
    }
    return has;
}

static void take_legacy(Making *making) {
    const Legacy *legacy = making->legacy;
    Stage *stage = making->stage;
    legacy_link(legacy, stage->program, reading_source(&making->reading, 0));
    stage->renewed = ARENA_ARRAY(&making->workspace->arena, bool, legacy->heirlooms.count);
    for (size_t i = 0; i < legacy->heirlooms.count; i++) {
        stage->renewed[i] = is_renewed(making, legacy->heirlooms.items[i].variable);
    }
}

static void locate_variables(Making *making) {
    Stage *stage = making->stage;
    Arena *arena = &making->workspace->arena;
    const Legacy *legacy = making->legacy;
    Map globals = {0};
    for (uint32_t i = 0; i < stage->image.global_count; i++) {
        size_t heirloom = (size_t)i - LEGACY_FIRST_GLOBAL;
        if (heirloom >= legacy->heirlooms.count || legacy->heirlooms.items[heirloom].variable) {
            ImageName *name = &stage->image.globals[i];
            map_set(arena, &globals, image_string(&stage->image, *name), name);
        }
    }
    for (size_t i = 0; i < making->sequel.lasting.count; i++) {
        const SequelVariable *lasting = &making->sequel.lasting.items[i];
        const ImageName *name = map_get(&globals, lasting->name->name);
        if (name) {
            Variable variable = {lasting->name->name,
                                 lasting->function ? lasting->function->name : NULL,
                                 lasting->value ? datum_brief(making->workspace, lasting->value)
                                                : NULL,
                                 (uint32_t)(name - stage->image.globals),
                                 lasting->late,
                                 lasting->library};
            LIST_PUSH(arena, &stage->variables, variable);
        }
    }
}

static bool compile(Making *making) {
    const StageRequest *request = making->request;
    const Definitions *definitions = request->definitions;
    making->stage->program = program_new(making->workspace);
    making->compiler =
        compiler_new(making->stage->program, (CompilerOptions){.plain = request->unoptimized,
                                                               .only_reached = !request->lists});
    for (size_t i = 0; i < definitions->texts.count; i++) {
        if (definitions_use_assembly(definitions, i)) {
            compiler_add_source(making->compiler, reading_source(&making->reading, i), true);
        }
    }
    if (!definitions->automatic) {
        add_linear_lisp(making, choose_settled(making));
    } else if (!add_common_lisp(making, choose_settled(making))) {
        return false;
    }
    return making->workspace->messages.errors == 0 && compiler_finish(making->compiler);
}

/* Linear Lisp refuses a call of a function that is not defined. Yet of two functions that call each
 * other one must be typed first, so a definition is tried again with a stand-in for the callee. */
static bool excuse_missing_function(Making *making) {
    Stage *stage = making->stage;
    const Datum *missing = compiler_missing_function(making->compiler);
    bool only_defines = !making->request->definitions->automatic && !making->request->last_form;
    for (size_t i = 0; i < making->defined.count; i++) {
        only_defines &= making->defined.items[i].kind == DEFINES_FUNCTION;
    }
    if (!missing || !only_defines || stage->missing.count == MISSING_MAX) {
        return false;
    }
    LIST_PUSH(&making->workspace->arena, &stage->missing, missing);
    return true;
}

static void read_forms(Making *making) {
    const StageRequest *request = making->request;
    making->forms.count = making->defined.count = 0;
    for (size_t i = 0; i < request->forms.count; i++) {
        reading_take(&making->reading, request->forms.items[i], &making->forms, &making->defined);
    }
    if (request->last_form) {
        read_text(making, request->last_form, &making->forms);
    }
}

/* The first try assumes the least, so that a form pays for nothing that it does not use. */
static bool compile_with_retries(Making *making) {
    for (;;) {
        making->sequel = (Sequel){0};
        read_forms(making);
        if (making->workspace->messages.errors > 0) {
            return false;
        }
        bool compiled = compile(making);
        if (!making->with_history && sequel_lacks_history(&making->sequel)) {
            making->with_history = true;
        } else if (compiled && !making->meets_values && meets_values(making)) {
            making->meets_values = true;
        } else if (compiled || !excuse_missing_function(making)) {
            return compiled;
        }
        buffer_free(&making->workspace->messages.text);
        making->workspace->messages = (Messages){0};
    }
}

static void link_stage(Making *making) {
    Stage *stage = making->stage;
    bool automatic = making->request->definitions->automatic;
    if (!automatic) {
        list_linear_variables(making);
    }
    bool lasts = has_variables(making);
    if (lasts && making->legacy->heirlooms.count > 0) {
        take_legacy(making);
    }
    if (program_link(stage->program, &stage->image) && lasts) {
        if (!automatic) {
            list_linear_variables(making);
        }
        locate_variables(making);
    }
}

static void make(void *context) {
    Making *making = context;
    Stage *stage = making->stage;
    const StageRequest *request = making->request;
    making->reading = reading_open(request->definitions, making->workspace);
    if (!compile_with_retries(making)) {
        return;
    }
    link_stage(making);
    for (size_t i = 0; i < making->defined.count; i++) {
        Definition definition = making->defined.items[i];
        if (definition.kind == DEFINES_NOTHING && stage->uses_variables) {
            definition.kind = DEFINES_STATE;
        }
        if (definition.kind != DEFINES_NOTHING) {
            LIST_PUSH(&making->workspace->arena, &stage->defined, definition);
        }
    }
    stage->reached.items = making->sequel.reached.items;
    stage->reached.count = making->sequel.reached.count;
}

Stage *stage_create(const StageRequest *request) {
    static const Legacy nothing = {0};
    Stage *stage = stage_hold(calloc(1, sizeof *stage));
    if (stage) {
        Making making = {.request = request,
                         .stage = stage,
                         .workspace = &stage->workspace,
                         .meets_values = request->open_ended,
                         .legacy = request->past ? &request->past->legacy : &nothing};
        workspace_guard(&stage->workspace, make, &making);
    }
    return stage;
}

Machine *stage_make_machine(const Stage *stage, const Stage *past, const Config *config, char *why,
                            size_t why_size) {
    Machine *machine = machine_create(&stage->image, config, why, why_size);
    const char *problem =
        machine && stage->renewed ? legacy_move(&past->legacy, machine, stage->renewed) : NULL;
    if (problem) {
        snprintf(why, why_size, "%s", problem);
        machine_destroy(machine);
        return NULL;
    }
    return machine;
}

static void bequeath(void *context) {
    Stage *stage = context;
    stage->legacy = legacy_of(&stage->workspace.arena, stage->machine, stage->variables.items,
                              stage->variables.count);
}

bool stage_bequeath(Stage *stage) {
    return arena_guard(&stage->workspace.arena, bequeath, stage);
}

bool stage_leaves_new_code(const Stage *stage, const Stage *past) {
    const Legacy *legacy = &stage->legacy;
    if (!stage->renewed) {
        return legacy->routines.count > 0 || legacy->newest_table > 0;
    }
    /* The linker came to the kept routines right after the entry. */
    const ImageRoutine *first = stage->image.routines + 1;
    bool is_new = legacy->newest_table > past->machine->state.tables;
    for (size_t i = 0; i < legacy->routines.count; i++) {
        const ImageRoutine *routine = image_routine_at(&stage->image, legacy->routines.items[i]);
        is_new |= routine >= first + past->legacy.routines.count;
    }
    return is_new;
}

Stage *stage_hold(Stage *stage) {
    if (stage) {
        stage->users++;
    }
    return stage;
}

void stage_release(Stage *stage) {
    if (stage && --stage->users == 0) {
        machine_destroy(stage->machine);
        image_free(&stage->image);
        workspace_free(&stage->workspace);
        free(stage);
    }
}
