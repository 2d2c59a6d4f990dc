/* Why a site lost accuracy, and what would help. */
#include "audit/analysis/site_table.h"

/* Up to here a sum has lost about one digit at most, as ordinary rounding over many ranks does. */
#define ORDINARY_ULPS 4.0
#define CANCELLING_CONDITION 10.0
#define CLEARLY_BETTER 1.5

static bool diagnose_faults(json_t *result) {
    if (rt_get(result, "flushed_sums")) {
        rt_put_text(result, "cause", "underflow");
        rt_note(result, "Tiny sums were flushed to zero, as under -ffast-math. Scale the terms, or "
                        "use a wider type.");
    }
    const json_t *sighting = rt_get(result, "first_not_finite");
    if (sighting) {
        rt_put_text(result, "cause",
                    rt_text_is(sighting, "in", "input") ? "NaN or infinity" : "overflow");
        rt_note(result, "%s was first seen at call %.0f, in the %s of rank %.0f.",
                rt_text_is(sighting, "value", "NaN") ? "NaN" : "Infinity",
                rt_get_number(sighting, "call"), rt_get_text(sighting, "in"),
                rt_get_number(sighting, "rank"));
    }
    if (json_is_false(rt_get(result, "ranks_agree"))) {
        rt_put_text(result, "cause", "ranks disagreeing");
        if (rt_get(result, "verdict"))
            rt_put_text(result, "verdict", "rank-dependent");
        rt_note(result, "Ranks received different bits from one allreduce, so branches on it can "
                        "diverge. Choose another algorithm.");
    }
    if (rt_get(result, "unexplained_sums")) {
        rt_put_text(result, "cause", "a wrong result");
        rt_put_text(result, "verdict", "wrong-result");
        rt_note(
            result,
            "%.0f sums err by more than any order of additions can. Suspect the MPI library, or "
            "a buffer that the program changed during the call.",
            rt_get_number(result, "unexplained_sums"));
    }
    return rt_get(result, "cause") != NULL;
}

void rt_diagnose_site(json_t *result) {
    if (diagnose_faults(result))
        return;
    double ulps = rt_get_number(result, "max_ulps");
    double own = rt_get_number(result, "recorded_rms");
    double balanced = fmin(rt_get_number(result, "recursive_doubling_rms"),
                           rt_get_number(result, "binomial_rms"));
    /* A balanced tree can do better by luck, so the model must call this tree worse too. */
    bool poor_tree = ulps > 1 && own > CLEARLY_BETTER * balanced &&
                     !rt_text_is(result, "shape", "balanced") &&
                     !rt_text_is(result, "shape", "binomial");
    if (isnan(ulps)) {
        rt_put_text(result, "cause", "unsampled");
        rt_note(result, "No call was sampled by all of its ranks.");
    } else if (ulps > ORDINARY_ULPS &&
               rt_get_number(result, "condition_number") > CANCELLING_CONDITION) {
        rt_put_text(result, "cause", "cancellation");
        rt_note(result, "The ranks' terms cancel, so ordinary rounding errors are large beside "
                        "their sum. No tree "
                        "cures that in general. If the sum's own digits matter, use an exact sum "
                        "or a wider type.");
    } else if (poor_tree) {
        rt_put_text(result, "cause", "a poor tree");
        rt_note(result,
                "A balanced tree would have cut its RMS error from %.2e to %.2e; roundtree-mpi "
                "tune chooses one.",
                own, balanced);
    } else if (ulps > ORDINARY_ULPS) {
        rt_put_text(result, "cause", "accumulation");
        rt_note(result, "Rounding errors pile up over its ranks, without cancellation; an exact "
                        "sum or a wider type would help.");
    } else {
        rt_put_text(result, "cause", ulps > 0 ? "rounding" : "none");
    }
}
