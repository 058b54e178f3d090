#include "asm/base/text.h"
#include "asm/syntax/datum.h"
#include "asm/syntax/number.h"

#include <string.h>

static const char *const home_prefixes[] = {
    [SYMBOL_ORDINARY] = "", [SYMBOL_KEYWORD] = ":", [SYMBOL_UNINTERNED] = "#:"};

static void add_in_case(Buffer *out, const char *name, uint32_t (*change)(uint32_t)) {
    size_t length = strlen(name);
    for (size_t offset = 0; offset < length;) {
        uint32_t character = text_next(name, length, &offset);
        buffer_add_character(out, character == CHARACTER_INVALID ? 0xfffd : change(character));
    }
}

static bool needs_bars(const char *lisp_name) {
    size_t length = strlen(lisp_name);
    if (strspn(lisp_name, ".") == length || *lisp_name == '#' ||
        strpbrk(lisp_name, " ()'\"`,;:|\\") != NULL ||
        number_syntax(lisp_name, 10) != NUMBER_NONE) {
        return true;
    }
    for (size_t offset = 0; offset < length;) {
        uint32_t character = text_next(lisp_name, length, &offset);
        if (character_upper(character) != character || character_is_invisible(character) ||
            character_stray_name(character) != NULL) {
            return true;
        }
    }
    return false;
}

void symbol_print_barred(Buffer *out, const char *lisp_name, SymbolHome home) {
    buffer_add_text(out, home_prefixes[home]);
    buffer_add_byte(out, '|');
    for (const char *next = lisp_name; *next != '\0'; next++) {
        if (*next == '|' || *next == '\\') {
            buffer_add_byte(out, '\\');
        }
        buffer_add_byte(out, *next);
    }
    buffer_add_byte(out, '|');
}

static Symbol *symbol_new(Arena *arena, const char *lisp_name, SymbolHome home) {
    Buffer name = {.arena = arena};
    if (needs_bars(lisp_name)) {
        symbol_print_barred(&name, lisp_name, home);
    } else {
        buffer_add_text(&name, home_prefixes[home]);
        add_in_case(&name, lisp_name, character_lower);
    }
    Symbol *symbol = ARENA_NEW(arena, Symbol);
    *symbol = (Symbol){name.bytes, arena_copy(arena, lisp_name, strlen(lisp_name)),
                       home == SYMBOL_KEYWORD, home == SYMBOL_UNINTERNED};
    return symbol;
}

const Symbol *symbol_from_lisp_name(Workspace *workspace, const char *lisp_name, SymbolHome home) {
    if (home == SYMBOL_UNINTERNED) {
        return symbol_new(&workspace->arena, lisp_name, home);
    }
    Map *symbols = &workspace->lisp_names[home];
    Symbol *symbol = map_get(symbols, lisp_name);
    if (symbol == NULL) {
        symbol = symbol_new(&workspace->arena, lisp_name, home);
        map_set(&workspace->arena, symbols, lisp_name, symbol);
    }
    return symbol;
}

const Symbol *symbol_from_printed_name(Workspace *workspace, const char *name) {
    SymbolHome home = *name == ':'                  ? SYMBOL_KEYWORD
                      : strncmp(name, "#:", 2) == 0 ? SYMBOL_UNINTERNED
                                                    : SYMBOL_ORDINARY;
    name += strlen(home_prefixes[home]);
    Buffer lisp_name = {.arena = &workspace->arena};
    if (*name == '|' && name[strlen(name) - 1] == '|') {
        for (name++; name[0] != '\0' && name[1] != '\0'; name++) {
            name += *name == '\\';
            buffer_add_byte(&lisp_name, *name);
        }
    } else {
        add_in_case(&lisp_name, name, character_upper);
    }
    return symbol_from_lisp_name(workspace, buffer_text(&lisp_name), home);
}

const Symbol *symbol_intern(Workspace *workspace, const char *name) {
    const Symbol *symbol = map_get(&workspace->symbols, name);
    if (symbol == NULL) {
        symbol = symbol_from_printed_name(workspace, name);
        map_set(&workspace->arena, &workspace->symbols, name, (void *)symbol);
    }
    return symbol;
}

const Symbol *symbol_generate(Workspace *workspace, const char *stem) {
    Buffer lisp_name = {.arena = &workspace->arena};
    add_in_case(&lisp_name, stem, character_upper);
    buffer_format(&lisp_name, "%u", ++workspace->gensyms);
    return symbol_new(&workspace->arena, lisp_name.bytes, SYMBOL_UNINTERNED);
}
