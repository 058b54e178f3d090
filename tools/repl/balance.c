#include "tools/repl/balance.h"

#include <string.h>

static bool begins(const char *text, const char *pair) {
    return text[0] == pair[0] && text[1] == pair[1];
}

static void begin_form(Balance *balance) {
    balance->owed -= balance->lists == 0 && balance->owed > 0 && !balance->in_token;
}

/* A prefix begins a form, which is whole when so many more have followed. */
static void take_prefix(Balance *balance, unsigned forms) {
    begin_form(balance);
    balance->owed += balance->lists == 0 ? forms : 0;
    balance->in_token = false;
}

/* Each of these returns how many bytes it has taken. */

static size_t take_code(Balance *balance, const char *at) {
    if (!balance->in_token && begins(at, "#|")) {
        balance->comments++;
        return 2;
    }
    if (!balance->in_token && (begins(at, "#+") || begins(at, "#-") || begins(at, "#'"))) {
        take_prefix(balance, at[1] == '\'' ? 1 : 2);
        return 2;
    }
    if (*at == ';') {
        return strcspn(at, "\n");
    }
    if (*at == '\'' || *at == '`') {
        take_prefix(balance, 1);
    } else if (*at == ')') {
        balance->owed = balance->lists > 0 ? balance->owed : 0;
        balance->lists -= balance->lists > 0;
    } else if (!strchr(" \t\n\f", *at)) {
        begin_form(balance);
        balance->lists += *at == '(';
        balance->quote = (char)(*at == '"' || *at == '|' ? *at : 0);
    }
    balance->in_token = !strchr(" \t\n\f()'`\"", *at);
    return *at == '\\' ? 2 : 1;
}

static size_t take_comment(Balance *balance, const char *at) {
    balance->comments += begins(at, "#|");
    balance->comments -= begins(at, "|#");
    return begins(at, "#|") || begins(at, "|#") ? 2 : 1;
}

static size_t take_quoted(Balance *balance, const char *at) {
    if (*at == balance->quote) {
        balance->quote = 0;
    }
    return *at == '\\' ? 2 : 1;
}

void balance_take(Balance *balance, const char *line) {
    while (*line) {
        line += balance->comments > 0 ? take_comment(balance, line)
                : balance->quote      ? take_quoted(balance, line)
                                      : take_code(balance, line);
    }
}
