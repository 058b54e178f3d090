/* Lisp data as the reader gives them, each with the place where it was written. Every occurrence of
 * a symbol is a Datum of its own; the Symbol inside is shared, and compares by address. */
#ifndef RONDO_ASM_SYNTAX_DATUM_H
#define RONDO_ASM_SYNTAX_DATUM_H

#include "asm/syntax/workspace.h"

typedef struct {
    const char *name;      /* as it prints and reads: foo  :key  |Odd one|  #:g1 */
    const char *lisp_name; /* what `symbol-name` gives:  FOO  KEY   Odd one    G1 */
    bool keyword;
    bool uninterned;
} Symbol;

typedef enum { SYMBOL_ORDINARY, SYMBOL_KEYWORD, SYMBOL_UNINTERNED } SymbolHome;

/* From a name in lower case with no escapes, such as "defun" or ":test". */
const Symbol *symbol_intern(Workspace *workspace, const char *name);

/* From any name as it prints. An uninterned one gives a new symbol each time. */
const Symbol *symbol_from_printed_name(Workspace *workspace, const char *name);

/* From a name as `intern` and `make-symbol` take it, such as "DEFUN". */
const Symbol *symbol_from_lisp_name(Workspace *workspace, const char *lisp_name, SymbolHome home);

/* Prints a name between bars, whether it needs them or not. */
void symbol_print_barred(Buffer *out, const char *lisp_name, SymbolHome home);

/* A new uninterned symbol, named by `stem` (in lower case) and a number. */
const Symbol *symbol_generate(Workspace *workspace, const char *stem);

typedef enum {
    DATUM_SYMBOL,    /* nil too, which is the empty list */
    DATUM_INTEGER,   /* one that fits a word */
    DATUM_BIGNUM,    /* any other: `text` is its decimal digits, after a '-' if it is negative */
    DATUM_RATIO,     /* `text` is "1/3", for a front end to build; the linker refuses it */
    DATUM_FLOAT,     /* finite */
    DATUM_CHARACTER, /* a code point */
    DATUM_STRING,    /* `text` is `length` bytes of UTF-8, and a NUL */
    DATUM_CONS,
    DATUM_VECTOR,
    DATUM_ARRAY,  /* #2A((1 2) (3 4)), for a front end to build; the linker refuses it */
    DATUM_ROUTINE /* a routine as a value inside a constant; see program.h */
} DatumKind;

typedef struct Datum Datum;
struct Datum {
    DatumKind kind;
    bool holds_bits;   /* a vector that was written #*01 */
    Position position; /* a list's is its parenthesis; a later cell's is its element's */
    union {
        struct {
            const Symbol *symbol;
            bool is_standard; /* written with the prefix of the package COMMON-LISP */
        };
        int64_t integer;
        uint32_t character;
        struct Routine *routine;
        struct {
            float real;
            bool is_double; /* written with the exponent d or l, and rounded to a single */
        };
        struct {
            const char *text;
            size_t length;
        };
        struct {
            Datum *car;
            Datum *cdr;
        };
        struct {
            Datum **elements;
            size_t count;
        };
        struct {
            Datum *contents; /* lists, nested `rank` deep */
            uint32_t rank;
        };
    };
};

typedef LIST(Datum *) DatumList;

/* Decimal digits to each of the digits that the machine keeps of a big integer. */
enum { BIGNUM_DIGIT_WIDTH = 9 };

Datum *datum_new(Workspace *workspace, Position position, DatumKind kind);
Datum *datum_symbol(Workspace *workspace, Position position, const Symbol *symbol);
Datum *datum_named(Workspace *workspace, Position position, const char *name); /* symbol_intern */
Datum *datum_nil(Workspace *workspace, Position position);
Datum *datum_integer(Workspace *workspace, Position position, int64_t value); /* or a bignum */
Datum *datum_float(Workspace *workspace, Position position, float value);
Datum *datum_character(Workspace *workspace, Position position, uint32_t code_point);
Datum *datum_string(Workspace *workspace, Position position, const char *text, size_t length);
Datum *datum_cons(Workspace *workspace, Position position, Datum *car, Datum *cdr);
Datum *datum_vector(Workspace *workspace, Position position, Datum *const *elements, size_t count);

/* The elements, ending in `tail`, or in nil if that is NULL. */
Datum *datum_list(Workspace *workspace, Position position, Datum *const *elements, size_t count,
                  Datum *tail);

/* DATUM_LIST(workspace, position, a, b, c) is (a b c). Each element is evaluated once. */
#define DATUM_LIST(workspace, position, ...)                                                       \
    datum_list_until_null(workspace, position, (Datum *const[]){__VA_ARGS__, NULL})
Datum *datum_list_until_null(Workspace *workspace, Position position, Datum *const *elements);

/* Whether it is the symbol that prints as `name`. */
bool datum_is(const Datum *datum, const char *name);
bool datum_is_nil(const Datum *datum);

/* Whether it is a list that begins with that symbol. */
bool datum_is_form(const Datum *datum, const char *name);

/* Whether the machine keeps it in cells, and not in a word. */
bool datum_is_object(const Datum *datum);

/* The number of elements of a proper list; -1 for anything else. */
ptrdiff_t datum_length(const Datum *datum);

/* The element, counting from 0, or NULL if the list is shorter. */
Datum *datum_nth(const Datum *list, size_t index);

/* Common Lisp's `equal`, but vectors compare by their elements. */
bool datum_equal(const Datum *left, const Datum *right);

/* "a symbol", "an integer" and so on, for messages. */
const char *datum_kind_name(const Datum *datum);

#endif
