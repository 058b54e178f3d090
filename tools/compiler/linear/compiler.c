#include "tools/compiler/linear/compiler.h"

#include "asm/assembler.h"
#include "tools/compiler/linear/convert.h"
#include "tools/compiler/linear/passes.h"

#include <string.h>

struct Compiler {
    CompilerOptions options;
    Core core;
    Names names;
    Converter converter;
    DatumList forms;
    Function *entry;
    bool has_assembly;
};

Pass pass_named(const char *name) {
#define X(identifier, text)                                                                        \
    if (strcmp(name, text) == 0) {                                                                 \
        return PASS_##identifier;                                                                  \
    }
    PASSES(X)
#undef X
    return PASS_NONE;
}

static bool has_failed(const Compiler *compiler) {
    return compiler->core.workspace->messages.errors > 0;
}

static void show(Compiler *compiler, Pass pass, const Function *function, const Body *body) {
    if (compiler->options.shown == pass && function->space == SPACE_PROGRAM) {
        function_print(&compiler->core, function, body, compiler->options.listing);
    }
}

static void show_all(Compiler *compiler, Pass pass, const Functions *functions) {
    for (size_t i = 0; i < functions->count; i++) {
        show(compiler, pass, functions->items[i], &functions->items[i]->body);
    }
}

static bool is_converted(const Function *function) {
    return function->stage == STAGE_CONVERTED;
}

static void prepare(Compiler *compiler, Function *function) {
    if (!compiler->core.plain) {
        simplify(&compiler->core, function);
    }
    show(compiler, PASS_SIMPLIFY, function, &function->body);
    find_liveness(&compiler->core, function);
    show(compiler, PASS_LIVENESS, function, &function->body);
    function->stage = STAGE_PREPARED;
}

/* Callees first, so that what is inlined is already at its simplest. */
static void optimise(Compiler *compiler, const Functions *functions) {
    Core *core = &compiler->core;
    Functions order = {0};
    uint64_t stamp = core_stamp(core);
    for (size_t i = functions->count; i-- > 0;) {
        if (functions->items[i]->runs_once) {
            functions_in_postorder(core, functions->items[i], stamp, is_converted, &order);
        }
    }
    for (size_t i = 0; i < functions->count; i++) {
        functions_in_postorder(core, functions->items[i], stamp, is_converted, &order);
    }
    for (size_t i = 0; i < order.count; i++) {
        prepare(compiler, order.items[i]);
    }
}

/* Takes every function that has been required, and all that those require, as far as it can go
 * without knowing which of them will be linked. */
static bool prepare_required(Compiler *compiler) {
    Converter *converter = &compiler->converter;
    for (size_t i = 0; i < converter->found.count; i++) {
        if (converter->found.items[i]->stage == STAGE_REQUIRED) {
            convert_function(converter, converter->found.items[i]);
        }
    }
    Functions found = converter->found;
    converter->found = (Functions){0};
    if (has_failed(compiler)) {
        return false;
    }
    show_all(compiler, PASS_CONVERT, &found);
    Functions lifted = {0};
    for (size_t i = 0; i < found.count; i++) {
        lift_closures(&compiler->core, found.items[i], &lifted);
    }
    show_all(compiler, PASS_CLOSURES, &lifted);
    infer_counts(&compiler->core, &lifted);
    if (has_failed(compiler)) {
        return false;
    }
    show_all(compiler, PASS_COUNTS, &lifted);
    optimise(compiler, &lifted);
    return true;
}

typedef struct {
    Compiler *compiler;
    Function *function;
    Arena scratch;
    bool finished;
} Generation;

static void keep_block(Arena *arena, Block *block) {
    Item *items = block->count == 0 ? NULL : ARENA_ARRAY(arena, Item, block->count);
    for (size_t i = 0; i < block->count; i++) {
        items[i] = block->items[i];
        keep_block(arena, &items[i].first);
        keep_block(arena, &items[i].second);
    }
    *block = (Block){items, block->count, block->count};
}

static void generate_in_scratch(void *context) {
    Generation *generation = context;
    Function *function = generation->function;
    Core *core = &generation->compiler->core;
    Body body = schedule(core, function);
    show(generation->compiler, PASS_SCHEDULE, function, &body);
    emit(core, function, &body);
    size_t first_piece = core->program->routines.count;
    lay_out(core, function->routine);
    keep_block(&core->workspace->arena, &function->routine->body);
    for (size_t i = first_piece; i < core->program->routines.count; i++) {
        keep_block(&core->workspace->arena, &core->program->routines.items[i]->body);
    }
    generation->finished = true;
}

