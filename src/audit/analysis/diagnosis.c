/* Why a site lost accuracy, and what would help. */
#include "audit/analysis/site_table.h"

/* Up to here a sum has lost about one digit at most, as ordinary rounding over many ranks does. */
#define ORDINARY_ULPS 4.0
#define CANCELLING_CONDITION 10.0
#define CLEARLY_BETTER 1.5

static bool diagnose_faults(rt_audited_site *result) {
    if (result->flushed_sums > 0) {
        result->cause = RT_CAUSE_UNDERFLOW;
        rt_add_note(&result->notes,
                    "Tiny sums were flushed to zero, as under -ffast-math. Scale the terms, or "
                    "use a wider type.");
    }
    const rt_first_not_finite *first = result->first_not_finite;
    if (first) {
        result->cause = first->in == RT_IN_INPUT ? RT_CAUSE_NOT_FINITE_INPUT : RT_CAUSE_OVERFLOW;
        rt_add_note(&result->notes, "%s was first seen at call %.0f, in the %s of rank %.0f.",
                    first->value == RT_NAN ? "NaN" : "Infinity", (double)first->call,
                    rt_buffer_side_names[first->in], (double)first->rank);
    }
    if (result->ranks_agree == RT_NO) {
        result->cause = RT_CAUSE_DISAGREEMENT;
        if (rt_is_chosen(result->recovered.verdict))
            result->recovered.verdict = RT_RANK_DEPENDENT;
        rt_add_note(&result->notes,
                    "Ranks received different bits from one allreduce, so branches on it can "
                    "diverge. Choose another algorithm.");
    }
    if (result->unexplained_sums > 0) {
        result->cause = RT_CAUSE_WRONG_RESULT;
        result->recovered.verdict = RT_WRONG_RESULT;
        rt_add_note(
            &result->notes,
            "%.0f sums err by more than any order of additions can. Suspect the MPI library, or "
            "a buffer that the program changed during the call.",
            (double)result->unexplained_sums);
    }
    return rt_is_chosen(result->cause);
}

static bool is_balanced(const char *shape) {
    return shape && (strcmp(shape, "balanced") == 0 || strcmp(shape, "binomial") == 0);
}

void rt_diagnose_site(rt_audited_site *result) {
    if (diagnose_faults(result))
        return;
    double ulps = result->max_ulps;
    double own = result->recorded_rms;
    double balanced = fmin(result->recursive_doubling_rms, result->binomial_rms);
    /* A balanced tree can do better by luck, so the model must call this tree worse too. */
    bool poor_tree = ulps > 1 && own > CLEARLY_BETTER * balanced &&
                     !is_balanced(result->recovered.forest.mean.shape);
    if (isnan(ulps)) {
        result->cause = RT_CAUSE_UNSAMPLED;
        rt_add_note(&result->notes, "No call was sampled by all of its ranks.");
    } else if (ulps > ORDINARY_ULPS && result->condition_number > CANCELLING_CONDITION) {
        result->cause = RT_CAUSE_CANCELLATION;
        rt_add_note(&result->notes,
                    "The ranks' terms cancel, so ordinary rounding errors are large beside "
                    "their sum. No tree "
                    "cures that in general. If the sum's own digits matter, use an exact sum "
                    "or a wider type.");
    } else if (poor_tree) {
        result->cause = RT_CAUSE_POOR_TREE;
        rt_add_note(&result->notes,
                    "A balanced tree would have cut its RMS error from %.2e to %.2e; roundtree-mpi "
                    "tune chooses one.",
                    own, balanced);
    } else if (ulps > ORDINARY_ULPS) {
        result->cause = RT_CAUSE_ACCUMULATION;
        rt_add_note(&result->notes,
                    "Rounding errors pile up over its ranks, without cancellation; an exact "
                    "sum or a wider type would help.");
    } else {
        result->cause = ulps > 0 ? RT_CAUSE_ROUNDING : RT_CAUSE_NONE;
    }
}
