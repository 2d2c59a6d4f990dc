#include "model/accuracy.h"

#include "model/bootstrap.h"

/* The limits past which a figure gets a caveat. docs/model.md lists them. */
#define LEAST_INEXACT_TRIALS 8
/* ν = 1/(3z²) for a significand z is at least 1/12, unless additions are exact. */
#define LEAST_NU 0.05
#define MOST_NU 1.0 /* it is at most 2/3 in the normal range, under stochastic rounding */
#define MOST_STAGNATION 0.05
#define MOST_BIAS 0.1
#define MOST_HEIGHT_U_SQUARED 0.01
#define MOST_DISAGREEMENT 1.15
#define WIDEST_INTERVAL 1.5
#define MOST_DRIFTING_HEIGHT_U (4 * MOST_STAGNATION)
#define LIKELY_DEVIATIONS 3 /* how far from its mean a sum is expected to get */

/* If height·νu² is below this, weighting the additions by their depth is not worth the work. */
#define NEGLIGIBLE_WEIGHTING 1e-9

static rt_accuracy unknown_accuracy(void) {
    return (rt_accuracy){
        .expected_cost = NAN,
        .local_share = NAN,
        .predicted_rms_constant_nu = NAN,
        .predicted_rms_weighted = NAN,
        .nu_calibrated = NAN,
        .predicted_rms = NAN,
        .measured_rms = NAN,
        .measured_rms_interval = {NAN, NAN},
        .measured_local_rms = NAN,
        .measured_collective_rms = NAN,
        .mean_error = NAN,
        .max_abs_error = NAN,
        .max_ulps = NAN,
        .nu_effective = NAN,
        .bias_fraction = NAN,
        .stagnation_share = NAN,
        .cross_term_share = NAN,
        .gamma_bound = NAN,
        .recurrence_rms = NAN,
    };
}

static long double u_squared(const rt_experiment *experiment) {
    double u = rt_unit_roundoff(experiment->format);
    return u * u;
}

/* The mean cost over the elements whose tree is known, and the greatest height of those trees,
 * local tree included. */
static rt_status forest_cost(const rt_evidence *evidence, rt_cost *mean, uint32_t *height) {
    const rt_experiment *experiment = evidence->experiment;
    const rt_forest *forest = evidence->forest;
    long double elements = 0;
    *mean = (rt_cost){0};
    *height = 0;
    for (size_t i = 0; forest && i < forest->kind_count; i++) {
        const rt_kind *kind = &forest->kinds[i];
        if (!kind->tree)
            continue;
        rt_cost cost;
        RT_TRY(rt_expected_cost(kind->tree, experiment->local, experiment->inputs,
                                experiment->format, &cost));
        mean->outer += kind->elements * cost.outer;
        mean->local += kind->elements * cost.local;
        elements += kind->elements;
        *height = RT_MAX(*height, kind->tree->stats.height);
    }
    *mean = elements > 0 ? (rt_cost){mean->outer / elements, mean->local / elements}
                         : (rt_cost){NAN, NAN};
    *height += experiment->local ? experiment->local->stats.height : 0;
    return RT_OK;
}

/* ν = Σξ_v² / (u²·Σ fl(x_v)²). Recorded data has no second sample, so it is cross-fitted: the ν of
 * half the rows is applied to the cost of the other half, and the reverse. */
double rt_calibrated_nu(const rt_residuals halves[2], rt_format format, bool cross_fitted) {
    const rt_residuals *even = &halves[0];
    const rt_residuals *odd = &halves[1];
    double u = rt_unit_roundoff(format);
    if (RT_MIN(even->inexact_trials, odd->inexact_trials) < LEAST_INEXACT_TRIALS)
        return NAN;
    long double residual_squares = even->residual_squares + odd->residual_squares;
    if (cross_fitted)
        residual_squares = even->residual_squares / even->partial_squares * odd->partial_squares +
                           odd->residual_squares / odd->partial_squares * even->partial_squares;
    return (double)(residual_squares / (even->partial_squares + odd->partial_squares) / (u * u));
}

unsigned rt_caveats_of_model(rt_format format, uint32_t height, double nu) {
    double u = rt_unit_roundoff(format);
    return (height * u * u > MOST_HEIGHT_U_SQUARED ? RT_CAVEAT_TALL_TREE : 0U) |
           (nu > MOST_NU ? RT_CAVEAT_UNDERFLOW : 0U);
}

/* With no sample to show them, stagnation and overflow can still be foreseen from the moments. A
 * chain of terms with one sign loses them whole from about 1/u on, and some of them well before. */
static unsigned caveats_foreseen(const rt_evidence *evidence, uint32_t height) {
    const rt_experiment *e = evidence->experiment;
    long double terms = (long double)(evidence->leaves * rt_local_terms(e));
    long double mean;
    long double variance;
    if (!rt_inputs_iid_moments(e->inputs, &mean, &variance))
        return 0;
    bool drifts = height * mean * mean > variance && e->rounding == RT_NEAREST;
    long double likely_largest = terms * fabsl(mean) + LIKELY_DEVIATIONS * sqrtl(terms * variance);
    unsigned caveats = 0;
    if (drifts && height * rt_unit_roundoff(e->format) > MOST_DRIFTING_HEIGHT_U)
        caveats |= RT_CAVEAT_STAGNATION;
    if (likely_largest > rt_formats[e->format].largest)
        caveats |= RT_CAVEAT_NOT_FINITE;
    return caveats;
}

