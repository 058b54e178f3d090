/* Calls, and the forms that make functions: `function`, `lambda` and `labels`. */
#include "asm/syntax/printer.h"
#include "tools/compiler/linear/convert.h"

#include <string.h>

void require_function(Converter *converter, Function *function) {
    if (function->stage == STAGE_DECLARED && !function->anonymous) {
        function->stage = STAGE_REQUIRED;
        LIST_PUSH(converter->core->arena, &converter->found, function);
    }
}

Function *find_function(Converter *converter, const Symbol *name) {
    Function *local = map_get_at(&converter->local_functions, name);
    return local != NULL || converter->function->space == SPACE_LIBRARY
               ? local
               : names_function(converter->names, SPACE_PROGRAM, name);
}

/* (defun cons (a b) (cons a b)), where the inner `cons` is the primitive. */
static Function *wrap_primitive(Converter *converter, const Primitive *primitive) {
    Workspace *workspace = converter->core->workspace;
    Position nowhere = {0};
    Datum *parameters = datum_nil(workspace, nowhere);
    for (int i = primitive->fewest; i-- > 0;) {
        Datum *name = datum_named(workspace, nowhere, (const char[]){(char)('a' + i), '\0'});
        parameters = datum_cons(workspace, nowhere, name, parameters);
    }
    Datum *name = datum_named(workspace, nowhere, primitive->name);
    return names_define_function(
        converter->names, SPACE_LIBRARY,
        DATUM_LIST(workspace, nowhere, datum_named(workspace, nowhere, "defun"), name, parameters,
                   datum_cons(workspace, nowhere, name, parameters)));
}

Function *find_library_function(Converter *converter, const Symbol *name) {
    Function *function = names_function(converter->names, SPACE_LIBRARY, name);
    const Primitive *primitive = map_get_at(&converter->primitives, name);
    if (function == NULL && primitive != NULL && primitive->fewest == primitive->most) {
        function = wrap_primitive(converter, primitive);
    }
    if (function != NULL && function->has_rest && primitive != NULL) {
        function->shortcut = primitive_binary_opcode(primitive);
    }
    return function;
}

static bool is_only_common_lisp(const char *name) {
    static const char *const names[] = {"aref",
                                        "assoc",
                                        "block",
                                        "cadr",
                                        "case",
                                        "catch",
                                        "decf",
                                        "declaim",
                                        "defmacro",
                                        "defvar",
                                        "defparameter",
                                        "defstruct",
                                        "do",
                                        "do*",
                                        "dolist",
                                        "dotimes",
                                        "error",
                                        "first",
                                        "flet",
                                        "floor",
                                        "format",
                                        "gethash",
                                        "in-package",
                                        "incf",
                                        "loop",
                                        "make-array",
                                        "member",
                                        "pop",
                                        "proclaim",
                                        "prog",
                                        "prog1",
                                        "push",
                                        "reduce",
                                        "rest",
                                        "return",
                                        "return-from",
                                        "second",
                                        "setf",
                                        "setq",
                                        "the",
                                        "throw",
                                        "time",
                                        "destructuring-bind",
                                        "make-hash-table",
                                        "multiple-value-bind"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        if (strcmp(name, names[i]) == 0) {
            return true;
        }
    }
    return false;
}

static void offer_functions(Converter *converter, Suggestion *suggestion) {
    const Program *program = converter->core->program;
    for (size_t i = 0; i < program->routines.count; i++) {
        if (program->routines.items[i]->space == SPACE_PROGRAM) {
            suggestion_offer(suggestion, program->routines.items[i]->name->name);
        }
    }
    for (const Form *form = form_table; form->name != NULL; form++) {
        suggestion_offer(suggestion, form->name);
    }
    for (const Primitive *primitive = primitive_table; primitive->name != NULL; primitive++) {
        suggestion_offer(suggestion, primitive->name);
    }
    names_offer_library(converter->names, suggestion);
}

