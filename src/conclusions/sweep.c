#include "conclusions/sweep.h"

#include <math.h>

rt_conclusion rt_conclude_sweep(const rt_growth *growths, size_t count) {
    rt_phrase laws = {""};
    size_t fitted = 0;
    for (const rt_growth *g = growths; g < growths + count; g++)
        if (isfinite(g->exponent)) {
            rt_phrase_list(&laws, rt_phrase_of("k^%.2f for %s", g->exponent, g->family).text);
            fitted++;
        }
    if (fitted == 0)
        return (rt_conclusion){
            .verdict = {"No slope can be fitted, as some sizes have no finite, non-zero error."}};
    return (rt_conclusion){.verdict = rt_phrase_of("The error grows as %s.", laws.text)};
}
