#include "tune/rows.h"

#include "model/accuracy.h"
#include "model/trials.h"

#include <inttypes.h>
#include <roundtree/exact.h>

enum { MOST_CALLS_AT_ONCE = 256, LEAST_EFFECTIVE_ROWS = 10 };

/* The sites that have rows must cause this share of a load's squared error. */
#define LEAST_RECORDED_SHARE 0.8

/* Marks the rows that belong in the batch that starts at batch->first_call. A slot holds one row
 * in each call, so the first row of every slot goes into call 0, the second into call 1, and so
 * on. */
static void mark_rows(const rt_load *load, const uint64_t *slots, rt_batch *batch, rt_mark *marks) {
    size_t most_calls = RT_MIN(rt_batch_limit(&load->call), MOST_CALLS_AT_ONCE);
    batch->marks = batch->calls = 0;
    for (size_t row = 0, call = 0; row < load->rows.count; row++) {
        call = row > 0 && slots[row] == slots[row - 1] ? call + 1 : 0;
        size_t index = call - batch->first_call;
        if (call < batch->first_call || index >= most_calls)
            continue;
        marks[batch->marks++] = (rt_mark){
            (uint32_t)(index * rt_call_slots(&load->call) + slots[row]), (uint32_t)row, 0};
        batch->calls = RT_MAX(batch->calls, index + 1);
    }
}

static rt_status run_rows(rt_runner *runner, const rt_load *load, const uint64_t *slots,
                          double *results) {
    RT_OWNED rt_mark *marks = NULL;
    RT_TRY(RT_NEW(marks, load->rows.count));
    rt_batch batch = {.call = load->call, .pattern = RT_PATTERN_ROWS};
    for (; mark_rows(load, slots, &batch, marks), batch.marks > 0;
         batch.first_call += batch.calls) {
        RT_TRY(rt_runner_run(runner, &batch, marks));
        const double *sums = rt_runner_values(runner, &batch);
        for (size_t i = 0; i < batch.marks; i++)
            results[marks[i].plus] = sums[marks[i].slot];
    }
    return RT_OK;
}

static rt_status weigh_errors(const rt_load *load, const double *results, rt_tally *tally) {
    size_t leaves = (size_t)load->call.ranks;
    RT_OWNED double *terms = NULL;
    RT_TRY(RT_NEW(terms, leaves));
    long double weights = 0;
    for (size_t group = 0; group < RT_GROUPS; group++)
        tally->groups[group].error_squares = 0;
    for (size_t row = 0; row < load->rows.count; row++) {
        for (size_t leaf = 0; leaf < leaves; leaf++)
            terms[leaf] = rt_inputs_row(load->inputs, leaf)[row];
        long double error = rt_exact_error(results[row], terms, leaves);
        if (!isfinite(error))
            continue;
        weights += load->rows.items[row].weight;
        tally->groups[row % RT_GROUPS].error_squares +=
            load->rows.items[row].weight * error * error;
    }
    for (size_t group = 0; group < RT_GROUPS && weights > 0; group++)
        tally->groups[group].error_squares *= (long double)tally->trials / weights;
    return RT_OK;
}

rt_status rt_observe_rows(rt_runner *runner, const rt_load *load, const rt_experiment *experiment,
                          const rt_forest *forest, rt_tally *tally) {
    size_t count = load->rows.count;
    RT_OWNED uint64_t *slots = NULL;
    RT_OWNED double *results = NULL;
    RT_OWNED_BY(rt_forest) *of_rows = NULL;
    RT_TRY(RT_NEW(slots, count));
    RT_TRY(RT_NEW(results, count));
    for (size_t row = 0; row < count; row++)
        slots[row] = load->rows.items[row].element * rt_call_components(&load->call);
    RT_TRY(run_rows(runner, load, slots, results));
    if (forest)
        RT_TRY(rt_forest_select(forest, slots, count, &of_rows));
    RT_TRY(rt_tally_trials(
        &(rt_trials){.experiment = experiment,
                     .forest = of_rows,
                     .leaves = (size_t)load->call.ranks,
                     .count = count,
                     .observed = results,
                     .correctly_rounded = rt_algorithm_is_exact(rt_runner_algorithm(runner))},
        tally));
    for (size_t i = 0; i < RT_MIN(tally->unexplained.count, RT_EXAMPLES); i++)
        tally->unexplained.trials[i] = slots[tally->unexplained.trials[i]];
    return weigh_errors(load, results, tally);
}

/* Kish's effective sample size: the number of rows with equal errors that would make the mean as
 * sure. It is low if a few rows cause most of the error. */
static double effective_rows(const rt_tally *tally) {
    long double mean_square = rt_tally_mean_square(tally);
    long double sum = 0;
    long double squares = 0;
    for (size_t group = 0; group < RT_GROUPS && mean_square > 0; group++) {
        long double part = tally->groups[group].error_squares / mean_square;
        sum += part;
        squares += part * part;
    }
    return squares > 0 ? (double)(sum * sum / squares) : INFINITY;
}

rt_phrase rt_why_too_few_rows(const rt_load *load, bool is_audited, const rt_tally *tally) {
    if (is_audited && !load->inputs)
        return rt_phrase_of("no rows");
    if (tally->trials < RT_LEAST_ROWS)
        return rt_phrase_of("%" PRIu64 " row%s", tally->trials, rt_plural(tally->trials));
    if (load->recorded_squared_error < LEAST_RECORDED_SHARE * load->squared_error)
        return rt_phrase_of("rows for %.0f%% of the error",
                            floor(100 * load->recorded_squared_error / load->squared_error));
    if (is_audited && effective_rows(tally) < LEAST_EFFECTIVE_ROWS)
        return rt_phrase_of("about %.0f of %" PRIu64 " rows make the error", effective_rows(tally),
                            tally->trials);
    return (rt_phrase){""};
}
