#include "model/rounding.h"

/* The spacing of the format's numbers around x. That of a subnormal comes out too small, which does
 * no harm: a sum so small is exact in any case. */
static double last_place(double x, double epsilon) {
    return rt_from_bits(rt_bits(x) & RT_EXPONENT_MASK) * epsilon;
}

rt_operand rt_known_operand(double value) {
    if (value == 0)
        return (rt_operand){0};
    uint64_t significand = (rt_bits(value) & RT_FRACTION_MASK) | (RT_FRACTION_MASK + 1);
    int last_bit = RT_MAX(ilogb(value), DBL_MIN_EXP - 1) - RT_FRACTION_BITS;
    return (rt_operand){value, ldexp(1, last_bit + __builtin_ctzll(significand)), 1};
}

rt_operand rt_random_operand(double value, double epsilon) {
    return (rt_operand){value, last_place(value, epsilon), 0.5};
}

/* The finer operand gives the sum its lowest bit. If the grains are equal, the sum is odd when just
 * one operand is; so two that are surely odd give a multiple of twice their grain. */
static rt_operand add_exactly(rt_operand a, rt_operand b) {
    if (a.value == 0 || b.value == 0)
        return a.value == 0 ? b : a;
    rt_operand sum = a.grain < b.grain ? a : b;
    sum.value = a.value + b.value;
    if (a.grain == b.grain)
        sum.odd = a.odd * (1 - b.odd) + b.odd * (1 - a.odd);
    if (sum.odd == 0)
        return (rt_operand){sum.value, 2 * sum.grain, 0.5};
    return sum;
}

/* Rounds a multiple of the grain g to a multiple of the larger `place` h. If h is 2g, an odd
 * multiple is a tie and errs by g, and an even one is exact. Otherwise all the possible errors are
 * equally likely. Their mean square is (h² − 4g²)/12 for the odd multiples, and (h² + 8g²)/12 for
 * the even ones, of which 2g/h are ties. A tie goes to an even result. */
static rt_operand round_to(rt_operand sum, double place, double *variance) {
    double grain_squared = sum.grain * sum.grain;
    double ties = sum.odd;
    if (place == 2 * sum.grain) {
        *variance += ties * grain_squared;
    } else {
        *variance += (place * place + (8 - 12 * sum.odd) * grain_squared) / 12;
        ties = (1 - sum.odd) * 2 * sum.grain / place;
    }
    return (rt_operand){sum.value, place, (1 - ties) / 2};
}

rt_operand rt_add_operands(rt_operand a, rt_operand b, double epsilon, double *variance) {
    rt_operand sum = add_exactly(a, b);
    double place = last_place(sum.value, epsilon);
    if (place <= sum.grain)
        return sum;
    rt_operand larger = fabs(a.value) < fabs(b.value) ? b : a;
    double smaller = RT_MIN(fabs(a.value), fabs(b.value));
    /* An operand below half the last place is lost whole, and there is nothing random in that. */
    if (smaller < place / 2 && larger.grain >= place) {
        *variance += smaller * smaller;
        return larger;
    }
    return round_to(sum, place, variance);
}

/* Terms are divided by 2 to this power, which keeps the squares in range and changes no bit. */
static int largest_exponent(const double *terms, size_t count) {
    double largest = DBL_MIN;
    for (size_t i = 0; i < count; i++)
        largest = fmax(largest, fabs(terms[i]));
    return ilogb(largest);
}

long double rt_tree_variance(const rt_tree *tree, rt_format format, const double *terms,
                             rt_operand *scratch) {
    int exponent = largest_exponent(terms, tree->leaves);
    double variance = 0;
    for (size_t leaf = 0; leaf < tree->leaves; leaf++)
        scratch[leaf] = rt_known_operand(ldexp(terms[leaf], -exponent));
    for (size_t i = 0; i + 1 < tree->leaves; i++)
        scratch[tree->leaves + i] =
            rt_add_operands(scratch[tree->additions[i].left], scratch[tree->additions[i].right],
                            rt_epsilon(format), &variance);
    return ldexpl(variance, 2 * exponent);
}

/* The sum is rounded once. Terms below half its last place are gathered apart from the others, so
 * that they can be seen to be lost whole, as in 1 + 2 + 1e-30. */
long double rt_exact_sum_variance(rt_format format, const double *terms, size_t count) {
    int exponent = largest_exponent(terms, count);
    long double total = 0;
    for (size_t i = 0; i < count; i++)
        total += ldexp(terms[i], -exponent);
    double place = last_place((double)total, rt_epsilon(format));
    rt_operand large = {0};
    rt_operand small = {0};
    for (size_t i = 0; i < count; i++) {
        rt_operand term = rt_known_operand(ldexp(terms[i], -exponent));
        rt_operand *part = fabs(term.value) < place / 2 ? &small : &large;
        *part = add_exactly(*part, term);
    }
    double variance = 0;
    rt_add_operands(large, small, rt_epsilon(format), &variance);
    return ldexpl(variance, 2 * exponent);
}
