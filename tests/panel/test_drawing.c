/* Shapes, text and the palette. */
#include "tests/panel/rig.h"

#include "tools/panel/panes/colouring.h"

#include <math.h>

#define WHITE DARK_LIGHT(0xffffffffU, 0xffffffffU)

static Canvas blank(double scale) {
    Canvas canvas = {0};
    assert_true(canvas_resize(&canvas, (int)(100 * scale), (int)(100 * scale), scale));
    return canvas;
}

/* In square points. */
static double painted_area(const Canvas *canvas) {
    double area = 0;
    for (int i = 0; i < canvas->width * canvas->height; i++) {
        area += (canvas->pixels[i] & 0xffU) / 255.0;
    }
    return area / canvas->scale / canvas->scale;
}

static void expect_area(Canvas *canvas, double area) {
    assert_true(fabs(painted_area(canvas) - area) < 0.02 * area);
    memset(canvas->pixels, 0, (size_t)canvas->width * (size_t)canvas->height * sizeof(uint32_t));
}

static void shapes_cover_their_true_area_at_any_scale(void **state) {
    (void)state;
    for (int scale = 1; scale <= 3; scale++) {
        Canvas canvas = blank(scale);
        canvas_disc(&canvas, (Point){50.3, 50.6}, 20, WHITE);
        expect_area(&canvas, M_PI * 400);
        canvas_box(&canvas, (Box){10, 10, 40, 30}, 15, WHITE);
        expect_area(&canvas, 300 + M_PI * 225);
        canvas_outline(&canvas, (Box){10, 10, 40, 40}, 20, 2, WHITE);
        expect_area(&canvas, M_PI * (400 - 324));
        canvas_polygon(&canvas, (Point[]){{10, 10}, {10, 70}, {80, 30}}, 3, WHITE);
        expect_area(&canvas, 2100);
        canvas_line(&canvas, (Point){10, 10}, (Point){40, 50}, 4, WHITE);
        expect_area(&canvas, 200 + M_PI * 4);
        canvas_free(&canvas);
    }
}

static void a_translucent_line_is_painted_once_at_its_joints(void **state) {
    (void)state;
    Canvas canvas = blank(1);
    Path path = {{{10, 50}, {50, 50}, {90, 50}}, 3};
    canvas_stroke(&canvas, &path, 6, colour_faded(WHITE, 0.5));
    assert_int_equal(canvas.pixels[50 * 100 + 50], canvas.pixels[50 * 100 + 30]);
    assert_int_equal(canvas.pixels[50 * 100 + 50] & 0xffU, 126);
    canvas_free(&canvas);
}

static void nothing_is_drawn_outside_the_clip(void **state) {
    (void)state;
    Canvas canvas = blank(1);
    FontSupply supply = desktop_fonts();
    Fonts *fonts = fonts_create(&supply);
    canvas_clip(&canvas, (Box){40, 40, 10, 10});
    canvas_box(&canvas, (Box){-50, -50, 300, 300}, 8, WHITE);
    canvas_line(&canvas, (Point){-20, -20}, (Point){200, 200}, 5, WHITE);
    fonts_draw(fonts, &canvas, FONT_HEADING, (Point){0, 45}, "overflowing text", 16, WHITE);
    expect_area(&canvas, 100);
    fonts_destroy(fonts);
    canvas_free(&canvas);
}

static void text_is_anti_aliased_and_takes_any_bytes(void **state) {
    (void)state;
    Canvas canvas = blank(1);
    FontSupply supply = desktop_fonts();
    Fonts *fonts = fonts_create(&supply);
    fonts_draw(fonts, &canvas, FONT_HEADING, (Point){5, 50}, "S\xff\x1b\xe2\x9a", 5, WHITE);
    bool seen[256] = {false};
    int greys = 0;
    for (int i = 0; i < 100 * 100; i++) {
        greys += !seen[canvas.pixels[i] & 0xffU];
        seen[canvas.pixels[i] & 0xffU] = true;
    }
    assert_true(greys > 30);
    double two = fonts_width(fonts, FONT_CODE, "éé", 4);
    assert_int_equal(fonts_fitting(fonts, FONT_CODE, "ééé", 6, two + 1), 4);
    fonts_destroy(fonts);
    canvas_free(&canvas);
}

