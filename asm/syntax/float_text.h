/* A float prints as the shortest decimal that lies nearer to it than to either neighbour, and of
 * two such the closer, a tie going up. As in SBCL, a subnormal counts as having all 24 bits.
 *
 * This stands on the C library alone, since it is also part of what `--emit c` writes. */
#ifndef RONDO_ASM_SYNTAX_FLOAT_TEXT_H
#define RONDO_ASM_SYNTAX_FLOAT_TEXT_H

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FLOAT_TEXT_SIZE = 64, EXACT_DIGITS = 120, POINT_EXPONENT_MIN = -3, POINT_EXPONENT_MAX = 6 };

/* mantissa * 10^exponent */
typedef struct {
    long long mantissa;
    int exponent;
} Decimal;

static inline bool rounds_to(Decimal decimal, float magnitude) {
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

static inline Decimal shortest_decimal(float magnitude) {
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

static inline void float_text(char text[FLOAT_TEXT_SIZE], float value) {
    Decimal decimal =
        value == 0 || !isfinite(value) ? (Decimal){0} : shortest_decimal(fabsf(value));
    char digits[24];
    int count = snprintf(digits, sizeof digits, "%lld", decimal.mantissa);
    int exponent = decimal.exponent + count - 1; /* of the first digit */
    while (count > 1 && digits[count - 1] == '0') {
        digits[--count] = '\0';
    }
    const size_t room = FLOAT_TEXT_SIZE - 1;
    *text = '-';
    text += signbit(value) != 0;
    if (exponent < POINT_EXPONENT_MIN || exponent > POINT_EXPONENT_MAX) {
        (void)snprintf(text, room, "%c.%se%d", digits[0], count > 1 ? digits + 1 : "0", exponent);
    } else if (exponent < 0) {
        (void)snprintf(text, room, "0.%.*s%s", -exponent - 1, "00", digits);
    } else if (count > exponent + 1) {
        (void)snprintf(text, room, "%.*s.%s", exponent + 1, digits, digits + exponent + 1);
    } else {
        (void)snprintf(text, room, "%s%.*s.0", digits, exponent + 1 - count, "000000");
    }
}

#endif
