/* The conclusion of the commands that compare the errors of several trees or algorithms: `score`,
 * `measure`, `gemm` and `analyze`. */
#ifndef RT_CONCLUSIONS_COMPARISON_H
#define RT_CONCLUSIONS_COMPARISON_H

#include "conclusions/conclusion.h"
#include "result/recovery.h"

/* One tree or algorithm in a comparison. A figure that is not finite counts as unknown. */
typedef struct rt_compared {
    const char *name;
    rt_verdict verdict;     /* RT_VERIFIED for a tree that the user gave */
    bool too_few_trials;    /* the measured error is too rough to check the model against */
    double not_finite_sums; /* those that gave NaN or infinity; NaN if nothing was measured */
    double measured_rms, measured_rms_interval[2];
    double predicted_rms, predicted_rms_constant_nu;
    double collective_share; /* of the squared error, if local sums cause the rest */
    /* The 95% interval of its error over that of the first one, if both summed the same inputs. */
    double error_ratio_interval[2];
} rt_compared;

/* Makes an entry with the verdict RT_VERIFIED and no error ratio. It borrows `name`. `caveats` are
 * the rt_caveat bits of the measurement. */
rt_compared rt_compared_from(const char *name, const rt_accuracy_summary *accuracy,
                             unsigned caveats);

/* Words the first of these that applies to the entries, of which there must be at least one:
 *
 *   1. Some verdict is not `verified`.
 *   2. Some entries overflow more often than others.
 *   3. Their errors compare in a certain way, and the model did or did not predict them. */
rt_conclusion rt_conclude_comparison(const rt_compared *entries, size_t count);

#endif
