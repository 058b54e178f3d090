/* Integers of any size, against GMP. */
#include "tests/firmware/common.h"

#include <gmp.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* Random digits seldom reach the carries, corrections and roundings, so most of these are made of
 * extreme digits or lie beside a power of two. */
static void random_integer(mpz_t n, uint64_t *seed) {
    static const uint32_t digits[] = {0, 1, 499999999, 500000000, 999999998, 999999999};
    static const uint32_t powers[] = {0, 24, 32, 61, 62, 62, 62, 63, 64, 87, 96, 149, 160};
    uint32_t kind = random_below(seed, 4);
    mpz_set_ui(n, 0);
    if (kind == 0) {
        uint32_t power = powers[random_below(seed, sizeof powers / sizeof *powers)];
        mpz_setbit(n, power);
        if (power >= 24 && random_below(seed, 3) == 0) {
            mpz_setbit(n, power - 24); /* half way between two floats */
        }
        mpz_add_ui(n, n, random_below(seed, 3));
        mpz_sub_ui(n, n, 1);
    }
    for (uint32_t count = kind == 0 ? 0 : 1 + random_below(seed, 6); count > 0; count--) {
        mpz_mul_ui(n, n, BIGNUM_BASE);
        mpz_add_ui(n, n,
                   kind == 1 ? random_below(seed, BIGNUM_BASE) : digits[random_below(seed, 6)]);
    }
    if (random_below(seed, 2) == 0) {
        mpz_neg(n, n);
    }
}

static void add_integer(Buffer *out, const char *before, const mpz_t n) {
    char *text = mpz_get_str(NULL, 10, n);
    buffer_format(out, "%s%s", before, text);
    free(text);
}

static const char *truth(bool holds) {
    return holds ? "t" : "nil";
}

static uint32_t float_bits(float value) {
    return word_payload(word_from_float(value));
}

/* The float nearest to a / b, ties to even. GMP's own conversion rounds toward zero. */
static float nearest_float(const mpz_t a, const mpz_t b) {
    mpq_t exact;
    mpq_t middle;
    mpq_inits(exact, middle, NULL);
    mpq_set_num(exact, a);
    mpq_set_den(exact, b);
    mpq_canonicalize(exact);
    float sign = mpq_sgn(exact) < 0 ? -1.0F : 1.0F;
    mpq_abs(exact, exact);
    double below = mpq_get_d(exact);
    float low = (float)below > below ? nextafterf((float)below, 0) : (float)below;
    float high = nextafterf(low, INFINITY);
    mpq_set_d(middle, ((double)low + (double)high) / 2);
    int side = mpq_cmp(exact, middle);
    mpq_clears(exact, middle, NULL);
    return sign * (side > 0 || (side == 0 && float_bits(low) % 2 != 0) ? high : low);
}

typedef void Binary(mpz_ptr, mpz_srcptr, mpz_srcptr);

static void add_results(Buffer *out, Binary *const *operations, const mpz_t a, const mpz_t b) {
    mpz_t result;
    mpz_init(result);
    for (size_t i = 0; operations[i] != NULL; i++) {
        operations[i](result, a, b);
        add_integer(out, i == 0 ? "(" : " ", result);
    }
    mpz_clear(result);
}

static void expect_operations(Buffer *out, const mpz_t a, const mpz_t b, int shift) {
    mpz_t n;
    mpz_init(n);
    add_results(out, (Binary *const[]){mpz_add, mpz_sub, mpz_mul, NULL}, a, b);
    mpz_neg(n, a);
    add_integer(out, " ", n);
    mpz_abs(n, a);
    add_integer(out, " ", n);
    mpz_add_ui(n, a, 1);
    add_integer(out, " ", n);
    mpz_sub_ui(n, a, 1);
    add_integer(out, " ", n);
    buffer_add_text(out, ")\n");

    add_results(out,
                (Binary *const[]){mpz_tdiv_q, mpz_tdiv_r, mpz_fdiv_r, mpz_fdiv_q, mpz_fdiv_r, NULL},
                a, b);
    add_integer(out, " ", a);
    buffer_add_text(out, ")\n");

    add_results(out, (Binary *const[]){mpz_and, mpz_ior, mpz_xor, NULL}, a, b);
    mpz_com(n, a);
    add_integer(out, " ", n);
    mpz_srcptr positive = mpz_sgn(a) < 0 ? n : a;
    size_t length = mpz_sgn(positive) == 0 ? 0 : mpz_sizeinbase(positive, 2);
    (shift < 0 ? mpz_fdiv_q_2exp : mpz_mul_2exp)(n, a, (mp_bitcnt_t)abs(shift));
    add_integer(out, " ", n);
    buffer_format(out, " %zu)\n", length);
    mpz_clear(n);
}

