#include "model/tally.h"

#include "base/check.h"

void rt_examples_add(rt_examples *examples, uint64_t trial) {
    if (examples->count < RT_EXAMPLES)
        examples->trials[examples->count] = trial;
    examples->count++;
}

void rt_tally_error(rt_tally *tally, uint64_t trial, rt_format format, double computed,
                    double error) {
    double ulps = rt_error_in_ulps(format, computed - error, error);
    tally->trials++;
    tally->groups[trial % RT_GROUPS].trials++;
    tally->groups[trial % RT_GROUPS].error_squares += (long double)error * error;
    tally->error_sum += error;
    tally->max_abs_error = RT_MAX(tally->max_abs_error, fabs(error));
    tally->max_ulps = RT_MAX(tally->max_ulps, ulps);
}

static void merge_examples(rt_examples *examples, const rt_examples *part) {
    for (uint64_t i = 0; i < part->count && examples->count + i < RT_EXAMPLES; i++)
        examples->trials[examples->count + i] = part->trials[i];
    examples->count += part->count;
}

void rt_tally_merge(rt_tally *tally, const rt_tally *part) {
    tally->trials += part->trials;
    tally->nan_trials += part->nan_trials;
    tally->infinite_trials += part->infinite_trials;
    tally->error_sum += part->error_sum;
    tally->local_squares += part->local_squares;
    tally->collective_squares += part->collective_squares;
    tally->magnitude_squares += part->magnitude_squares;
    tally->variance_sum += part->variance_sum;
    tally->max_abs_error = RT_MAX(tally->max_abs_error, part->max_abs_error);
    tally->max_ulps = RT_MAX(tally->max_ulps, part->max_ulps);
    tally->additions += part->additions;
    tally->stagnant += part->stagnant;
    tally->compared += part->compared;
    merge_examples(&tally->mismatched, &part->mismatched);
    merge_examples(&tally->unexplained, &part->unexplained);
    for (size_t half = 0; half < 2; half++) {
        tally->halves[half].residual_squares += part->halves[half].residual_squares;
        tally->halves[half].partial_squares += part->halves[half].partial_squares;
        tally->halves[half].inexact_trials += part->halves[half].inexact_trials;
    }
    for (size_t g = 0; g < RT_GROUPS; g++) {
        if (part->groups[g].trials == 0)
            continue;
        tally->groups[g].error_squares += part->groups[g].error_squares;
        tally->groups[g].trials += part->groups[g].trials;
    }
}

long double rt_tally_mean_square(const rt_tally *tally) {
    long double total = 0;
    for (size_t g = 0; g < RT_GROUPS; g++)
        total += tally->groups[g].error_squares;
    return total / (long double)tally->trials;
}
