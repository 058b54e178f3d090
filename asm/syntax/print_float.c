/* A float prints as the shortest decimal that lies nearer to it than to either neighbour, and of
 * two such the closer, a tie going up. As in SBCL, a subnormal counts as having all 24 bits. */
#include "asm/syntax/printer.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { EXACT_DIGITS = 120, POINT_EXPONENT_MIN = -3, POINT_EXPONENT_MAX = 6 };

/* mantissa * 10^exponent */
typedef struct {
    long long mantissa;
    int exponent;
} Decimal;

static bool rounds_to(Decimal decimal, float magnitude) {
    char text[40];
    (void)snprintf(text, sizeof text, "%llde%d", decimal.mantissa, decimal.exponent);
    int power = 0;
    float fraction = frexpf(magnitude, &power);
    long double error = strtold(text, NULL) - magnitude;
    long double half_step =
        ldexpl(error < 0 && fraction == 0.5F ? 0.25L : 0.5L, power - FLT_MANT_DIG);
    bool even = (long)ldexpf(fraction, FLT_MANT_DIG) % 2 == 0;
    return even ? fabsl(error) <= half_step : fabsl(error) < half_step;
}

static Decimal shortest_decimal(float magnitude) {
    char exact[EXACT_DIGITS + 16];
    (void)snprintf(exact, sizeof exact, "%.*e", EXACT_DIGITS, (double)magnitude);
    const char *marker = strchr(exact, 'e');
    Decimal down = {exact[0] - '0', (int)strtol(marker + 1, NULL, 10)};
    for (const char *next = marker - EXACT_DIGITS;; next++) {
        Decimal up = {down.mantissa + 1, down.exponent};
        bool down_is_good = rounds_to(down, magnitude);
        if (rounds_to(up, magnitude) && (!down_is_good || *next >= '5')) {
            return up;
        }
        if (down_is_good) {
            return down;
        }
        down = (Decimal){10 * down.mantissa + (*next - '0'), down.exponent - 1};
    }
}

void print_float(Buffer *out, float value) {
    Decimal decimal =
        value == 0 || !isfinite(value) ? (Decimal){0} : shortest_decimal(fabsf(value));
    char digits[24];
    int count = snprintf(digits, sizeof digits, "%lld", decimal.mantissa);
    int exponent = decimal.exponent + count - 1; /* of the first digit */
    while (count > 1 && digits[count - 1] == '0') {
        digits[--count] = '\0';
    }
    buffer_add_text(out, signbit(value) ? "-" : "");
    if (exponent < POINT_EXPONENT_MIN || exponent > POINT_EXPONENT_MAX) {
        buffer_format(out, "%c.%se%d", digits[0], count > 1 ? digits + 1 : "0", exponent);
    } else if (exponent < 0) {
        buffer_format(out, "0.%.*s%s", -exponent - 1, "00", digits);
    } else if (count > exponent + 1) {
        buffer_format(out, "%.*s.%s", exponent + 1, digits, digits + exponent + 1);
    } else {
        buffer_format(out, "%s%.*s.0", digits, exponent + 1 - count, "000000");
    }
}
