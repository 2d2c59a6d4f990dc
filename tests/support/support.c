#include "support/support.h"

#include <roundtree/kernel.h>

#include "base/hash.h"
#include "tree/families.h"

uint64_t random_bits(void) {
    static uint64_t counter;
    return rt_hash(2026, counter++);
}

size_t random_below(size_t bound) {
    return random_bits() % bound;
}

double random_double(int low, int high) {
    double significand = 1 + (double)(random_bits() >> 12) * 0x1p-52;
    int exponent = low + (int)random_below((size_t)(high - low) + 1);
    return ldexp(random_bits() & 1 ? significand : -significand, exponent);
}

void draw_hard_terms(size_t round, rt_format format, size_t count, double *x, double *y) {
    static const int spans[] = {0, 3, 30, 49, 100, 151, 253, 355, 356, 1000, 2097};
    static const double specials[] = {0, -0.0, INFINITY, -INFINITY, NAN};
    int top = rt_formats[format].max_exponent;
    int bottom = 2 - top - rt_formats[format].precision;
    int span = spans[round % RT_LENGTH(spans)] % (top - bottom + 1);
    int lows[] = {top - span, bottom, -span / 2,
                  bottom + (int)random_below((size_t)(top - bottom - span) + 1)};
    int low = lows[random_below(RT_LENGTH(lows))];
    for (size_t i = 0; i < count; i++) {
        x[i] = random_below(50) ? random_double(low, low + span) : specials[random_below(2)];
        y[i] = round % 2 ? random_double(low, low + span) : random_double(-2, 2);
        x[i] = rt_round(format, x[i]);
        y[i] = rt_round(format, y[i]);
    }
    for (size_t i = 0; round % 3 == 0 && i < count / 2; i++) {
        x[count - 1 - i] = -x[i];
        y[count - 1 - i] = y[i];
    }
    if (round % 9 == 0 && count >= 6) { /* a tie, and the least number to break it */
        const double tie[] = {1, rt_unit_roundoff(format), round % 2 ? 0 : ldexp(1, bottom)};
        for (size_t i = 0; i < 3; i++) {
            x[i] = tie[i];
            y[i] = i < 2 ? 1 : tie[i];
            x[count - 1 - i] = 0;
        }
    }
    for (size_t i = 0; round % 13 == 0 && i < count; i++) {
        x[i] = -0.0;
        y[i] = round % 2 ? fabs(y[i]) : y[i];
    }
    for (size_t i = 0; round % 7 == 0 && count > 0 && i < 1 + round % 2; i++)
        x[random_below(count)] = specials[random_below(RT_LENGTH(specials))];
}

rt_tree *random_tree(size_t leaves) {
    RT_SCOPED_BUILDER builder = {0};
    RT_OWNED uint32_t *roots = NULL;
    assert_ok(rt_builder_start(&builder, leaves));
    assert_ok(RT_NEW(roots, leaves));
    for (uint32_t leaf = 0; leaf < leaves; leaf++)
        roots[leaf] = leaf;
    for (size_t count = leaves; count > 1; count--) {
        size_t i = random_below(count);
        uint32_t taken = roots[i];
        roots[i] = roots[count - 1];
        size_t j = random_below(count - 1);
        roots[j] = rt_builder_add(&builder, taken, roots[j]);
    }
    rt_tree *tree;
    assert_ok(rt_builder_finish(&builder, &tree));
    return tree;
}

rt_tree *tree_of(const char *text) {
    rt_tree *tree;
    assert_ok(rt_is_tree_spec(text) ? rt_tree_from_spec(text, &tree)
                                    : rt_tree_from_newick(text, &tree));
    return tree;
}

rt_phrase newick_of(const rt_tree *tree) {
    RT_OWNED char *text = NULL;
    assert_ok(rt_tree_to_newick(tree, &text));
    return rt_phrase_of("%s", text);
}

