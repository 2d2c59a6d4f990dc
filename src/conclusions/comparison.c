#include "conclusions/comparison.h"

#include "model/accuracy.h"
#include "result/tuning.h"

#include <math.h>
#include <string.h>

/* Predictions whose ratio is below this may differ by the noise of calibration alone. */
#define CLEAR_PREDICTED_RATIO 1.03

/* The model matches if no measured error is further than this fraction from its prediction. */
#define MODEL_TOLERANCE 0.15

/* The figures by which errors can be compared, the most trusted first. */
typedef enum error_kind { MEASURED, PREDICTED, PREDICTED_WITH_CONSTANT_NU } error_kind;

typedef struct comparison {
    const rt_compared *first, *end;
    error_kind kind;
} comparison;

rt_compared rt_compared_from(const char *name, const rt_accuracy_summary *accuracy,
                             unsigned caveats) {
    const double *interval = accuracy->measured_rms_interval;
    return (rt_compared){.name = name,
                         .verdict = RT_VERIFIED,
                         .too_few_trials =
                             (caveats & RT_CAVEAT_FEW_TRIALS) || accuracy->trials < RT_LEAST_ROWS,
                         .not_finite_sums = accuracy->nan_trials + accuracy->infinite_trials,
                         .measured_rms = accuracy->measured_rms,
                         .measured_rms_interval = {interval[0], interval[1]},
                         .predicted_rms = accuracy->predicted_rms,
                         .predicted_rms_constant_nu = accuracy->predicted_rms_constant_nu,
                         .collective_share = accuracy->collective_share,
                         .error_ratio_interval = {NAN, NAN}};
}

/* The words that go before the names with this verdict, or NULL if it needs no warning. */
static const char *warning_for(rt_verdict verdict) {
    switch (verdict) {
    case RT_WRONG_RESULT: return "Do not use what gave wrong sums";
    case RT_NONDETERMINISTIC: return "The same inputs give different bits from run to run with";
    case RT_RANK_DEPENDENT: return "Ranks receive different bits from";
    case RT_UNRESOLVED: return "No tree that explains the results was found for";
    case RT_UNCONFIRMED:
    case RT_VERIFIED: break;
    }
    return NULL;
}

static bool warn_of_worst_verdict(const comparison *c, rt_phrase *sentence) {
    rt_verdict worst = RT_VERIFIED;
    for (const rt_compared *entry = c->first; entry < c->end; entry++)
        worst = RT_MAX(worst, entry->verdict);
    if (!warning_for(worst))
        return false;
    rt_phrase names = {""};
    for (const rt_compared *entry = c->first; entry < c->end; entry++)
        if (entry->verdict == worst)
            rt_phrase_list(&names, entry->name);
    *sentence = rt_phrase_of("%s: %s; see the notes", warning_for(worst), names.text);
    return true;
}

/* Sums that overflow are left out of the errors, which would flatter the tree that lost them. */
static bool warn_of_overflows(const comparison *c, rt_phrase *sentence) {
    const rt_compared *fewest = c->first;
    const rt_compared *most = c->first;
    for (const rt_compared *entry = c->first; entry < c->end; entry++) {
        if (entry->not_finite_sums < fewest->not_finite_sums)
            fewest = entry;
        if (entry->not_finite_sums > most->not_finite_sums)
            most = entry;
    }
    if (fewest == most)
        return false;
    *sentence =
        rt_phrase_of("Overflow decides here: %.0f sums of %.60s are not finite, "
                     "against %.0f of %.60s, so their errors do not compare",
                     most->not_finite_sums, most->name, fewest->not_finite_sums, fewest->name);
    return true;
}

static double error_of(const comparison *c, const rt_compared *entry) {
    switch (c->kind) {
    case MEASURED: return entry->measured_rms;
    case PREDICTED: return entry->predicted_rms;
    case PREDICTED_WITH_CONSTANT_NU: return entry->predicted_rms_constant_nu;
    }
    return NAN;
}

/* Sets c->kind to the most trusted figure that every entry has. Returns false if there is none. */
static bool choose_error_kind(comparison *c) {
    for (int kind = MEASURED; kind <= PREDICTED_WITH_CONSTANT_NU; kind++) {
        bool all_have_it = true;
        c->kind = (error_kind)kind;
        for (const rt_compared *entry = c->first; entry < c->end; entry++)
            all_have_it = all_have_it && isfinite(error_of(c, entry));
        if (all_have_it)
            return true;
    }
    return false;
}

static bool is_known(const double interval[2]) {
    return isfinite(interval[0]) && isfinite(interval[1]);
}

/* The sharpest test is the interval of a ratio on the same inputs, but there is one only against
 * the first entry. Otherwise the two errors' own intervals must not overlap. Predictions have no
 * intervals, so they must differ by a fixed margin. */
