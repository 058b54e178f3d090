/*   expression = operand { INFIX operand }
 *   operand    = ATOM | "!" operand | "(" OPERATOR operand... ")" | "(" expression ")" */
#include "asm/base/why.h"
#include "asm/syntax/report.h"
#include "tools/debugger/core/expression_tree.h"
#include "tools/debugger/core/numeral.h"
#include "tools/inspect/flow.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

enum { TOKEN_SIZE = 256, NESTING_MAX = 64 };

const Operator expression_operators[OPERATOR_COUNT] = {
#define X(identifier, ...) {__VA_ARGS__},
    OPERATORS(X)
#undef X
};

typedef struct {
    const Image *image;
    Expression *expression;
    const char *rest;
    char token[TOKEN_SIZE]; /* empty at the end */
    char *free_name;
    int nesting;
    Why why;
} Parser;

static const char signs[] = "=<>!&|";

static bool is_same(const char *name, const char *text, size_t length) {
    return strncasecmp(name, text, length) == 0 && name[length] == '\0';
}

/* Whether some variable or global has that name. */
static bool find_name(const Image *image, const char *text, size_t length, uint64_t *global) {
    for (uint32_t i = 0; i < image->global_count; i++) {
        if (is_same(image_string(image, image->globals[i]), text, length)) {
            *global = i + 1;
            return true;
        }
    }
    for (uint32_t i = 1; i < image->slot_count; i++) {
        if (slot_is_named(image_string(image, image->slots[i].name), text, length)) {
            return true;
        }
    }
    return false;
}

/* A word is cut at a sign, as in n<3, unless the whole of it is a name, as a->b may be. */
static size_t token_length(const Image *image, const char *text) {
    size_t whole = strcspn(text, " \t()");
    uint64_t global = 0;
    if (whole == 0) {
        return *text != '\0';
    }
    size_t cut = strcspn(text, signs);
    if (cut == 0) {
        cut = text[1] == '=' || (text[1] == *text && strchr("&|<>", *text)) ? 2 : 1;
    }
    bool stays_whole = cut >= whole || *text == '\'' || is_same("/=", text, whole) ||
                       find_name(image, text, whole, &global);
    return stays_whole ? whole : cut;
}

static void advance(Parser *parser) {
    parser->rest += strspn(parser->rest, " \t");
    size_t length = token_length(parser->image, parser->rest);
    snprintf(parser->token, sizeof parser->token, "%.*s",
             (int)(length < TOKEN_SIZE ? length : TOKEN_SIZE), parser->rest);
    parser->rest += length;
}

static bool accept(Parser *parser, const char *token) {
    bool found = strcmp(parser->token, token) == 0;
    if (found) {
        advance(parser);
    }
    return found;
}

static const Node *add_node(Parser *parser, Node node) {
    Expression *expression = parser->expression;
    if (expression->count == EXPRESSION_NODES_MAX) {
        because(parser->why, "the expression has more than %d parts", EXPRESSION_NODES_MAX);
        return NULL;
    }
    expression->nodes[expression->count] = node;
    return &expression->nodes[expression->count++];
}

/* OPERATOR_COUNT if the token is none. */
static NodeKind find_operator(const char *token) {
    NodeKind kind = 0;
    while (kind < OPERATOR_COUNT && strcasecmp(expression_operators[kind].lisp, token) != 0 &&
           (*token == '\0' || strcmp(expression_operators[kind].infix, token) != 0)) {
        kind++;
    }
    return kind;
}

/* A token that fills its room may have been cut. */
static const char *read_number(const char *token, Word *value) {
    return strlen(token) == TOKEN_SIZE - 1 ? "it is too long" : numeral_word(token, value);
}

static bool read_symbol(Parser *parser, const char *name, Node *node) {
    for (uint32_t i = 0; i < parser->image->symbol_count; i++) {
        if (strcasecmp(image_string(parser->image, parser->image->symbols[i]), name) == 0) {
            node->value = WORD_IMMEDIATE(TYPE_SYMBOL, i);
            return true;
        }
    }
    return because(parser->why, "the program has no symbol `%s`", name);
}

