/* The manual's table of what is supported is made from the front end's own tables and library. */
#include "asm/syntax/reader.h"
#include "asm/syntax/source.h"
#include "firmware/embedded.h"
#include "tests/compiler/common-lisp/oracle.h"
#include "tools/compiler/common-lisp/expand.h"

typedef struct {
    Workspace workspace;
    Map listed;
    Buffer table;
    Buffer uses; /* a program that has every function as a value, and reads every variable */
} Survey;

static void list_name(Survey *survey, const char *name) {
    if (name[0] != '%' && !map_get(&survey->listed, name)) {
        map_set(&survey->workspace.arena, &survey->listed, name, survey);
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
    list_refusals(survey);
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

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_table_lists_what_the_code_has_and_all_of_it_compiles)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
