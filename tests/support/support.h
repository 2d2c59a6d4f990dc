/* What the tests share: cmocka, assertions, seeded randomness and the MPFR oracle. */
#ifndef RT_TESTS_SUPPORT_H
#define RT_TESTS_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include <cmocka.h>
#include <mpfr.h>

#include "arith/format.h"
#include "base/text.h"
#include "tree/tree.h"

#define TEST(name) cmocka_unit_test(name)
#define RUN_TESTS(setup, teardown, ...)                                                            \
    int main(void) {                                                                               \
        const struct CMUnitTest tests[] = {__VA_ARGS__};                                           \
        return cmocka_run_group_tests(tests, setup, teardown);                                     \
    }

#define assert_ok(call)                                                                            \
    do {                                                                                           \
        if ((call) != RT_OK)                                                                       \
            fail_msg("%s", rt_last_error());                                                       \
    } while (0)

#define assert_contains(text, part)                                                                \
    do {                                                                                           \
        if (!strstr(text, part))                                                                   \
            fail_msg("'%s' is not in: %s", part, text);                                            \
    } while (0)

#define assert_refused(call, message_part)                                                         \
    do {                                                                                           \
        assert_int_equal(call, RT_BAD_INPUT);                                                      \
        assert_contains(rt_last_error(), message_part);                                            \
    } while (0)

#define assert_between(value, low, high)                                                           \
    do {                                                                                           \
        double value_ = (double)(value);                                                           \
        if (!(value_ >= (double)(low) && value_ <= (double)(high)))                                \
            fail_msg("%s is %.17g, not %.17g to %.17g", #value, value_, (double)(low),             \
                     (double)(high));                                                              \
    } while (0)

#define assert_near(value, expected, relative)                                                     \
    assert_between(value, (double)(expected) - (relative)*fabs((double)(expected)),                \
                   (double)(expected) + (relative)*fabs((double)(expected)))

#define assert_same_bits(a, b)                                                                     \
    do {                                                                                           \
        double a_ = (a);                                                                           \
        double b_ = (b);                                                                           \
        if (rt_comparable_bits(a_) != rt_comparable_bits(b_))                                      \
            fail_msg("%s is %a, but %s is %a", #a, a_, #b, b_);                                    \
    } while (0)

/* One fixed sequence for each test program. */
uint64_t random_bits(void);
size_t random_below(size_t bound);
/* Of either sign, with an exponent from `low` to `high`. */
double random_double(int low, int high);
/* Factors in the format whose sum and dot product are hard to get right. The rounds go through
 * narrow and wide ranges, the ends of the format's, cancellation, near ties, zeros, infinities and
 * NaNs. */
void draw_hard_terms(size_t round, rt_format format, size_t count, double *x, double *y);
rt_tree *random_tree(size_t leaves);

/* From a family or Newick text. */
rt_tree *tree_of(const char *text);
rt_phrase newick_of(const rt_tree *tree);

/* Whether `leaf` is under `node`, by brute force. */
bool is_under(const rt_tree *tree, uint32_t node, uint32_t leaf);

/* Selects the next instruction set that this CPU runs; false after the last. Start *cursor at 0. */
bool next_instruction_set(size_t *cursor);

/* Enough for any sum of doubles to be exact. */
enum { ORACLE_BITS = 2300 };

double oracle_round(rt_format format, mpfr_t exact);
double oracle_sum(rt_format format, const double *values, size_t count);
double oracle_dot(rt_format format, const double *x, const double *y, size_t count);
double oracle_error(double computed, const double *values, size_t count);
/* Each addition rounded by MPFR. */
double oracle_tree_sum(const rt_tree *tree, rt_format format, const double *values);

#endif