unsigned rt_caveats_of_sample(const rt_experiment *experiment, const rt_tally *tally) {
    unsigned caveats = 0;
    if (tally->nan_trials + tally->infinite_trials > 0)
        caveats |= RT_CAVEAT_NOT_FINITE;
    if (tally->trials < RT_LEAST_ROWS)
        return caveats;
    /* A stochastic sum often returns one operand, but makes up for it on average. */
    if (experiment->rounding == RT_NEAREST && tally->stagnant > MOST_STAGNATION * tally->additions)
        caveats |= RT_CAVEAT_STAGNATION;
    /* Without bias, n·f is χ² with one degree of freedom: 16 is four standard deviations. */
    long double mean = tally->error_sum / (long double)tally->trials;
    if (mean * mean > RT_MAX(MOST_BIAS, 16.0 / (double)tally->trials) * rt_tally_mean_square(tally))
        caveats |= RT_CAVEAT_BIAS;
    return caveats;
}

static void predict(const rt_evidence *evidence, long double cost, rt_accuracy *accuracy) {
    const rt_experiment *experiment = evidence->experiment;
    const rt_tally *calibration = evidence->calibration;
    bool recorded = experiment->inputs->law == RT_RECORDED;
    if (recorded && calibration && calibration->trials < RT_LEAST_ROWS) {
        accuracy->caveats |= RT_CAVEAT_FEW_ROWS;
        if (evidence->measured)
            return;
    }
    /* RMS = u·sqrt(ν·<K,M>) */
    double nu = experiment->nu > 0 ? experiment->nu : RT_PAPER_NU;
    accuracy->predicted_rms_constant_nu = (double)sqrtl(u_squared(experiment) * nu * cost);
    if (cost == 0)
        accuracy->predicted_rms = 0;
    if (cost == 0 || isnan(cost) || (accuracy->caveats & RT_CAVEAT_FEW_ROWS))
        return;
    if (!calibration) {
        accuracy->caveats |= RT_CAVEAT_UNCALIBRATED;
        return;
    }
    accuracy->nu_calibrated = rt_calibrated_nu(calibration->halves, experiment->format, recorded);
    accuracy->predicted_rms = (double)sqrtl(u_squared(experiment) * accuracy->nu_calibrated * cost);
    accuracy->caveats |= rt_caveats_of_sample(experiment, calibration);
    if (calibration->trials < RT_LEAST_ROWS)
        accuracy->caveats |= RT_CAVEAT_FEW_TRIALS;
    else if (!(accuracy->nu_calibrated >= LEAST_NU) && !(accuracy->caveats & RT_CAVEAT_STAGNATION))
        accuracy->caveats |= RT_CAVEAT_EXACT_ADDITIONS;
}

static void measure(const rt_evidence *evidence, long double cost, rt_accuracy *accuracy) {
    const rt_experiment *experiment = evidence->experiment;
    const rt_tally *tally = evidence->measured;
    accuracy->trials = tally->trials;
    accuracy->nan_trials = tally->nan_trials;
    accuracy->infinite_trials = tally->infinite_trials;
    accuracy->caveats |= rt_caveats_of_sample(experiment, tally);
    if (tally->trials == 0)
        return;
    long double trials = (long double)tally->trials;
    long double mse = rt_tally_mean_square(tally);
    long double mean = tally->error_sum / trials;
    size_t terms = evidence->leaves * rt_local_terms(experiment);
    accuracy->measured_rms = (double)sqrtl(mse);
    accuracy->mean_error = (double)mean;
    accuracy->max_abs_error = tally->max_abs_error;
    accuracy->max_ulps = tally->max_ulps;
    accuracy->gamma_bound =
        rt_gamma(experiment->format, terms - 1) * (double)sqrtl(tally->magnitude_squares / trials);
    accuracy->stagnation_share = tally->additions > 0 ? tally->stagnant / tally->additions : NAN;
    if (experiment->rounding == RT_STOCHASTIC)
        accuracy->recurrence_rms = (double)sqrtl(tally->variance_sum / trials);
    if (experiment->local) {
        accuracy->measured_local_rms = (double)sqrtl(tally->local_squares / trials);
        accuracy->measured_collective_rms = (double)sqrtl(tally->collective_squares / trials);
    }
    if (tally->trials < 2 || (accuracy->caveats & RT_CAVEAT_FEW_ROWS))
        return;
    rt_rms_interval(tally, experiment->seed, accuracy->measured_rms_interval);
    if (cost > 0)
        accuracy->nu_effective = (double)(mse / (u_squared(experiment) * cost));
    if (mse > 0)
        accuracy->bias_fraction = (double)(mean * mean / mse);
    /* MSE = Σ_v E[ξ_v²] + 2Σ_{v<w} E[ξ_v ξ_w], if every trial's additions were seen. */
    if (mse > 0 && tally->additions == (double)(tally->trials * (terms - 1)))
        accuracy->cross_term_share =
            (double)(1 - (tally->halves[0].residual_squares + tally->halves[1].residual_squares) /
                             trials / mse);
}

