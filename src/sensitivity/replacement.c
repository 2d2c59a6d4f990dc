#include "sensitivity/replacement.h"

#include "base/text.h"
#include "collectives/names.h"

#define NAME(id, name) name,
#define LISTED(id, name) name ", "

static bool scan_perturbation(const char *text, rt_replacement *r) {
    for (r->tree = 0; r->tree < RT_FORECAST_TREES; r->tree++) {
        const char *at = rt_after_prefix(text, rt_forecast_tree_names[r->tree]);
        if (at && rt_scan_char(&at, ':') && rt_scan_count(&at, &r->ranks) &&
            rt_scan_char(&at, ':') && rt_scan_count(&at, &r->seed) && !*at)
            return r->ranks >= 2 && r->ranks <= RT_MOST_FORECAST_RANKS;
    }
    return false;
}

static bool scan_local_noise(const char *at, rt_replacement *r) {
    r->kind = RT_LOCAL_NOISE;
    return rt_scan_double(&at, &r->noise) && r->noise >= 0 && r->noise <= RT_MOST_LOCAL_NOISE &&
           rt_scan_char(&at, ':') && rt_scan_count(&at, &r->seed) && !*at;
}

static bool scan_seeded(const char *text, rt_replacement *r) {
    const char *noise = rt_after_prefix(text, "local:");
    if (noise)
        return scan_local_noise(noise, r);
    const char *seed = rt_after_prefix(text, "shuffle:");
    r->kind = seed ? RT_SHUFFLE : RT_PERTURB;
    if (!seed)
        return scan_perturbation(text, r);
    return rt_scan_count(&seed, &r->seed) && !*seed;
}

rt_status rt_read_replacement(const char *text, rt_replacement *r) {
    static const char *const algorithms[] = {RT_OWN_ALGORITHMS(NAME)};
    *r = (rt_replacement){.kind = RT_KEEP_LIBRARY};
    if (strcmp(text, "library") == 0)
        return RT_OK;
    for (r->kind = RT_RUN_ALGORITHM; r->algorithm < (int)RT_LENGTH(algorithms); r->algorithm++)
        if (strcmp(text, algorithms[r->algorithm]) == 0)
            return RT_OK;
    if (strlen(text) <= RT_LONGEST_REPLACEMENT && scan_seeded(text, r))
        return RT_OK;
    r->kind = RT_KEEP_LIBRARY;
    return RT_FAIL(RT_BAD_INPUT,
                   "unknown algorithm '%.80s'; choose from " RT_OWN_ALGORITHMS(
                       LISTED) "library, shuffle:SEED, local:SIZE:SEED, ring:RANKS:SEED, "
                               "recursive-doubling:RANKS:SEED",
                   text);
}
