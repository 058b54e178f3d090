/* Those of the standard's 978 names that are not defined in the library or the front end. A program
 * may still define any of the operators for itself. */
#include "tools/compiler/common-lisp/expand.h"

#include <string.h>

const Refusal refusals[] = {
    {"rplaca rplacd nconc nbutlast nsubst nsubst-if nsubst-if-not nsublis", "",
     "it changes a cons in place, and conses never change on this machine",
     "build a new list with `cons` or `append`, or keep what changes in a structure or an array"},
    {"add-method allocate-instance call-method call-next-method change-class class-name class-of "
     "compute-applicable-methods defclass defgeneric define-method-combination defmethod "
     "describe-object ensure-generic-function find-class find-method function-keywords "
     "initialize-instance invalid-method-error make-instance make-instances-obsolete "
     "make-load-form make-load-form-saving-slots make-method method-combination-error "
     "method-qualifiers next-method-p no-applicable-method no-next-method print-object "
     "reinitialize-instance remove-method shared-initialize slot-boundp slot-exists-p "
     "slot-makunbound slot-missing slot-unbound slot-value update-instance-for-different-class "
     "update-instance-for-redefined-class with-accessors with-slots",
     "", "there is no CLOS", "use `defstruct`, and `typecase` to choose by type"},
    {"compile compile-file compile-file-pathname compiler-macro-function disassemble eval load",
     "*compile-file-pathname* *compile-file-truename* *load-pathname* *load-truename* "
     "*macroexpand-hook*",
     "the machine has no interpreter or compiler: all code is made before the run",
     "use `funcall`, `apply` or a macro, and name further source files on the command line"},
    {"close delete-file directory directory-namestring enough-namestring ensure-directories-exist "
     "file-author file-length file-namestring file-position file-string-length file-write-date "
     "host-namestring load-logical-pathname-translations logical-pathname "
     "logical-pathname-translations make-pathname merge-pathnames namestring open parse-namestring "
     "pathname pathname-device pathname-directory pathname-host pathname-match-p pathname-name "
     "pathname-type pathname-version probe-file read-byte rename-file stream-external-format "
     "translate-logical-pathname translate-pathname truename user-homedir-pathname wild-pathname-p "
     "with-open-file with-open-stream write-byte",
     "*default-pathname-defaults*", "the machine has no files",
     "use the console, through `format` and `read-line`"},
    {"broadcast-stream-streams concatenated-stream-streams echo-stream-input-stream "
     "echo-stream-output-stream make-concatenated-stream make-echo-stream make-synonym-stream "
     "make-two-way-stream synonym-stream-symbol two-way-stream-input-stream "
     "two-way-stream-output-stream",
     "", "streams cannot be joined or renamed in this way", "use `with-output-to-string`"},
    {"cis complex upgraded-complex-part-type", "", "the machine has no complex numbers",
     "keep the two parts in a structure"},
    {"delete-package do-all-symbols do-external-symbols do-symbols find-all-symbols "
     "list-all-packages package-shadowing-symbols package-use-list package-used-by-list "
     "rename-package unexport unintern unuse-package with-package-iterator",
     "", "there is one package", "keep the symbols in a list"},
    {"copy-pprint-dispatch pprint-dispatch pprint-exit-if-list-exhausted pprint-fill pprint-indent "
     "pprint-linear pprint-logical-block pprint-newline pprint-pop pprint-tab pprint-tabular "
     "set-pprint-dispatch",
     "*print-pprint-dispatch*", "there is no pretty printer", "use `format`"},
    {"copy-readtable get-dispatch-macro-character get-macro-character "
     "make-dispatch-macro-character readtable-case set-dispatch-macro-character "
     "set-macro-character set-syntax-from-char",
     "*readtable* *read-suppress*", "the reader's syntax cannot be changed", "use a macro"},
    {"apropos apropos-list break describe dribble ed inspect invoke-debugger "
     "invoke-restart-interactively room step trace untrace",
     "* ** *** + ++ +++ - / // /// *break-on-signals* *debugger-hook*",
     "the running program has no Lisp listener or debugger inside it", "use `rondo debug`"},
    {"get-decoded-time get-universal-time sleep", "", "the machine's only clock counts cycles",
     "use `get-internal-real-time`"},
    {NULL, NULL, NULL, NULL}};

/* Names of types that name nothing else. */
const char standard_types[] =
    "arithmetic-error array base-char base-string bignum bit-vector boolean broadcast-stream "
    "built-in-class cell-error class compiled-function concatenated-stream condition control-error "
    "division-by-zero double-float echo-stream end-of-file extended-char file-error file-stream "
    "fixnum floating-point-inexact floating-point-invalid-operation floating-point-overflow "
    "floating-point-underflow generic-function hash-table integer keyword long-float method "
    "method-combination number package package-error parse-error print-not-readable program-error "
    "random-state ratio reader-error readtable real restart sequence serious-condition short-float "
    "signed-byte simple-array simple-base-string simple-bit-vector simple-condition simple-error "
    "simple-string simple-type-error simple-vector simple-warning single-float standard-char "
    "standard-class standard-generic-function standard-method standard-object storage-condition "
    "stream stream-error string-stream structure-class structure-object style-warning symbol "
    "synonym-stream two-way-stream unbound-slot unbound-variable undefined-function unsigned-byte "
    "type-error warning";

