#include "recover/observe.h"

#include "base/clock.h"
#include "base/progress.h"

#include <inttypes.h>

enum {
    /* Different trees give the same bits on at most about 70% of random inputs. */
    LEAST_SAMPLES = 64,
    SAMPLES_PER_TREE = 32,
    MOST_SAMPLES = 1024, /* for all the trees together, as the calls of a large ring are slow */
    LEAST_CALLS = 3,
    FIRST_BATCH_CALLS = 32,
};

/* The leader replays at most this many leaf values of one call: a second's work. */
#define MOST_VALUES_PER_CALL ((size_t)1 << 29)

rt_status rt_observe(rt_runner *runner, const rt_call *call, const rt_experiment *workload,
                     const rt_forest *forest, uint64_t trials, double seconds, rt_tally *tally) {
    size_t slots = rt_call_slots(call);
    rt_experiment verification = rt_standard_experiment(call->format);
    rt_trials judged = {.experiment = workload ? workload : &verification,
                        .forest = forest,
                        .leaves = rt_call_leaves(call),
                        .stream = workload ? RT_STREAM_MEASURE : RT_STREAM_VERIFY};
    judged.correctly_rounded = rt_runner_subject(runner).is_exact;
    bool recorded = judged.experiment->inputs->law == RT_RECORDED;
    judged.block_step = recorded
                            ? 1
                            : RT_CEIL_DIV(slots * judged.leaves * rt_local_terms(judged.experiment),
                                          MOST_VALUES_PER_CALL);
    uint64_t calls = RT_CEIL_DIV(trials, slots);
    double start = rt_wall_seconds();
    rt_batch batch = {.call = *call, .pattern = workload ? RT_PATTERN_WORKLOAD : RT_PATTERN_RANDOM};
    for (; batch.first_call < calls; batch.first_call += batch.calls) {
        if (seconds > 0 && batch.first_call > 0 && rt_wall_seconds() - start > seconds)
            break;
        batch.calls = RT_MIN(RT_MIN(calls - batch.first_call, rt_batch_limit(call)),
                             RT_MAX(batch.first_call / 2, FIRST_BATCH_CALLS));
        RT_TRY(rt_runner_run(runner, &batch, NULL));
        judged.observed = rt_runner_values(runner, &batch);
        judged.first = batch.first_call * slots;
        judged.count =
            recorded ? RT_MIN(batch.calls * slots, trials - judged.first) : batch.calls * slots;
        RT_TRY(rt_tally_trials(&judged, tally));
        rt_progress(workload ? (double)(batch.first_call + batch.calls) : 0, (double)calls);
    }
    return RT_OK;
}

rt_status rt_verify(rt_runner *runner, const rt_call *call, const rt_forest *forest,
                    rt_tally *tally) {
    size_t rarest = SIZE_MAX;
    size_t known = 0;
    for (size_t kind = 0; forest && kind < forest->kind_count; kind++)
        if (forest->kinds[kind].tree) {
            rarest = RT_MIN(rarest, forest->kinds[kind].elements);
            known += forest->kinds[kind].elements;
        }
    size_t slots = rt_call_slots(call);
    size_t calls =
        known ? RT_MIN(RT_CEIL_DIV(SAMPLES_PER_TREE, rarest), RT_CEIL_DIV(MOST_SAMPLES, known)) : 0;
    calls = RT_MAX(calls, LEAST_CALLS);
    return rt_observe(runner, call, NULL, forest, RT_MAX(calls * slots, LEAST_SAMPLES), 0, tally);
}

/* Names the rank whose input alone would make up the difference, if there is one. */
static rt_phrase diagnosis(const rt_call *call, size_t slot, double excess) {
    size_t matches = 0;
    size_t culprit = 0;
    for (size_t rank = 0; rank < rt_call_leaves(call); rank++)
        if (rt_integer_input(call, rank, slot) == fabs(excess)) {
            matches++;
            culprit = rank;
        }
    if (matches != 1)
        return (rt_phrase){""};
    return rt_phrase_of(", as if rank %zu's contribution were %s", culprit,
                        excess < 0 ? "lost" : "doubled");
}

