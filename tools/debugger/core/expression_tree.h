/* What expression.c builds and evaluate.c walks. */
#ifndef RONDO_TOOLS_DEBUGGER_CORE_EXPRESSION_TREE_H
#define RONDO_TOOLS_DEBUGGER_CORE_EXPRESSION_TREE_H

#include "tools/debugger/core/expression.h"

/* X(identifier, name in Lisp, name in C, precedence there, operands) */
#define OPERATORS(X)                                                                               \
    X(OR, "or", "||", 1, 2)                                                                        \
    X(AND, "and", "&&", 2, 2)                                                                      \
    X(EQUAL, "=", "==", 3, 2)                                                                      \
    X(EQ, "eq", "=", 3, 2)                                                                         \
    X(UNEQUAL, "/=", "!=", 3, 2)                                                                   \
    X(LESS, "<", "<", 3, 2)                                                                        \
    X(GREATER, ">", ">", 3, 2)                                                                     \
    X(LESS_EQUAL, "<=", "<=", 3, 2)                                                                \
    X(GREATER_EQUAL, ">=", ">=", 3, 2)                                                             \
    X(ADD, "+", "+", 4, 2)                                                                         \
    X(SUBTRACT, "-", "-", 4, 2)                                                                    \
    X(MULTIPLY, "*", "*", 5, 2)                                                                    \
    X(DIVIDE, "/", "/", 5, 2)                                                                      \
    X(MOD, "mod", "%", 5, 2)                                                                       \
    X(NOT, "not", "!", 0, 1)                                                                       \
    X(IS_NIL, "null", "", 0, 1)                                                                    \
    X(CAR, "car", "", 0, 1)                                                                        \
    X(CDR, "cdr", "", 0, 1)                                                                        \
    X(LENGTH, "length", "", 0, 1)                                                                  \
    X(VREF, "vref", "", 0, 2)                                                                      \
    X(CELL, "cell", "", 0, 1)                                                                      \
    X(COUNT, "count", "", 0, 1)                                                                    \
    X(LEVEL, "level", "", 0, 1)

typedef enum {
#define X(identifier, ...) NODE_##identifier,
    OPERATORS(X)
#undef X
        OPERATOR_COUNT,
    NODE_CONSTANT,
    NODE_NAME,
    NODE_PLACE,
    NODE_FIGURE,
    NODE_CYCLE,
    NODE_DEPTH
} NodeKind;

typedef struct {
    const char *lisp;
    const char *infix;
    int precedence; /* 0 if it does not stand between its operands */
    int operands;
} Operator;

extern const Operator expression_operators[OPERATOR_COUNT];

typedef struct Node {
    NodeKind kind;
    uint64_t value; /* a Word, a place, a figure, or 1 + the global that a name may mean */
    const char *name;
    const struct Node *operands[2];
} Node;

enum { EXPRESSION_NODES_MAX = 256 };

struct Expression {
    const Node *root;
    size_t count;
    Node nodes[EXPRESSION_NODES_MAX];
    char names[];
};

#endif
