#include "sensitivity/outrunning.h"

#include "compare/growth.h"
#include "sensitivity/output.h"

/* A result may cancel, and so move much further than any sum does. */
#define MARGIN_OVER_SUMS 1e6
/* It cancels in the rounding runs too, so it gets less of a margin over those. */
#define MARGIN_OVER_ROUNDING_RUNS 1e4
/* The rounding runs can stand for the other run if their sums moved at least this share as far. */
#define SHARE_OF_LIKE_GROWTH 1e-3

/* A value that they left alone may have moved by just under its last printed digit. */
static double move_under_rounding(const rt_study *study, size_t value) {
    double move = pow(10, -rt_reading_of(study, value, RT_BASELINE).digits);
    for (size_t run = 0; run < rt_planned_runs_made(study); run++)
        if (rt_run_counts_for(study, value, run) && !rt_has_other_split(study, run))
            move = fmax(move, rt_move_between(study, value, RT_BASELINE, run).relative);
    return move;
}

static double move_that_rounding_explains(const rt_study *study, size_t value, double of_sums,
                                          const rt_yardstick *yardstick) {
    if (of_sums < RT_DECISIVE_DIFFERENCE)
        return fmax(MARGIN_OVER_SUMS * of_sums, RT_DECISIVE_DIFFERENCE);
    if (yardstick->greatest < SHARE_OF_LIKE_GROWTH * of_sums)
        return INFINITY;
    return fmax(MARGIN_OVER_ROUNDING_RUNS * move_under_rounding(study, value),
                RT_DECISIVE_DIFFERENCE);
}

/* A checksum or a file's bytes change wholly with the last bit, so their change has no size. */
static bool has_no_size(const rt_study *study, size_t value) {
    const rt_studied_value *v = &study->values.items[value];
    if (v->value->kind == RT_WHOLE_FILE)
        return study->sources.items[v->source].form == RT_BY_BYTES;
    return rt_reading_of(study, value, RT_BASELINE).is_text;
}

/* A total momentum or a converged residual is itself the size of rounding, and changes wholly. */
static bool is_noise(rt_move move) {
    const double largest_noise = 1e-10;
    return move.absolute < largest_noise;
}

rt_divergence_reason rt_check_against_values(const rt_study *study, size_t from, size_t to,
                                             const rt_divergence *divergence,
                                             const rt_yardstick *yardstick, const char **name) {
    bool has_measured_move = false;
    *name = NULL;
    for (size_t value = 0; value < study->values.count; value++) {
        const rt_studied_value *v = &study->values.items[value];
        if (v->verdict != RT_SENSITIVE || !rt_run_counts_for(study, value, to) ||
            !rt_runs_differ_in(study, value, from, to))
            continue;
        if (has_no_size(study, value)) {
            *name = v->value->name;
            continue;
        }
        has_measured_move = true;
        rt_move move = rt_move_between(study, value, from, to);
        double explained =
            move_that_rounding_explains(study, value, divergence->largest_difference, yardstick);
        if (move.relative > explained && !is_noise(move)) {
            *name = v->value->name;
            return RT_NOT_IN_THE_SUMS;
        }
    }
    return *name && !has_measured_move ? RT_ONLY_BYTES : divergence->reason;
}