static rt_status check_readers_integers(rt_runner *runner, const rt_call *call,
                                        rt_findings *findings) {
    rt_batch batch = {.call = *call, .pattern = RT_PATTERN_INTEGERS, .calls = 1};
    RT_TRY(rt_runner_run(runner, &batch, NULL));
    const double *sums = rt_runner_values(runner, &batch);
    size_t leaves = rt_call_leaves(call);
    size_t components = rt_call_components(call);
    double ranks_part = 0;
    for (size_t rank = 0; rank < leaves; rank++)
        ranks_part += rt_integer_input(call, rank, 0) - 1;
    rt_phrase example = {""};
    for (size_t slot = 0; slot < rt_call_slots(call); slot++) {
        double exact = ranks_part + (double)leaves * rt_integer_input(call, 0, slot);
        if (sums[slot] == exact)
            continue;
        rt_add_range(&findings->recovered.wrong_elements, slot / components, slot / components);
        if (!example.text[0])
            example =
                rt_phrase_of("element %zu is %.17g instead of %.0f%s", slot / components,
                             sums[slot], exact, diagnosis(call, slot, sums[slot] - exact).text);
    }
    if (example.text[0])
        rt_add_note(&findings->notes, "Sums of small integers are wrong%s at elements %s: %s.",
                    rt_call_scatters(call) ? "" : rt_phrase_of(" on rank %d", call->reader).text,
                    rt_ranges_phrase(&findings->recovered.wrong_elements).text, example.text);
    return RT_OK;
}

static bool must_agree(const rt_call *call) {
    return rt_blocking_form(call->collective) == RT_ALLREDUCE;
}

rt_status rt_check_integers(rt_runner *runner, const rt_call *call, rt_findings *findings) {
    if (!rt_format_can_count(call))
        return RT_OK;
    RT_TRY(check_readers_integers(runner, call, findings));
    rt_call other = *call;
    for (other.reader = 0;
         must_agree(call) && !rt_found_wrong_sums(findings) && other.reader < call->ranks;
         other.reader++)
        if (rt_runner_digest(runner, other.reader) != rt_runner_digest(runner, call->reader))
            return check_readers_integers(runner, &other, findings);
    return RT_OK;
}

void rt_report_unexplained(const rt_call *call, const rt_tally *tally, rt_findings *findings) {
    if (tally->unexplained.count == 0 || rt_found_wrong_sums(findings))
        return;
    size_t examples = RT_MIN(tally->unexplained.count, RT_EXAMPLES);
    for (uint64_t previous = 0, shown = 0; shown < examples; shown++) {
        uint64_t element =
            tally->unexplained.trials[shown] % rt_call_slots(call) / rt_call_components(call);
        if (shown > 0 && element <= previous) /* the next call has begun */
            continue;
        rt_add_range(&findings->recovered.wrong_elements, element, element);
        previous = element;
    }
    rt_add_note(
        &findings->notes,
        "%" PRIu64 " results err by more than any order of additions can, first at elements %s.",
        tally->unexplained.count, rt_ranges_phrase(&findings->recovered.wrong_elements).text);
}

rt_status rt_check_rank_order(rt_runner *runner, const rt_call *call, bool *kept) {
    rt_batch batch = {.call = *call, .pattern = RT_PATTERN_RANGES, .calls = 1};
    batch.call.format = RT_F64;
    batch.call.is_complex = false;
    RT_TRY(rt_runner_run(runner, &batch, NULL));
    const double *joined = rt_runner_values(runner, &batch);
    *kept = true;
    for (int i = 0; i < call->count; i++)
        *kept &= joined[i] == rt_range_value(0, call->ranks - 1);
    for (int rank = 0; must_agree(call) && rank < call->ranks; rank++)
        *kept &= rt_runner_digest(runner, rank) == rt_runner_digest(runner, 0);
    return RT_OK;
}

rt_status rt_check_repeats(rt_runner *runner, const rt_call *call, size_t least_calls,
                           bool *repeats, rt_findings *findings) {
    size_t ranks = (size_t)call->ranks;
    size_t calls = RT_MAX(RT_CEIL_DIV(LEAST_SAMPLES, rt_call_slots(call)), least_calls);
    RT_OWNED uint64_t *earlier = NULL;
    RT_OWNED bool *differs = NULL;
    RT_TRY(RT_NEW(earlier, ranks));
    RT_TRY(RT_NEW(differs, ranks));
    *repeats = true;
    rt_batch batch = {.call = *call, .pattern = RT_PATTERN_RANDOM};
    for (; batch.first_call < calls && *repeats; batch.first_call += batch.calls) {
        batch.calls = RT_MIN(calls - batch.first_call, rt_batch_limit(call));
        batch.stagger++;
        RT_TRY(rt_runner_run(runner, &batch, NULL));
        for (size_t rank = 0; rank < ranks; rank++)
            earlier[rank] = rt_runner_digest(runner, (int)rank);
        batch.stagger++;
        RT_TRY(rt_runner_run(runner, &batch, NULL));
        for (size_t rank = 0; rank < ranks; rank++) {
            uint64_t digest = rt_runner_digest(runner, (int)rank);
            *repeats &= digest == earlier[rank];
            differs[rank] |= must_agree(call) && digest != rt_runner_digest(runner, 0);
        }
    }
    findings->recovered.differing_ranks.count = 0;
    for (size_t rank = 0; rank < ranks; rank++)
        if (differs[rank])
            rt_add_range(&findings->recovered.differing_ranks, rank, rank);
    return RT_OK;
}
