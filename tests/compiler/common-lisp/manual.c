/* The manual's table of what is supported is made from the front end's own tables and library, and
 * those are held to SBCL's list of the standard's names. */
#include "asm/syntax/reader.h"
#include "asm/syntax/source.h"
#include "firmware/embedded.h"
#include "tests/compiler/common-lisp/oracle.h"
#include "tools/compiler/common-lisp/expand.h"

typedef struct {
    Workspace workspace;
    Map listed;
    LIST(const char *) names; /* the same, in order */
    Buffer table;
    Buffer uses; /* a program that has every function as a value, and reads every variable */
} Survey;

static void list_name(Survey *survey, const char *name) {
    if (name[0] != '%' && !map_get(&survey->listed, name)) {
        map_set(&survey->workspace.arena, &survey->listed, name, survey);
        LIST_PUSH(&survey->workspace.arena, &survey->names, name);
        buffer_format(&survey->table, " `%s`", name);
    }
}

static void list_definition(Survey *survey, const Datum *form) {
    const Datum *name = form->cdr->car;
    bool setter = name->kind == DATUM_CONS;
    const char *word = (setter ? name->cdr->car : name)->symbol->name;
    const char *text = setter ? arena_format(&survey->workspace.arena, "(setf %s)", word) : word;
    if (word[0] != '%') {
        list_name(survey, text);
    }
    if (word[0] != '%' && (datum_is_form(form, "defun") || datum_is_form(form, "%definline"))) {
        buffer_format(&survey->uses, "#'%s\n", text);
    } else if (datum_is_form(form, "defvar") || datum_is_form(form, "defconstant")) {
        buffer_format(&survey->uses, "%s\n", text);
    }
}

static void list_file(Survey *survey, const EmbeddedFile *file) {
    Workspace *workspace = &survey->workspace;
    DatumList forms = {0};
    assert_true(read_all(
        workspace, source_from_library(workspace, file->path, file->text, file->size), &forms));
    const char *name = strchr(file->path, '/') + 1;
    size_t start = survey->table.length;
    buffer_format(&survey->table, "| %.*s |", (int)strcspn(name, "."), name);
    size_t empty = survey->table.length;
    for (size_t i = 0; i < forms.count; i++) {
        assert_int_equal(forms.items[i]->position.column, 1);
        list_definition(survey, forms.items[i]);
    }
    buffer_add_text(&survey->table, " |\n");
    if (survey->table.length == empty + strlen(" |\n")) {
        buffer_truncate(&survey->table, start);
    }
}

static void list_built_in(Survey *survey) {
    static const char *const primitives[] = {
#define PRIMITIVE(identifier, name, ...) name,
#include "tools/compiler/common-lisp/primitives.def"
#undef PRIMITIVE
    };
    const SpecialForm *tables[] = {defining_forms, binding_forms, control_forms, basic_forms};
    buffer_add_text(&survey->table, "| special forms |");
    for (size_t i = 0; i < sizeof tables / sizeof tables[0]; i++) {
        for (const SpecialForm *form = tables[i]; form->name; form++) {
            list_name(survey, form->name);
        }
    }
    buffer_add_text(&survey->table,
                    " |\n| compiled in line | `caar` to `cddddr`, `first` to `tenth`, "
                    "`rest`,");
    for (size_t i = 0; i < sizeof primitives / sizeof primitives[0]; i++) {
        list_name(survey, primitives[i]);
    }
    buffer_add_text(&survey->table, " |\n");
}

/* The words of a text, which are separated by spaces. */
static const char *next_word(Survey *survey, const char **text) {
    *text += strspn(*text, " ");
    size_t length = strcspn(*text, " ");
    *text += length;
    return length ? arena_copy(&survey->workspace.arena, *text - length, length) : NULL;
}

static void list_words(Survey *survey, const char *text) {
    for (const char *word = next_word(survey, &text); word; word = next_word(survey, &text)) {
        list_name(survey, word);
    }
}

static void list_refusals(Survey *survey) {
    for (const Refusal *refusal = refusals; refusal->operators; refusal++) {
        buffer_format(&survey->table, "| **refused**: %s |", refusal->reason);
        list_words(survey, refusal->operators);
        list_words(survey, refusal->variables);
        buffer_add_text(&survey->table, " |\n");
    }
}

