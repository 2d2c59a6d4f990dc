/* Deciding, for each value, whether the order of the sums changes it.
 *
 * A value that differs in a shuffled run need not have been changed by the shuffle: a timing
 * differs in every run. So a change counts as caused by the sums only if runs with the same sums
 * agree on the value.
 *
 *                plain   plain   shuffle:1   shuffle:1 again
 *     energy     -4.25   -4.25   -4.26       -4.26             sensitive
 *     steps      200     200     200         200               unaffected
 *     time       1.31    1.27    1.30        1.34              varies anyway
 *     set-up     0.02    0.02    0.03        0.02              varies anyway
 *
 * The two plain runs expose most timings. But one with few digits, like the last row's, can come
 * out the same twice by chance. So without --watch, which picks the results by hand, there are two
 * more checks: some of the varied runs are repeated with the same seed, and short numbers on a line
 * with timings are assumed to be timings too. */
#ifndef RT_SENSITIVITY_VERDICTS_H
#define RT_SENSITIVITY_VERDICTS_H

#include "sensitivity/study.h"

/* How far a value moved from one run to another, as rt_relative_move gives it. It is 0 for a number
 * whose line one of the runs did not print, because that shows as a change in a count of lines. */
double rt_move_between(const rt_study *study, size_t value, size_t from, size_t to);

/* Finds the values that vary anyway, once the planned runs are made. It may make up to 3 more. */
rt_status rt_judge_values(rt_study *study);

/* The verdict on one value, after rt_judge_values. */
rt_response rt_response_of(const rt_study *study, size_t value);

#endif
