/* A grammar of typed forms. In a template, $I is an integer, $L a list of integers, $T a test and
 * $S a statement; $i and $l are variables of those two types; $F is an earlier function. Every name
 * that a template uses is bound wherever it can stand, so templates nest freely. */
#include "tests/compiler/common-lisp/generator.h"

#include "tests/firmware/common.h"

enum { FUNCTIONS = 4, DEPTH = 5 };

/* The first `leaves` templates have no forms inside them. */
typedef struct {
    char letter;
    uint32_t leaves;
    const char *templates[64];
} Kind;

static const Kind kinds[] = {
    {'i', 5, {"a", "b", "c", "*n*", "a"}},
    {'l', 4, {"p", "q", "*m*", "p"}},
    {'I',
     7,
     {"$i",
      "$i",
      "0",
      "1",
      "-7",
      "(aref *v* 1)",
      "(length $l)",
      "(+ $I $I)",
      "(- $I $I $I)",
      "(mod (* $I $I) 97)",
      "(max $I $I)",
      "(or (car $L) $I)",
      "(if (cdr p) (+ (car p) (cadr p)) $I)",
      "(if $T $I $I)",
      "(cond ($T $I) ($T $S $I) (t $I))",
      "(case (mod $I 4) (0 $I) ((1 2) $I) (t $I))",
      "(progn $S $I)",
      "(prog1 $I $S)",
      "(setq $i (rem $I 1000))",
      "(incf $i)",
      "(let ((a $I) (p $L)) $S $I)",
      "(let* ((*n* $I) (b $I)) $S $I)",
      "(let ((*m* $L) (c $I)) $I)",
      "(block out $S $I)",
      "(if $T (return-from out $I) $I)",
      "(catch 'k $S $I)",
      "(if $T (throw 'k (values $I $L)) $I)",
      "(multiple-value-bind (a b) (floor $I 3) $S (+ a b))",
      "(multiple-value-bind (c q) (catch 'k (values $I $L)) (if (listp q) (+ c (length q)) c))",
      "(values $I $L)",
      "($F $I $L)",
      "($F $I $L :c $I)",
      "(apply #'$F $I $L nil)",
      "(call (lambda (b) $S $I) $I)",
      "(flet ((f (a &optional (b $I)) $I)) (+ (f $I) (f 1 $I)))",
      "(labels ((f (n) (if (> n 1) $I (+ (g (1+ n)) $I))) (g (n) (f n))) (f 0))",
      "(let ((g (lambda () $I))) $S (+ (funcall g) (call g)))",
      "(unwind-protect $I (push (incf $i) *trail*))",
      "(reduce #'+ $L :initial-value $I)",
      "(do ((n 0 (1+ n)) (a $I (rem $I 1000))) ((or (> n 2) $T) $I) $S)",
      "(loop for a in $L when $T sum $I)",
      "(prog ((n 0)) top $S (if (> (incf n) 2) (return $I)) "
      "(if $T (go top)) $S (go top))",
      "(pair-left (make-pair :right $L :left $I))",
      "(gethash (mod $I 3) *h* $I)"}},
    {'L',
     5,
     {"$l",
      "$l",
      "nil",
      "'(3 1 2)",
      "(pair-right *s*)",
      "(clip (cons $I $L))",
      "(list $I $I)",
      "(cdr $L)",
      "(clip (append $L $L))",
      "(reverse $L)",
      "(if $T $L $L)",
      "(or $L $L)",
      "(and $T $L)",
      "(progn $S $L)",
      "(setq $l $L)",
      "(let ((p $L) (q $L)) $S $L)",
      "(let ((*m* $L)) $S $L)",
      "(if p (cons (1+ (car p)) (cdr p)) $L)",
      "(mapcar (lambda (a) $I) $L)",
      "(remove-if (lambda (c) $T) $L)",
      "(member $I $L)",
      "(sort (copy-list $L) #'<)",
      "(clip `(,$I ,@$L 5))",
      "(loop for b in $L while $T collect $I)",
      "(multiple-value-list (truncate $I 5))",
      "(dolist (c $L $l) $S (when $T (return $L)))"}},
    {'T',
     3,
     {"(evenp $i)", "$l", "(< $i $i)", "(< $I $I)", "(eql $I $I)", "(null $L)", "(not $T)",
      "(and $T $T)", "(or $T $T)", "(equal $L $L)", "(progn $S $T)", "(<= $I $I $I)",
      "(some (lambda (b) $T) $L)"}},
    {'S',
     5,
     {"(incf $i)",
      "(pop $l)",
      "(rotatef $i $i)",
      "(rotatef $l $l)",
      "(push $i *trail*)",
      "(setq $i (rem $I 1000))",
      "(setq $l $L)",
      "(psetq a (rem $I 1000) p $L)",
      "(when $T $S $S)",
      "(if $T $S $S)",
      "(dotimes (n (mod $I 3)) $S $S)",
      "(dolist (b $L) $S)",
      "(mapc (lambda (c) $S) $L)",
      "(tagbody $S $S skip)",
      "(when $T (go skip))",
      "(when $T (return-from out $I))",
      "(let ((*n* $I)) $S)",
      "(push $I *trail*)",
      "(setf (aref *v* (mod $I 2)) (rem $I 1000))",
      "(setf (pair-right *s*) $L)",
      "(setf (gethash (mod $I 3) *h*) (rem $I 1000))",
      "(multiple-value-setq (b c) (ceiling $I 4))",
      "(catch 'k $S $S)",
      "(call (lambda () $S))"}}};