bool is_under(const rt_tree *tree, uint32_t node, uint32_t leaf) {
    uint32_t climber = leaf;
    for (uint32_t j = 0; j + 1 < tree->leaves && climber != node; j++)
        if (tree->additions[j].left == climber || tree->additions[j].right == climber)
            climber = tree->leaves + j;
    return climber == node;
}

bool next_instruction_set(size_t *cursor) {
    static const char *const names[] = {"portable", "avx2", "avx512"};
    while (*cursor < RT_LENGTH(names)) {
        const char *name = names[(*cursor)++];
        if (rt_kernel_select(name) == RT_OK)
            return true;
        print_message("this CPU cannot run the %s kernel\n", name);
    }
    return false;
}

/* The formats' parameters are restated here, so that the oracle does not share a mistake in them.
 */
double oracle_round(rt_format format, mpfr_t exact) {
    static const int precision[] = {[RT_F64] = 53, [RT_F32] = 24, [RT_F16] = 11, [RT_BF16] = 8};
    static const int max_exponent[] = {
        [RT_F64] = 1024, [RT_F32] = 128, [RT_F16] = 16, [RT_BF16] = 128};
    mpfr_exp_t old_min = mpfr_get_emin();
    mpfr_exp_t old_max = mpfr_get_emax();
    mpfr_t rounded;
    mpfr_init2(rounded, precision[format]);
    int direction = mpfr_set(rounded, exact, MPFR_RNDN);
    mpfr_set_emin(4 - max_exponent[format] - precision[format]);
    mpfr_set_emax(max_exponent[format]);
    mpfr_subnormalize(rounded, mpfr_check_range(rounded, direction, MPFR_RNDN), MPFR_RNDN);
    double result = mpfr_get_d(rounded, MPFR_RNDN);
    mpfr_set_emin(old_min);
    mpfr_set_emax(old_max);
    mpfr_clear(rounded);
    return result;
}

static double sum_from(double start, double sign, rt_format format, const double *values,
                       size_t count) {
    mpfr_t sum;
    mpfr_init2(sum, ORACLE_BITS);
    mpfr_set_d(sum, start, MPFR_RNDN);
    for (size_t i = 0; i < count; i++)
        mpfr_add_d(sum, sum, sign * values[i], MPFR_RNDN);
    double result = oracle_round(format, sum);
    mpfr_clear(sum);
    return result;
}

double oracle_sum(rt_format format, const double *values, size_t count) {
    return sum_from(count ? -0.0 : 0.0, 1, format, values, count);
}

double oracle_dot(rt_format format, const double *x, const double *y, size_t count) {
    mpfr_t sum;
    mpfr_t product;
    mpfr_init2(sum, (mpfr_prec_t)2 * ORACLE_BITS);
    mpfr_init2(product, (mpfr_prec_t)2 * DBL_MANT_DIG);
    mpfr_set_zero(sum, count > 0 ? -1 : 1);
    for (size_t i = 0; i < count; i++) {
        mpfr_set_d(product, x[i], MPFR_RNDN);
        mpfr_mul_d(product, product, y[i], MPFR_RNDN);
        mpfr_add(sum, sum, product, MPFR_RNDN);
    }
    double rounded = oracle_round(format, sum);
    mpfr_clear(product);
    mpfr_clear(sum);
    return rounded;
}

double oracle_error(double computed, const double *values, size_t count) {
    return sum_from(computed + 0, -1, RT_F64, values, count) + 0;
}

double oracle_tree_sum(const rt_tree *tree, rt_format format, const double *values) {
    RT_OWNED double *nodes = NULL;
    assert_ok(RT_NEW(nodes, rt_tree_nodes(tree)));
    memcpy(nodes, values, tree->leaves * sizeof *nodes);
    for (size_t j = 0; j + 1 < tree->leaves; j++) {
        const double pair[] = {nodes[tree->additions[j].left], nodes[tree->additions[j].right]};
        nodes[tree->leaves + j] = oracle_sum(format, pair, 2);
    }
    return nodes[rt_tree_root(tree)];
}
