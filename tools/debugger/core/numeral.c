#include "tools/debugger/core/numeral.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char decimal_digits[] = "0123456789";

typedef enum { DIGITS_NONE, DIGITS_TOO_MANY, DIGITS_READ } Digits;

static unsigned base_of(const char *text) {
    int letter = *text == '0' || *text == '#' ? tolower((unsigned char)text[1]) : 0;
    return letter == 'x' ? 16 : letter == 'o' ? 8 : letter == 'b' ? 2 : 10;
}

/* A comma groups thousands and nothing else, so that "1,5" is not taken for 15. */
static bool groups_digits(const char *at) {
    return *at == '_' || (*at == ',' && strspn(at + 1, decimal_digits) == 3);
}

static Digits read_digits(const char *text, const char *end, uint64_t *number) {
    static const char digits[] = "0123456789abcdef";
    unsigned base = base_of(text);
    const char *start = base == 10 ? text : text + 2;
    bool overflows = false;
    *number = 0;
    for (const char *at = start; at < end; at++) {
        const char *digit = memchr(digits, tolower((unsigned char)*at), base);
        if (digit) {
            overflows |= *number > (UINT64_MAX - (uint64_t)(digit - digits)) / base;
            *number = *number * base + (uint64_t)(digit - digits);
        } else if (at == start || !groups_digits(at)) {
            return DIGITS_NONE;
        }
    }
    return start >= end ? DIGITS_NONE : overflows ? DIGITS_TOO_MANY : DIGITS_READ;
}

bool numeral_whole(const char *text, uint64_t *number) {
    uint64_t value = 0;
    if (read_digits(text, text + strlen(text), &value) != DIGITS_READ) {
        return false;
    }
    *number = value;
    return true;
}

/* strtof alone would also take hexadecimal, and round it. */
static const char *read_float(const char *text, Word *value) {
    char *end = NULL;
    errno = 0;
    float real = strtof(text, &end);
    if (end == text || *end != '\0' || text[strspn(text, "0123456789+-.eE")] != '\0') {
        return "numbers are written as 12, 0xff, 0o17, 0b101, 1.5 or 2e-3";
    }
    *value = word_from_float(real);
    return !isfinite(real) || (real == 0 && errno == ERANGE)
               ? "a single float lies between 1e-45 and 3.4e38"
               : NULL;
}

static const char *past_sign(const char *text) {
    return text + (*text == '-' || *text == '+');
}

const char *numeral_word(const char *text, Word *value) {
    const char *digits = past_sign(text);
    const char *end = digits + strlen(digits);
    end -= end > digits && end[-1] == '.' && base_of(digits) == 10; /* an integer, in Lisp */
    uint64_t size = 0;
    Digits found = read_digits(digits, end, &size);
    if (found == DIGITS_NONE) {
        return read_float(text, value);
    }
    int64_t integer = found == DIGITS_READ && size <= INT64_MAX ? (int64_t)size : INT64_MAX;
    integer = *text == '-' ? -integer : integer;
    if (!integer_fits(integer)) {
        return "an integer in an expression has at most 63 bits, with its sign";
    }
    *value = word_from_integer(integer);
    return NULL;
}

bool numeral_is_meant(const char *text) {
    const char *digits = past_sign(text);
    return isdigit((unsigned char)digits[*digits == '.']) || base_of(digits) != 10;
}
