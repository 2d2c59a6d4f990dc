/* Weighing what a study's runs show of each value.
 *
 * A value that differs in a shuffled run need not have been changed by the shuffle: a timing
 * differs in every run. So we put the runs into groups that had the same sums. Runs with the same
 * command did, and so did runs whose audits show the same result for every sum.
 *
 *                plain   plain   shuffle:1   shuffle:2   shuffle:1   plain
 *     energy     -4.25   -4.25   -4.26       -4.27       -4.26       -4.25     follows the sums
 *     steps      200     200     200         200         200         200       has not moved
 *     time       1.31    1.27    1.30        1.34        1.29        1.31      varies anyway
 *     set-up     0.02    0.02    0.03        0.02        0.02        0.02      varies anyway
 *
 * One disagreement within a group shows that a value varies anyway. Agreement proves less, since a
 * value that takes only a few different readings can agree by luck. So we also work out how lucky
 * it would have to be: the chance that every group would still agree if its readings were dealt to
 * the runs at random. */
#ifndef RT_SENSITIVITY_EVIDENCE_H
#define RT_SENSITIVITY_EVIDENCE_H

#include "sensitivity/study.h"

/* Brings the evidence of every value up to date with the study's runs. */
rt_status rt_weigh_evidence(rt_study *study);

/* Whether the value is watched, or has the many digits of a result, or is a checksum or a file. */
bool rt_looks_like_a_result(const rt_study *study, size_t value);

/* Whether it is such a value, and its words do not suggest a time. */
bool rt_looks_like_an_answer(const rt_study *study, size_t value);

/* How many of the runs that ended well had the same command as this one, with itself. */
size_t rt_runs_with_command_of(const rt_study *study, size_t run);

#endif