typedef struct {
    uint64_t seed;
    uint32_t function;
    Buffer *out;
} Generator;

static void write_template(Generator *generator, const char *template, int depth);

static void write_kind(Generator *generator, char letter, int depth) {
    const Kind *kind = kinds;
    while (kind->letter != letter) {
        kind++;
    }
    uint32_t count = kind->leaves;
    while (depth > 0 && kind->templates[count]) {
        count++;
    }
    const char *template = kind->templates[random_below(&generator->seed, count)];
    write_template(generator, template, depth - 1 - (int)random_below(&generator->seed, 2));
}

static void write_template(Generator *generator, const char *template, int depth) {
    for (const char *at = template; *at; at++) {
        if (*at != '$') {
            buffer_add_byte(generator->out, *at);
        } else if (*++at == 'F') {
            buffer_format(generator->out, "f%u",
                          random_below(&generator->seed, generator->function));
        } else {
            write_kind(generator, *at, depth);
        }
    }
}

void random_program(uint64_t seed, Buffer *out) {
    Generator generator = {seed, 1, out};
    buffer_add_text(out, "(defstruct pair left right)\n"
                         "(defvar *n* 2) (defvar *m* (list 4 5)) (defvar *trail* nil)\n"
                         "(defvar *v* (vector 1 2)) (defvar *s* (make-pair))\n"
                         "(defvar *h* (make-hash-table)) (defvar *fuel* 40)\n"
                         "(defun call (f &rest arguments) (apply f arguments))\n"
                         "(defun clip (list) (if (nthcdr 3 list) (last list 3) list))\n"
                         "(defun f0 (a p &key (c 1)) (values (+ a c) p))\n");
    for (; generator.function <= FUNCTIONS; generator.function++) {
        buffer_format(out, "(defun f%u (a p &key (c a) &aux (b 3) (q (cdr p)))\n",
                      generator.function);
        write_template(
            &generator,
            "  (block out\n    (tagbody (if (minusp (decf *fuel*)) (go skip))\n      $S\n"
            "      $S\n      (return-from out $I)\n      skip)\n"
            "    (values (+ a b c) q)))\n",
            DEPTH);
        buffer_format(out, "(print (multiple-value-list (catch 'k (f%u 5 (list 6 7 8)))))\n",
                      generator.function);
    }
    buffer_add_text(out, "(values *n* *m* *v* *s* *trail*)\n");
}