static void report_undefined(Converter *converter, const Datum *name) {
    Workspace *workspace = converter->core->workspace;
    const char *text = name->symbol->name;
    if (is_only_common_lisp(text)) {
        if (refuse_form(converter, name, "Linear Lisp has no `%s`", text)) {
            report_help(workspace, "this looks like ordinary Common Lisp: run it with --auto");
        }
    } else if (map_get_at(&converter->forms, name->symbol) != NULL) {
        refuse_form(converter, name, "`%s` is a special form, not a function", text);
    } else if (refuse_form(converter, name, "there is no function `%s`", text) &&
               workspace->messages.errors <= REPORTS_MAX) {
        Suggestion suggestion = {.wrong = text};
        converter->missing = converter->missing != NULL ? converter->missing : name;
        offer_functions(converter, &suggestion);
        if (map_get_at(&converter->variables, name->symbol) != NULL) {
            report_help(workspace, "to call the variable's value, write (funcall %s ...)", text);
        } else if (!report_suggestion(workspace, &suggestion)) {
            report_help(workspace, "define it with `defun`; for ordinary Common Lisp, use --auto");
        }
    }
}

bool check_argument_count(Converter *converter, const Datum *form, size_t given, size_t fewest,
                          size_t most) {
    if (given >= fewest && given <= most) {
        return true;
    }
    size_t limit = given < fewest ? fewest : most;
    const char *bound = given < fewest ? "at least " : "at most ";
    refuse_form(
        converter, form, "`%s` takes %s%zu argument%s, but is given %zu",
        datum_brief(converter->core->workspace, form->kind == DATUM_CONS ? form->car : form),
        fewest == most ? "" : bound, limit, limit == 1 ? "" : "s", given);
    return false;
}

static Step *add_calling_step(Converter *converter, const Datum *form, StepKind kind, Values inputs,
                              Want want) {
    Step *step = add_step(converter, form, kind, inputs, want.count);
    step->want = want;
    if (want.kind == WANT_ALL && converter->body->ending != ENDS_NEVER) {
        converter->body->ending = ENDS_IN_TAIL;
    }
    return step;
}

Values add_call(Converter *converter, const Datum *form, Function *callee, Values arguments,
                Want want) {
    Core *core = converter->core;
    bool reported = converter->failed;
    if (!(callee->assembly && callee->required == ARGUMENTS_ANY) &&
        !check_argument_count(converter, form, arguments.count, callee->required,
                              callee->has_rest ? SIZE_MAX : callee->required)) {
        if (!reported && callee->space == SPACE_PROGRAM) {
            report_note(core->workspace, callee->position, "it is defined here");
        }
        return placeholders(converter, want);
    }
    if (callee->has_rest) {
        uint32_t extra = arguments.count - callee->required;
        Value *rest =
            add_list(converter, form,
                     (Values){extra == 0 ? NULL : arguments.items + callee->required, extra}, NULL);
        arguments =
            values_join(core, (Values){arguments.items, callee->required}, VALUES(core, rest));
    }
    require_function(converter, callee);
    callee->call_sites += callee != converter->function;
    Step *step = add_calling_step(converter, form, STEP_CALL, arguments, want);
    step->function = callee;
    return step->outputs;
}

Values add_library_call(Converter *converter, const Datum *form, const char *name, Values arguments,
                        Want want) {
    Function *callee =
        find_library_function(converter, symbol_intern(converter->core->workspace, name));
    if (callee == NULL) {
        refuse_form(converter, form, "the runtime library lacks `%s`", name);
        return placeholders(converter, want);
    }
    return add_call(converter, form, callee, arguments, want);
}

Values add_funcall(Converter *converter, const Datum *form, Value *callee, Values arguments,
                   Want want) {
    Core *core = converter->core;
    return add_calling_step(converter, form, STEP_FUNCALL,
                            values_join(core, arguments, VALUES(core, callee)), want)
        ->outputs;
}

