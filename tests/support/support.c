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

bool next_kernel(size_t *cursor) {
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
