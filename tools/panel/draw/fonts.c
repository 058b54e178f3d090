#include "tools/panel/draw/fonts.h"

#include "asm/base/text.h"

#include <ft2build.h>
#include FT_FREETYPE_H
#include FT_ADVANCES_H

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { GLYPH_SLOTS = 1 << 14, SHIFTS = 4, ASCII_COUNT = 128, REPLACEMENT = 0xfffd };

static const double capital_height = 0.73;

typedef struct {
    uint64_t key; /* 0 for an empty slot */
    uint8_t *mask;
    PixelBox box; /* from the pen on the baseline */
} Glyph;

struct Fonts {
    FT_Library library;
    FT_Face faces[FACE_COUNT];
    double advances[FACE_COUNT][ASCII_COUNT]; /* for a size of 1 */
    Glyph glyphs[GLYPH_SLOTS];
    size_t glyph_count;
};

static double read_advance(FT_Face face, uint32_t character) {
    FT_Fixed advance = 0;
    FT_Get_Advance(face, FT_Get_Char_Index(face, character), FT_LOAD_NO_SCALE, &advance);
    return (double)advance / face->units_per_EM;
}

static bool open_face(Fonts *fonts, FontFile file, FT_Face *face) {
    return (file.bytes ? FT_New_Memory_Face(fonts->library, file.bytes, (FT_Long)file.size,
                                            file.index, face)
                       : FT_New_Face(fonts->library, file.path, file.index, face)) == 0;
}

Fonts *fonts_create(const FontSupply *supply) {
    errno = 0;
    Fonts *fonts = calloc(1, sizeof *fonts);
    if (!fonts || FT_Init_FreeType(&fonts->library) != 0) {
        free(fonts);
        return NULL;
    }
    if (errno == ENOMEM) { /* FreeType starts without a module that it has no memory for */
        fonts_destroy(fonts);
        return NULL;
    }
    for (int face = 0; face < FACE_COUNT; face++) {
        if (!open_face(fonts, supply->faces[face], &fonts->faces[face])) {
            fonts_destroy(fonts);
            return NULL;
        }
        for (uint32_t character = 0; character < ASCII_COUNT; character++) {
            fonts->advances[face][character] = read_advance(fonts->faces[face], character);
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
    if (fonts) {
        forget_glyphs(fonts);
        FT_Done_FreeType(fonts->library);
        free(fonts);
    }
}

static uint32_t next_character(const char *text, size_t length, size_t *at) {
    uint32_t character = text_next(text, length, at);
    if (character == '\t' || character == '\f' || character == '\n' || character == '\r') {
        return ' ';
    }
    bool visible = character >= ' ' && character != 0x7f && character != CHARACTER_INVALID;
    return visible ? character : REPLACEMENT;
}

static double advance_of(const Fonts *fonts, Font font, uint32_t character) {
    return font.size * (character < ASCII_COUNT ? fonts->advances[font.face][character]
                                                : read_advance(fonts->faces[font.face], character));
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
static void render(FT_Face face, uint32_t character, FT_F26Dot6 size, long shift, Glyph *glyph) {
    FT_Vector offset = {shift * 64 / SHIFTS, 0};
    FT_Set_Transform(face, NULL, &offset);
    if (FT_Set_Char_Size(face, 0, size, 72, 72) != 0 ||
        FT_Load_Char(face, character, FT_LOAD_RENDER | FT_LOAD_TARGET_LIGHT) != 0) {
        return;
    }
    const FT_Bitmap *bitmap = &face->glyph->bitmap;
    glyph->mask = malloc((size_t)bitmap->width * bitmap->rows + 1);
    if (!glyph->mask) {
        return;
    }
    for (size_t row = 0; row < bitmap->rows; row++) {
        memcpy(glyph->mask + row * bitmap->width, bitmap->buffer + row * (size_t)bitmap->pitch,
               bitmap->width);
    }
    int left = face->glyph->bitmap_left;
    int top = -face->glyph->bitmap_top;
    glyph->box = (PixelBox){left, top, left + (int)bitmap->width, top + (int)bitmap->rows};
}

static const Glyph *find_glyph(Fonts *fonts, Face face, uint32_t character, FT_F26Dot6 size,
                               long shift) {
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
        render(fonts->faces[face], character, size, shift, glyph);
    }
    return glyph;
}

void fonts_draw(Fonts *fonts, Canvas *canvas, Font font, Point start, const char *text,
                size_t length, Colour colour) {
    FT_F26Dot6 size = lround(font.size * canvas->scale * 64);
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
