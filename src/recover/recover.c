#include "recover/recover.h"

#include "recover/extract.h"
#include "recover/observe.h"

#include <inttypes.h>

enum {
    STAGGERED_TRACES = 5, /* with delays, compared with one without to see if the tree changes */
    FEW_RANKS = 32,       /* above this, that comparison is left out */
    QUICK_REPEATS = 3,    /* the fewest calls that are run twice, to see if their bits repeat */
    PATIENT_REPEATS = 32, /* the same, once there is a reason for suspicion */
    TRACES_OF_NONDETERMINISM = 32, /* from which a nondeterministic call's trees are collected */
    MOST_DIFFERING_RANKS = 8       /* whose trees are found, if ranks receive different bits */
};

void rt_recovery_clear(rt_recovery *recovery) {
    rt_forest_free(recovery->forest);
    rt_findings_clear(&recovery->findings);
    *recovery = (rt_recovery){0};
}

/* A verdict never improves, and any wrong sum found so far makes it RT_WRONG_RESULT. So passing
 * RT_VERIFIED only applies that rule. */
static void worsen_verdict(rt_recovery *r, rt_verdict verdict) {
    r->verdict = RT_MAX(r->verdict, rt_found_wrong_sums(&r->findings) ? RT_WRONG_RESULT : verdict);
}

/* Leaves *forest NULL, with a note that says why, unless its trees match MPI_SUM. */
static rt_status try_extraction(rt_runner *runner, const rt_call *call, rt_method method,
                                rt_findings *findings, rt_forest **forest) {
    bool traced = method.extraction == RT_EXTRACT_TRACE;
    RT_OWNED_BY(rt_forest) *hypothesis = NULL;
    rt_status status =
        traced ? rt_extract_by_trace(runner, call, method.max_trees, 0, NULL, &hypothesis)
               : rt_extract_by_probe(runner, call, method.max_trees, &hypothesis);
    if (status == RT_NO_TREE)
        rt_add_note(&findings->notes, "%s found no tree: %s.", traced ? "Tracing" : "Probing",
                    rt_last_error());
    else
        RT_TRY(status);
    RT_OWNED rt_tally *tally = NULL;
    RT_TRY(RT_NEW(tally, 1));
    RT_TRY(rt_verify(runner, call, hypothesis, tally));
    rt_report_unexplained(call, tally, findings);
    if (tally->mismatched.count == 0)
        *forest = RT_TAKE(hypothesis);
    else
        rt_add_note(&findings->notes, "The %s tree failed replay on some of the sums%s.",
                    traced ? "traced" : "probed",
                    traced ? ", so MPI_SUM does not add as a user's op does" : "");
    return RT_OK;
}

/* Under RT_EXTRACT_AUTO this traces, and probes only if that fails. It leaves the last way that
 * it tried in method->extraction. */
static rt_status find_verified(rt_runner *runner, const rt_call *call, rt_method *method,
                               rt_findings *findings, rt_forest **forest) {
    bool either = method->extraction == RT_EXTRACT_AUTO;
    if (either)
        method->extraction = RT_EXTRACT_TRACE;
    RT_TRY(try_extraction(runner, call, *method, findings, forest));
    if (*forest || !either || rt_found_wrong_sums(findings))
        return RT_OK;
    method->extraction = RT_EXTRACT_PROBE;
    return try_extraction(runner, call, *method, findings, forest);
}

/* A few traces show a changing tree far sooner than sums do, whose bits often agree by chance. */
static rt_status traces_repeat(rt_runner *runner, const rt_call *call, bool *repeat) {
    uint64_t first = 0;
    *repeat = true;
    for (uint64_t stagger = 0; stagger <= STAGGERED_TRACES && *repeat; stagger++) {
        uint64_t signature;
        RT_TRY(rt_trace_signature(runner, call, stagger, RT_NO_EXTRA, &signature));
        first = stagger == 0 ? signature : first;
        *repeat = signature == first;
    }
    return RT_OK;
}

static rt_status check_repeats(rt_runner *runner, const rt_call *call, size_t calls,
                               rt_recovery *r) {
    bool repeats;
    RT_TRY(rt_check_repeats(runner, call, calls, &repeats, &r->findings));
    if (!repeats)
        worsen_verdict(r, RT_NONDETERMINISTIC);
    else if (r->findings.recovered.differing_ranks.count > 0)
        worsen_verdict(r, RT_RANK_DEPENDENT);
    else
        worsen_verdict(r, RT_VERIFIED);
    return RT_OK;
}

