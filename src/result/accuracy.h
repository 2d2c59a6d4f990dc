/* What results say of predicted and measured errors. */
#ifndef RT_RESULT_ACCURACY_H
#define RT_RESULT_ACCURACY_H

#include "result/trees.h"

// clang-format off
#define RT_RECURRENCE_SUMMARY_FIELDS(F)                                                            \
    F(NUMBER, recurrence_rms, "the RMS error that its exact recurrence gives")                     \
    F(NUMBER, measured_over_recurrence, "the measured RMS error over that")                        \
    F(INTERVAL, measured_over_recurrence_interval, "its 95% interval")
RT_RECORD(rt_recurrence_summary, RT_RECURRENCE_SUMMARY_FIELDS, "Stochastic rounding")

#define RT_ACCURACY_SUMMARY_FIELDS(F)                                                              \
    F(TEXT, dominant_term, "`lambda1` or `lambda2`: which decides the error for these inputs")     \
    F(NUMBER, expected_cost, "<K,M>, the expected sum of the squared partial sums")                \
    F(NUMBER, local_share, "the share of that cost in the local sums, under `--local`")            \
    F(NUMBER, collective_share, "the rest of it")                                                  \
    F(NUMBER, predicted_rms, "the model's RMS error, with a calibrated ν")                         \
    F(NUMBER, predicted_rms_constant_nu, "the same with the constant ν")                           \
    F(NUMBER, predicted_rms_weighted, "the same with each addition weighted by its depth")         \
    F(NUMBER, nu_calibrated, "ν, from an independent sample")                                      \
    F(NUMBER, trials, "measured sums with a finite result")                                        \
    F(NUMBER, nan_trials, "sums that gave NaN")                                                    \
    F(NUMBER, infinite_trials, "sums that gave infinity")                                          \
    F(NUMBER, measured_rms, "the RMS of the exact errors")                                         \
    F(INTERVAL, measured_rms_interval, "its 95% interval")                                         \
    F(NUMBER, measured_over_predicted, "`measured_rms` over `predicted_rms`")                      \
    F(NUMBER, measured_local_rms, "the RMS error of the local sums alone")                         \
    F(NUMBER, measured_collective_rms, "that of the tree above them")                              \
    F(NUMBER, mean_error, "the mean signed error")                                                 \
    F(NUMBER, max_abs_error, "the largest error")                                                  \
    F(NUMBER, max_ulps, "the largest error in units of the last place of its exact sum")           \
    F(NUMBER, nu_effective, "the ν that would have predicted the measured error")                  \
    F(NUMBER, bias_fraction, "the squared mean error over the mean squared error")                 \
    F(NUMBER, stagnation_share, "the share of additions that lost one operand whole")              \
    F(NUMBER, cross_term_share,                                                                    \
      "the share of the squared error that comes from correlation between additions")              \
    F(NUMBER, gamma_bound, "the classical worst-case bound, as an RMS over the trials")            \
    F(GROUP, recurrence, rt_recurrence_summary)
RT_RECORD(rt_accuracy_summary, RT_ACCURACY_SUMMARY_FIELDS, "Errors")
// clang-format on

/* Copies the model's results into a blank summary, and notes their caveats. `threshold` is the
 * forest's √(Λ1/Λ2), which decides the dominant term, or NaN if there is none. */
void rt_summarize_accuracy(const rt_experiment *experiment, const rt_accuracy *accuracy,
                           double threshold, rt_accuracy_summary *summary, rt_texts *notes);

rt_recurrence_summary rt_summarize_recurrence(double recurrence_rms, double measured_rms,
                                              const double measured_interval[2]);

/* Adds a note for each rt_caveat bit that is set. */
void rt_note_caveats(rt_texts *notes, unsigned caveats);

#endif
