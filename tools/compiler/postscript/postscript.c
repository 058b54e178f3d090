/* Each routine that the program reaches becomes a procedure. One that goes on after a call is cut
 * into pieces, which wait on the prelude's instruction stack:
 *
 *   [dup 1- f *]      { { {dup sub1 f} {times} } shift } */
#include "tools/compiler/postscript/postscript.h"

#include "asm/syntax/report.h"
#include "tools/compiler/postscript/translator.h"

extern const char postscript_prelude[];

typedef LIST(const Item *) Items;

/* The library's versions of these know of vectors, strings or big integers, so the prelude has its
 * own. */
static const struct {
    const char *function;
    const char *word;
} natives[] = {{"print", "print-line"},          {"prin1", "print-value"},
               {"terpri", "print-newline"},      {"equal", "equal"},
               {"length", "list-length"},        {"%truncate", "wrong-type"},
               {"%reverse-vector", "wrong-type"}};

static const char *native_word(const Routine *routine) {
    for (size_t i = 0; i < sizeof natives / sizeof *natives; i++) {
        if (routine->space == SPACE_LIBRARY &&
            strcmp(routine->name->name, natives[i].function) == 0) {
            return natives[i].word;
        }
    }
    return NULL;
}

/* What --auto takes from its own library joins the program's space. */
static bool is_library(const Routine *routine) {
    const Source *source = routine->position.source;
    return routine->space == SPACE_LIBRARY || (source != NULL && source->library);
}

/* The procedure for what `reference` stands for, which is queued if it is new. */
static Procedure *procedure_for(Translator *translator, Routine *reference) {
    const Routine *routine = program_find(translator->program, reference);
    if (routine == NULL) {
        Position position = translator->item ? translator->item->origin.position : (Position){0};
        report_error(translator->program->workspace, position, "`%s` is not defined",
                     reference->name->name);
        routine = reference;
    }
    Procedure *procedure = map_get_at(&translator->procedure_of, routine);
    if (procedure != NULL) {
        return procedure;
    }
    procedure = ARENA_NEW(translator->arena, Procedure);
    *procedure = (Procedure){.routine = routine, .name = native_word(routine)};
    map_set_at(translator->arena, &translator->procedure_of, routine, procedure);
    if (is_library(routine) && translator->procedure != NULL) {
        const Item *item = translator->item;
        bool names_it = item->kind == ITEM_CALL || item->kind == ITEM_FUNCTION;
        procedure->blame = translator->procedure->blame ? translator->procedure->blame
                           : names_it                   ? item
                                                        : NULL;
    }
    if (procedure->name == NULL) {
        procedure->name = translator_name(translator, routine->name->name);
        LIST_PUSH(translator->arena, &translator->procedures, procedure);
    }
    return procedure;
}

const char *translator_function(Translator *translator, Routine *routine) {
    Procedure *procedure = procedure_for(translator, routine);
    if (procedure->value == NULL) {
        uint32_t arguments = procedure->routine->arguments;
        procedure->value = translator_name(translator, "function");
        buffer_format(&translator->functions, "/%s << /arguments %d /code {%s} >> def\n",
                      procedure->value, arguments == ARGUMENTS_ANY ? -1 : (int)arguments,
                      procedure->name);
    }
    return procedure->value;
}

static const char *global_name(Translator *translator, const Global *global) {
    const char *name = map_get_at(&translator->names, global);
    if (name == NULL) {
        name = translator_name(translator, global->name->name);
        map_set_at(translator->arena, &translator->names, global, (void *)name);
        if (global->value != NULL) {
            translator_refuse(translator, "a global with a first value");
        }
    }
    return name;
}

/* Scopes mean nothing here, so their items join those around them. */
static void flatten(Arena *arena, const Block *block, Items *items) {
    for (size_t i = 0; i < block->count; i++) {
        LIST_PUSH(arena, items, &block->items[i]);
        if (block->items[i].kind == ITEM_SCOPE) {
            flatten(arena, &block->items[i].first, items);
        }
    }
}

static bool translate_block(Translator *translator, const Block *block);

/* Returns whether the item may leave pieces waiting, so that it must be the last of its own. */
static bool translate_item(Translator *translator, const Item *item) {
    Buffer *out = &translator->code;
    translator->previous = translator->item;
    translator->item = item;
    switch (item->kind) {
    case ITEM_CONSTANT:
        translate_constant(translator, item->datum);
        return false;
    case ITEM_CALL: {
        const Procedure *callee = procedure_for(translator, item->routine);
        translator_add(out, "%s", callee->name);
        return native_word(callee->routine) == NULL;
    }
    case ITEM_FUNCTION:
        translator_add(out, "%s", translator_function(translator, item->routine));
        return false;
    case ITEM_CHOICE: {
        translator_add(out, item->instruction.opcode == OP_IF ? "/nil ne" : "/nil eq");
        bool first = translate_block(translator, &item->first);
        bool second = translate_block(translator, &item->second);
        translator_add(out, "ifelse");
        return first || second;
    }
    case ITEM_GLOBAL:
        translator_add(out, "/%s", global_name(translator, item->global));
        translate_instruction(translator, item->instruction);
        return false;
    default:
        translate_instruction(translator, item->instruction);
        return item->instruction.opcode == OP_FUNCALL;
    }
}

/* Whether a block needs cutting is known only at its end, so blanks keep room for two braces. */
static bool translate_block(Translator *translator, const Block *block) {
    Buffer *out = &translator->code;
    Items items = {0};
    flatten(translator->arena, block, &items);
    translator_add(out, "{  ");
    size_t room = out->length - 2;
    bool calls = false;
    bool cut = false;
    for (size_t i = 0; i < items.count; i++) {
        if (calls) {
            translator_add(out, "} {");
            cut = true;
        }
        calls = translate_item(translator, items.items[i]);
    }
    if (cut) {
        out->bytes[room] = out->bytes[room + 1] = '{';
    }
    translator_add(out, cut ? "}} shift }" : "}");
    return calls || cut;
}

typedef struct {
    Program *program;
    Buffer *out;
} Job;

static void translate_program(void *context) {
    const Job *job = context;
    Program *program = job->program;
    Arena *arena = &program->workspace->arena;
    Translator translator = {.program = program,
                             .arena = arena,
                             .functions = {.arena = arena},
                             .constants = {.arena = arena},
                             .code = {.arena = arena}};
    Routine *entry = program->entry ? program->entry
                                    : program_routine(program, SPACE_PROGRAM,
                                                      symbol_intern(program->workspace, "main"));
    const char *start = procedure_for(&translator, entry)->name;
    for (size_t i = 0; i < translator.procedures.count; i++) {
        translator.procedure = translator.procedures.items[i];
        translator_add(&translator.code, "/%s", translator.procedure->name);
        translate_block(&translator, &translator.procedure->routine->body);
        translator_add(&translator.code, "def\n");
    }
    buffer_format(job->out,
                  "%%!PS\n%% Made by Rondo. To run it: gs -q -dNODISPLAY -dBATCH FILE\n\n"
                  "%s%% The program.\n\n%s%s%s\n{%s} start\n",
                  postscript_prelude, buffer_text(&translator.functions),
                  buffer_text(&translator.constants), buffer_text(&translator.code), start);
}

bool postscript_print(Program *program, Buffer *out) {
    Job job = {program, out};
    return workspace_guard(program->workspace, translate_program, &job);
}