static rt_status remember_tree(rt_recovered *found, const rt_tree *tree) {
    RT_OWNED char *newick = NULL;
    rt_seen_tree *seen;
    RT_TRY(rt_tree_to_newick(tree, &newick));
    for (size_t i = 0; i < found->trees_seen.count; i++)
        if (strcmp(found->trees_seen.items[i].tree.newick, newick) == 0)
            return RT_OK;
    RT_TRY(RT_APPEND_RECORD(rt_seen_tree, found->trees_seen, seen));
    seen->tree.newick = RT_TAKE(newick);
    return rt_summarize_statistics(tree, &seen->tree);
}

static rt_status collect_trees_seen(rt_runner *runner, const rt_call *call, size_t max_trees,
                                    rt_recovery *r) {
    rt_texts_clear(&r->findings.notes); /* failed extractions, which this verdict explains */
    if (!rt_runner_subject(runner).can_be_traced) {
        rt_add_note(&r->findings.notes,
                    "The same inputs gave different bits when the call was repeated.");
        return RT_OK;
    }
    r->extraction = RT_EXTRACT_TRACE;
    for (uint64_t stagger = 1; stagger <= TRACES_OF_NONDETERMINISM; stagger++) {
        RT_OWNED_BY(rt_forest) *forest = NULL;
        rt_status status = rt_extract_by_trace(runner, call, max_trees, stagger, NULL, &forest);
        if (status == RT_NO_TREE)
            continue;
        RT_TRY(status);
        if (r->findings.recovered.trees_seen.count < max_trees)
            RT_TRY(remember_tree(&r->findings.recovered, forest->kinds[0].tree));
        if (!r->forest)
            r->forest = RT_TAKE(forest);
    }
    size_t seen = r->findings.recovered.trees_seen.count;
    rt_add_note(&r->findings.notes,
                "The same inputs gave different bits when the ranks arrived in another order; "
                "%d traces showed %zu tree%s at element 0. The table shows one.",
                TRACES_OF_NONDETERMINISM, seen, rt_plural(seen));
    return RT_OK;
}

/* Finds and records element 0's tree in the result of another rank. */
static rt_status add_reader(rt_runner *runner, rt_call call, int reader, rt_method method,
                            rt_recovery *r) {
    call.reader = reader;
    RT_OWNED_BY(rt_forest) *forest = NULL;
    RT_TRY(rt_check_integers(runner, &call, &r->findings));
    if (!rt_found_wrong_sums(&r->findings))
        RT_TRY(find_verified(runner, &call, &method, &r->findings, &forest));
    worsen_verdict(r, forest ? RT_VERIFIED : RT_UNRESOLVED);
    if (!forest)
        return RT_OK;
    rt_rank_tree *entry;
    RT_TRY(RT_APPEND_RECORD(rt_rank_tree, r->findings.recovered.rank_trees, entry));
    entry->rank = (uint64_t)reader;
    return rt_summarize_tree(forest->kinds[0].tree, &entry->tree);
}

/* Every rank of a scan has a tree of its own. */
static rt_status add_prefix_readers(rt_runner *runner, const rt_call *call, rt_method method,
                                    rt_recovery *r) {
    size_t first = rt_blocking_form(call->collective) == RT_EXSCAN;
    size_t others = (size_t)call->ranks - 1 - first;
    size_t checked = RT_MIN(others, method.max_trees);
    for (size_t i = 0; i < checked && r->verdict == RT_VERIFIED; i++)
        RT_TRY(add_reader(runner, *call, (int)(first + i * others / checked), method, r));
    if (checked < others)
        rt_add_note(&r->findings.notes,
                    "Checked the prefixes of %zu of the other %zu ranks; --max-trees checks more.",
                    checked, others);
    return RT_OK;
}

static rt_status add_differing_readers(rt_runner *runner, const rt_call *call, rt_method method,
                                       rt_recovery *r) {
    const rt_index_ranges *ranges = &r->findings.recovered.differing_ranks;
    rt_add_note(&r->findings.notes,
                "Ranks %s receive other bits than rank 0, whose tree the table shows.",
                rt_ranges_phrase(ranges).text);
    size_t budget = MOST_DIFFERING_RANKS;
    for (size_t i = 0; i < ranges->count; i++)
        for (uint64_t rank = ranges->items[i].first; rank <= ranges->items[i].last && budget > 0;
             rank++, budget--)
            RT_TRY(add_reader(runner, *call, (int)rank, method, r));
    return RT_OK;
}

/* An algorithm that promises the correctly rounded sum has no tree to find, but a promise to check.
 */