static bool is_clearly_worse(const comparison *c, const rt_compared *worse,
                             const rt_compared *better) {
    if (better == c->first && is_known(worse->error_ratio_interval))
        return worse->error_ratio_interval[0] > 1;
    if (worse == c->first && is_known(better->error_ratio_interval))
        return better->error_ratio_interval[1] < 1;
    if (is_known(worse->measured_rms_interval) && is_known(better->measured_rms_interval))
        return worse->measured_rms_interval[0] > better->measured_rms_interval[1];
    return error_of(c, worse) > CLEAR_PREDICTED_RATIO * error_of(c, better);
}

/* The library's default is what the user has today. So if it is among the entries, it is one of the
 * two that the sentence names: the worse if another clearly beats it, and else the better. */
static rt_phrase contrast(const comparison *c, const rt_compared *worse,
                          const rt_compared *better) {
    const rt_compared *library = NULL;
    for (const rt_compared *entry = c->first; entry < c->end; entry++)
        if (strcmp(entry->name, "library") == 0)
            library = entry;
    const char *advice = "";
    if (library && is_clearly_worse(c, library, better)) {
        worse = library;
    } else if (library) {
        better = library;
        advice = "Keep the library's choice, which none of these beats clearly at this count: ";
    }
    if (error_of(c, better) == 0)
        return rt_phrase_of(
            "%.60s made no error on these inputs, while %.60s has an RMS error of %.3g",
            better->name, worse->name, error_of(c, worse));
    return rt_phrase_of("%s%.60s has %.2fx the %serror of %.60s", advice, worse->name,
                        error_of(c, worse) / error_of(c, better),
                        c->kind == MEASURED ? "" : "predicted ", better->name);
}

static rt_phrase compare_errors(const comparison *c) {
    const rt_compared *best = c->first;
    const rt_compared *worst = c->first;
    for (const rt_compared *entry = c->first; entry < c->end; entry++) {
        if (error_of(c, entry) < error_of(c, best))
            best = entry;
        if (error_of(c, entry) > error_of(c, worst))
            worst = entry;
    }
    bool measured = c->kind == MEASURED;
    if (error_of(c, worst) == 0)
        return rt_phrase_of("%s", measured ? "Every sum that was measured was exact"
                                           : "No rounding error is predicted for these inputs");
    if (c->end - c->first == 1)
        return rt_phrase_of("%.60s has a %s RMS error of %.3g", best->name,
                            measured ? "measured" : "predicted", error_of(c, best));
    if (!is_clearly_worse(c, worst, best))
        return rt_phrase_of("On these inputs, no %serror is clearly smaller than the others",
                            measured ? "" : "predicted ");
    return contrast(c, worst, best);
}

static void append_model_fit(const comparison *c, rt_phrase *sentence) {
    double largest_miss = NAN; /* fmax passes over NaN, so these stay NaN only if all are */
    double collective_share = NAN;
    bool too_few_trials = false;
    for (const rt_compared *entry = c->first; entry < c->end; entry++) {
        double miss = fabs(entry->measured_rms / entry->predicted_rms - 1);
        if (isfinite(miss))
            largest_miss = fmax(largest_miss, miss);
        collective_share = fmax(collective_share, entry->collective_share);
        too_few_trials |= entry->too_few_trials;
    }
    if (collective_share < RT_NEGLIGIBLE_SHARE)
        rt_phrase_append(sentence,
                         "; the local sums cause %.1f%% or more of the squared error, so "
                         "improve those and leave the collective alone",
                         floor(1000 * (1 - collective_share)) / 10);
    else if (isnan(largest_miss))
        return;
    else if (too_few_trials)
        rt_phrase_append(sentence, "; these trials are too few to check the model");
    else if (largest_miss <= MODEL_TOLERANCE)
        rt_phrase_append(sentence, "; the model is within %.0f%%",
                         fmax(ceil(100 * largest_miss), 1));
    else
        rt_phrase_append(sentence, "; the model does not match here, so trust the measured error");
}

static rt_phrase verdict_of(comparison *c) {
    rt_phrase sentence;
    if (warn_of_worst_verdict(c, &sentence) || warn_of_overflows(c, &sentence))
        return sentence;
    if (!choose_error_kind(c))
        return rt_phrase_of("Some have no finite error to compare; see the notes");
    sentence = compare_errors(c);
    append_model_fit(c, &sentence);
    return sentence;
}

rt_conclusion rt_conclude_comparison(const rt_compared *entries, size_t count) {
    comparison c = {.first = entries, .end = entries + count};
    rt_conclusion conclusion = {.verdict = verdict_of(&c)};
    rt_phrase_append(&conclusion.verdict, ".");
    return conclusion;
}