static unsigned caveats_of_comparison(const rt_accuracy *accuracy) {
    const double *interval = accuracy->measured_rms_interval;
    if (interval[1] > WIDEST_INTERVAL * interval[0])
        return RT_CAVEAT_FEW_TRIALS;
    bool disagree = interval[0] > MOST_DISAGREEMENT * accuracy->predicted_rms ||
                    interval[1] * MOST_DISAGREEMENT < accuracy->predicted_rms;
    return disagree && !accuracy->caveats ? RT_CAVEAT_CORRELATED_ERRORS : 0;
}

/* The weights are ω^h at most, so in the wide formats they are all 1 to the last bit. */
static rt_status predict_weighted(const rt_evidence *evidence, long double cost, uint32_t height,
                                  rt_accuracy *accuracy) {
    const rt_experiment *e = evidence->experiment;
    const rt_forest *forest = evidence->forest;
    long double excess = (e->nu > 0 ? e->nu : RT_PAPER_NU) * u_squared(e);
    accuracy->predicted_rms_weighted = accuracy->predicted_rms_constant_nu;
    if (excess * height < NEGLIGIBLE_WEIGHTING || !(accuracy->predicted_rms_constant_nu > 0))
        return RT_OK;
    if (evidence->leaves * rt_local_terms(e) > RT_MAX_REPLAY_LEAVES) { /* it would take gigabytes */
        accuracy->predicted_rms_weighted = NAN;
        return RT_OK;
    }
    long double mean = 0;
    for (size_t kind = 0; kind < forest->kind_count; kind++) {
        long double weighted;
        if (!forest->kinds[kind].tree)
            continue;
        RT_TRY(rt_weighted_cost(forest->kinds[kind].tree, e->local, e->inputs, e->format,
                                1 + excess, &weighted));
        mean += rt_forest_weight(forest, kind) * weighted;
    }
    accuracy->predicted_rms_weighted *= (double)sqrtl(mean / cost);
    return RT_OK;
}

rt_status rt_assess(const rt_evidence *evidence, rt_accuracy *accuracy) {
    rt_cost parts;
    uint32_t height;
    RT_TRY(forest_cost(evidence, &parts, &height));
    long double cost = parts.outer + parts.local;
    *accuracy = unknown_accuracy();
    accuracy->expected_cost = (double)cost;
    if (evidence->experiment->local && cost > 0)
        accuracy->local_share = (double)(parts.local / cost);
    predict(evidence, cost, accuracy);
    accuracy->caveats |=
        rt_caveats_of_model(evidence->experiment->format, height, accuracy->nu_calibrated);
    if (!evidence->calibration && !evidence->measured)
        accuracy->caveats |= caveats_foreseen(evidence, height);
    RT_TRY(predict_weighted(evidence, cost, height, accuracy));
    if (evidence->measured) {
        measure(evidence, cost, accuracy);
        accuracy->caveats |= caveats_of_comparison(accuracy);
    }
    return RT_OK;
}

const char *rt_caveat_text(rt_caveat caveat) {
    switch (caveat) {
    case RT_CAVEAT_NOT_FINITE:
        return "Outside the model: some sums overflow or meet a NaN. Those are left out of every "
               "measured statistic.";
    case RT_CAVEAT_UNDERFLOW:
        return "Outside the model: results underflow, where errors no longer shrink with them. "
               "Scale the inputs.";
    case RT_CAVEAT_FEW_ROWS:
        return "Too few rows to calibrate on some and compare on others (that takes 32), so "
               "nothing is calibrated; measured errors are still exact.";
    case RT_CAVEAT_EXACT_ADDITIONS:
        return "Most additions are exact, as with integers, widened f32 values, or numbers so "
               "small that they underflow. The "
               "constant-nu model overstates such errors, and there may be too few to calibrate.";
    case RT_CAVEAT_STAGNATION:
        return "Outside the model: sums stagnate, losing small operands whole. Trust the measured "
               "error, and add in a wider type.";
    case RT_CAVEAT_BIAS:
        return "Outside the model: the errors are biased to one sign, so they pile up instead of "
               "averaging out. Trust the measured error.";
    case RT_CAVEAT_TALL_TREE:
        return "Outside the model: the tree's height times u^2 is not small, so errors feed on "
               "earlier errors.";
    case RT_CAVEAT_CORRELATED_ERRORS:
        return "The model misses by more than the interval allows: rounding errors are not "
               "independent on these inputs. Trust the measured error.";
    case RT_CAVEAT_UNCALIBRATED:
        return "Too large to calibrate at once, so only the constant-nu prediction is given; "
               "'measure' calibrates trees of up to 2^24 leaves.";
    case RT_CAVEAT_FEW_TRIALS:
        return "A few trials dominate the figures, so they are rough; more trials would firm "
               "them up.";
    }
    return "";
}
