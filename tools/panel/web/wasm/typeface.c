/* draw/typeface.h with stb_truetype, since Debian has no FreeType for WebAssembly. It checks no
 * bounds, and is given only the fonts that are built into the page. */
#include "tools/panel/draw/typeface.h"

#include <math.h>
#include <stdlib.h>

#define STB_TRUETYPE_IMPLEMENTATION
#define STBTT_STATIC
#include <stb/stb_truetype.h>

struct Typeface {
    stbtt_fontinfo font;
    double unit;     /* of its outlines, for a size of 1 */
    double x_height; /* in those units */
};

Typeface *typeface_open(FontFile file) {
    Typeface *typeface = file.bytes ? calloc(1, sizeof *typeface) : NULL;
    int top = 0;
    if (!typeface || !stbtt_InitFont(&typeface->font, file.bytes, 0) ||
        !stbtt_GetCodepointBox(&typeface->font, 'x', NULL, NULL, NULL, &top)) {
        free(typeface);
        return NULL;
    }
    typeface->unit = stbtt_ScaleForMappingEmToPixels(&typeface->font, 1);
    typeface->x_height = top;
    return typeface;
}

void typeface_close(Typeface *typeface) {
    free(typeface);
}

bool typeface_has(const Typeface *typeface, uint32_t character) {
    return stbtt_FindGlyphIndex(&typeface->font, (int)character) != 0;
}

double typeface_advance(const Typeface *typeface, uint32_t character) {
    int advance = 0;
    stbtt_GetCodepointHMetrics(&typeface->font, (int)character, &advance, NULL);
    return advance * typeface->unit;
}

/* In place of hinting, small letters are stretched to a whole number of pixels, which keeps their
 * tops sharp. Rounding favours the taller, as it is the easier to read. */
static double upright_scale(const Typeface *typeface, double scale) {
    return fmax(floor(typeface->x_height * scale + 0.65), 1) / typeface->x_height;
}

uint8_t *typeface_render(Typeface *typeface, uint32_t character, double size, double shift,
                         PixelBox *box) {
    double scale = size * typeface->unit;
    int width = 0;
    int height = 0;
    uint8_t *mask = stbtt_GetCodepointBitmapSubpixel(
        &typeface->font, (float)scale, (float)upright_scale(typeface, scale), (float)shift, 0,
        (int)character, &width, &height, &box->left, &box->top);
    box->right = box->left + (mask ? width : 0);
    box->bottom = box->top + (mask ? height : 0);
    return mask;
}