/* Whether `form` is 'name, for a global function that no `labels` hides. */
static bool quotes_function(Converter *converter, const Datum *form) {
    if (!datum_is_form(form, "quote") || datum_length(form) != 2 ||
        form->cdr->car->kind != DATUM_SYMBOL) {
        return false;
    }
    const Symbol *name = form->cdr->car->symbol;
    return map_get_at(&converter->local_functions, name) == NULL &&
           (find_function(converter, name) != NULL ||
            find_library_function(converter, name) != NULL);
}

/* Symbols name no functions at run time, so (funcall 'f ...) is settled here, as #'f. */
static Values convert_operands(Converter *converter, const Primitive *primitive,
                               const Datum *forms) {
    bool calls = strcmp(primitive->name, "funcall") == 0 || strcmp(primitive->name, "apply") == 0;
    if (!calls || forms->kind != DATUM_CONS || !quotes_function(converter, forms->car)) {
        return convert_each(converter, forms);
    }
    Values callee = convert_function_form(converter, forms->car, WANT_ONE);
    return values_join(converter->core, callee, convert_each(converter, forms->cdr));
}

static Values convert_primitive(Converter *converter, const Primitive *primitive, const Datum *form,
                                Want want) {
    Values arguments = convert_operands(converter, primitive, form->cdr);
    return check_argument_count(converter, form, arguments.count, (size_t)primitive->fewest,
                                primitive->most == ANY_NUMBER ? SIZE_MAX : (size_t)primitive->most)
               ? primitive->convert(converter, primitive, form, arguments, want)
               : placeholders(converter, want);
}

Values convert_call(Converter *converter, const Datum *form, Want want) {
    const Datum *head = form->car;
    if (datum_is_form(head, "lambda")) {
        Value *callee = convert_one(converter, head);
        return add_funcall(converter, form, callee, convert_each(converter, form->cdr), want);
    }
    if (head->kind != DATUM_SYMBOL) {
        if (refuse_form(converter, head,
                        "a form must begin with the name of a function, not with %s",
                        datum_kind_name(head))) {
            report_help(converter->core->workspace,
                        "quote a list that is data, as in '(1 2); call a value with `funcall`");
        }
        return placeholders(converter, want);
    }
    Function *callee = find_function(converter, head->symbol);
    const Primitive *primitive = map_get_at(&converter->primitives, head->symbol);
    if (callee == NULL && primitive != NULL) {
        return convert_primitive(converter, primitive, form, want);
    }
    callee = callee != NULL ? callee : find_library_function(converter, head->symbol);
    if (callee == NULL) {
        report_undefined(converter, head);
        return placeholders(converter, want);
    }
    return add_call(converter, form, callee, convert_each(converter, form->cdr), want);
}

static Values add_closure(Converter *converter, const Datum *form, Function *function, Want want) {
    if (!function->assembly && function->required > FUNCALL_COUNT_MAX) {
        refuse_form(converter, form,
                    "a function that is used as a value takes at most %d arguments",
                    FUNCALL_COUNT_MAX);
    }
    require_function(converter, function);
    function->escapes = true;
    Step *step = add_step(converter, form, STEP_CLOSURE, (Values){0}, 1);
    step->function = function;
    return deliver(converter, form, step->outputs, want);
}

Values convert_function_form(Converter *converter, const Datum *form, Want want) {
    const Datum *name = form->cdr->car;
    if (datum_is_form(name, "lambda")) {
        return convert(converter, name, want);
    }
    if (name->kind != DATUM_SYMBOL) {
        refuse_form(converter, name, "#' takes the name of a function, or a lambda");
        return placeholders(converter, want);
    }
    Function *function = find_function(converter, name->symbol);
    function = function != NULL ? function : find_library_function(converter, name->symbol);
    if (function == NULL) {
        report_undefined(converter, name);
        return placeholders(converter, want);
    }
    return add_closure(converter, form, function, want);
}

