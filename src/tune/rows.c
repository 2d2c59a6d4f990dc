#include "tune/rows.h"

#include "model/accuracy.h"
#include "model/forecast.h"
#include "model/rounding.h"
#include "model/trials.h"

#include <inttypes.h>
#include <roundtree/exact.h>

enum { MOST_CALLS_AT_ONCE = 256, LEAST_EFFECTIVE_ROWS = 10 };

/* The rows from `first` up to `end`, which have one root. */
typedef struct stretch {
    size_t first, end;
} stretch;

static size_t slot_of(const rt_load *load, size_t row) {
    return load->rows.items[row].element * rt_call_components(&load->call);
}

/* Marks the rows that belong in the batch that starts at batch->first_call. A slot holds one row
 * in each call, so the first row of every slot goes into call 0, the second into call 1, and so
 * on. */
static void mark_rows(const rt_load *load, stretch rows, rt_batch *batch, rt_mark *marks) {
    size_t most_calls = RT_MIN(rt_batch_limit(&load->call), MOST_CALLS_AT_ONCE);
    batch->marks = batch->calls = 0;
    for (size_t row = rows.first, call = 0; row < rows.end; row++) {
        call = row > rows.first && slot_of(load, row) == slot_of(load, row - 1) ? call + 1 : 0;
        size_t index = call - batch->first_call;
        if (call < batch->first_call || index >= most_calls)
            continue;
        marks[batch->marks++] = (rt_mark){
            (uint32_t)(index * rt_call_slots(&load->call) + slot_of(load, row)), (uint32_t)row, 0};
        batch->calls = RT_MAX(batch->calls, index + 1);
    }
}

static rt_status run_stretch(rt_runner *runner, const rt_load *load, stretch rows,
                             double *results) {
    RT_OWNED rt_mark *marks = NULL;
    RT_TRY(RT_NEW(marks, rows.end - rows.first));
    rt_batch batch = {.call = load->call, .pattern = RT_PATTERN_ROWS};
    batch.call.root = batch.call.reader = load->rows.items[rows.first].root;
    for (; mark_rows(load, rows, &batch, marks), batch.marks > 0; batch.first_call += batch.calls) {
        RT_TRY(rt_runner_run(runner, &batch, marks));
        const double *sums = rt_runner_values(runner, &batch);
        for (size_t i = 0; i < batch.marks; i++)
            results[marks[i].plus] = sums[marks[i].slot];
    }
    return RT_OK;
}

/* A reduce's tree depends on its root, so each row is run with its own. */
static rt_status run_rows(rt_runner *runner, const rt_load *load, double *results) {
    const rt_load_row *items = load->rows.items;
    for (stretch rows = {0}; rows.first < load->rows.count; rows.first = rows.end) {
        while (rows.end < load->rows.count && items[rows.end].root == items[rows.first].root)
            rows.end++;
        RT_TRY(run_stretch(runner, load, rows, results));
    }
    return RT_OK;
}

/* How an algorithm adds a load's rows. */
typedef struct order {
    const rt_forest *forest; /* with an element for each row; NULL if no tree is known */
    bool is_exact;
    rt_operand *scratch; /* for rt_tree_variance */
} order;

/* Where a row's tree is not known, its real error stands in. That has the same mean. */
static long double expected_square(const order *o, const rt_call *call, size_t row,
                                   const double *terms, long double error) {
    if (o->is_exact)
        return rt_exact_sum_variance(call->format, terms, (size_t)call->ranks);
    const rt_tree *tree =
        o->forest ? o->forest->kinds[rt_forest_run_at(o->forest, row)->kind].tree : NULL;
    return tree ? rt_tree_variance(tree, call->format, terms, o->scratch) : error * error;
}