/* What the machine itself provides: a place on the stack, a register or a figure. */
static bool read_register(const char *token, Node *node) {
    const char *name = token + (*token == '$');
    Word place = 0;
    if (name != token && isdigit((unsigned char)*name) && !read_number(name, &place) &&
        word_is_integer(place)) {
        *node = (Node){.kind = NODE_PLACE, .value = (uint64_t)word_integer(place)};
    } else if (strcasecmp(name, "cycle") == 0) {
        node->kind = NODE_CYCLE;
    } else if (strcasecmp(name, "depth") == 0) {
        node->kind = NODE_DEPTH;
    } else {
        *node = (Node){.kind = NODE_FIGURE, .value = figure_find(name)};
        return node->value < figure_count();
    }
    return true;
}

static bool complain_of_call(Parser *parser) {
    char functions[TOKEN_SIZE] = "";
    for (size_t kind = 0, length = 0; kind < OPERATOR_COUNT; kind++) {
        length += (size_t)snprintf(functions + length, sizeof functions - length, " %s",
                                   expression_operators[kind].lisp);
    }
    return because(parser->why,
                   "calling `%.40s` is not supported, since an expression never runs code on the "
                   "machine; it can use only:%s",
                   parser->token, functions);
}

static bool names_function(const Image *image, const char *name) {
    uint32_t address = 0;
    while (address < image->code_count && strcasecmp(flow_function(image, address), name) != 0) {
        address++;
    }
    return address < image->code_count;
}

/* What other debuggers would take the token for, and what serves here; or NULL. */
static const char *find_foreign_form(const char *token) {
    if (*token == '$') {
        return "the machine offers $0, $1... for its stack, $cycle and $depth; see also `info "
               "registers` and `info counters`";
    }
    if (*token == '"' || strncmp(token, "#\\", 2) == 0 || strcmp(token, "#") == 0) {
        return "the only constants are numbers and symbols";
    }
    if (strchr(token, '[')) {
        return "write (vref VECTOR INDEX) for an element";
    }
    if (strchr("&|^~", *token) || strcmp(token, "<<") == 0 || strcmp(token, ">>") == 0) {
        return "the operators are + - * / % == != < > <= >= && || !";
    }
    return NULL;
}

static bool complain_of_name(Parser *parser) {
    const Image *image = parser->image;
    const char *token = parser->token;
    Word value = 0;
    if (*parser->rest == '(' && find_operator(token) != OPERATOR_COUNT) {
        return because(parser->why, "write the bracket first, as in Lisp: (%s ...)", token);
    }
    if (*parser->rest == '(' && !numeral_is_meant(token) && !find_foreign_form(token)) {
        return complain_of_call(parser);
    }
    if (names_function(image, token)) {
        return because(parser->why,
                       "`%.40s` is a function, which an expression can neither show nor call; "
                       "`list`, `disassemble` and `break` take its name",
                       token);
    }
    if (find_foreign_form(token)) {
        return because(parser->why, "`%.40s` is not supported: %s", token,
                       find_foreign_form(token));
    }
    if (numeral_is_meant(token) && !strpbrk(token + 1, "+*/%")) {
        return because(parser->why, "`%.40s` cannot be read: %s", token,
                       read_number(token, &value));
    }
    Suggestion suggestion = {.wrong = parser->token};
    for (uint32_t i = 1; i < image->slot_count; i++) {
        const char *name = image_string(image, image->slots[i].name);
        if (*name && !strchr(name, ' ')) {
            suggestion_offer(&suggestion, name);
        }
    }
    for (uint32_t i = 0; i < image->global_count; i++) {
        suggestion_offer(&suggestion, image_string(image, image->globals[i]));
    }
    if (suggestion.best) {
        return because(parser->why, "no variable or counter is named `%s`; did you mean `%s`?",
                       parser->token, suggestion.best);
    }
    return because(parser->why, "no variable or counter is named `%s`%s", parser->token,
                   strpbrk(parser->token + 1, "+*/%") ? "; put spaces round an operator" : "");
}

