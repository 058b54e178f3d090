/* Lays a routine out for the instruction stack.
 *
 * A call fetches the whole routine, a clock a line, whichever arms will run; and all that follows a
 * call waits on the instruction stack, and spills if the recursion is deep. On a stack machine any
 * stretch of code can become a routine of its own, so cold arms and long waits are moved out. A
 * loop that makes no other call fetches nothing, and is left whole. */
#include "tools/compiler/linear/passes.h"

enum {
    PIECE_MAX = 160, /* words; more would crowd the default machine's instruction stack */
    WAITING_MAX = 5  /* words behind the call of a linear recursion */
};

/* What is known, or guessed, of a routine's body or of an arm. */
typedef struct Arm {
    Block *block;
    struct Arm *children; /* the arms of its choices, in pairs */
    struct Arm *next;
    size_t own;          /* words outside those arms */
    size_t leaves;       /* arms within it that have no choices */
    unsigned recursions; /* the most calls of the routine on one path, */
    unsigned descents;   /* and the most that are not in last place */
    bool traps;
    bool last;     /* nothing follows it */
    double share;  /* of the runs of its choice */
    double passes; /* the chance of getting through with no call, */
    double rings;  /* and of getting with no other call to the routine's own, in last place */
    bool moved;    /* the verdict */
} Arm;

typedef struct {
    Core *core;
    Routine *routine;
} Layout;

static size_t lines_of(size_t words) {
    return (1 + words + LINE_CODES - 1) / LINE_CODES;
}

static size_t own_length(const Item *item) {
    if (item->kind == ITEM_CHOICE || item->kind == ITEM_SCOPE) {
        return 1 + (item->second.count > 0);
    }
    return block_length(&(Block){(Item *)item, 1, 1});
}

static double first_share(const Arm *first, const Arm *second) {
    if (first->traps != second->traps) {
        return first->traps ? 0 : 1;
    }
    if ((first->recursions == 0) != (second->recursions == 0)) {
        /* A loop mostly goes round, but half of a tree's nodes are leaves. */
        double share = first->recursions + second->recursions == 1 ? 0.85 : 0.5;
        return first->recursions > 0 ? share : 1 - share;
    }
    /* Between even odds for each choice and even odds for each path. */
    return (0.5 + (double)first->leaves / (double)(first->leaves + second->leaves)) / 2;
}

static Arm *survey(const Layout *layout, Block *block, bool last);

static void survey_choice(const Layout *layout, Arm *arm, Item *item, bool last) {
    Arm *first = survey(layout, &item->first, last);
    Arm *second = survey(layout, &item->second, last);
    first->share = first_share(first, second);
    second->share = 1 - first->share;
    first->next = second;
    second->next = arm->children;
    arm->children = first;
    arm->leaves += first->leaves + second->leaves - 1;
    arm->recursions +=
        first->recursions > second->recursions ? first->recursions : second->recursions;
    arm->descents += first->descents > second->descents ? first->descents : second->descents;
    arm->traps |= first->traps && second->traps;
    arm->rings += arm->passes * (first->share * first->rings + second->share * second->rings);
    arm->passes *= first->share * first->passes + second->share * second->passes;
}

static bool is_call(const Item *item) {
    return item->kind == ITEM_CALL ||
           (item->kind == ITEM_INSTRUCTION && item->instruction.opcode == OP_FUNCALL);
}

static bool is_recursion(const Layout *layout, const Item *item) {
    return item->kind == ITEM_CALL && item->routine == layout->routine;
}

/* Of the library's routines, which may or may not have been compiled yet, nothing is assumed. */
static bool always_traps(const Item *item) {
    if (item->kind == ITEM_CALL && item->routine->space == SPACE_PROGRAM &&
        item->routine->body.count > 0) {
        item = &item->routine->body.items[item->routine->body.count - 1];
    }
    return item->kind == ITEM_INSTRUCTION && item->instruction.opcode == OP_TRAP;
}

