/* Reads what --stats-json wrote, with a JSON parser. */
#ifndef RONDO_TESTS_MEASURE_FIGURES_H
#define RONDO_TESTS_MEASURE_FIGURES_H

#include "tests/support/support.h"

#include <jansson.h>

/* Shares a list, calls through closures, recurses, and misses in the caches. */
#define BUSY_PROGRAM                                                                               \
    "(defun count-up (n items)\n"                                                                  \
    "  (if-zerop n (progn (kill n) items)\n"                                                       \
    "    (let* ((n m (dup n))) (count-up (1- n) (cons (list m) items)))))\n"                       \
    "(defun total (items)\n"                                                                       \
    "  (if-null items (progn (kill items) 0)\n"                                                    \
    "    (dlet* ((((x) . items) items)) (+ x (total items)))))\n"                                  \
    "(let* ((a b (dup (count-up 400 nil))))\n"                                                     \
    "  (print (total a))\n"                                                                        \
    "  (length (mapcar (lambda (x) (cons x 1.5)) b)))\n"

json_t *figures_read(const char *path);

/* By a dotted key, which must be there. */
json_t *figure_at(json_t *figures, const char *key);
uint64_t figure(json_t *figures, const char *key);

#endif
