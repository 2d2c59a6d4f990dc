#include "conclusions/sum.h"

#include <math.h>

/* Cancellation is mentioned from this condition number up. */
#define LEAST_MENTIONED_CONDITION 2

static rt_phrase verdict_of(const char *name, const rt_one_sum *sum) {
    if (sum->nan_inputs + sum->infinite_inputs > 0)
        return rt_phrase_of(
            "The inputs hold %zu NaN and %zu infinite values, so there is no error to measure.",
            sum->nan_inputs, sum->infinite_inputs);
    if (!isfinite(sum->exact))
        return rt_phrase_of("The exact sum overflows this type.");
    if (!isfinite(sum->error))
        return rt_phrase_of("The sum is finite, but a partial sum of %.60s overflows.", name);
    if (sum->computed == sum->exact)
        return rt_phrase_of("%.60s gives the correctly rounded sum.", name);
    if (sum->exact == 0)
        return rt_phrase_of("The terms cancel to zero, and %.60s leaves %.3g.", name, sum->error);
    rt_phrase sentence = rt_phrase_of("%.60s is off by %.3g ulps", name, sum->ulps);
    if (isfinite(sum->condition_number) && sum->condition_number >= LEAST_MENTIONED_CONDITION)
        rt_phrase_append(&sentence, "; cancellation magnifies rounding errors %.3g times",
                         sum->condition_number);
    rt_phrase_append(&sentence, ".");
    return sentence;
}

rt_conclusion rt_conclude_sum(const char *name, const rt_one_sum *sum) {
    return (rt_conclusion){.verdict = verdict_of(name, sum)};
}
