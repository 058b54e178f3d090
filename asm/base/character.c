/* The little that the tools need to know of Unicode. It does not depend on the host's locale. */
#include "asm/base/text.h"

typedef struct {
    uint32_t first;
    uint32_t last;
    char plain; /* 0 where it would be a guess */
    const char *name;
} Stray;

static const Stray strays[] = {
    {0x001b, 0x001b, 0, "escape, as in a terminal's colour codes"},
    {0x00a0, 0x00a0, ' ', "no-break space"},
    {0x00ad, 0x00ad, 0, "soft hyphen"},
    {0x00b4, 0x00b4, '\'', "acute accent"},
    {0x02bc, 0x02bc, '\'', "modifier letter apostrophe"},
    {0x2000, 0x200a, ' ', "typographic space"},
    {0x200b, 0x200b, 0, "zero width space"},
    {0x200c, 0x200d, 0, "zero width joiner or non-joiner"},
    {0x200e, 0x200f, 0, "direction mark"},
    {0x2010, 0x2014, '-', "hyphen or dash"},
    {0x2018, 0x2019, '\'', "curly single quotation mark"},
    {0x201c, 0x201e, '"', "curly double quotation mark"},
    {0x2026, 0x2026, 0, "horizontal ellipsis"},
    {0x2028, 0x2029, ' ', "line or paragraph separator"},
    {0x202a, 0x202e, 0, "direction override"},
    {0x202f, 0x202f, ' ', "narrow no-break space"},
    {0x2032, 0x2032, '\'', "prime"},
    {0x205f, 0x205f, ' ', "medium mathematical space"},
    {0x2060, 0x2060, 0, "word joiner"},
    {0x2066, 0x2069, 0, "direction isolate"},
    {0x2212, 0x2212, '-', "minus sign"},
    {0x2217, 0x2217, '*', "asterisk operator"},
    {0x3000, 0x3000, ' ', "ideographic space"},
    {0xfb00, 0xfb06, 0, "ligature, such as fi or fl"},
    {0xfeff, 0xfeff, 0, "byte-order mark"},
    {0xff08, 0xff08, '(', "fullwidth left parenthesis"},
    {0xff09, 0xff09, ')', "fullwidth right parenthesis"},
    {0xfffd, 0xfffd, 0, "replacement character"},
};

static const Stray *find_stray(uint32_t character) {
    for (size_t i = 0; i < sizeof strays / sizeof *strays && strays[i].first <= character; i++) {
        if (character <= strays[i].last) {
            return &strays[i];
        }
    }
    return NULL;
}

uint32_t character_plain(uint32_t character) {
    const Stray *stray = character < 0x80 ? NULL : find_stray(character);
    return stray != NULL && stray->plain != 0 ? (uint32_t)stray->plain : character;
}

const char *character_stray_name(uint32_t character) {
    const Stray *stray = find_stray(character);
    return stray != NULL ? stray->name : NULL;
}

bool character_is_invisible(uint32_t character) {
    return character < ' ' || (character >= 0x7f && character < 0xa0) || character == 0xad ||
           (character >= 0x200b && character <= 0x200f) ||
           (character >= 0x2028 && character <= 0x202e) ||
           (character >= 0x2060 && character <= 0x2069) || character == 0xfeff;
}

/* Capitals from `first` to `last`, each `shift` below its small letter. With a shift of 1 the two
 * cases alternate. */
static const struct {
    uint32_t first;
    uint32_t last;
    uint32_t shift;
} capitals[] = {{'A', 'Z', 32},     {0xc0, 0xd6, 32},   {0xd8, 0xde, 32},   {0x100, 0x12e, 1},
                {0x132, 0x136, 1},  {0x139, 0x147, 1},  {0x14a, 0x176, 1},  {0x179, 0x17d, 1},
                {0x391, 0x3a1, 32}, {0x3a3, 0x3ab, 32}, {0x400, 0x40f, 80}, {0x410, 0x42f, 32}};

static uint32_t change_case(uint32_t character, bool to_upper) {
    for (size_t i = 0; i < sizeof capitals / sizeof *capitals && capitals[i].first <= character;
         i++) {
        uint32_t shift = capitals[i].shift;
        uint32_t capital = to_upper ? character - shift : character;
        if (capital >= capitals[i].first && capital <= capitals[i].last &&
            (shift != 1 || (capital - capitals[i].first) % 2 == 0)) {
            return to_upper ? capital : capital + shift;
        }
    }
    return character;
}

uint32_t character_upper(uint32_t character) {
    return change_case(character, true);
}

uint32_t character_lower(uint32_t character) {
    return change_case(character, false);
}