/* A sum that overflows has no error to weigh. */
static rt_row_error scale_error(const order *o, const rt_load *load, size_t row,
                                const double *terms, long double error) {
    rt_row_error scaled = {.digest = load->rows.items[row].digest};
    long double scale = 0;
    for (int leaf = 0; leaf < load->call.ranks; leaf++)
        scale += fabs(terms[leaf]);
    if (!(2 * scale < rt_formats[load->call.format].largest))
        return scaled;
    scaled.stays_exact = rt_stays_exact(load->call.format, terms, (size_t)load->call.ranks);
    scaled.weight = load->rows.items[row].weight;
    if (scale == 0 || !isfinite(error))
        return scaled;
    scale *= rt_unit_roundoff(load->call.format);
    scaled.squares[RT_MEASURED] = (double)(error * error / (scale * scale));
    scaled.squares[RT_MODELLED] =
        (double)(expected_square(o, &load->call, row, terms, error) / (scale * scale));
    return scaled;
}

static rt_status weigh_errors(const order *o, const rt_load *load, const double *results,
                              rt_tally *tally, rt_row_error *errors) {
    size_t leaves = (size_t)load->call.ranks;
    RT_OWNED double *terms = NULL;
    RT_TRY(RT_NEW(terms, leaves));
    long double sums = 0;
    for (size_t group = 0; group < RT_GROUPS; group++)
        tally->groups[group].error_squares = 0;
    for (size_t row = 0; row < load->rows.count; row++) {
        for (size_t leaf = 0; leaf < leaves; leaf++)
            terms[leaf] = rt_inputs_row(load->inputs, leaf)[row];
        long double error = rt_exact_error(results[row], terms, leaves);
        errors[row] = scale_error(o, load, row, terms, error);
        if (!isfinite(error))
            continue;
        sums += load->rows.items[row].sums;
        tally->groups[row % RT_GROUPS].error_squares += load->rows.items[row].sums * error * error;
    }
    for (size_t group = 0; group < RT_GROUPS && sums > 0; group++)
        tally->groups[group].error_squares *= (long double)tally->trials / sums;
    return RT_OK;
}

rt_status rt_observe_rows(rt_runner *runner, const rt_load *load, const rt_experiment *experiment,
                          const rt_forest *forest, rt_tally *tally, rt_row_error *errors) {
    size_t count = load->rows.count;
    RT_OWNED uint64_t *slots = NULL;
    RT_OWNED double *results = NULL;
    RT_OWNED_BY(rt_forest) *of_rows = NULL;
    RT_OWNED rt_operand *scratch = NULL;
    RT_TRY(RT_NEW(scratch, 2 * (size_t)load->call.ranks));
    RT_TRY(RT_NEW(slots, count));
    RT_TRY(RT_NEW(results, count));
    /* The forest holds for one root. A slot past the vector's end gets no tree from it. */
    for (size_t row = 0; row < count; row++)
        slots[row] =
            load->rows.items[row].root == load->call.root ? slot_of(load, row) : UINT64_MAX;
    RT_TRY(run_rows(runner, load, results));
    if (forest)
        RT_TRY(rt_forest_select(forest, slots, count, &of_rows));
    const order o = {of_rows, rt_algorithm_is_exact(rt_runner_algorithm(runner)), scratch};
    RT_TRY(rt_tally_trials(&(rt_trials){.experiment = experiment,
                                        .forest = of_rows,
                                        .leaves = (size_t)load->call.ranks,
                                        .count = count,
                                        .observed = results,
                                        .correctly_rounded = o.is_exact},
                           tally));
    for (size_t i = 0; i < RT_MIN(tally->unexplained.count, RT_EXAMPLES); i++)
        tally->unexplained.trials[i] = slot_of(load, tally->unexplained.trials[i]);
    return weigh_errors(&o, load, results, tally, errors);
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
    if (load->recorded_squared_error < RT_LEAST_RECORDED_SHARE * load->squared_error)
        return rt_phrase_of("rows for %.0f%% of the error",
                            floor(100 * load->recorded_squared_error / load->squared_error));
    if (is_audited && effective_rows(tally) < LEAST_EFFECTIVE_ROWS)
        return rt_phrase_of("about %.0f of %" PRIu64 " rows make the error", effective_rows(tally),
                            tally->trials);
    return (rt_phrase){""};
}
