#include "sim/units/arithmetic.h"

#include "sim/units/divider.h"

#include <math.h>

static bool is_small_number(Word word) {
    return word_is_integer(word) || word_is(word, TYPE_FLOAT);
}

static float to_float(Word number) {
    return word_is_integer(number) ? (float)word_integer(number) : word_float(number);
}

static uint32_t give_float(float value, Word *result) {
    *result = word_from_float(value);
    return isfinite(value) ? TRAP_NONE : TRAP_OVERFLOW;
}

static uint32_t give_integer(int64_t value, Word *result) {
    *result = word_from_integer(value);
    return integer_fits(value) ? TRAP_NONE : ALU_ASSIST;
}

/* The sign of a - b, exactly: an integer is never rounded in order to be compared. */
static int compare(Word a, Word b) {
    if (word_is_integer(a) && word_is_integer(b)) {
        return ((int64_t)a > (int64_t)b) - ((int64_t)a < (int64_t)b);
    }
    float left = to_float(a);
    float right = to_float(b);
    if (left != right || word_is_integer(a) == word_is_integer(b)) {
        return (left > right) - (left < right);
    }
    int64_t difference =
        word_is_integer(a) ? word_integer(a) - (int64_t)right : (int64_t)left - word_integer(b);
    return (difference > 0) - (difference < 0);
}

static uint32_t test(Opcode opcode, Word a, Word b, Word *result) {
    bool truth = false;
    switch (opcode) {
    case OP_LESS:
    case OP_KEEP_LESS:
        truth = compare(a, b) < 0;
        break;
    case OP_GREATER:
    case OP_KEEP_GREATER:
        truth = compare(a, b) > 0;
        break;
    case OP_LESS_EQUAL:
    case OP_KEEP_LESS_EQUAL:
        truth = compare(a, b) <= 0;
        break;
    case OP_GREATER_EQUAL:
    case OP_KEEP_GREATER_EQUAL:
        truth = compare(a, b) >= 0;
        break;
    case OP_EQUAL:
    case OP_KEEP_EQUAL:
        truth = compare(a, b) == 0;
        break;
    case OP_ZEROP2:
        truth = compare(a, 0) == 0;
        break;
    case OP_MINUSP2:
        truth = compare(a, 0) < 0;
        break;
    case OP_PLUSP2:
        truth = compare(a, 0) > 0;
        break;
    default:
        if (!word_is_integer(a)) {
            return TRAP_TYPE;
        }
        truth = (word_integer(a) % 2 == 0) == (opcode == OP_EVENP2);
    }
    *result = word_from_truth(truth);
    return TRAP_NONE;
}

/* The float nearest to a / b, for a that is not 0: long division, until rounding is certain. */
static float nearest_quotient(int64_t a, int64_t b) {
    uint64_t divisor = (uint64_t)(b < 0 ? -b : b);
    uint64_t dividend = (uint64_t)(a < 0 ? -a : a);
    uint64_t quotient = dividend / divisor;
    uint64_t remainder = dividend % divisor;
    int exponent = 0;
    for (; quotient < 1U << 30U; exponent--) {
        remainder *= 2;
        quotient = quotient * 2 + (remainder >= divisor);
        remainder -= remainder >= divisor ? divisor : 0;
    }
    float magnitude = ldexpf((float)(quotient | (remainder != 0)), exponent);
    return (a < 0) != (b < 0) ? -magnitude : magnitude;
}

static uint32_t divide_integers(Opcode opcode, int64_t a, int64_t b, Word results[2]) {
    if (b == 0) {
        return TRAP_DIVISION_BY_ZERO;
    }
    int64_t quotient = a / b;
    int64_t remainder = a % b;
    if (opcode == OP_DIVIDE && remainder != 0) {
        return give_float(nearest_quotient(a, b), results);
    }
    if ((opcode == OP_MOD || opcode == OP_DIVMOD) && remainder != 0 && (remainder < 0) != (b < 0)) {
        quotient--;
        remainder += b;
    }
    results[1] = word_from_integer(remainder);
    return give_integer(opcode == OP_MOD || opcode == OP_REM ? remainder : quotient, results);
}

static uint32_t shift(int64_t value, int64_t count, Word *result) {
    enum { BITS = 62 };
    if (count <= 0 || value == 0) {
        return give_integer(value >> (count < -BITS || count > 0 ? BITS : -count), result);
    }
    if (count > BITS || value > INTEGER_MAX >> count || value < INTEGER_MIN >> count) {
        return ALU_ASSIST;
    }
    *result = word_from_integer(value) << count;
    return TRAP_NONE;
}