static void take_survey(void *context) {
    Survey *survey = context;
    survey->table.arena = survey->uses.arena = &survey->workspace.arena;
    buffer_add_text(&survey->table, "| part | names |\n| --- | --- |\n");
    buffer_add_text(&survey->uses, "(length (list\n");
    list_built_in(survey);
    for (const EmbeddedFile *file = embedded_files; file->path; file++) {
        if (strstr(file->path, "common-lisp/") == file->path && strstr(file->path, ".lisp")) {
            list_file(survey, file);
        }
    }
    buffer_add_text(&survey->table, "| other types |");
    list_words(survey, standard_types);
    buffer_add_text(&survey->table, " |\n| other words |");
    list_words(survey, standard_words);
    buffer_add_text(&survey->table, " |\n");
    list_refusals(survey);
    const char *types = standard_types;
    for (const char *type = next_word(survey, &types); type; type = next_word(survey, &types)) {
        buffer_format(&survey->uses, "(typep *features* '%s)\n", type);
    }
    buffer_add_text(&survey->uses, "))");
}

static void the_table_lists_what_the_code_has_and_all_of_it_compiles(void **state) {
    (void)state;
    Survey survey = {0};
    assert_true(workspace_guard(&survey.workspace, take_survey, &survey));
    assert_generated("docs/common-lisp.md", "supported", buffer_text(&survey.table));
    TestRun run = test_run((TestProgram){.text = buffer_text(&survey.uses), .automatic = true});
    assert_contains(run.err, "warning: this double float");
    assert_null(strstr(strstr(run.err, "warning:") + 1, "warning:"));
    assert_int_equal(run.status, 0);
    test_run_free(&run);
    workspace_free(&survey.workspace);
}

/* Prints a line for each external symbol of COMMON-LISP: whether it is an operator, whether it is a
 * variable, and its name. */
static const char sbcl_names[] =
    "(do-external-symbols (s :cl)"
    "  (format t \"~:[-~;f~]~:[-~;v~] ~(~a~)~%\" (fboundp s) (boundp s) (symbol-name s)))";

enum { STANDARD_NAMES = 978 };

static void check_name(Front *front, const char *line) {
    const char *text = line + strlen("fv ");
    const Name *name = front_named(front, text);
    bool defined = name->function_place.source || name->primitive || name->special_form ||
                   accessor_path(name->symbol);
    bool has_value = name->variable_place.source || name->symbol == front->nil->symbol ||
                     name->symbol == front->t->symbol;
    bool operator_is_right = line[0] == 'f' && strcmp(text, "loop-finish") != 0
                                 ? defined != (name->refused_operator != NULL)
                                 : !(defined && name->refused_operator);
    if (!standard_has(name) || !operator_is_right ||
        has_value + (name->refused_variable != NULL) != (line[1] == 'v')) {
        fail_msg("`%s` must be either supported or refused", text);
    }
}

typedef struct {
    Survey survey;
    char *lines;
} Census;

static void take_census(void *context) {
    Census *census = context;
    Workspace *workspace = &census->survey.workspace;
    Front *front = ARENA_NEW(&workspace->arena, Front);
    front_open(front, workspace);
    expand_open(front);
    Map standard = {0};
    for (char *line = strtok(census->lines, "\n"); line; line = strtok(NULL, "\n")) {
        check_name(front, line);
        map_set(&workspace->arena, &standard, line + strlen("fv "), line);
    }
    assert_int_equal(standard.count, STANDARD_NAMES);
    take_survey(&census->survey);
    for (size_t i = 0; i < census->survey.names.count; i++) {
        const char *text = census->survey.names.items[i];
        if (text[0] != '(' && !map_get(&standard, text) && standard_has(front_named(front, text))) {
            fail_msg("`%s` is taken for a standard name", text);
        }
    }
}

static void every_standard_name_is_supported_or_refused(void **state) {
    (void)state;
    Outcome outcome = RUN("sbcl", "--noinform", "--no-sysinit", "--no-userinit",
                          "--non-interactive", "--eval", sbcl_names);
    assert_int_equal(outcome.status, 0);
    Census census = {.lines = outcome.out};
    assert_true(workspace_guard(&census.survey.workspace, take_census, &census));
    workspace_free(&census.survey.workspace);
    outcome_free(&outcome);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_table_lists_what_the_code_has_and_all_of_it_compiles),
        cmocka_unit_test(every_standard_name_is_supported_or_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
