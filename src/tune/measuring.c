/* Measures every candidate on one load: its tree, its error and its time. */
#include "base/hash.h"
#include "base/progress.h"
#include "model/accuracy.h"
#include "model/bootstrap.h"
#include "mpi/library.h"
#include "recover/extract.h"
#include "recover/fallback.h"
#include "recover/observe.h"
#include "tune/rows.h"
#include "tune/timing.h"
#include "tune/tuner.h"

/* How long the default may take over its trials; the others then get the same ones. */
#define DEFAULT_SECONDS 2.0

void rt_summarize_load(const rt_load *load, rt_load_summary *summary) {
    const rt_call *call = &load->call;
    summary->collective = call->collective;
    summary->ranks = (uint64_t)call->ranks;
    rt_set_text(&summary->type, rt_call_type_name(call));
    summary->count = (uint64_t)call->count;
    summary->bytes = summary->count * rt_call_element_bytes(call);
    summary->calls = load->calls;
    summary->in_place = call->in_place;
    if (call->collective == RT_REDUCE)
        summary->root = call->root;
}

static rt_status measure_error(rt_tuner *t, size_t size, size_t candidate,
                               const rt_experiment *experiment, uint64_t *trials) {
    const rt_call *call = &t->loads[size].call;
    rt_measurement *measurement = &t->measurements[size * t->candidates + candidate];
    rt_tally *tally = memset(&t->tallies[candidate > 0], 0, sizeof *tally);
    bool may_stop =
        candidate == 0 && experiment->trials == 0 && experiment->inputs->law != RT_RECORDED;
    RT_SCOPED_RECOVERY recovery = {0};
    RT_TRY(rt_runner_select(t->runner, call->collective, &t->algorithms[candidate]));
    RT_TRY(rt_recover(t->runner, call, t->tuning->method, &recovery));
    if (t->loads[size].inputs)
        RT_TRY(rt_observe_rows(t->runner, &t->loads[size], experiment, recovery.forest, tally,
                               rt_tuner_row_errors(t, size, candidate)));
    else
        RT_TRY(rt_observe(t->runner, call, experiment, recovery.forest, *trials,
                          may_stop ? DEFAULT_SECONDS : 0, tally));
    if (candidate == 0)
        t->why_too_few_rows[size] =
            rt_why_too_few_rows(&t->loads[size], t->tuning->is_audited, tally);
    RT_TRY(rt_reconsider(t->runner, call, tally, &recovery));
    if (may_stop)
        *trials = RT_MIN(*trials, tally->trials + tally->nan_trials + tally->infinite_trials);

    rt_measured_size *entry = rt_tuner_entry(t, size, candidate);
    rt_accuracy accuracy;
    RT_TRY(rt_assess(&(rt_evidence){experiment, recovery.forest, (size_t)call->ranks, tally, tally},
                     &accuracy));
    accuracy.predicted_rms = accuracy.nu_calibrated = NAN; /* no independent sample was drawn */
    accuracy.caveats &= RT_CAVEAT_NOT_FINITE;
    rt_texts *notes = &t->notes[size * t->candidates + candidate];
    entry->leaves = rt_call_leaves(call);
    RT_TRY(rt_summarize_recovery(call, &recovery, &entry->recovered, notes));
    rt_summarize_accuracy(experiment, &accuracy, entry->recovered.forest.threshold,
                          &entry->accuracy, notes);
    if (recovery.forest)
        rt_set_text(&entry->newick, rt_first_tree(&entry->recovered.forest));

    *measurement = (rt_measurement){
        .eligible = recovery.verdict <= RT_UNRESOLVED,
        .rms = accuracy.measured_rms,
        .ratio_interval = {NAN, NAN},
        .collective_share = pow(accuracy.measured_collective_rms / accuracy.measured_rms, 2),
        .too_few_rows = t->why_too_few_rows[size].text[0]};
    if (measurement->too_few_rows)
        return RT_OK;
    double usual = t->measurements[size * t->candidates].rms;
    double ratio = measurement->rms == usual ? 1 : measurement->rms / usual;
    if (usual > 0)
        rt_paired_ratio_interval(tally, &t->tallies[0], experiment->seed,
                                 measurement->ratio_interval);
    entry->error_ratio = ratio;
    rt_set_interval(entry->error_ratio_interval, measurement->ratio_interval);
    return RT_OK;
}