/* Names that have a meaning only inside another form. */
const char standard_words[] =
    "nil t &allow-other-keys &aux &body &environment &key &optional &rest &whole compilation-speed "
    "compiler-macro debug declaration dynamic-extent ftype ignorable ignore inline loop-finish "
    "notinline optimize otherwise safety satisfies space special speed standard structure type "
    "variable";

/* `refusal` may be NULL. */
static void mark_standard(Front *front, const char *names, const Refusal *refusal) {
    for (Datum *at = front_words(front, names); at->kind == DATUM_CONS; at = at->cdr) {
        Name *name = front_name(front, at->car->symbol);
        name->standard = true;
        if (refusal) {
            *(names == refusal->operators ? &name->refused_operator : &name->refused_variable) =
                refusal;
        }
    }
}

/* Those of the refused operators for which `macro-function` is true. */
static const char refused_macros[] =
    "call-method defclass defgeneric define-method-combination defmethod with-accessors with-slots "
    "with-open-file with-open-stream do-all-symbols do-external-symbols do-symbols "
    "with-package-iterator pprint-exit-if-list-exhausted pprint-logical-block pprint-pop step "
    "trace untrace";

void standard_open(Front *front) {
    for (const Refusal *refusal = refusals; refusal->operators; refusal++) {
        mark_standard(front, refusal->operators, refusal);
        mark_standard(front, refusal->variables, refusal);
    }
    mark_standard(front, standard_types, NULL);
    mark_standard(front, standard_words, NULL);
    for (const Datum *at = front_words(front, refused_macros); at->kind == DATUM_CONS;
         at = at->cdr) {
        front_name(front, at->car->symbol)->refused_macro = true;
    }
}

static bool is_defined_operator(const Name *name) {
    return name->function_place.source || name->primitive || name->special_form ||
           accessor_path(name->symbol);
}

bool standard_has(const Name *name) {
    const Source *file = name->function_place.source; /* regions.lisp is Rondo's own */
    if (file && strstr(file->name, "/regions.lisp")) {
        return false;
    }
    bool defined = is_defined_operator(name) || name->variable_place.source;
    return name->standard || (defined && !strchr(name->symbol->name, '%'));
}

static Datum *text_datum(Front *front, const char *text) {
    return datum_string(front->workspace, front->where, text, strlen(text));
}

/* caar to cddddr, and first to tenth, have no entry until they are met. */
static void name_accessors(Front *front) {
    enum { PATHS_END = 32 };
    mark_standard(front, "first second third fourth fifth sixth seventh eighth ninth tenth rest",
                  NULL);
    for (unsigned path = 2; path < PATHS_END; path++) {
        Buffer name = {.arena = front->arena};
        for (unsigned rest = path; rest > 1; rest /= 2) {
            buffer_add_byte(&name, rest % 2 ? 'a' : 'd');
        }
        front_named(front, arena_format(front->arena, "c%sr", buffer_text(&name)));
    }
}

static bool is_of_kind(const Name *name, const Datum *kind) {
    if (datum_is(kind, ":variables")) {
        return name->variable_place.source || name->refused_variable;
    }
    return datum_is(kind, ":all") || is_defined_operator(name) || name->refused_operator;
}

Datum *standard_names_by_length(Front *front, const Datum *kind) {
    enum { LENGTH_END = 48 };
    Buffer texts[LENGTH_END] = {0};
    name_accessors(front);
    for (size_t i = 0; i < front->all_names.count; i++) {
        const Name *name = front->all_names.items[i];
        size_t length = strlen(name->symbol->name);
        if (standard_has(name) && is_of_kind(name, kind) && length < LENGTH_END) {
            texts[length].arena = front->arena;
            buffer_add_text(&texts[length], name->symbol->name);
        }
    }
    Datum *list = front->nil;
    for (size_t length = LENGTH_END; length-- > 0;) {
        Datum *text = text_datum(front, buffer_text(&texts[length]));
        list = datum_cons(front->workspace, front->where, text, list);
    }
    return list;
}

Datum *refusal_form(Front *front, const Datum *symbol, const Refusal *refusal) {
    const char *what = arena_format(front->arena, "`%s`", symbol->symbol->name);
    return DATUM_LIST(front->workspace, front->where, front_word(front, "%refuse"),
                      text_datum(front, what), text_datum(front, refusal->reason),
                      text_datum(front, refusal->help));
}
