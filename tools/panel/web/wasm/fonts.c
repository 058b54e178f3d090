#include "tools/panel/web/wasm/exports.h"

#include <math.h>
#include <stdlib.h>

/* See worker/fallback.ts. */
/* clang-format off */
EM_JS(double, paint_character,
      (uint32_t character, double size, uint8_t *mask, int side, int left, int baseline), {
    const pixels = HEAPU8.subarray(mask >>> 0).subarray(0, side * side);
    return Module.paintCharacter(character, size, pixels, side, left, baseline);
})
/* clang-format on */

static FontSupply supply;

/* The square has room for a character that is half as wide again as it is high. */
static bool paint_fallback(uint32_t character, double size, PaintedGlyph *glyph) {
    static uint8_t *mask;
    int side = (int)ceil(2 * size);
    int left = side / 8;
    int baseline = side * 2 / 3;
    free(mask);
    mask = calloc((size_t)side, (size_t)side);
    if (!mask) {
        return false;
    }
    *glyph = (PaintedGlyph){mask,
                            {-left, -baseline, side - left, side - baseline},
                            paint_character(character, size, mask, side, left, baseline)};
    return true;
}

/* The bytes stay where they are. */
EXPORTED void web_add_font(Face face, const uint8_t *bytes, size_t size) {
    supply.faces[face] = (FontFile){.bytes = bytes, .size = size};
}

FontSupply browser_fonts(void) {
    supply.paint_fallback = paint_fallback;
    return supply;
}