/* Checks that a forced algorithm ran, and looks for an earlier one that does the same work. Two
 * such share one time, so that noise cannot make either look faster.
 *
 * Two algorithms of the library do the same work if every rank makes the same additions, of as
 * many elements. MPICH may trace one algorithm and sum with another, so there the later one must
 * also be known to have fallen back. */
static rt_status find_same_work(rt_tuner *t, size_t size, size_t candidate,
                                rt_signature_cache *cache) {
    rt_measured_size *entry = rt_tuner_entry(t, size, candidate);
    const rt_algorithm *algorithm = &t->algorithms[candidate];
    uint64_t *work = &t->work_digests[candidate];
    t->same_work_as[candidate] = candidate;
    *work = 0;
    if (algorithm->provider != RT_BY_LIBRARY)
        return RT_OK;
    if (entry->recovered.verdict == RT_VERIFIED) {
        RT_TRY(rt_trace_signature(t->runner, cache->call, 0, RT_WITH_VOLUME, work));
        *work = rt_hash_text(*work, entry->newick ? entry->newick : "");
    }
    RT_SCOPED_RECORD(rt_findings, on_forcing); /* the fields say it, for each size */
    RT_TRY(rt_check_forcing(cache, algorithm, &entry->forcing, &on_forcing.notes));
    if (*work == 0 || (rt_built_for == RT_MPICH && entry->forcing.forced_ran != RT_NO))
        return RT_OK;
    for (t->same_work_as[candidate] = 0; t->work_digests[t->same_work_as[candidate]] != *work;)
        t->same_work_as[candidate]++;
    if (t->same_work_as[candidate] < candidate)
        rt_set_text(&entry->same_as, t->algorithms[t->same_work_as[candidate]].name);
    return RT_OK;
}

rt_status rt_measure_size(rt_tuner *t, size_t size) {
    const rt_load *load = &t->loads[size];
    rt_experiment experiment = *t->tuning->experiment;
    experiment.format = load->call.format;
    experiment.inputs = load->inputs ? load->inputs : experiment.inputs;
    uint64_t trials = rt_planned_trials(&experiment, (size_t)load->call.ranks);
    rt_measurement *measurements = &t->measurements[size * t->candidates];
    rt_signature_cache cache = {
        .runner = t->runner, .call = &load->call, .available = t->available};
    RT_TRY(rt_runner_share_inputs(t->runner, &experiment));
    for (size_t i = 0; i < t->candidates; i++) {
        rt_progress_task("size %zu of %zu: %s", size + 1, t->load_count, t->algorithms[i].name);
        *rt_tuner_entry(t, size, i) = rt_measured_size_blank();
        rt_summarize_load(load, &rt_tuner_entry(t, size, i)->load);
        RT_TRY_AT(t->algorithms[i].name, measure_error(t, size, i, &experiment, &trials));
        RT_TRY_AT(t->algorithms[i].name, find_same_work(t, size, i, &cache));
    }
    RT_TRY(rt_time_algorithms(t->runner, &load->call, t->algorithms, t->same_work_as, t->candidates,
                              measurements));
    for (size_t i = 0; i < t->candidates; i++) {
        rt_measured_size *entry = rt_tuner_entry(t, size, i);
        rt_set_text(&entry->name, t->algorithms[i].name);
        entry->latency = measurements[i].seconds;
        rt_set_interval(entry->latency_interval, measurements[i].seconds_interval);
        entry->time_ratio = measurements[i].seconds / measurements[0].seconds;
        entry->pareto = rt_flag_of(rt_is_on_front(measurements, t->candidates, i));
    }
    return RT_OK;
}
