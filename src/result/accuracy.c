#include "result/accuracy.h"

#include "model/inputs.h"

#include <inttypes.h>

/* Λ2 dominates when |μ|/τ > sqrt(Λ1/Λ2). A leaf that sums n terms has mean nμ and variance nτ². */
static void set_dominant_term(const rt_experiment *experiment, double threshold,
                              rt_accuracy_summary *summary) {
    long double mean;
    long double variance;
    if (!isfinite(threshold) || !rt_inputs_iid_moments(experiment->inputs, &mean, &variance))
        return;
    long double terms = experiment->local ? experiment->local->leaves : 1;
    bool mean_dominates = terms * mean * mean > variance * threshold * threshold;
    rt_set_text(&summary->dominant_term, mean_dominates ? "lambda2" : "lambda1");
}

rt_recurrence_summary rt_summarize_recurrence(double recurrence_rms, double measured_rms,
                                              const double measured_interval[2]) {
    return (rt_recurrence_summary){
        recurrence_rms,
        measured_rms / recurrence_rms,
        {measured_interval[0] / recurrence_rms, measured_interval[1] / recurrence_rms}};
}

void rt_summarize_accuracy(const rt_experiment *experiment, const rt_accuracy *accuracy,
                           double threshold, rt_accuracy_summary *summary, rt_texts *notes) {
    set_dominant_term(experiment, threshold, summary);
    summary->expected_cost = accuracy->expected_cost;
    summary->local_share = accuracy->local_share;
    summary->collective_share = 1 - accuracy->local_share;
    summary->predicted_rms = accuracy->predicted_rms;
    summary->predicted_rms_constant_nu = accuracy->predicted_rms_constant_nu;
    summary->predicted_rms_weighted = accuracy->predicted_rms_weighted;
    summary->nu_calibrated = accuracy->nu_calibrated;
    if (accuracy->trials + accuracy->nan_trials + accuracy->infinite_trials > 0) {
        summary->trials = (double)accuracy->trials;
        summary->nan_trials = (double)accuracy->nan_trials;
        summary->infinite_trials = (double)accuracy->infinite_trials;
    }
    summary->measured_rms = accuracy->measured_rms;
    rt_set_interval(summary->measured_rms_interval, accuracy->measured_rms_interval);
    summary->measured_over_predicted = accuracy->measured_rms / accuracy->predicted_rms;
    summary->measured_local_rms = accuracy->measured_local_rms;
    summary->measured_collective_rms = accuracy->measured_collective_rms;
    summary->mean_error = accuracy->mean_error;
    summary->max_abs_error = accuracy->max_abs_error;
    summary->max_ulps = accuracy->max_ulps;
    summary->nu_effective = accuracy->nu_effective;
    summary->bias_fraction = accuracy->bias_fraction;
    summary->stagnation_share = accuracy->stagnation_share;
    summary->cross_term_share = accuracy->cross_term_share;
    summary->gamma_bound = accuracy->gamma_bound;
    summary->recurrence = rt_summarize_recurrence(accuracy->recurrence_rms, accuracy->measured_rms,
                                                  accuracy->measured_rms_interval);
    if (accuracy->nan_trials + accuracy->infinite_trials > 0)
        rt_add_note(notes, "%" PRIu64 " sum%s gave NaN and %" PRIu64 " gave infinity.",
                    accuracy->nan_trials, rt_plural(accuracy->nan_trials),
                    accuracy->infinite_trials);
    rt_note_caveats(notes, accuracy->caveats);
}

void rt_note_caveats(rt_texts *notes, unsigned caveats) {
    for (unsigned caveat = 1; caveat <= caveats; caveat <<= 1)
        if (caveats & caveat)
            rt_add_note(notes, "%s", rt_caveat_text((rt_caveat)caveat));
}
