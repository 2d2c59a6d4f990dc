#include "model/forecast.h"

#include "base/check.h"
#include "base/hash.h"
#include "model/rounding.h"

#include <limits.h>

/* More pieces only repeat what these show, so their errors are scaled up. */
enum { MOST_PIECES = 128 };

/* The standard deviation of pieces of one sign, over their mean. */
#define ONE_SIGN_SPREAD 0.3

size_t rt_forecast_scratch(size_t terms) {
    return RT_MAX(terms, MOST_PIECES);
}

/* A few terms with full significands are exact in every order now and then, by luck. So fractions
 * must have bits to spare. */
bool rt_stays_exact(rt_format format, const double *terms, size_t count) {
    enum { SPARE_BITS = 8 };
    size_t nonzero = 0;
    double grain = INFINITY;
    double magnitudes = 0;
    for (size_t i = 0; i < count; i++) {
        nonzero += terms[i] != 0;
        if (terms[i] != 0)
            grain = fmin(grain, rt_known_operand(terms[i]).grain);
        magnitudes += fabs(terms[i]);
    }
    int precision = rt_formats[format].precision;
    return nonzero <= 1 || magnitudes < ldexp(grain, precision - SPARE_BITS) ||
           (grain >= 1 && magnitudes <= ldexp(1, precision));
}

/* Uniform, with a variance of 1. */
static double draw(uint64_t seed, size_t index) {
    const uint64_t golden_ratio = UINT64_C(0x9e3779b97f4a7c15); /* spreads the indices out */
    const double root_of_3 = 1.7320508075688772;
    return (double)(int64_t)rt_mix(seed + index * golden_ratio) * 0x1p-63 * root_of_3;
}

/* Terms of one sign are taken for sums of such, whose pieces vary in proportion. Terms of both
 * signs are taken for sums of independent parts, whose variance they share out. Returns the share
 * of the pieces' squares that is such variance. */
static double cut(const rt_forecast_job *job, const double *terms, double scale, size_t each,
                  uint64_t seed, double *pieces) {
    bool has_sign[2] = {false, false};
    for (size_t i = 0; i < job->terms; i++)
        has_sign[terms[i] < 0] |= terms[i] != 0;
    bool is_mixed = has_sign[0] && has_sign[1];
    double steady = 0;
    double varying = 0;
    for (size_t i = 0; i < job->terms; i++, pieces += each) {
        double mean = terms[i] * scale / (double)each;
        double deviation =
            job->roughness * fabs(mean) * (is_mixed ? sqrt((double)each) : ONE_SIGN_SPREAD);
        double drift = 0;
        for (size_t j = 0; j < each; j++)
            drift += (pieces[j] = draw(seed, i * each + j)) / (double)each;
        for (size_t j = 0; j < each; j++)
            pieces[j] = mean + deviation * (pieces[j] - drift);
        steady += mean * mean;
        varying += is_mixed ? deviation * deviation : 0;
    }
    return varying / (varying + steady);
}

/* The chance that a rank's pieces are all equal. Two equal neighbours may be mere mirror images. */
static double chance_uniform(const rt_forecast_job *job, const double *terms, size_t rank) {
    size_t first = rank;
    size_t last = rank;
    while (first > 0 && rank - first < 2 && terms[first - 1] == terms[rank])
        first--;
    while (last + 1 < job->terms && last - rank < 2 && terms[last + 1] == terms[rank])
        last++;
    if (last - first >= 2)
        return 1;
    return last > first ? job->uniformity : 0;
}

/* Equal pieces round alike while the sum keeps its last place, so their errors pile up instead of
 * cancelling. That part of the variance grows as the square of the ranks. */
static double chain_variance(const rt_forecast_job *job, const double *terms, size_t each,
                             size_t first, double epsilon) {
    size_t count = each * job->terms;
    double finer = (double)(job->ranks - 1) / (double)(count - 1);
    double variance = 0;
    double piled = 0;
    rt_operand sum = {0};
    for (size_t step = 0, before = first / each; step < count; step++) {
        size_t i = first + step < count ? first + step : first + step - count;
        double piece = job->scratch[i];
        double of_step = 0;
        double grain = sum.grain;
        sum = rt_add_operands(sum, rt_random_operand(piece, epsilon), epsilon, &of_step);
        double uniform = chance_uniform(job, terms, i / each);
        double deviation = sqrt(of_step) * finer;
        piled = sum.grain == grain && terms[i / each] == terms[before] ? piled : 0;
        variance += (1 - uniform) * of_step * finer + uniform * deviation * (deviation + 2 * piled);
        piled += deviation;
        before = i / each;
    }
    return variance;
}

/* The variance of a balanced tree over the pieces. *lowest is the part of its first level. Like the
 * digits of a binary counter, subtrees[k] holds the sum of 2^k pieces until its sibling is done. */
static double balanced_variance(const double *pieces, size_t count, double epsilon,
                                double *lowest) {
    rt_operand subtrees[CHAR_BIT * sizeof count];
    double higher = 0;
    *lowest = 0;
    for (size_t i = 0; i < count; i++) {
        rt_operand sum = rt_random_operand(pieces[i], epsilon);
        size_t level = 0;
        for (; i >> level & 1; level++)
            sum = rt_add_operands(subtrees[level], sum, epsilon, level == 0 ? lowest : &higher);
        subtrees[level] = sum;
    }
    rt_operand total = {0};
    for (size_t level = 0; count >> level > 0; level++)
        if (count >> level & 1)
            total = rt_add_operands(subtrees[level], total, epsilon, &higher);
    return *lowest + higher;
}

void rt_forecast_sum(const rt_forecast_job *job, const double *terms, double start, uint64_t seed,
                     double rms[RT_FORECAST_TREES]) {
    rms[RT_CHAIN] = rms[RT_BALANCED] = 0;
    if (job->terms < 2 || rt_stays_exact(job->format, terms, job->terms))
        return;
    double largest = DBL_MIN;
    for (size_t i = 0; i < job->terms; i++)
        largest = fmax(largest, fabs(terms[i]));
    double unit = ldexp(1, ilogb(largest)); /* which keeps the squares in range */
    size_t each = RT_MAX(RT_MIN(job->ranks, MOST_PIECES) / job->terms, 1);
    size_t count = each * job->terms;
    double epsilon = rt_epsilon(job->format);
    double varying = cut(job, terms, 1 / unit, each, rt_mix(seed), job->scratch);
    size_t first = (size_t)(start * (double)count) % count;
    rms[RT_CHAIN] = unit * sqrt(chain_variance(job, terms, each, first, epsilon));
    /* Each further level adds as much as the lowest for varying pieces, and half that for steady.
     */
    double lowest = 0;
    double balanced = balanced_variance(job->scratch, count, epsilon, &lowest);
    double finer = (double)job->ranks / (double)count;
    rms[RT_BALANCED] =
        unit * sqrt(balanced + lowest * (varying * log2(finer) + (1 - varying) * (1 - 1 / finer)));
}