/* `definition` is (name lambda-list form...). Returns NULL after an error. */
static Function *declare_inner(Converter *converter, const Datum *definition) {
    Function *outer = converter->function;
    if (outer->level >= FUNCTION_DEPTH_MAX) {
        refuse_form(converter, definition, "functions are nested more than %d deep",
                    FUNCTION_DEPTH_MAX);
    }
    Function *function = converter->failed ? NULL
                                           : function_declare(converter->core, outer->space,
                                                              definition->car, definition->cdr);
    if (function == NULL) {
        converter->failed = true;
        return NULL;
    }
    function->anonymous = true;
    function->parent = outer;
    function->level = outer->level + 1;
    return function;
}

Values convert_lambda(Converter *converter, const Datum *form, Want want) {
    Function *function = declare_inner(converter, form);
    if (function == NULL) {
        return placeholders(converter, want);
    }
    const Function *named = converter->function;
    while (named->parent != NULL && named->family == NULL) {
        named = named->parent;
    }
    function->name = function->shown = symbol_with_suffix(converter->core, named->shown, "/LAMBDA");
    size_t looks = converter->looks.count;
    convert_function(converter, function);
    looks_end(converter, function->body.ending == ENDS_NEVER ? converter->looks.count : looks);
    return add_closure(converter, form, function, want);
}

/* Brings a member into scope, and adds the function that it hides, or NULL, to `hidden`. */
static void declare_member(Converter *converter, const Datum *definition, Family *family,
                           Functions *hidden) {
    Core *core = converter->core;
    if (definition->kind != DATUM_CONS) {
        refuse_form(converter, definition,
                    "`labels` takes definitions: (name (parameter...) form...)");
        return;
    }
    Function *function = declare_inner(converter, definition);
    if (function == NULL) {
        return;
    }
    Function *outer = map_get_at(&converter->local_functions, function->name);
    if (outer != NULL && outer->family == family &&
        refuse_form(converter, definition->car, "`%s` is defined twice", function->name->name)) {
        report_note(core->workspace, outer->position, "it was first defined here");
    }
    converter->failed |= !check_not_reserved(converter, definition->car);
    function->family = family;
    LIST_PUSH(core->arena, hidden, outer);
    LIST_PUSH(core->arena, &family->members, function);
    map_set_at(core->arena, &converter->local_functions, function->name, function);
}

bool check_not_reserved(Converter *converter, const Datum *name) {
    const Form *form = map_get_at(&converter->forms, name->symbol);
    return form == NULL || !form->reserved ||
           report_error(converter->core->workspace, name->position,
                        "`%s` is a special form, and cannot be defined as a function", form->name);
}

Values convert_labels(Converter *converter, const Datum *form, Want want) {
    Core *core = converter->core;
    const Datum *definitions = form->cdr->car;
    if (datum_length(definitions) < 0) {
        refuse_form(converter, definitions, "`labels` needs a list of definitions here");
        return placeholders(converter, want);
    }
    Family *family = ARENA_NEW(core->arena, Family);
    Functions hidden = {0};
    for (; definitions->kind == DATUM_CONS; definitions = definitions->cdr) {
        declare_member(converter, definitions->car, family, &hidden);
    }
    size_t captures = converter->captures.count;
    for (size_t i = 0; i < family->members.count; i++) {
        convert_function(converter, family->members.items[i]);
    }
    add_step(converter, form, STEP_LABELS, (Values){0}, 0)->family = family;
    Values values = convert_sequence(converter, form->cdr->cdr, want);
    captures_end(converter, captures, family);
    for (size_t i = hidden.count; i-- > 0;) {
        map_set_at(core->arena, &converter->local_functions, family->members.items[i]->name,
                   hidden.items[i]);
    }
    return values;
}
