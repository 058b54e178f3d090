/* All packages are one. That is faithful until two of them define the same name. */
#include "tools/compiler/common-lisp/front.h"

#include <string.h>

static const char user_package[] = "COMMON-LISP-USER";

void package_follow(Front *front, const Datum *form) {
    const Datum *name = datum_is_form(form, "in-package") ? datum_nth(form, 1) : NULL;
    if (name && datum_is_form(name, "quote")) {
        name = datum_nth(name, 1);
    }
    if (name && (name->kind == DATUM_SYMBOL || name->kind == DATUM_STRING)) {
        const char *text = name->kind == DATUM_SYMBOL ? name->symbol->lisp_name : name->text;
        front->package = strcmp(text, "CL-USER") == 0 ? user_package : text;
    }
}

void package_define(Front *front, const Datum *symbol, const char **home) {
    const char *package = front->package ? front->package : user_package;
    if (*home && strcmp(*home, package) != 0) {
        report_error(front->workspace, front_position(front, symbol),
                     "`%s` is defined in two packages, %s and %s, and here all packages are one",
                     front_function_text(front, symbol->symbol), *home, package);
        report_help(front->workspace, "give one of them another name");
        front_abandon(front);
    }
    *home = package;
}
