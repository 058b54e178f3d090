#include "asm/syntax/number.h"

#include "asm/syntax/report.h"
#include "isa/word.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { EXPONENT_MAX = 1000000000, WORD_DIGITS_MAX = 19 };

unsigned digit_value(uint32_t character) {
    return character >= '0' && character <= '9'   ? character - '0'
           : character >= 'A' && character <= 'Z' ? character - 'A' + 10
           : character >= 'a' && character <= 'z' ? character - 'a' + 10
                                                  : NUMBER_RADIX_MAX;
}

static size_t count_digits(const char *text, unsigned radix) {
    size_t count = 0;
    while (digit_value((unsigned char)text[count]) < radix) {
        count++;
    }
    return count;
}

static const char *after_sign(const char *text) {
    return text + (*text == '+' || *text == '-');
}

static bool is_all_digits(const char *text, unsigned radix) {
    return *text != '\0' && text[count_digits(text, radix)] == '\0';
}

NumberSyntax number_syntax(const char *token, unsigned radix) {
    const char *rest = after_sign(token);
    size_t whole = count_digits(rest, radix);
    rest += whole;
    if (whole != 0 && (*rest == '\0' || (radix == 10 && strcmp(rest, ".") == 0))) {
        return NUMBER_INTEGER;
    }
    if (whole != 0 && *rest == '/') {
        return is_all_digits(rest + 1, radix) ? NUMBER_RATIO : NUMBER_NONE;
    }
    size_t fraction = 0;
    if (*rest == '.') {
        fraction = count_digits(rest + 1, 10);
        rest += 1 + fraction;
    }
    bool ends_well = *rest == '\0' ||
                     (strchr("ESFDL", *rest) != NULL && is_all_digits(after_sign(rest + 1), 10));
    return radix == 10 && whole + fraction != 0 && ends_well ? NUMBER_FLOAT : NUMBER_NONE;
}

/* Quadratic, which is why other radixes than 10 have a limit. */
static const char *to_decimal(Arena *arena, const char *digits, size_t count, unsigned radix) {
    uint32_t *limbs = ARENA_ARRAY(arena, uint32_t, count + 1);
    size_t used = 1;
    for (size_t i = 0; i < count; i++) {
        uint64_t carry = digit_value((unsigned char)digits[i]);
        for (size_t limb = 0; limb < used || carry != 0; limb++) {
            carry += (uint64_t)limbs[limb] * radix;
            limbs[limb] = (uint32_t)(carry % BIGNUM_BASE);
            carry /= BIGNUM_BASE;
            used += limb == used;
        }
    }
    Buffer decimal = {.arena = arena};
    while (used-- > 0) {
        buffer_format(&decimal, "%09" PRIu32, limbs[used]);
    }
    return decimal.bytes;
}

/* Reads as far as the digits go. */
static Datum *read_integer(Workspace *workspace, Position position, const char *token,
                           unsigned radix) {
    const char *digits = after_sign(token);
    if (radix != 10) {
        digits = to_decimal(&workspace->arena, digits, count_digits(digits, radix), radix);
    }
    digits += strspn(digits, "0");
    size_t count = count_digits(digits, 10);
    uint64_t magnitude = count == 0                 ? 0
                         : count <= WORD_DIGITS_MAX ? strtoull(digits, NULL, 10)
                                                    : UINT64_MAX;
    if (magnitude <= INT64_MAX) {
        return datum_integer(workspace, position,
                             *token == '-' ? -(int64_t)magnitude : (int64_t)magnitude);
    }
    Datum *bignum = datum_new(workspace, position, DATUM_BIGNUM);
    bignum->text =
        arena_format(&workspace->arena, "%s%.*s", *token == '-' ? "-" : "", (int)count, digits);
    bignum->length = strlen(bignum->text);
    return bignum;
}

static const char *integer_text(Workspace *workspace, const Datum *integer) {
    return integer->kind == DATUM_BIGNUM
               ? integer->text
               : arena_format(&workspace->arena, "%" PRId64, integer->integer);
}

