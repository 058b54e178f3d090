/* What the machine cannot mean. A program may still define any of these names for itself. */
#include "tools/compiler/common-lisp/front.h"

const Refusal refusals[] = {
    {"rplaca rplacd nconc nreconc nbutlast nsubst nsubst-if nsubst-if-not nsublis",
     "it changes a cons in place, and conses never change on this machine",
     "build a new list with `cons` or `append`, or keep what changes in a structure or an array"},
    {"defclass defgeneric defmethod make-instance slot-value with-slots with-accessors slot-boundp "
     "call-next-method change-class class-of find-class define-method-combination",
     "there is no CLOS", "use `defstruct`, and `typecase` to choose by type"},
    {"eval compile compile-file load load-time-value progv",
     "the machine has no interpreter or compiler: all code is made before the run",
     "use `funcall`, `apply` or a macro, and name further source files on the command line"},
    {"open close with-open-file with-open-stream probe-file delete-file",
     "the machine has no files", "use the console, through `format` and `read-line`"},
    {"handler-bind restart-case restart-bind invoke-restart with-simple-restart",
     "there are no restarts", "use `handler-case`, or `catch` and `throw`"},
    {"complex cis rational rationalize", "the machine has no complex numbers and no ratios",
     "use integers and floats"},
    {"do-symbols do-external-symbols do-all-symbols with-package-iterator", "there is one package",
     "keep the symbols in a list"},
    {"pprint-logical-block formatter print-unreadable-object", "there is no pretty printer",
     "use `format`"},
    {"set-macro-character set-dispatch-macro-character define-setf-expander",
     "the reader and `setf` cannot be extended in that way",
     "use a macro, `defsetf` or (defun (setf name) ...)"},
    {NULL, NULL, NULL}};
