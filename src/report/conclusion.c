#include "report/conclusion.h"

#include "model/accuracy.h"
#include "tune/decision.h"

#include <math.h>
#include <string.h>

static bool conclude_verdicts(const json_t *results, rt_phrase *sentence) {
    static const struct {
        const char *verdict, *lead;
    } gravest_first[] = {
        {"wrong-result", "Do not use what gave wrong sums"},
        {"nondeterministic", "The same inputs give different bits from run to run with"},
        {"rank-dependent", "Ranks receive different bits from"},
        {"unresolved", "No tree that explains the results was found for"},
    };
    for (size_t i = 0; i < RT_LENGTH(gravest_first); i++) {
        rt_phrase names = {""};
        RT_EACH (result, results)
            if (rt_text_is(result, RT_KEY(verdict), gravest_first[i].verdict))
                rt_phrase_list(&names, rt_get_text(result, RT_KEY(name)));
        if (names.text[0]) {
            *sentence = rt_phrase_of("%s: %s; see the notes", gravest_first[i].lead, names.text);
            return true;
        }
    }
    return false;
}

static double not_finite_of(const json_t *result) {
    return rt_get_number(result, RT_KEY(nan_trials)) +
           rt_get_number(result, RT_KEY(infinite_trials));
}

/* Sums that overflow are left out of the errors, which would flatter the tree that lost them. */
static bool conclude_overflows(const json_t *results, rt_phrase *sentence) {
    const json_t *fewest = json_array_get(results, 0);
    const json_t *most = fewest;
    RT_EACH (result, results) {
        fewest = not_finite_of(result) < not_finite_of(fewest) ? result : fewest;
        most = not_finite_of(result) > not_finite_of(most) ? result : most;
    }
    if (fewest != most)
        *sentence = rt_phrase_of("Overflow decides here: %.0f sums of %.60s are not finite, "
                                 "against %.0f of %.60s, so their errors do not compare",
                                 not_finite_of(most), rt_get_text(most, RT_KEY(name)),
                                 not_finite_of(fewest), rt_get_text(fewest, RT_KEY(name)));
    return fewest != most;
}

/* The first figure that every result has. */
static const char *common_error_key(const json_t *results) {
    static const char *const keys[] = {RT_KEY(measured_rms), RT_KEY(predicted_rms),
                                       RT_KEY(predicted_rms_constant_nu)};
    for (size_t i = 0; i < RT_LENGTH(keys); i++) {
        bool everywhere = true;
        RT_EACH (result, results)
            everywhere &= !isnan(rt_get_number(result, keys[i]));
        if (everywhere)
            return keys[i];
    }
    return NULL;
}

/* Measured errors differ by their paired interval against the first result, or else when their own
 * intervals part; predicted ones, past calibration's noise. */
static bool clearly_worse(const json_t *worse, const json_t *better, const json_t *first,
                          const char *key) {
    if (better == first && rt_get(worse, RT_KEY(error_ratio_interval)))
        return rt_get_item(worse, RT_KEY(error_ratio_interval), 0) > 1;
    if (worse == first && rt_get(better, RT_KEY(error_ratio_interval)))
        return rt_get_item(better, RT_KEY(error_ratio_interval), 1) < 1;
    double low = rt_get_item(worse, RT_KEY(measured_rms_interval), 0);
    double high = rt_get_item(better, RT_KEY(measured_rms_interval), 1);
    if (!isnan(low) && !isnan(high))
        return low > high;
    return rt_get_number(worse, key) > 1.03 * rt_get_number(better, key);
}

static rt_phrase compare(const json_t *results, const char *key) {
    const json_t *best = json_array_get(results, 0);
    const json_t *worst = best;
    const json_t *library = NULL;
    RT_EACH (result, results) {
        best = rt_get_number(result, key) < rt_get_number(best, key) ? result : best;
        worst = rt_get_number(result, key) > rt_get_number(worst, key) ? result : worst;
        library = rt_text_is(result, RT_KEY(name), "library") ? result : library;
    }
    const char *kind = strcmp(key, RT_KEY(measured_rms)) == 0 ? "" : "predicted ";
    double most = rt_get_number(worst, key);
    if (most == 0)
        return rt_phrase_of("%s", *kind ? "No rounding error is predicted for these inputs"
                                        : "Every sum that was measured was exact");
    if (json_array_size(results) == 1)
        return rt_phrase_of("%.60s has a %sRMS error of %.3g", rt_get_text(best, RT_KEY(name)),
                            *kind ? kind : "measured ", most);
    if (!clearly_worse(worst, best, json_array_get(results, 0), key))
        return rt_phrase_of("On these inputs, no %serror is clearly smaller than the others", kind);
    bool keep = library && !clearly_worse(library, best, json_array_get(results, 0), key);
    best = keep ? library : best;
    worst = library && !keep ? library : worst;
    if (rt_get_number(best, key) == 0)
        return rt_phrase_of(
            "%.60s made no error on these inputs, while %.60s has an RMS error of %.3g",
            rt_get_text(best, RT_KEY(name)), rt_get_text(worst, RT_KEY(name)),
            rt_get_number(worst, key));
    return rt_phrase_of(
        "%s%.60s has %.2fx the %serror of %.60s",
        keep ? "Keep the library's choice, which none of these beats clearly at this count: " : "",
        rt_get_text(worst, RT_KEY(name)), rt_get_number(worst, key) / rt_get_number(best, key),
        kind, rt_get_text(best, RT_KEY(name)));
}

static void append_model_fit(const json_t *results, rt_phrase *sentence) {
    double miss = NAN;
    double collective_share = NAN;
    bool rough = false;
    RT_EACH (result, results) {
        RT_EACH (note, rt_get(result, RT_KEY(notes)))
            rough |= strcmp(json_string_value(note), rt_caveat_text(RT_CAVEAT_FEW_TRIALS)) == 0;
        rough |=
            rt_get_number(result, RT_KEY(trials)) < RT_LEAST_ROWS && !rt_get(result, RT_KEY(r_f));
        miss = fmax(miss, fabs(rt_get_number(result, RT_KEY(measured_over_predicted)) - 1));
        collective_share = fmax(collective_share, rt_get_number(result, RT_KEY(collective_share)));
    }
    if (collective_share < RT_NEGLIGIBLE_SHARE)
        rt_phrase_append(sentence,
                         "; the local sums cause %.1f%% or more of the squared error, so "
                         "improve those and leave the collective alone",
                         floor(1000 * (1 - collective_share)) / 10);
    else if (rough && !isnan(miss))
        rt_phrase_append(sentence, "; these trials are too few to check the model");
    else if (miss <= 0.15)
        rt_phrase_append(sentence, "; the model is within %.0f%%", fmax(ceil(100 * miss), 1));
    else if (miss > 0.15)
        rt_phrase_append(sentence, "; the model does not match here, so trust the measured error");
}

void rt_conclude_comparison(json_t *document) {
    const json_t *results = rt_get(document, RT_KEY(results));
    const char *key = common_error_key(results);
    rt_phrase sentence = rt_phrase_of("Some have no finite error to compare; see the notes");
    if (!conclude_verdicts(results, &sentence) && !conclude_overflows(results, &sentence) && key) {
        sentence = compare(results, key);
        append_model_fit(results, &sentence);
    }
    rt_phrase_append(&sentence, ".");
    rt_put_text(document, RT_KEY(conclusion), sentence.text);
}