static void guard_scratch(void *context) {
    arena_guard(&((Generation *)context)->scratch, generate_in_scratch, context);
}

/* The last passes make far more than they keep, so they work in memory of their own. Either arena
 * may run out, so both are guarded. */
static void generate(Compiler *compiler, Function *function) {
    Arena *lasting = compiler->core.arena;
    Generation generation = {.compiler = compiler, .function = function};
    compiler->core.arena = &generation.scratch;
    arena_guard(lasting, guard_scratch, &generation);
    compiler->core.arena = lasting;
    arena_free(&generation.scratch);
    if (!generation.finished) {
        arena_exhausted(lasting);
    }
    function->stage = STAGE_EMITTED;
}

/* A named function of the library waits until the linker asks for it. */
static bool is_due(const Function *function) {
    return function->stage == STAGE_PREPARED &&
           (function->anonymous || function->space == SPACE_PROGRAM || function->asked_for);
}

/* Emits `root` and what cannot wait. Callees come first, to choose the order of their arguments. */
static void emit_from(Compiler *compiler, Function *root) {
    Core *core = &compiler->core;
    Functions order = {0};
    root->asked_for = true;
    functions_in_postorder(core, root, core_stamp(core), is_due, &order);
    for (size_t i = 0; i < order.count; i++) {
        define_routines(core, order.items[i]);
    }
    for (size_t i = 0; i < order.count; i++) {
        generate(compiler, order.items[i]);
    }
}

static void supply_routine(void *context, Program *program, const Symbol *name) {
    Compiler *compiler = context;
    size_t length = strlen(name->name);
    size_t suffix = strlen(REST_SUFFIX);
    if (length > suffix && strcmp(name->name + length - suffix, REST_SUFFIX) == 0) {
        name = symbol_intern(program->workspace,
                             arena_copy(compiler->core.arena, name->name, length - suffix));
    }
    Function *function = find_library_function(&compiler->converter, name);
    if (function != NULL) {
        require_function(&compiler->converter, function);
        if (prepare_required(compiler)) {
            emit_from(compiler, function);
        }
    }
}

static void supply_global(void *context, Program *program, const Symbol *name) {
    (void)program;
    names_constant(&((Compiler *)context)->names, SPACE_LIBRARY, name);
}

static void offer_names(void *context, void *suggestion) {
    names_offer_library(&((Compiler *)context)->names, suggestion);
}

Compiler *compiler_new(Program *program, CompilerOptions options) {
    Workspace *workspace = program->workspace;
    Compiler *compiler = ARENA_NEW(&workspace->arena, Compiler);
    compiler->options = options;
    compiler->core = (Core){.workspace = workspace,
                            .arena = &workspace->arena,
                            .program = program,
                            .plain = options.plain};
    compiler->names.core = compiler->converter.core = &compiler->core;
    compiler->converter.names = &compiler->names;
    program->library = (Library){supply_routine, supply_global, offer_names, compiler};
    names_open_library(&compiler->names);
    converter_open(&compiler->converter);
    return compiler;
}

static bool holds_definitions(const Datum *form) {
    if (!datum_is_form(form, "progn") || datum_length(form) < 0) {
        return datum_is_form(form, "defun") || datum_is_form(form, "defconstant");
    }
    for (const Datum *rest = form->cdr; rest->kind == DATUM_CONS; rest = rest->cdr) {
        if (holds_definitions(rest->car)) {
            return true;
        }
    }
    return false;
}

void compiler_add_form(Compiler *compiler, Datum *form) {
    if (datum_is_form(form, "progn") && holds_definitions(form)) {
        for (const Datum *rest = form->cdr; rest->kind == DATUM_CONS; rest = rest->cdr) {
            compiler_add_form(compiler, rest->car);
        }
    } else if (!datum_is_form(form, "declaim")) {
        LIST_PUSH(compiler->core.arena, &compiler->forms, form);
    }
}

bool compiler_add_given_constant(Compiler *compiler, const Datum *form) {
    return names_define_constant(&compiler->names, SPACE_PROGRAM, form) != NULL;
}