static void expect_tests(Buffer *out, const mpz_t a, const mpz_t b) {
    int order = mpz_cmp(a, b);
    int sign = mpz_sgn(a);
    bool odd = mpz_tstbit(a, 0) != 0;
    Buffer orders = {0};
    buffer_format(&orders, "%s %s %s %s %s", truth(order < 0), truth(order > 0), truth(order == 0),
                  truth(order <= 0), truth(order >= 0));
    buffer_format(out, "(%s %s %s %s %s %s %s %s)\n(%s)\n", orders.bytes, truth(order == 0),
                  truth(order == 0), truth(sign < 0), truth(sign > 0), truth(sign == 0),
                  truth(!odd), truth(odd), orders.bytes);
    buffer_free(&orders);
}

static void expect_floats(Buffer *out, const mpz_t a, const mpz_t b) {
    mpz_t n;
    mpz_init_set_str(n, "ffffff8000000000000000000000000", 16);
    if (mpz_cmpabs(a, n) < 0) {
        mpz_set_ui(n, 1);
        mpz_set_d(n, nearest_float(a, n));
        add_integer(out, "(", n);
        buffer_format(out, " %s %s", truth(mpz_cmp(a, n) < 0), truth(mpz_cmp(a, n) == 0));
        add_integer(out, " ", n);
        buffer_add_text(out, ")\n");
        if (!mpz_divisible_p(a, b)) {
            buffer_format(out, "%" PRIu32 "\n", float_bits(nearest_float(a, b)));
        }
    }
    mpz_clear(n);
}

static void make_cases(uint64_t seed, unsigned long count, Buffer *input, Buffer *out) {
    mpz_t a;
    mpz_t b;
    mpz_inits(a, b, NULL);
    for (unsigned long i = 0; i < count; i++) {
        random_integer(a, &seed);
        mpz_set(b, a);
        while (mpz_sgn(b) == 0 || (mpz_cmp(a, b) == 0 && random_below(&seed, 12) != 0)) {
            random_integer(b, &seed);
        }
        int shift = (int)random_below(&seed, 301) - 150;
        add_integer(input, "", a);
        add_integer(input, " ", b);
        buffer_format(input, " %d\n", shift);
        expect_operations(out, a, b, shift);
        expect_tests(out, a, b);
        expect_floats(out, a, b);
    }
    buffer_add_text(out, "nil\n");
    mpz_clears(a, b, NULL);
}

static void try_cases(uint64_t seed, unsigned long count, bool everywhere, bool unoptimized) {
    Buffer input = {0};
    Buffer out = {0};
    char *driver = read_driver("big-integers.lisp");
    make_cases(seed, count, &input, &out);
    TestProgram program = {.text = driver,
                           .input = input.bytes,
                           .settings = "heap.cells=2000",
                           .max_cycles = UINT64_MAX,
                           .unoptimized = unoptimized};
    if (everywhere) {
        assert_prints_everywhere(program, out.bytes);
    } else {
        TestRun run = test_run(program);
        assert_string_equal(run.err, "");
        assert_same_lines(run.out, out.bytes);
        assert_int_equal(run.leaked, 0);
        test_run_free(&run);
    }
    free(driver);
    buffer_free(&input);
    buffer_free(&out);
}

static void every_operation_agrees_with_gmp(void **state) {
    (void)state;
    try_cases(1, test_cases(600), false, false);
    try_cases(2, test_cases(600) / 10, false, true);
}

static void every_mode_and_engine_agrees_with_gmp(void **state) {
    (void)state;
    try_cases(3, test_cases(600) / 40, true, false);
}

