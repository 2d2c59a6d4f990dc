#include "model/bootstrap.h"

#include "arith/random.h"
#include "model/inputs.h"

int rt_compare_doubles(const void *a, const void *b) {
    double x = *(const double *)a;
    double y = *(const double *)b;
    return RT_COMPARE(x, y);
}

void rt_central_interval(double *values, size_t count, double interval[2]) {
    qsort(values, count, sizeof *values, rt_compare_doubles);
    enum { TAILS_IN_WHOLE = 40 }; /* each tail is 2.5% */
    size_t tail = count / TAILS_IN_WHOLE;
    interval[0] = values[tail];
    interval[1] = values[count - 1 - tail];
}

void rt_bootstrap_replicates(const rt_tally *tally, uint64_t seed, double *relative_rms) {
    /* One draw has 128 random bits, and 16 of them pick a group. */
    enum { PICK_BITS = 16, PICKS = 128 / PICK_BITS };
    long double mean_square = rt_tally_mean_square(tally);
    double squares[RT_GROUPS];
    double trials[RT_GROUPS];
    size_t groups = 0;
    for (size_t g = 0; g < RT_GROUPS; g++) {
        trials[groups] = (double)tally->groups[g].trials;
        squares[groups] = mean_square > 0 ? (double)(tally->groups[g].error_squares / mean_square)
                                          : trials[groups];
        groups += tally->groups[g].trials > 0;
    }
    for (size_t replicate = 0; replicate < RT_REPLICATES; replicate++) {
        double picked_squares = 0;
        double picked_trials = 0;
        for (size_t first = 0; first < groups; first += PICKS) {
            rt_random_pair bits = rt_random(seed, RT_STREAM_BOOTSTRAP, replicate, first);
            for (size_t i = 0; i < PICKS && first + i < groups; i++) {
                uint16_t pick = (uint16_t)((i % 2 ? bits.first : bits.second) >> i / 2 * PICK_BITS);
                picked_squares += squares[pick * groups >> PICK_BITS];
                picked_trials += trials[pick * groups >> PICK_BITS];
            }
        }
        relative_rms[replicate] = sqrt(picked_squares / picked_trials);
    }
}

static void scaled_interval(double *relative, long double mean_square, double interval[2]) {
    rt_central_interval(relative, RT_REPLICATES, interval);
    interval[0] *= (double)sqrtl(mean_square);
    interval[1] *= (double)sqrtl(mean_square);
}

void rt_rms_interval(const rt_tally *tally, uint64_t seed, double interval[2]) {
    double relative[RT_REPLICATES];
    rt_bootstrap_replicates(tally, seed, relative);
    scaled_interval(relative, rt_tally_mean_square(tally), interval);
}

void rt_paired_ratio_interval(const rt_tally *a, const rt_tally *b, uint64_t seed,
                              double interval[2]) {
    double of_a[RT_REPLICATES];
    double of_b[RT_REPLICATES];
    rt_bootstrap_replicates(a, seed, of_a);
    rt_bootstrap_replicates(b, seed, of_b);
    for (size_t i = 0; i < RT_REPLICATES; i++)
        of_a[i] = of_a[i] == of_b[i] ? 1 : of_a[i] / of_b[i];
    scaled_interval(of_a, rt_tally_mean_square(a) / rt_tally_mean_square(b), interval);
}