static void survey_items(const Layout *layout, Arm *arm, Block *block, bool ends_last) {
    for (size_t i = 0; i < block->count; i++) {
        Item *item = &block->items[i];
        bool last = ends_last && i + 1 == block->count;
        arm->own += own_length(item);
        arm->traps |= always_traps(item);
        if (item->kind == ITEM_CHOICE) {
            survey_choice(layout, arm, item, last);
        } else if (item->kind == ITEM_SCOPE) {
            survey_items(layout, arm, &item->first, last);
        } else if (is_call(item)) {
            bool own = is_recursion(layout, item);
            arm->recursions += own;
            arm->descents += own && !last;
            arm->rings += own && last ? arm->passes : 0;
            arm->passes = 0;
        }
    }
}

static Arm *survey(const Layout *layout, Block *block, bool last) {
    Arm *arm = ARENA_NEW(layout->core->arena, Arm);
    *arm = (Arm){.block = block, .leaves = 1, .last = last, .passes = 1};
    survey_items(layout, arm, block, last);
    return arm;
}

/* Replaces the items from `first` on with a call of a new routine that holds them. The debugger
 * knows such a piece by its having its owner's name, and the same place as the call of it. */
static Routine *move_out(const Layout *layout, Block *block, size_t first) {
    const Routine *owner = layout->routine;

    Routine *piece =
        program_define_anonymous(layout->core->program, owner->space, owner->name, owner->position);
    Origin origin = block->items[first].origin;
    for (size_t i = first; i < block->count; i++) {
        LIST_PUSH(layout->core->arena, &piece->body, block->items[i]);
    }
    /* For the debugger: the piece takes over all of its caller's words. */
    piece->arguments = 0;
    for (const Slot *slot = origin.slots; slot != NULL && piece->arguments < ARGUMENTS_ANY;
         slot = slot->below) {
        piece->arguments++;
    }
    block->items[first] = (Item){.kind = ITEM_CALL, .routine = piece, .origin = origin};
    block->count = first + 1;
    return piece;
}

typedef struct {
    double price;      /* of a word in line, in clocks */
    double ring_lines; /* what it costs to break the ring; 0 if there is none */
    double cost;       /* of the calls of the arms that are moved */
} Trial;

/* Decides for each arm within this one, and returns the words that stay. */
static size_t weigh(Trial *trial, Arm *arm, double chance) {
    size_t words = arm->own;
    for (Arm *child = arm->children; child != NULL; child = child->next) {
        double runs = chance * child->share;
        size_t length = weigh(trial, child, runs);
        double broken = child->last ? child->rings : child->passes;
        double cost = runs * ((double)lines_of(length) + broken * trial->ring_lines);
        child->moved = length > 1 && cost < trial->price * (double)(length - 1);
        trial->cost += child->moved ? cost : 0;
        words += child->moved ? 1 : length;
    }
    return words;
}

/* Clocks of fetching for each entry, if words in line have that price. */
static double try_price(Arm *root, size_t length, double price) {
    Trial trial = {price, root->rings > 0 ? (double)lines_of(length) : 0, 0};
    size_t words = weigh(&trial, root, 1);
    return (1 - root->rings) * (double)lines_of(words) + trial.cost;
}

static void outline_arms(const Layout *layout, Arm *root);

static void carry_out(const Layout *layout, Arm *arm) {
    for (Arm *child = arm->children; child != NULL; child = child->next) {
        if (child->moved) {
            /* The arm's own choices first, while its items are where the survey found them. */
            child->rings = 0;
            outline_arms(layout, child);
            move_out(layout, child->block, 0);
        } else {
            carry_out(layout, child);
        }
    }
}

