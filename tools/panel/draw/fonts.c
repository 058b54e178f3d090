#include "tools/panel/draw/fonts.h"

#include "asm/base/text.h"
#include "tools/panel/draw/typeface.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { GLYPH_SLOTS = 1 << 14, SHIFTS = 4, ASCII_COUNT = 128, REPLACEMENT = 0xfffd };
enum { FALLBACKS_MAX = 16, SUPPLIER_SLOTS = 1 << 12, MEASURING_SIZE = 32 };

static const double capital_height = 0.73;

typedef struct {
    uint64_t key; /* 0 for an empty slot */
    uint8_t *mask;
    PixelBox box; /* from the pen on the baseline */
} Glyph;

/* Who draws a character beyond ASCII. */
typedef struct {
    uint32_t key;       /* the character and the face; 0 for an empty slot */
    Typeface *typeface; /* NULL if the host paints it */
    double advance;     /* for a size of 1 */
} Supplier;

struct Fonts {
    FontSupply supply;
    Typeface *faces[FACE_COUNT];
    Typeface *fallbacks[FALLBACKS_MAX];
    size_t fallback_count;
    double advances[FACE_COUNT][ASCII_COUNT]; /* for a size of 1 */
    Supplier suppliers[SUPPLIER_SLOTS];       /* a cache, since asking the host is slow */
    Glyph glyphs[GLYPH_SLOTS];
    size_t glyph_count;
};

Fonts *fonts_create(const FontSupply *supply) {
    Fonts *fonts = calloc(1, sizeof *fonts);
    if (!fonts) {
        return NULL;
    }
    fonts->supply = *supply;
    for (int face = 0; face < FACE_COUNT; face++) {
        fonts->faces[face] = typeface_open(supply->faces[face]);
        if (!fonts->faces[face]) {
            fonts_destroy(fonts);
            return NULL;
        }
        for (uint32_t character = 0; character < ASCII_COUNT; character++) {
            fonts->advances[face][character] = typeface_advance(fonts->faces[face], character);
        }
    }
    return fonts;
}

static void forget_glyphs(Fonts *fonts) {
    for (size_t slot = 0; slot < GLYPH_SLOTS; slot++) {
        free(fonts->glyphs[slot].mask);
        fonts->glyphs[slot] = (Glyph){0};
    }
    fonts->glyph_count = 0;
}

void fonts_destroy(Fonts *fonts) {
    if (!fonts) {
        return;
    }
    forget_glyphs(fonts);
    for (int face = 0; face < FACE_COUNT; face++) {
        typeface_close(fonts->faces[face]);
    }
    for (size_t i = 0; i < fonts->fallback_count; i++) {
        typeface_close(fonts->fallbacks[i]);
    }
    free(fonts);
}

/* A font of the host's that has the character, or NULL. */
static Typeface *find_fallback(Fonts *fonts, uint32_t character) {
    for (size_t i = 0; i < fonts->fallback_count; i++) {
        if (typeface_has(fonts->fallbacks[i], character)) {
            return fonts->fallbacks[i];
        }
    }
    FontFile file;
    if (fonts->fallback_count == FALLBACKS_MAX || !fonts->supply.find_fallback ||
        !fonts->supply.find_fallback(character, &file)) {
        return NULL;
    }
    Typeface *typeface = typeface_open(file);
    if (!typeface || !typeface_has(typeface, character)) {
        typeface_close(typeface);
        return NULL;
    }
    return fonts->fallbacks[fonts->fallback_count++] = typeface;
}

static Supplier find_supplier(Fonts *fonts, Face face, uint32_t character) {
    Typeface *typeface = fonts->faces[face];
    if (!typeface_has(typeface, character)) {
        Typeface *widest = fonts->faces[FACE_SANS];
        typeface = typeface_has(widest, character) ? widest : find_fallback(fonts, character);
    }
    PaintedGlyph painted;
    if (!typeface && fonts->supply.paint_fallback &&
        fonts->supply.paint_fallback(character, MEASURING_SIZE, &painted)) {
        return (Supplier){.advance = painted.advance / MEASURING_SIZE};
    }
    typeface = typeface ? typeface : fonts->faces[face];
    return (Supplier){.typeface = typeface, .advance = typeface_advance(typeface, character)};
}