static void derived_functions_agree_with_gmp(void **state) {
    (void)state;
    Buffer text = {0};
    Buffer out = {0};
    uint64_t seed = 4;
    mpz_t a;
    mpz_t b;
    mpz_inits(a, b, NULL);
    buffer_add_text(&text, "(defun try (a b) (declare (%free))"
                           "  (print (list (gcd a b) (lcm a b) (isqrt (abs a)) (expt b 3))))");
    for (unsigned long i = 0; i < test_cases(600) / 20; i++) {
        random_integer(a, &seed);
        random_integer(b, &seed);
        add_integer(&text, "(try ", a);
        add_integer(&text, " ", b);
        buffer_add_text(&text, ")");
        add_results(&out, (Binary *const[]){mpz_gcd, mpz_lcm, NULL}, a, b);
        mpz_abs(a, a);
        mpz_sqrt(a, a);
        add_integer(&out, " ", a);
        mpz_pow_ui(b, b, 3);
        add_integer(&out, " ", b);
        buffer_add_text(&out, ")\n");
    }
    assert_prints(out.bytes, .text = text.bytes);
    mpz_clears(a, b, NULL);
    buffer_free(&text);
    buffer_free(&out);
}

#define FACTORIAL                                                                                  \
    "(defun factorial (n p) (if-zerop n (progn n p)"                                               \
    "  (let* ((n m (dup n))) (factorial (1- n) (* p m)))))"

/* 1000! has 286 digits in base 10^9, and the products before it some 130,000 in all. */
static void a_factorial_is_built_in_its_own_cells(void **state) {
    (void)state;
    mpz_t n;
    mpz_init(n);
    mpz_fac_ui(n, 1000);
    Buffer out = {0};
    add_integer(&out, "", n);
    buffer_add_text(&out, "\n");
    assert_prints(out.bytes, .text = FACTORIAL "(factorial 1000 1)", .settings = "heap.cells=300");
    buffer_free(&out);
    mpz_clear(n);
}

static void results_that_fit_are_small_again(void **state) {
    (void)state;
    assert_prints("(t t nil nil)\n",
                  .text =
                      "(defun small (n) (let* ((n is (%op is-integer n))) n is))"
                      "(list (small (1- 4611686018427387904)) (small (- 4611686018427387904))"
                      "      (small (- -4611686018427387904)) (small (1- -4611686018427387904)))");
}

static void floats_mix_with_big_integers(void **state) {
    (void)state;
    assert_prints("(1.0e20 -1.0e20 5.0e19 2.0e20 5.0e-21 1.0e10 1.0e30 t nil 0.5)\n",
                  .text = "(defconstant big 100000000000000000000)"
                          "(list (+ big 1.0) (- 1.0 big) (* big 0.5) (/ big 0.5) (/ 0.5 big)"
                          "  (sqrt big) (sqrt (* big big big)) (< 0.5 big) (= 1e20 big)"
                          "  (mod 0.5 big))");
}

static void a_full_lane_overflows_alone(void **state) {
    (void)state;
    assert_prints_everywhere((TestProgram){.text = "(pair+ 1 2 4611686018427387903 1 0.5 1 -3 3)"},
                             "3\n4611686018427387904\n1.5\n0\n");
    assert_prints("4\n18446744073709551616\n", .text = "(pair* 2 2 4294967296 4294967296)");
}

static void bad_operands_name_the_cause(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"(/ (expt 10 30) 0)", "division by zero"},
        {"(mod (expt 10 30) 0)", "division by zero"},
        {"(float (expt 2 128))", "overflow"},
        {"(float (- (expt 2 128) (expt 2 103)))", "overflow"},
        {"(+ (expt 10 60) 1.0)", "overflow"},
        {"(ash 1 (expt 10 30))", "overflow"},
        {"(sqrt (- (expt 10 30)))", "domain"},
        {"(+ (expt 10 30) 'a)", "wrong type"},
        {"(logand (expt 10 30) 1.0)", "wrong type"},
        {"(quotient (expt 10 30) 2.0)", "wrong type"},
        {"(quotient 2.0 (expt 10 30))", "wrong type"},
        {"(ash (expt 10 30) 0.0)", "wrong type"},
        {"(ash 0.0 (expt 10 30))", "wrong type"},
        {"(gcd 4 2.0)", "wrong type"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_traps((TestProgram){.text = cases[i][0]}, cases[i][1]);
    }
    assert_traps(
        (TestProgram){.text = FACTORIAL "(factorial 1000 1)", .settings = "heap.cells=200"},
        "heap.cells");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_operation_agrees_with_gmp),
        cmocka_unit_test(every_mode_and_engine_agrees_with_gmp),
        cmocka_unit_test(derived_functions_agree_with_gmp),
        cmocka_unit_test(a_factorial_is_built_in_its_own_cells),
        cmocka_unit_test(results_that_fit_are_small_again),
        cmocka_unit_test(floats_mix_with_big_integers),
        cmocka_unit_test(a_full_lane_overflows_alone),
        cmocka_unit_test(bad_operands_name_the_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
