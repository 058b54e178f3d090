#include "tools/panel/draw/typeface.h"

#include <ft2build.h>
#include FT_FREETYPE_H
#include FT_ADVANCES_H

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

struct Typeface {
    FT_Library library;
    FT_Face face;
};

static bool open_face(Typeface *typeface, FontFile file) {
    FT_Error error = file.bytes
                         ? FT_New_Memory_Face(typeface->library, file.bytes, (FT_Long)file.size,
                                              file.index, &typeface->face)
                         : FT_New_Face(typeface->library, file.path, file.index, &typeface->face);
    return error == 0 && FT_IS_SCALABLE(typeface->face);
}

Typeface *typeface_open(FontFile file) {
    int earlier = errno;
    errno = 0;
    Typeface *typeface = calloc(1, sizeof *typeface);
    if (!typeface || FT_Init_FreeType(&typeface->library) != 0) {
        free(typeface);
        return NULL;
    }
    /* FreeType starts without any module that it has no memory for, and only errno tells. */
    if (errno == ENOMEM || !open_face(typeface, file)) {
        typeface_close(typeface);
        return NULL;
    }
    errno = earlier;
    return typeface;
}

void typeface_close(Typeface *typeface) {
    if (typeface) {
        FT_Done_FreeType(typeface->library);
        free(typeface);
    }
}

bool typeface_has(const Typeface *typeface, uint32_t character) {
    return FT_Get_Char_Index(typeface->face, character) != 0;
}

double typeface_advance(const Typeface *typeface, uint32_t character) {
    FT_Face face = typeface->face;
    FT_Fixed advance = 0;
    FT_Get_Advance(face, FT_Get_Char_Index(face, character), FT_LOAD_NO_SCALE, &advance);
    return (double)advance / face->units_per_EM;
}

uint8_t *typeface_render(Typeface *typeface, uint32_t character, double size, double shift,
                         PixelBox *box) {
    FT_Face face = typeface->face;
    FT_Vector offset = {lround(shift * 64), 0};
    FT_Set_Transform(face, NULL, &offset);
    if (FT_Set_Char_Size(face, 0, lround(size * 64), 72, 72) != 0 ||
        FT_Load_Char(face, character, FT_LOAD_RENDER | FT_LOAD_TARGET_LIGHT | FT_LOAD_NO_BITMAP) !=
            0) {
        return NULL;
    }
    const FT_Bitmap *bitmap = &face->glyph->bitmap;
    uint8_t *mask = malloc((size_t)bitmap->width * bitmap->rows + 1);
    if (!mask) {
        return NULL;
    }
    for (size_t row = 0; row < bitmap->rows; row++) {
        memcpy(mask + row * bitmap->width, bitmap->buffer + row * (size_t)bitmap->pitch,
               bitmap->width);
    }
    int left = face->glyph->bitmap_left;
    int top = -face->glyph->bitmap_top;
    *box = (PixelBox){left, top, left + (int)bitmap->width, top + (int)bitmap->rows};
    return mask;
}
