#include "tools/measure/svg.h"

#include "asm/base/text.h"

#include <math.h>
#include <string.h>

enum { TITLE_LETTER = 10 };

static void put_escaped(FILE *out, const char *text) {
    for (size_t offset = 0, length = strlen(text); offset < length;) {
        uint32_t character = text_next(text, length, &offset);
        bool allowed =
            character >= ' ' && character < CHARACTER_INVALID && (character | 1U) != 0xffff;
        if (allowed && character < 0x7f && !strchr("<>&\"", (int)character)) {
            fputc((int)character, out);
        } else {
            fprintf(out, "&#%u;", allowed ? (unsigned)character : 0xfffdU);
        }
    }
}

void svg_text(FILE *out, double x, double y, const char *anchor, const char *text) {
    fprintf(out, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">", x, y + 4, anchor);
    put_escaped(out, text);
    fputs("</text>\n", out);
}

void svg_rule(FILE *out, double x1, double y1, double x2, double y2, const char *colour) {
    fprintf(out, "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"%s\"/>\n", x1, y1, x2, y2, colour);
}

void svg_box(FILE *out, double x, double y, double width, double height, const char *colour) {
    fprintf(out, "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.0f\" fill=\"%s\"/>\n", x, y,
            width, height, colour);
}

void svg_begin(FILE *out, const char *title, double width, double height) {
    width = fmax(width, (double)strlen(title) * TITLE_LETTER + 2 * MARGIN);
    fprintf(out,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" "
            "viewBox=\"0 0 %.0f %.0f\" font-family=\"sans-serif\" font-size=\"12\" fill=\"#222\">\n"
            "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n"
            "<text x=\"%d\" y=\"30\" font-size=\"15\" font-weight=\"bold\">",
            width, height, width, height, MARGIN);
    put_escaped(out, title);
    fputs("</text>\n", out);
}

void svg_end(FILE *out) {
    fputs("</svg>\n", out);
}

double svg_round_step(double most, int ticks) {
    double unit = pow(10, floor(log10(most / ticks)));
    double units = most / ticks / unit;
    return unit * (units <= 1 ? 1 : units <= 2 ? 2 : units <= 2.5 ? 2.5 : units <= 5 ? 5 : 10);
}