static uint32_t compute_integers(Opcode opcode, Word left, Word right, Word results[2]) {
    int64_t a = word_integer(left);
    int64_t b = word_integer(right);
    switch (opcode) {
    case OP_ADD:
        return give_integer(a + b, results);
    case OP_SUBTRACT:
        return give_integer(a - b, results);
    case OP_MULTIPLY:
        return integer_multiply(left, right, results) ? TRAP_NONE : ALU_ASSIST;
    case OP_NEGATE:
        return give_integer(-a, results);
    case OP_ABS:
        return give_integer(a < 0 ? -a : a, results);
    case OP_INCREMENT:
        return give_integer(a + 1, results);
    case OP_DECREMENT:
        return give_integer(a - 1, results);
    case OP_SQRT:
        return a < 0 ? TRAP_DOMAIN : give_float((float)sqrt((double)a), results);
    case OP_FLOAT:
        return give_float((float)a, results);
    case OP_FIX:
        return give_integer(a, results);
    case OP_ASH:
        return shift(a, b, results);
    case OP_LOGAND:
        return give_integer(a & b, results);
    case OP_LOGIOR:
        return give_integer(a | b, results);
    case OP_LOGXOR:
        return give_integer(a ^ b, results);
    default:
        return divide_integers(opcode, a, b, results);
    }
}

static uint32_t divide_floats(Opcode opcode, float a, float b, Word *result) {
    if (b == 0) {
        return TRAP_DIVISION_BY_ZERO;
    }
    if (opcode == OP_DIVIDE) {
        return give_float(a / b, result);
    }
    float remainder = a - (truncf(a / b) + 0.0F) * b; /* the quotient is an integer: never -0 */
    bool across = opcode == OP_MOD && remainder != 0 && (b < 0 ? a > 0 : a < 0);
    return give_float(across ? remainder + b : remainder, result);
}

static uint32_t compute_floats(Opcode opcode, float a, float b, Word *result) {
    switch (opcode) {
    case OP_ADD:
        return give_float(a + b, result);
    case OP_SUBTRACT:
        return give_float(a - b, result);
    case OP_MULTIPLY:
        return give_float(a * b, result);
    case OP_DIVIDE:
    case OP_REM:
    case OP_MOD:
        return divide_floats(opcode, a, b, result);
    case OP_NEGATE:
        return give_float(-a, result);
    case OP_ABS:
        return give_float(fabsf(a), result);
    case OP_INCREMENT:
        return give_float(a + 1, result);
    case OP_DECREMENT:
        return give_float(a - 1, result);
    case OP_SQRT:
        return a < 0 ? TRAP_DOMAIN : give_float(sqrtf(a), result);
    case OP_FLOAT:
        return give_float(a, result);
    case OP_FIX:
        return fabsf(a) > 0x1p62F ? ALU_ASSIST : give_integer((int64_t)a, result);
    default:
        return TRAP_TYPE;
    }
}

uint32_t arithmetic_compute(Opcode opcode, Word a, Word b, Word results[2]) {
    if (!is_small_number(a) || !is_small_number(b)) {
        if (!(is_small_number(a) || word_is(a, TYPE_BIGNUM)) ||
            !(is_small_number(b) || word_is(b, TYPE_BIGNUM))) {
            return TRAP_TYPE;
        }
        results[0] = WORD_NIL;
        return opcode == OP_ZEROP2 ? TRAP_NONE : ALU_ASSIST; /* no big integer is zero */
    }
    if (instruction_table[opcode].group == GROUP_TEST) {
        return test(opcode, a, b, results);
    }
    return word_is_integer(a | b) ? compute_integers(opcode, a, b, results)
                                  : compute_floats(opcode, to_float(a), to_float(b), results);
}

static bool compares(Opcode opcode) {
    return (opcode >= OP_LESS && opcode <= OP_EQUAL) ||
           (opcode >= OP_KEEP_LESS && opcode <= OP_KEEP_EQUAL);
}