static double ink_of(FontSupply supply, const char *text, double *width) {
    Canvas canvas = blank(1);
    Fonts *fonts = fonts_create(&supply);
    fonts_draw(fonts, &canvas, (Font){FACE_MONO, 20}, (Point){5, 50}, text, strlen(text), WHITE);
    *width = fonts_width(fonts, (Font){FACE_MONO, 20}, text, strlen(text));
    double area = painted_area(&canvas);
    fonts_destroy(fonts);
    canvas_free(&canvas);
    return area;
}

static bool paint_square(uint32_t character, double size, PaintedGlyph *glyph) {
    static uint8_t mask[32 * 32];
    (void)character;
    memset(mask, 0xff, sizeof mask);
    *glyph = (PaintedGlyph){mask, {0, -(int)size, (int)size, 0}, size};
    return true;
}

static void japanese_comes_from_a_fallback(void **state) {
    (void)state;
    FontSupply supply = desktop_fonts();
    double width = 0;
    assert_true(ink_of(supply, "鬱", &width) > 3 * ink_of(supply, "一", &width));
    assert_true(fabs(width - 20) < 0.5);
    supply.find_fallback = NULL;
    assert_true(ink_of(supply, "鬱", &width) == ink_of(supply, "一", &width));
    supply.paint_fallback = paint_square;
    assert_true(fabs(ink_of(supply, "一", &width) - 400) < 4);
    assert_true(width == 20);
}

/* A letter for each byte's colour. */
static void expect_colours(Colouring *colouring, const char *line, const char *expected) {
    static const Colour known[] = {COLOUR_TEXT,    COLOUR_BRACKET, COLOUR_KEYWORD,
                                   COLOUR_DEFINED, COLOUR_LITERAL, COLOUR_COMMENT};
    Colour colours[80] = {0};
    char letters[80] = "";
    colour_line(colouring, line, colours, 80);
    for (size_t at = 0; line[at] != '\0'; at++) {
        for (size_t i = 0; i < sizeof known / sizeof known[0]; i++) {
            if (colours[at] == known[i]) {
                letters[at] = ".bkdlc"[i];
            }
        }
    }
    assert_string_equal(letters, expected);
}

static void source_is_coloured_by_its_syntax(void **state) {
    (void)state;
    Colouring colouring = {0};
    expect_colours(&colouring, "(DEFUN f (if) (1+ 12)) ; (if", "bkkkkk.d.bkkb.b...llbb.ccccc");
    expect_colours(&colouring, "(g #\\; #\\( \"a;\\\"", "b..lll.lll.lllll");
    expect_colours(&colouring, "b\" #| x #| y |#", "ll.cccccccccccc");
    expect_colours(&colouring, "; |# nil let", "cccc.lll....");
    expect_colours(&colouring, "go: ['1 [] [dup] ifelse]", "ddd.bll.bb.b...b.kkkkkkb");
}

static double linear(Paint colour, unsigned shift) {
    double value = (colour >> shift & 0xffU) / 255.0;
    return value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4);
}

static double luminance(Paint colour) {
    return 0.2126 * linear(colour, 16) + 0.7152 * linear(colour, 8) + 0.0722 * linear(colour, 0);
}

/* In the theme that has less. */
static double contrast(Colour one, Colour other) {
    double worst = INFINITY;
    for (int light = 0; light < 2; light++) {
        double ratio = (luminance(colour_paint(one, light)) + 0.05) /
                       (luminance(colour_paint(other, light)) + 0.05);
        worst = least(worst, most(ratio, 1 / ratio));
    }
    return worst;
}

/* Normal sight, then protanopia, deuteranopia and tritanopia after Machado, Oliveira and Fernandes.
 */