static bool read_atom(Parser *parser, Node *node) {
    const char *token = parser->token;
    *node = (Node){.kind = NODE_CONSTANT};
    if (*token == '\0' || *token == ')') {
        return because(parser->why, "an operand is missing");
    }
    if (!read_number(token + (*token == '\''), &node->value)) {
        return true;
    }
    if (strcmp(token, "'") == 0) {
        return because(parser->why,
                       "a quoted list is not supported: compare the parts, as in (car items) == 1");
    }
    if (*token == '\'' || *token == ':' || is_same(token, "nil", 3) || is_same(token, "t", 1)) {
        return read_symbol(parser, token + (*token == '\''), node);
    }
    *node = (Node){.kind = NODE_NAME};
    if (!find_name(parser->image, token, strlen(token), &node->value)) {
        return read_register(token, node) || complain_of_name(parser);
    }
    size_t size = strlen(token) + 1;
    node->name = memcpy(parser->free_name, token, size);
    parser->free_name += size;
    return true;
}

static const Node *parse_operand(Parser *parser);

static const Node *parse_infix(Parser *parser, int least) {
    const Node *left = parse_operand(parser);
    while (left) {
        NodeKind kind = find_operator(parser->token);
        if (kind == OPERATOR_COUNT || expression_operators[kind].precedence < least) {
            break;
        }
        advance(parser);
        const Node *right = parse_infix(parser, expression_operators[kind].precedence + 1);
        left = right ? add_node(parser, (Node){.kind = kind, .operands = {left, right}}) : NULL;
    }
    return left;
}

/* Operators that can be chained, as in (+ a b c), take any number of operands from two. */
static const Node *parse_application(Parser *parser, NodeKind kind) {
    const Node *left = parse_operand(parser);
    if (left && expression_operators[kind].operands == 1) {
        return add_node(parser, (Node){.kind = kind, .operands = {left}});
    }
    bool chains = kind <= NODE_AND || (kind >= NODE_ADD && kind <= NODE_DIVIDE);
    for (bool more = true; left && more; more = chains && !strchr(")", *parser->token)) {
        const Node *right = parse_operand(parser);
        left = right ? add_node(parser, (Node){.kind = kind, .operands = {left, right}}) : NULL;
    }
    return left;
}

/* Whether a word that opens a bracket has an operand straight after it, as in (fib 3). */
static bool begins_call(const Parser *parser) {
    Parser ahead = *parser;
    Word value = 0;
    advance(&ahead);
    return !strchr("()!'$", *parser->token) && read_number(parser->token, &value) &&
           !strchr(")", *ahead.token) && !strchr(signs, *ahead.token) &&
           find_operator(ahead.token) == OPERATOR_COUNT;
}

static const Node *parse_brackets(Parser *parser) {
    NodeKind kind = find_operator(parser->token);
    const Node *node = NULL;
    if (kind == OPERATOR_COUNT && begins_call(parser)) {
        complain_of_call(parser);
        return NULL;
    }
    if (kind == OPERATOR_COUNT || *parser->token == '!') {
        node = parse_infix(parser, 1);
    } else {
        advance(parser);
        node = parse_application(parser, kind);
    }
    if (node && !accept(parser, ")")) {
        because(parser->why, "a `)` is missing%s%s", *parser->token ? " before " : "",
                parser->token);
        return NULL;
    }
    return node;
}

static const Node *parse_operand(Parser *parser) {
    const Node *node = NULL;
    Node atom;
    if (++parser->nesting > NESTING_MAX) {
        because(parser->why, "the expression is nested more than %d deep", NESTING_MAX);
    } else if (accept(parser, "(")) {
        node = parse_brackets(parser);
    } else if (accept(parser, "!")) {
        node = parse_application(parser, NODE_NOT);
    } else if (read_atom(parser, &atom)) {
        advance(parser);
        node = add_node(parser, atom);
    }
    parser->nesting--;
    return node;
}

Expression *expression_parse(const Image *image, const char *text, char *why, size_t why_size) {
    Parser parser = {.image = image, .rest = text, .why = {why, why_size}};
    parser.expression = calloc(1, sizeof *parser.expression + 2 * strlen(text) + 1);
    if (!parser.expression) {
        because(parser.why, "out of memory");
        return NULL;
    }
    parser.free_name = parser.expression->names;
    advance(&parser);
    parser.expression->root = parse_infix(&parser, 1);
    if (parser.expression->root && *parser.token == '\0') {
        return parser.expression;
    }
    if (parser.expression->root && find_foreign_form(parser.token) &&
        strchr("&|^<>", *parser.token)) {
        complain_of_name(&parser);
    } else if (parser.expression->root) {
        because(parser.why, "an operator is missing before `%s`", parser.token);
    }
    free(parser.expression);
    return NULL;
}
