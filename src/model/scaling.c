#include "model/scaling.h"

#include "base/text.h"
#include "tree/schedules.h"

#include <math.h>
#include <string.h>

static void add_point(struct rt_fit *fit, double x, double y) {
    fit->y += y;
    fit->xy += x * y;
}

void rt_scaling_add(rt_scaling *scaling, size_t leaves, const rt_tally *tally, double predicted_rms,
                    uint64_t seed) {
    double x = log((double)leaves);
    double y = (double)logl(rt_tally_mean_square(tally)) / 2;
    double relative[RT_REPLICATES];
    rt_bootstrap_replicates(tally, seed, relative);
    scaling->points++;
    scaling->x += x;
    scaling->xx += x * x;
    add_point(&scaling->measured, x, y);
    add_point(&scaling->model, x, log(predicted_rms));
    for (size_t i = 0; i < RT_REPLICATES; i++)
        add_point(&scaling->replicates[i], x, y + log(relative[i]));
}

static double slope_of(const rt_scaling *s, struct rt_fit fit) {
    return (s->points * fit.xy - s->x * fit.y) / (s->points * s->xx - s->x * s->x);
}

rt_slopes rt_scaling_slopes(const rt_scaling *scaling) {
    rt_slopes slopes = {
        slope_of(scaling, scaling->measured), {NAN, NAN}, slope_of(scaling, scaling->model)};
    double replicates[RT_REPLICATES];
    bool finite = true;
    for (size_t i = 0; i < RT_REPLICATES; i++)
        finite &= isfinite(replicates[i] = slope_of(scaling, scaling->replicates[i])) != 0;
    if (finite)
        rt_central_interval(replicates, RT_REPLICATES, slopes.interval);
    return slopes;
}

static bool is_number_after(const char *text, const char *prefix, double *value) {
    const char *at = rt_after_prefix(text, prefix);
    return at && rt_scan_double(&at, value) && !*at;
}

rt_status rt_tree_of_family(const char *family, size_t leaves, rt_tree **tree) {
    uint64_t ratios[RT_MAX_STAGES];
    double value = 0.5;
    if (strcmp(family, "blocked") == 0 || is_number_after(family, "blocked:k^", &value)) {
        RT_REQUIRE(value >= 0 && value <= 1, "the power of k in '%.80s' must be 0 to 1", family);
        return rt_tree_stages(leaves, &(uint64_t){(uint64_t)llround(pow((double)leaves, value))}, 1,
                              tree);
    }
    if (rt_after_prefix(family, "blocked:"))
        return rt_tree_from_spec(rt_phrase_of("blocked:%zu%s", leaves, strchr(family, ':')).text,
                                 tree);
    bool geometric = is_number_after(family, "geometric:", &value);
    if (geometric || is_number_after(family, "doubling-gap:", &value)) {
        RT_REQUIRE(value >= 1 && value <= RT_MAX_STAGES && value == trunc(value),
                   "'%.80s' needs 1 to %d stages", family, RT_MAX_STAGES);
        (geometric ? rt_geometric_stages : rt_doubling_gap_stages)(leaves, (size_t)value, ratios);
        return rt_tree_stages(leaves, ratios, (size_t)value, tree);
    }
    RT_REQUIRE(!strchr(family, ':'),
               "'%.80s' is no family: name one without its size, or geometric:STAGES or "
               "doubling-gap:STAGES",
               family);
    return rt_tree_from_spec(rt_phrase_of("%s:%zu", family, leaves).text, tree);
}