static const double sights[4][3][3] = {
    {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
    {{0.152, 1.053, -0.205}, {0.115, 0.786, 0.099}, {-0.004, -0.048, 1.052}},
    {{0.367, 0.861, -0.228}, {0.280, 0.673, 0.047}, {-0.012, 0.043, 0.969}},
    {{1.256, -0.077, -0.179}, {-0.078, 0.931, 0.148}, {0.005, 0.691, 0.304}}};

static void to_lab(Paint colour, int sight, double lab[3]) {
    static const double to_xyz[3][3] = {
        {0.434, 0.376, 0.190}, {0.213, 0.715, 0.072}, {0.018, 0.109, 0.873}};
    double xyz[3] = {0};
    for (int channel = 0; channel < 3; channel++) {
        const double *row = sights[sight][channel];
        double seen =
            row[0] * linear(colour, 16) + row[1] * linear(colour, 8) + row[2] * linear(colour, 0);
        for (int axis = 0; axis < 3; axis++) {
            xyz[axis] += to_xyz[axis][channel] * clamp(seen, 0, 1);
        }
    }
    lab[0] = 116 * cbrt(xyz[1]);
    lab[1] = 500 * (cbrt(xyz[0]) - cbrt(xyz[1]));
    lab[2] = 200 * (cbrt(xyz[1]) - cbrt(xyz[2]));
}

static void assert_distinct(const Colour *colours, int count, double least_distance, bool light) {
    for (int sight = 0; sight < 4; sight++) {
        for (int i = 0; i < count; i++) {
            for (int j = 0; j < i; j++) {
                double one[3];
                double other[3];
                to_lab(colour_paint(colours[i], light), sight, one);
                to_lab(colour_paint(colours[j], light), sight, other);
                double distance =
                    hypot(hypot(one[0] - other[0], one[1] - other[1]), one[2] - other[2]);
                if (distance < least_distance) {
                    fail_msg("%08x and %08x are %.1f apart in sight %d",
                             colour_paint(colours[i], light), colour_paint(colours[j], light),
                             distance, sight);
                }
            }
        }
    }
}

static void the_palette_stays_distinct_for_colour_blind_readers(void **state) {
    (void)state;
    Colour stalls[STALL_COUNT + 1];
    for (int stall = 0; stall <= STALL_COUNT; stall++) {
        stalls[stall] = stall_colour((Stall)stall);
    }
    for (int light = 0; light < 2; light++) {
        assert_distinct(tile_colours, TILE_COLOUR_COUNT, 15, light);
        assert_distinct(stalls, STALL_COUNT + 1, 10, light);
    }
}

static void all_text_has_the_contrast_that_wcag_asks(void **state) {
    (void)state;
    const Colour inks[] = {COLOUR_FAINT,  COLOUR_QUIET, COLOUR_TEXT,  COLOUR_NOW,
                           COLOUR_ANCHOR, COLOUR_RING,  COLOUR_ALARM, COLOUR_KEYWORD};
    for (size_t i = 0; i < sizeof inks / sizeof inks[0]; i++) {
        assert_true(contrast(inks[i], COLOUR_PANE) >= 4.5);
        assert_true(contrast(inks[i], COLOUR_ON_ACCENT) >= 4.5);
    }
    for (int i = 0; i < TILE_COLOUR_COUNT; i++) {
        assert_true(contrast(tile_colours[i], COLOUR_INK) >= 4.5);
        assert_true(contrast(tile_text_colour(word_from_integer(i)), COLOUR_PANE) >= 4.5);
    }
    for (int stall = 0; stall < STALL_COUNT; stall++) {
        assert_true(contrast(stall_colour((Stall)stall), COLOUR_INK) >= 4.5);
    }
}

static void a_pointer_keeps_its_colour_when_it_is_anchored(void **state) {
    (void)state;
    for (uint32_t cell = 1; cell < 30; cell++) {
        Word pointer = word_pointer(TYPE_CONS, cell);
        assert_int_equal(tile_colour(word_anchored(pointer, cell)), tile_colour(pointer));
        assert_int_not_equal(tile_colour(word_pointer(TYPE_CONS, cell + 1)), tile_colour(pointer));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shapes_cover_their_true_area_at_any_scale),
        cmocka_unit_test(a_translucent_line_is_painted_once_at_its_joints),
        cmocka_unit_test(nothing_is_drawn_outside_the_clip),
        cmocka_unit_test(text_is_anti_aliased_and_takes_any_bytes),
        cmocka_unit_test(japanese_comes_from_a_fallback),
        cmocka_unit_test(source_is_coloured_by_its_syntax),
        cmocka_unit_test(the_palette_stays_distinct_for_colour_blind_readers),
        cmocka_unit_test(all_text_has_the_contrast_that_wcag_asks),
        cmocka_unit_test(a_pointer_keeps_its_colour_when_it_is_anchored),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