static Datum *quotient_as_written(Workspace *workspace, Position position, const Datum *above,
                                  const Datum *below) {
    Datum *ratio = datum_new(workspace, position, DATUM_RATIO);
    ratio->text = arena_format(&workspace->arena, "%s/%s", integer_text(workspace, above),
                               integer_text(workspace, below));
    ratio->length = strlen(ratio->text);
    return ratio;
}

Datum *number_ratio(Workspace *workspace, Position position, int64_t numerator,
                    int64_t denominator) {
    int64_t common = llabs(denominator);
    for (int64_t rest = llabs(numerator) % common; rest != 0;) {
        int64_t next = common % rest;
        common = rest;
        rest = next;
    }
    common = denominator < 0 ? -common : common;
    Datum *above = datum_integer(workspace, position, numerator / common);
    return denominator == common
               ? above
               : quotient_as_written(workspace, position, above,
                                     datum_integer(workspace, position, denominator / common));
}

Datum *ratio_numerator(Workspace *workspace, const Datum *ratio) {
    return read_integer(workspace, ratio->position, ratio->text, 10);
}

Datum *ratio_denominator(Workspace *workspace, const Datum *ratio) {
    return read_integer(workspace, ratio->position, strchr(ratio->text, '/') + 1, 10);
}

static Datum *read_ratio(Workspace *workspace, Position position, const char *token,
                         unsigned radix) {
    Datum *above = read_integer(workspace, position, token, radix);
    Datum *below = read_integer(workspace, position, strchr(token, '/') + 1, radix);
    if (below->kind == DATUM_INTEGER && below->integer == 0) {
        report_error(workspace, position, "the ratio %s divides by zero", token);
        return NULL;
    }
    return above->kind == DATUM_INTEGER && below->kind == DATUM_INTEGER
               ? number_ratio(workspace, position, above->integer, below->integer)
               : quotient_as_written(workspace, position, above, below);
}

/* Returns false if the number is too large or too small; *value is then infinite, or 0. */
static bool float_of_token(Workspace *workspace, const char *token, float *value) {
    /* strtof is given no decimal point, because which one it wants depends on the locale. */
    size_t before = strcspn(token, ".ESFDL");
    const char *fraction = token + before + (token[before] == '.');
    size_t after = count_digits(fraction, 10);
    const char *marker = fraction + after;
    long long exponent = *marker == '\0' ? 0 : strtoll(marker + 1, NULL, 10);
    exponent = exponent < -EXPONENT_MAX ? -EXPONENT_MAX : exponent;
    const char *plain = arena_format(&workspace->arena, "%.*s%.*se%lld", (int)before, token,
                                     (int)after, fraction, exponent - (long long)after);
    *value = strtof(plain, NULL);
    return !isinf(*value) && (*value != 0 || strcspn(plain, "123456789") >= strcspn(plain, "e"));
}

static bool is_double(const char *token) {
    return strpbrk(token, "DL") != NULL;
}

bool number_needs_double(Workspace *workspace, const char *token) {
    float value = 0;
    return number_syntax(token, 10) == NUMBER_FLOAT && is_double(token) &&
           !float_of_token(workspace, token, &value);
}

static Datum *read_float(Workspace *workspace, Position position, const char *token) {
    float value = 0;
    if (!float_of_token(workspace, token, &value)) {
        report_error(workspace, position, "this number is too %s for a single float",
                     value == 0 ? "small" : "large");
        report_help(workspace, "floats range in size from 1.4e-45 to 3.4e38");
        return NULL;
    }
    Datum *datum = datum_float(workspace, position, value);
    datum->is_double = is_double(token);
    return datum;
}

Datum *number_read(Workspace *workspace, Position position, const char *token, unsigned radix) {
    if (radix != 10 && strlen(token) > NUMBER_RADIX_DIGITS_MAX) {
        report_error(workspace, position, "a number that is not decimal may have at most %d digits",
                     NUMBER_RADIX_DIGITS_MAX);
        return NULL;
    }
    switch (number_syntax(token, radix)) {
    case NUMBER_RATIO:
        return read_ratio(workspace, position, token, radix);
    case NUMBER_FLOAT:
        return read_float(workspace, position, token);
    default:
        return read_integer(workspace, position, token, radix);
    }
}