static void outline_arms(const Layout *layout, Arm *root) {
    static const double prices[] = {0, 0.01, 0.03, 0.0625, 0.1, 0.16, 0.3};
    const double margin = 0.05; /* a guess must win by this much */
    size_t length = weigh(&(Trial){0}, root, 1);
    if (lines_of(length) == 1) {
        return;
    }
    double best_price = 0;
    double best_cost = try_price(root, length, 0);
    for (size_t i = 1; i < sizeof prices / sizeof *prices; i++) {
        double cost = try_price(root, length, prices[i]);
        if (cost < best_cost - margin) {
            best_cost = cost;
            best_price = prices[i];
        }
    }
    try_price(root, length, best_price);
    carry_out(layout, root);
}

typedef struct {
    size_t length;
    int waiting; /* 2 if a call of the routine itself waits for something, 1 if another does */
} Shape;

/* A call in the first arm leaves the second waiting, so the arm that calls goes second; and a
 * choice with nothing in its second arm is a word shorter. In a linear recursion, which may well be
 * deep, what still waits behind the call is cut down to one word. */
static Shape order_arms(const Layout *layout, Block *block, bool ends_last, bool linear) {
    Shape shape = {0};
    for (size_t i = block->count; i-- > 0;) {
        Item *item = &block->items[i];
        if (linear && is_recursion(layout, item) && shape.length > WAITING_MAX) {
            move_out(layout, block, i + 1);
            shape.length = 1;
        }
        bool last = ends_last && i + 1 == block->count;
        Shape first = order_arms(layout, &item->first, last, linear);
        Shape second = order_arms(layout, &item->second, last, linear);
        bool exchange = first.waiting != second.waiting ? first.waiting > second.waiting
                                                        : first.length < second.length;
        if (item->kind == ITEM_CHOICE && (first.length == 0 || (exchange && second.length > 0))) {
            *item =
                (Item){ITEM_CHOICE, {OP_UNLESS, 0}, {0}, item->second, item->first, item->origin};
            Shape other = first;
            first = second;
            second = other;
        }
        if (linear && first.waiting == 2 && second.length > WAITING_MAX && second.waiting == 2) {
            move_out(layout, &item->second, 0);
            second.length = 1;
        }
        int own = is_call(item) && !last ? 1 + is_recursion(layout, item) : 0;
        int inner = first.waiting > second.waiting ? first.waiting : second.waiting;
        own = inner > own ? inner : own;
        shape.waiting = own > shape.waiting ? own : shape.waiting;
        shape.length += own_length(item) + first.length + second.length;
    }
    return shape;
}

/* Cuts long straight code into pieces that each call the next. Returns the words that stay. */
static size_t cut_into_pieces(const Layout *layout, Block *block) {
    size_t length = 0;
    for (size_t i = block->count; i-- > 0;) {
        Item *item = &block->items[i];
        size_t own = own_length(item) + cut_into_pieces(layout, &item->first) +
                     cut_into_pieces(layout, &item->second);
        if (length + own > PIECE_MAX && length > PIECE_MAX / 2) {
            move_out(layout, block, i + 1);
            length = 1;
        }
        length += own;
    }
    return length;
}

void lay_out(Core *core, Routine *routine) {
    if (core->plain) {
        return;
    }
    Layout layout = {core, routine};
    size_t first_piece = core->program->routines.count;
    Arm *root = survey(&layout, &routine->body, true);
    order_arms(&layout, &routine->body, true, root->descents == 1);
    size_t last_piece = core->program->routines.count;
    for (size_t i = first_piece; i < last_piece; i++) {
        outline_arms(&layout, survey(&layout, &core->program->routines.items[i]->body, false));
    }
    root = survey(&layout, &routine->body, true);
    outline_arms(&layout, root);
    last_piece = core->program->routines.count;
    for (size_t i = first_piece; i < last_piece; i++) {
        cut_into_pieces(&layout, &core->program->routines.items[i]->body);
    }
    if (root->rings == 0) {
        cut_into_pieces(&layout, &routine->body);
    }
}
