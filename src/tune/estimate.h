/* Compares two algorithms' errors on the same recorded sums, called rows. Nothing here needs MPI.
 *
 * What is compared is the scaled error: a sum's error over the summed magnitudes of its terms, in
 * units of roundoff. So a residual that shrinks counts at every iteration. And a sum that cancels
 * counts no more than any other, as it would if its error were set against its result.
 *
 * A row's squared error is known in two ways. The measured one is what really happened, but it is
 * a matter of luck, so it takes hundreds of rows to rank two trees by it. The modelled one is its
 * expected value (see model/rounding.h), by which a single row can rank them. */
#ifndef RT_TUNE_ESTIMATE_H
#define RT_TUNE_ESTIMATE_H

#include "result/tuning.h"

/* What one algorithm does to one row. */
typedef struct rt_row_error {
    uint64_t
        digest;    /* a hash of the row's terms; rows with the same one are one piece of evidence */
    double weight; /* how much it counts; 0 if it does not */
    double squares[RT_BASES]; /* its squared scaled error */
    bool stays_exact;         /* in every order, as a sum of whole numbers does */
} rt_row_error;

typedef struct rt_estimate {
    rt_basis basis;              /* of the next three */
    double scaled_rms;           /* the algorithm's own */
    double ratio;                /* that over the default's */
    double interval[2];          /* the 95% interval of the ratio; an end may be infinite */
    double ratios[RT_BASES];     /* the ratio on each basis */
    double measured_interval[2]; /* NaN if the rows are too few for one */
} rt_estimate;

/* `own` and `usual` are the same rows, under an algorithm and under the default. At least one must
 * have weight. The basis depends on `usual` alone, so it is the same for all algorithms. */
rt_status rt_estimate_errors(const rt_row_error *own, const rt_row_error *usual, size_t count,
                             uint64_t seed, rt_estimate *estimate);

#endif