bool compiler_add_source(Compiler *compiler, const Source *source, bool assembly) {
    if (assembly) {
        compiler->has_assembly = true;
        return assembly_read(compiler->core.program, source);
    }
    DatumList forms = {0};
    bool read = read_all(compiler->core.workspace, source, &forms);
    for (size_t i = 0; read && i < forms.count; i++) {
        compiler_add_form(compiler, forms.items[i]);
    }
    return read;
}

/* Returns whether there is any form but definitions. */
static bool declare_definitions(Compiler *compiler) {
    bool runs = false;
    for (size_t i = 0; i < compiler->forms.count; i++) {
        const Datum *form = compiler->forms.items[i];
        if (datum_is_form(form, "defun")) {
            Function *function = names_define_function(&compiler->names, SPACE_PROGRAM, form);
            if (function != NULL && check_not_reserved(&compiler->converter, form->cdr->car)) {
                require_function(&compiler->converter, function);
            }
        } else if (datum_is_form(form, "defconstant")) {
            names_define_constant(&compiler->names, SPACE_PROGRAM, form);
        } else {
            runs = true;
        }
    }
    return runs;
}

static bool computes_constants(const Compiler *compiler) {
    for (size_t i = 0; i < compiler->forms.count; i++) {
        const Datum *form = compiler->forms.items[i];
        if (datum_is_form(form, "defconstant") && form_literal(datum_nth(form, 2)) == NULL) {
            return true;
        }
    }
    return false;
}

/* The function that runs the top-level forms, or NULL if the assembly's `main` is all there is. */
static Function *convert_entry(Compiler *compiler, bool runs) {
    Core *core = &compiler->core;
    const Symbol *name = symbol_intern(core->workspace, "main");
    Function *last = runs ? NULL : names_function(&compiler->names, SPACE_PROGRAM, name);
    last = last != NULL && last->assembly ? last : NULL;
    if (compiler->has_assembly && !runs && (last == NULL || !computes_constants(compiler))) {
        return NULL;
    }
    Function *entry = ARENA_NEW(core->arena, Function);
    *entry = (Function){.name = name,
                        .shown = name,
                        .anonymous = true,
                        .runs_once = true,
                        .results = COUNT_NEVER_RETURNS};
    if (compiler->forms.count > 0) {
        entry->position = compiler->forms.items[compiler->forms.count - 1]->position;
    }
    convert_top_level(&compiler->converter, entry, &compiler->forms, last);
    return entry;
}

/* The machine calls an assist, so no call in the program shows that it is needed, or how. */
static bool is_assist(const Function *function) {
    return strncmp(function->name->name, ASSIST_PREFIX, strlen(ASSIST_PREFIX)) == 0;
}

bool compiler_finish(Compiler *compiler) {
    Core *core = &compiler->core;
    Converter *converter = &compiler->converter;
    bool runs = declare_definitions(compiler);
    if (has_failed(compiler)) {
        return false;
    }
    /* With nothing to run, the functions are evidently for others to call. */
    core->reorders = runs && !compiler->has_assembly;
    Functions own = {0};
    for (size_t i = 0; i < converter->found.count; i++) {
        Function *function = converter->found.items[i];
        function->order_fixed |= is_assist(function);
        LIST_PUSH(core->arena, &own, function);
    }
    Function *entry = compiler->entry = convert_entry(compiler, runs);
    if (entry != NULL) {
        LIST_PUSH(core->arena, &converter->found, entry);
    }
    if (!prepare_required(compiler)) {
        return false;
    }
    if (entry != NULL) {
        emit_from(compiler, entry);
        core->program->entry = entry->routine;
    }
    bool all = !compiler->options.only_reached || compiler->has_assembly;
    for (size_t i = 0; i < own.count; i++) {
        if (all || is_assist(own.items[i])) {
            emit_from(compiler, own.items[i]);
        }
    }
    return !has_failed(compiler);
}

const Datum *compiler_missing_function(const Compiler *compiler) {
    return compiler->converter.missing;
}

const Function *compiler_entry(const Compiler *compiler) {
    return compiler->entry;
}

const Function *compiler_function(Compiler *compiler, const Symbol *name) {
    Function *function = names_function(&compiler->names, SPACE_PROGRAM, name);
    function = function != NULL ? function : find_library_function(&compiler->converter, name);
    if (function != NULL) {
        require_function(&compiler->converter, function);
    }
    return prepare_required(compiler) ? function : NULL;
}
