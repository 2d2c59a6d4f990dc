#include "tune/estimate.h"

#include "base/map.h"
#include "model/accuracy.h"
#include "model/bootstrap.h"

/* From this many effective rows on, a measured ratio is about as sure as a modelled one. */
enum { ROWS_TO_MEASURE = 500 };

/* The bootstrap sees neither the model's own error, nor how much unseen sums may differ from just
 * one or two rows. So a modelled interval is widened for both. These are half-widths in the
 * logarithm of the ratio, and the second is divided by the number of rows. */
#define DOUBT_IN_MODEL 0.05
#define DOUBT_IN_ONE_ROW 0.4

typedef struct comparison {
    const rt_row_error *own, *usual;
    size_t count;
    uint64_t seed;
    size_t *sum_of_row; /* numbers the different sums among the rows that have weight */
    size_t sums;
    rt_tally *tallies; /* scratch for two */
} comparison;

static void comparison_clear(comparison *c) {
    free(c->sum_of_row);
    free(c->tallies);
}

static rt_status number_the_sums(comparison *c) {
    RT_SCOPED_MAP digests = {0};
    RT_TRY(RT_NEW(c->sum_of_row, c->count));
    for (size_t row = 0; row < c->count; row++)
        if (c->usual[row].weight > 0)
            RT_TRY(rt_map_intern(&digests, c->usual[row].digest, &c->sum_of_row[row]));
    c->sums = digests.count;
    return RT_OK;
}

/* Kish's effective sample size: the number of equal rows that would make the mean as sure. It goes
 * by the default's modelled errors, so that no luck decides it. Where those are all zero, it goes
 * by the weights. */
static rt_status count_effective_rows(const comparison *c, double *effective) {
    RT_OWNED double *parts = NULL;
    RT_TRY(RT_NEW(parts, c->sums));
    for (size_t row = 0; row < c->count; row++)
        parts[c->sum_of_row[row]] +=
            c->usual[row].weight * fmax(c->usual[row].squares[RT_MODELLED], DBL_MIN);
    long double total = 0;
    long double squares = 0;
    for (size_t sum = 0; sum < c->sums; sum++) {
        total += parts[sum];
        squares += (long double)parts[sum] * parts[sum];
    }
    *effective = squares > 0 ? (double)(total * total / squares) : 1;
    return RT_OK;
}

/* Returns the weighted RMS. Equal rows fall in one group, so the bootstrap draws them together. */
static double tally_rows(const comparison *c, const rt_row_error *rows, rt_basis basis,
                         rt_tally *tally) {
    long double weights = 0;
    long double squares = 0;
    *tally = (rt_tally){0};
    for (size_t row = 0; row < c->count; row++) {
        if (rows[row].weight == 0)
            continue;
        struct rt_group *group = &tally->groups[c->sum_of_row[row] % RT_GROUPS];
        group->error_squares += rows[row].weight * rows[row].squares[basis];
        group->trials++;
        tally->trials++;
        weights += rows[row].weight;
        squares += rows[row].weight * rows[row].squares[basis];
    }
    return (double)sqrtl(squares / weights);
}

typedef struct figures {
    double rms, ratio, interval[2];
} figures;

static figures compare_on(const comparison *c, rt_basis basis) {
    figures f = {.rms = tally_rows(c, c->own, basis, &c->tallies[0])};
    double usual = tally_rows(c, c->usual, basis, &c->tallies[1]);
    f.ratio = f.interval[0] = f.interval[1] = f.rms == usual ? 1 : f.rms / usual;
    if (f.rms > 0 && usual > 0)
        rt_paired_ratio_interval(&c->tallies[0], &c->tallies[1], c->seed, f.interval);
    return f;
}

static bool are_the_same(const comparison *c) {
    for (size_t row = 0; row < c->count; row++)
        for (size_t basis = 0; basis < RT_BASES; basis++)
            if (c->own[row].weight > 0 &&
                c->own[row].squares[basis] != c->usual[row].squares[basis])
                return false;
    return true;
}

static void widen_for_doubt(figures *modelled, double effective_rows) {
    if (!(modelled->ratio > 0 && isfinite(modelled->ratio)))
        return;
    double doubt = hypot(DOUBT_IN_MODEL, DOUBT_IN_ONE_ROW / effective_rows);
    double below = hypot(log(modelled->interval[0] / modelled->ratio), doubt);
    double above = hypot(log(modelled->interval[1] / modelled->ratio), doubt);
    modelled->interval[0] = modelled->ratio * exp(-below);
    modelled->interval[1] = modelled->ratio * exp(above);
}

rt_status rt_estimate_errors(const rt_row_error *own, const rt_row_error *usual, size_t count,
                             uint64_t seed, rt_estimate *estimate) {
    __attribute__((cleanup(comparison_clear))) comparison c = {own, usual, count, .seed = seed};
    double effective_rows;
    RT_TRY(RT_NEW(c.tallies, 2));
    RT_TRY(number_the_sums(&c));
    RT_TRY(count_effective_rows(&c, &effective_rows));
    figures measured = compare_on(&c, RT_MEASURED);
    figures modelled = compare_on(&c, RT_MODELLED);
    if (!are_the_same(&c))
        widen_for_doubt(&modelled, effective_rows);
    if (effective_rows < RT_LEAST_ROWS)
        measured.interval[0] = measured.interval[1] = NAN;
    /* The model takes errors to be independent, which those of equal terms are not. So its interval
     * is stretched to reach the measured one, and it never promises what the rows refute. */
    modelled.interval[0] = fmin(modelled.interval[0], measured.interval[1]);
    modelled.interval[1] = fmax(modelled.interval[1], measured.interval[0]);

    rt_basis basis = effective_rows >= ROWS_TO_MEASURE ? RT_MEASURED : RT_MODELLED;
    const figures *used = basis == RT_MEASURED ? &measured : &modelled;
    *estimate = (rt_estimate){basis,
                              used->rms,
                              used->ratio,
                              {used->interval[0], used->interval[1]},
                              {[RT_MEASURED] = measured.ratio, [RT_MODELLED] = modelled.ratio},
                              {measured.interval[0], measured.interval[1]}};
    return RT_OK;
}
