/* Lisp's names and texts, spelled for C. */
#include "tools/compiler/c/translator.h"

#include <ctype.h>

enum { STEM_MAX = 40 };

static const char *sign_name(char sign) {
    static const char *const names[] = {['+'] = "plus", ['*'] = "star", ['/'] = "slash",
                                        ['<'] = "less", ['>'] = "more", ['='] = "is"};
    return sign > 0 && sign <= '>' ? names[(size_t)sign] : NULL;
}

static bool is_plain(char byte) {
    return byte > 0 && isalnum((unsigned char)byte);
}

const char *c_name(Arena *arena, Map *taken, const char *prefix, const char *stem) {
    Buffer name = {.arena = arena};
    buffer_add_text(&name, prefix);
    size_t start = name.length;
    bool signs_count = strpbrk(stem, "+*") != stem || strlen(stem) < 3; /* not +this+ or *this* */
    for (const char *next = stem; *next != '\0' && name.length < STEM_MAX; next++) {
        bool apart = name.length > start && next > stem && !is_plain(next[-1]);
        if (is_plain(*next)) {
            bool bare_digit = name.length == 0 && isdigit((unsigned char)*next);
            buffer_format(&name, "%s%c", bare_digit ? "n" : apart ? "_" : "", *next);
        } else if (signs_count && sign_name(*next) != NULL) {
            buffer_format(&name, "%s%s", name.length > start ? "_" : "", sign_name(*next));
        }
    }
    buffer_add_text(&name, name.length == start ? "v" : "");

    /* No name of C's or the runtime's ends in `_` and digits, as a local's always does. */
    size_t *uses = map_get(taken, name.bytes);
    if (uses == NULL) {
        map_set(arena, taken, name.bytes, uses = ARENA_NEW(arena, size_t));
        if (start != 0) {
            return name.bytes;
        }
    }
    size_t length = name.length;
    do {
        buffer_truncate(&name, length);
        buffer_format(&name, "_%zu", ++*uses);
    } while (map_get(taken, name.bytes) != NULL);
    map_set(arena, taken, name.bytes, uses);
    return name.bytes;
}

void c_string(Buffer *out, const char *text) {
    buffer_add_byte(out, '"');
    for (; *text != '\0'; text++) {
        if (*text < ' ' || *text > '~' || strchr("\"\\?", *text) != NULL) {
            buffer_format(out, "\\%03o", (unsigned)(unsigned char)*text);
        } else {
            buffer_add_byte(out, *text);
        }
    }
    buffer_add_byte(out, '"');
}

const char *c_constant_name(Arena *arena, const char *prefix, const char *name) {
    char *text = arena_format(arena, "%s%s", prefix, name);
    for (char *next = text; *next != '\0'; next++) {
        *next = (char)toupper((unsigned char)*next);
    }
    return text;
}