static Supplier supplier_of(Fonts *fonts, Face face, uint32_t character) {
    if (character < ASCII_COUNT) {
        return (Supplier){.typeface = fonts->faces[face],
                          .advance = fonts->advances[face][character]};
    }
    uint32_t key = character * FACE_COUNT + face;
    Supplier *supplier = &fonts->suppliers[key % (SUPPLIER_SLOTS - 1)];
    if (supplier->key != key) {
        *supplier = find_supplier(fonts, face, character);
        supplier->key = key;
    }
    return *supplier;
}

static uint32_t next_character(const char *text, size_t length, size_t *at) {
    uint32_t character = text_next(text, length, at);
    if (character == '\t' || character == '\f' || character == '\n' || character == '\r') {
        return ' ';
    }
    bool visible = character >= ' ' && character != 0x7f && character != CHARACTER_INVALID;
    return visible ? character : REPLACEMENT;
}

static double advance_of(Fonts *fonts, Font font, uint32_t character) {
    return font.size * supplier_of(fonts, font.face, character).advance;
}

double fonts_width(Fonts *fonts, Font font, const char *text, size_t length) {
    double width = 0;
    for (size_t at = 0; at < length;) {
        width += advance_of(fonts, font, next_character(text, length, &at));
    }
    return width;
}

size_t fonts_fitting(Fonts *fonts, Font font, const char *text, size_t length, double width) {
    size_t fitted = 0;
    for (size_t at = 0; at < length; fitted = at) {
        width -= advance_of(fonts, font, next_character(text, length, &at));
        if (width < -1e-6) {
            break;
        }
    }
    return fitted;
}

/* A glyph that cannot be made, for want of memory too, is left blank. */
static void render(Fonts *fonts, Face face, uint32_t character, double size, double shift,
                   Glyph *glyph) {
    Typeface *typeface = supplier_of(fonts, face, character).typeface;
    PaintedGlyph painted;
    PixelBox box = {0};
    if (typeface) {
        glyph->mask = typeface_render(typeface, character, size, shift, &box);
    } else if (fonts->supply.paint_fallback(character, size, &painted)) {
        box = painted.box;
        size_t bytes = (size_t)(box.right - box.left) * (size_t)(box.bottom - box.top);
        glyph->mask = bytes > 0 ? malloc(bytes) : NULL;
        if (glyph->mask) {
            memcpy(glyph->mask, painted.mask, bytes);
        }
    }
    glyph->box = glyph->mask ? box : (PixelBox){0};
}

static const Glyph *find_glyph(Fonts *fonts, Face face, uint32_t character, long size, long shift) {
    if (fonts->glyph_count > GLYPH_SLOTS / 2) {
        forget_glyphs(fonts);
    }
    uint64_t key = (uint64_t)size << 32U | (uint64_t)character << 4U | (uint64_t)shift << 2U | face;
    size_t slot = (key * 0x9e3779b97f4a7c15U >> 40U) % GLYPH_SLOTS;
    while (fonts->glyphs[slot].key != key && fonts->glyphs[slot].key != 0) {
        slot = (slot + 1) % GLYPH_SLOTS;
    }
    Glyph *glyph = &fonts->glyphs[slot];
    if (glyph->key == 0) {
        glyph->key = key;
        fonts->glyph_count++;
        render(fonts, face, character, (double)size / 64, (double)shift / SHIFTS, glyph);
    }
    return glyph;
}

void fonts_draw(Fonts *fonts, Canvas *canvas, Font font, Point start, const char *text,
                size_t length, Colour colour) {
    long size = lround(font.size * canvas->scale * 64);
    int y = (int)lround((start.y + font.size * capital_height / 2) * canvas->scale);
    for (size_t at = 0; at < length;) {
        uint32_t character = next_character(text, length, &at);
        long quarters = lround(most(start.x, 0) * canvas->scale * SHIFTS);
        const Glyph *glyph = find_glyph(fonts, font.face, character, size, quarters % SHIFTS);
        int x = (int)(quarters / SHIFTS);
        PixelBox box = glyph->box;
        canvas_mask(canvas, glyph->mask,
                    (PixelBox){x + box.left, y + box.top, x + box.right, y + box.bottom}, colour);
        start.x += advance_of(fonts, font, character);
    }
}
