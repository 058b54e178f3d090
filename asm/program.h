/* A program before it has addresses: what the compiler and the assembly parser make, `-S` prints
 * and the linker turns into an image.
 *
 * Names live in two spaces. A routine of the program's space that is never defined stands for the
 * library's of the same name; the library sees only its own. */
#ifndef RONDO_ASM_PROGRAM_H
#define RONDO_ASM_PROGRAM_H

#include "asm/syntax/datum.h"
#include "isa/verify.h"

/* The global that the linker fills with the symbols' names. */
#define SYMBOL_NAMES "%symbol-names"

typedef enum { SPACE_PROGRAM, SPACE_LIBRARY, SPACE_COUNT } Space;

enum { RESULTS_UNKNOWN = -1, BLOCK_DEPTH_MAX = NESTING_MAX };

/* One word of a routine's part of the data stack, and through `below` all those under it. */
typedef struct Slot {
    const Symbol *name; /* NULL for a value that has no name */
    const struct Slot *below;
} Slot;

/* For the debugger. Any part may be zero. */
typedef struct {
    Position position;
    const Symbol *function; /* as the source names it; if NULL, the routine's name */
    const Slot *slots;      /* the top of the stack before the item */
} Origin;

typedef struct {
    const Symbol *name;
    Space space;
    Position position;
    const Datum *value; /* its first value, or NULL for unbound */
    bool defined;       /* by `.global`, or by the compiler; one that is only used works too */
} Global;

typedef struct Item Item;
typedef LIST(Item) Block; /* in the order of execution */

typedef struct Routine {
    const Symbol *name;
    Space space;
    Position position;
    bool defined;
    uint32_t arguments; /* for its header: a count, or ARGUMENTS_ANY */
    int results;        /* for the compiler: a count, or RESULTS_UNKNOWN */
    Block body;
    const char *remark;            /* a comment to print above it, or NULL */
    const struct Phrase *unparsed; /* assembly whose words program_find() has yet to look up */
} Routine;

typedef enum {
    ITEM_INSTRUCTION, /* `instruction`, of any kind that is not listed below */
    ITEM_CONSTANT,    /* pushes `datum`. Items with the same Datum push the same object */
    ITEM_CALL,        /* calls `routine` */
    ITEM_FUNCTION,    /* pushes `routine` */
    ITEM_GLOBAL,      /* an OPERAND_GLOBAL opcode, on `global` */
    ITEM_CHOICE,      /* OP_IF or OP_UNLESS, with arms `first` and `second` */
    ITEM_SCOPE        /* OP_MARK, or an OPERAND_ANCHOR opcode with the reach as its operand, over
                         `first` */
} ItemKind;

struct Item {
    ItemKind kind;
    Instruction instruction;
    union {
        const Datum *datum;
        Routine *routine;
        Global *global;
    };
    Block first;
    Block second;
    Origin origin;
};

typedef struct Program Program;

/* How the library is fetched on demand. Each function may be NULL. */
typedef struct {
    /* Defines the library's routine or global of that name, if there is one. It may define others
     * too. Each is called at most once for a name. */
    void (*supply_routine)(void *context, Program *program, const Symbol *name);
    void (*supply_global)(void *context, Program *program, const Symbol *name);
    /* Calls suggestion_offer() with each public name, for "did you mean". */
    void (*offer_names)(void *context, void *suggestion);
    void *context;
} Library;

struct Program {
    Workspace *workspace;
    Library library;
    bool standalone;                     /* `.standalone`: the library is not used */
    Routine *entry;                      /* if NULL, the program's `main` */
    LIST(Routine *) routines;            /* those defined, in that order */
    LIST(Global *) globals;              /* all, in the order of first mention */
    LIST(Global *) first_globals;        /* linked in any case, and numbered first, in this order */
    LIST(const Source *) linked_sources; /* after linking: what each of Image.files was */
    LIST(const Symbol *) linked_symbols; /* and each of Image.symbols */
    Map routine_names[SPACE_COUNT];
    Map global_names[SPACE_COUNT];
    Map constant_names[SPACE_COUNT];
    Map asked_routines;
    Map included;            /* by real path */
    Position first_assembly; /* the start of the program's first assembly source */
};

Program *program_new(Workspace *workspace);

/* The one Routine of that name and space, defined or not: what an item refers to. */
Routine *program_routine(Program *program, Space space, const Symbol *name);

/* The same, now defined, with an empty body to fill. If it was defined already, reports both places
 * and returns NULL. */
Routine *program_define(Program *program, Space space, const Symbol *name, Position position);

/* Defines a routine that no name refers to, such as a lambda's. `name` is for people, and need not
 * be unique. */
Routine *program_define_anonymous(Program *program, Space space, const Symbol *name,
                                  Position position);

/* The definition that `routine` stands for, with its body ready, or NULL. Asks the library if need
 * be. Call it only when all of the program's own routines are defined. */
Routine *program_find(Program *program, Routine *routine);

/* The same, but the words of an assembly routine may not have been looked up. */
Routine *program_find_unparsed(Program *program, Routine *routine);

/* As program_find_unparsed(), but reports a routine that is missing as an error at `wanted_at`. */
Routine *program_require(Program *program, Routine *routine, Position wanted_at);

/* The routine that the run starts at, or NULL once an error has been reported. */
Routine *program_entry(Program *program);

/* The one Global of that name and space. A name that begins with % is always the library's. */
Global *program_global(Program *program, Space space, const Symbol *name);

const Slot *slot_push(Workspace *workspace, const Slot *below, const Symbol *name);

/* Adds an item at the end of a block:
 *
 *   block_add(program, &routine->body, (Item){.kind = ITEM_CALL, .routine = callee}); */
void block_add(Program *program, Block *block, Item item);

/* An anchoring scope that reaches further than its operand can say does without its anchor. Gives
 * 0 for any other item. */
uint32_t scope_item_reach(const Item *item);

/* Whether it nests no deeper than BLOCK_DEPTH_MAX, so that a pass may recurse. Reports it if not.
 */
bool block_check_depth(Workspace *workspace, const Block *block);

/* The number of code words: of an item without its arms, and of a block with all that is in it. */
size_t item_length(const Item *item);
size_t block_length(const Block *block);

/* The lines of code that `words` words take if they start at `address`. */
size_t lines_spanned(size_t address, size_t words);

/* `%assist-+` and so on. */
#define ASSIST_PREFIX "%assist-"
const Symbol *assist_name(Workspace *workspace, Opcode opcode);

#endif