uint32_t arithmetic_clocks(const Config *config, Opcode opcode, Word a, Word b) {
    if (!is_small_number(a) || !is_small_number(b)) {
        return 1;
    }
    bool integers = word_is_integer(a | b);
    uint32_t conversion = word_is_integer(a) != word_is_integer(b) ? config->alu_convert : 0;
    switch (opcode) {
    case OP_ADD:
    case OP_SUBTRACT:
    case OP_INCREMENT:
    case OP_DECREMENT:
    case OP_FIX:
        return integers ? 1 : conversion + config->alu_float;
    case OP_FLOAT:
        return integers ? config->alu_float : 1;
    case OP_MULTIPLY:
        return integers ? config->alu_multiply : conversion + config->alu_float;
    case OP_DIVIDE:
    case OP_QUOTIENT:
    case OP_REM:
    case OP_MOD:
    case OP_DIVMOD:
    case OP_SQRT:
        return integers ? divider_clocks(config, opcode, a, b)
                        : conversion + divider_clocks(config, opcode, word_from_float(to_float(a)),
                                                      word_from_float(to_float(b)));
    default:
        return compares(opcode) ? conversion + 1 : 1;
    }
}

Trap arithmetic_retag(Instruction instruction, Word operand, Word *result) {
    Type from = word_type(operand);
    if (instruction.opcode == OP_PAYLOAD) {
        *result = word_from_integer(word_payload(operand));
        return from >= TYPE_FLOAT && from <= TYPE_ROUTINE ? TRAP_NONE : TRAP_TYPE;
    }
    Type to = (Type)instruction.operand;
    if (type_is_vector_flavour(to) && type_is_vector_flavour(from)) {
        *result = operand ^ (Word)(from ^ to) << WORD_TYPE_SHIFT;
        return TRAP_NONE;
    }
    if (from != TYPE_INTEGER || to < TYPE_FLOAT || to > TYPE_SYMBOL) {
        return TRAP_TYPE;
    }
    int64_t payload = word_integer(operand);
    *result = WORD_IMMEDIATE(to, (uint32_t)payload);
    bool valid = payload >= 0 && payload <= (to == TYPE_CHARACTER ? CHARACTER_MAX : UINT32_MAX) &&
                 (to != TYPE_FLOAT || isfinite(word_float(*result)));
    return valid ? TRAP_NONE : TRAP_DOMAIN;
}

typedef struct {
    float re;
    float im;
} Complex;

static Complex plus(Complex a, Complex b) {
    return (Complex){a.re + b.re, a.im + b.im};
}

static Complex minus(Complex a, Complex b) {
    return (Complex){a.re - b.re, a.im - b.im};
}

static Complex quarter_turn(Complex a) {
    return (Complex){a.im, -a.re};
}

static Complex eighth_turn(Complex a) {
    const float half_root_two = 0.70710678F;
    return (Complex){(a.re + a.im) * half_root_two, (a.im - a.re) * half_root_two};
}

static void radix_4(const Complex *in, size_t stride, Complex out[4]) {
    Complex even_sum = plus(in[0], in[2 * stride]);
    Complex even_difference = minus(in[0], in[2 * stride]);
    Complex odd_sum = plus(in[stride], in[3 * stride]);
    Complex odd_difference = quarter_turn(minus(in[stride], in[3 * stride]));
    out[0] = plus(even_sum, odd_sum);
    out[1] = plus(even_difference, odd_difference);
    out[2] = minus(even_sum, odd_sum);
    out[3] = minus(even_difference, odd_difference);
}

static void radix_8(const Complex in[8], Complex out[8]) {
    Complex even[4];
    Complex odd[4];
    radix_4(in, 2, even);
    radix_4(in + 1, 2, odd);
    odd[1] = eighth_turn(odd[1]);
    odd[2] = quarter_turn(odd[2]);
    odd[3] = quarter_turn(eighth_turn(odd[3]));
    for (unsigned i = 0; i < 4; i++) {
        out[i] = plus(even[i], odd[i]);
        out[i + 4] = minus(even[i], odd[i]);
    }
}

uint32_t arithmetic_butterfly(Word *words, unsigned points) {
    Complex in[8] = {{0}};
    Complex out[8] = {{0}};
    for (size_t i = 0; i < points; i++) {
        if (!is_small_number(words[2 * i]) || !is_small_number(words[2 * i + 1])) {
            return TRAP_TYPE;
        }
        in[i] = (Complex){to_float(words[2 * i]), to_float(words[2 * i + 1])};
    }
    if (points == 4) {
        radix_4(in, 1, out);
    } else {
        radix_8(in, out);
    }
    for (size_t i = 0; i < points; i++) {
        if (give_float(out[i].re, &words[2 * i]) || give_float(out[i].im, &words[2 * i + 1])) {
            return TRAP_OVERFLOW;
        }
    }
    return TRAP_NONE;
}