static rt_status verify_exactness(rt_runner *runner, const rt_call *call, rt_recovery *r) {
    RT_OWNED rt_tally *tally = NULL;
    RT_TRY(RT_NEW(tally, 1));
    RT_TRY(rt_verify(runner, call, NULL, tally));
    rt_set_text(&r->findings.recovered.forest.mean.shape, "exact");
    r->findings.recovered.correctly_rounded = RT_YES;
    return rt_reconsider(runner, call, tally, r);
}

rt_status rt_recover(rt_runner *runner, const rt_call *call, rt_method method, rt_recovery *r) {
    *r = (rt_recovery){.findings = rt_findings_blank()};
    RT_TRY(rt_check_integers(runner, call, &r->findings));
    rt_subject subject = rt_runner_subject(runner);
    bool repeat = subject.can_be_traced || subject.is_exact; /* if not, only sums can show it */
    /* In a large job some two ranks always swap places, and calls are dear under SimGrid. */
    if (call->ranks <= FEW_RANKS && subject.can_be_traced)
        RT_TRY(traces_repeat(runner, call, &repeat));
    RT_TRY(check_repeats(runner, call, repeat ? QUICK_REPEATS : PATIENT_REPEATS, r));
    if (subject.is_exact)
        return verify_exactness(runner, call, r);
    if (r->verdict < RT_NONDETERMINISTIC) {
        rt_method used = method;
        RT_TRY(find_verified(runner, call, &used, &r->findings, &r->forest));
        r->extraction = used.extraction;
        worsen_verdict(r, r->forest ? RT_VERIFIED : RT_UNRESOLVED);
    }
    if (r->verdict < RT_NONDETERMINISTIC && !r->forest)
        RT_TRY(check_repeats(runner, call, PATIENT_REPEATS, r));
    switch (r->verdict) {
    case RT_VERIFIED:
        return rt_call_scans(call) ? add_prefix_readers(runner, call, method, r) : RT_OK;
    case RT_RANK_DEPENDENT: return add_differing_readers(runner, call, method, r);
    case RT_NONDETERMINISTIC: return collect_trees_seen(runner, call, method.max_trees, r);
    default: return RT_OK;
    }
}

rt_status rt_recover_quickly(rt_runner *runner, const rt_call *call, rt_method method,
                             rt_recovery *r) {
    *r = (rt_recovery){.findings = rt_findings_blank()};
    if (rt_runner_subject(runner).is_exact)
        return verify_exactness(runner, call, r);
    rt_method used = method;
    RT_TRY(find_verified(runner, call, &used, &r->findings, &r->forest));
    r->extraction = used.extraction;
    bool repeat;
    RT_TRY(traces_repeat(runner, call, &repeat));
    if (repeat && r->forest && !rt_found_wrong_sums(&r->findings))
        return RT_OK;
    rt_recovery_clear(r);
    return rt_recover(runner, call, method, r);
}

rt_status rt_reconsider(rt_runner *runner, const rt_call *call, const rt_tally *tally,
                        rt_recovery *r) {
    rt_report_unexplained(call, tally, &r->findings);
    worsen_verdict(r, RT_VERIFIED);
    if (r->verdict != RT_VERIFIED || tally->mismatched.count == 0)
        return RT_OK;
    if (r->findings.recovered.correctly_rounded != RT_UNSET) {
        worsen_verdict(r, RT_WRONG_RESULT);
        r->findings.recovered.correctly_rounded = RT_NO;
        rt_add_note(&r->findings.notes, "%" PRIu64 " of its sums were not correctly rounded.",
                    tally->mismatched.count);
        return RT_OK;
    }
    worsen_verdict(r, RT_UNRESOLVED);
    rt_add_note(&r->findings.notes,
                "The tree matched on random inputs, but not on %" PRIu64 " of %" PRIu64
                " sums of the workload, first at trial %" PRIu64 ".",
                tally->mismatched.count, tally->compared, tally->mismatched.trials[0]);
    return check_repeats(runner, call, PATIENT_REPEATS, r);
}

rt_status rt_summarize_recovery(const rt_call *call, const rt_recovery *recovery,
                                rt_recovered *result, rt_texts *notes) {
    RT_TRY(rt_record_copy(rt_recovered_schema(), &recovery->findings.recovered, result));
    rt_add_notes(notes, &recovery->findings.notes);
    result->verdict = recovery->verdict;
    if (!recovery->forest)
        return RT_OK;
    result->extraction = recovery->extraction;
    return rt_summarize_forest(recovery->forest, rt_call_components(call), &result->forest, notes);
}
