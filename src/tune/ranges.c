#include "tune/ranges.h"

/* A range's rule also reaches the unmeasured sizes within it. So its sizes must be near enough for
 * an algorithm's time to be much the same between them: within this factor, where all sizes below
 * SHORT_BYTES count as that, since latency alone decides their time. */
enum { WIDEST_GAP = 4, SHORT_BYTES = 256 };

static bool has_same_tree(const rt_measured_size *a, const rt_measured_size *b) {
    return strcmp(a->newick ? a->newick : "", b->newick ? b->newick : "") == 0;
}

/* Only element 0's trees are compared. A ring gives the other elements the same chain with other
 * starts, and how many of those there are depends on the length.
 *
 * Two datatypes with one message size always stay together, as a rule knows only bytes. The sizes
 * of a sweep stay apart: they have trials enough, and the user asked about each. */
static bool continues_range(const rt_tuner *t, size_t size) {
    uint64_t bytes = rt_tuner_entry(t, size, 0)->load.bytes;
    uint64_t previous = rt_tuner_entry(t, size - 1, 0)->load.bytes;
    bool continues = t->tuning->is_audited && bytes <= WIDEST_GAP * RT_MAX(previous, SHORT_BYTES);
    for (size_t i = 0; i < t->candidates; i++)
        continues &= has_same_tree(rt_tuner_entry(t, size - 1, i), rt_tuner_entry(t, size, i));
    return continues || bytes == previous;
}

/* Says why the range's rows are no ground for advice. The phrase is empty if they are. */
static rt_phrase why_unjudged(const rt_tuner *t, rt_tuner_range range) {
    if (!t->tuning->is_audited)
        return t->why_too_few_rows[range.first];
    double weight = 0;
    double all = 0;
    double recorded = 0;
    bool has_rows = false;
    for (size_t size = range.first; size < range.end; size++) {
        weight += t->loads[size].weight;
        all += t->loads[size].scaled_squares;
        recorded += t->loads[size].recorded_scaled_squares;
    }
    for (size_t row = t->first_rows[range.first]; row < t->first_rows[range.end]; row++)
        has_rows |= rt_tuner_row_errors(t, 0, 0)[row].weight > 0;
    if (weight == 0)
        return rt_phrase_of("no chosen site");
    if (!has_rows)
        return rt_phrase_of("no finite rows");
    if (recorded < RT_LEAST_RECORDED_SHARE * all)
        return rt_phrase_of("rows for %.0f%% of the error", floor(100 * recorded / all));
    return (rt_phrase){""};
}

static double exact_share_of(const rt_tuner *t, rt_tuner_range range) {
    const rt_row_error *rows = rt_tuner_row_errors(t, 0, 0);
    double all = 0;
    double exact = 0;
    for (size_t row = t->first_rows[range.first]; row < t->first_rows[range.end]; row++) {
        all += rows[row].weight;
        exact += rows[row].stays_exact ? rows[row].weight : 0;
    }
    return all > 0 ? exact / all : NAN;
}

/* The time of all the range's calls; in a sweep, that of one. */
static void add_up_time(const rt_tuner *t, rt_tuner_range range, size_t candidate,
                        rt_measurement *total) {
    for (size_t size = range.first; size < range.end; size++) {
        const rt_measurement *own = &t->measurements[size * t->candidates + candidate];
        double calls = fmax(t->loads[size].calls, 1);
        total->seconds += calls * own->seconds;
        for (size_t end = 0; end < 2; end++)
            total->seconds_interval[end] += calls * own->seconds_interval[end];
        total->eligible &= own->eligible;
    }
}

/* The absolute RMS error at the range's worst size, which --max-error limits. A few large sums can
 * make all of it, and a few rows may miss those. There the audit's own figure, which has seen more
 * sums, is a second witness. */
static double worst_rms(const rt_tuner *t, rt_tuner_range range, size_t candidate, double ratio) {
    double worst = 0;
    for (size_t size = range.first; size < range.end; size++) {
        const rt_load *load = &t->loads[size];
        const rt_measurement *own = &t->measurements[size * t->candidates + candidate];
        if (load->inputs)
            worst = fmax(worst, own->rms);
        if (own->too_few_rows && load->squared_error > 0)
            worst = fmax(worst, ratio * sqrt(load->squared_error / load->sums));
    }
    return worst;
}

static rt_status estimate_from_rows(const rt_tuner *t, rt_tuner_range range, size_t candidate,
                                    rt_tuned_range *result, rt_range_candidate *figures,
                                    rt_measurement *measurement) {
    rt_estimate e;
    RT_TRY(rt_estimate_errors(
        rt_tuner_row_errors(t, range.first, candidate), rt_tuner_row_errors(t, range.first, 0),
        t->first_rows[range.end] - t->first_rows[range.first], t->tuning->experiment->seed, &e));
    if (rt_algorithm_is_exact(&t->algorithms[candidate])) { /* no result is nearer than its own */
        e.ratio = fmin(e.ratio, 1);
        e.interval[0] = fmin(e.interval[0], 1);
        e.interval[1] = fmin(e.interval[1], 1);
    }
    result->advice.basis = e.basis;
    figures->scaled_rms = e.scaled_rms;
    figures->error_ratio = e.ratio;
    figures->measured_error_ratio = e.ratios[RT_MEASURED];
    figures->modelled_error_ratio = e.ratios[RT_MODELLED];
    rt_set_interval(figures->measured_error_ratio_interval, e.measured_interval);
    figures->measured_rms = worst_rms(t, range, candidate, e.ratio);
    measurement->rms = isnan(t->tuning->goal.max_error) ? e.scaled_rms : figures->measured_rms;
    rt_set_interval(measurement->ratio_interval, e.interval);
    return RT_OK;
}

static rt_status add_candidate(const rt_tuner *t, rt_tuner_range range, size_t candidate,
                               rt_tuned_range *result, rt_measurement *measurements) {
    rt_measurement *own = &measurements[candidate];
    rt_range_candidate *figures;
    RT_TRY(RT_APPEND_RECORD(rt_range_candidate, result->candidates, figures));
    rt_set_text(&figures->name, t->algorithms[candidate].name);
    if (t->tuning->is_audited) {
        *own = (rt_measurement){.eligible = true,
                                .rms = NAN,
                                .ratio_interval = {NAN, NAN},
                                .collective_share = NAN,
                                .too_few_rows = result->advice.too_few_rows != NULL};
        add_up_time(t, range, candidate, own);
        if (!own->too_few_rows)
            RT_TRY(estimate_from_rows(t, range, candidate, result, figures, own));
    } else {
        *own = t->measurements[range.first * t->candidates + candidate];
        figures->measured_rms = own->rms;
        figures->error_ratio = rt_tuner_entry(t, range.first, candidate)->error_ratio;
        if (!own->too_few_rows)
            result->advice.basis = RT_MEASURED;
    }
    rt_set_interval(figures->error_ratio_interval, own->ratio_interval);
    figures->seconds = own->seconds;
    rt_set_interval(figures->seconds_interval, own->seconds_interval);
    figures->time_ratio = own->seconds / measurements[0].seconds;
    figures->ruled_out = !t->allowed[candidate];
    return RT_OK;
}

static rt_status add_range(const rt_tuner *t, rt_tuner_range range, rt_measurement *measurements) {
    const rt_load_summary *first = &rt_tuner_entry(t, range.first, 0)->load;
    rt_tuned_range *result;
    RT_TRY(RT_APPEND_RECORD(rt_tuned_range, t->result->ranges, result));
    result->collective = first->collective;
    result->ranks = first->ranks;
    result->byte_range =
        (rt_index_range){first->bytes, rt_tuner_entry(t, range.end - 1, 0)->load.bytes};
    result->size_count = range.end - range.first;
    result->recorded_rows = t->first_rows[range.end] - t->first_rows[range.first];
    for (size_t size = range.first; size < range.end && t->tuning->is_audited; size++) {
        result->calls = fmax(result->calls, 0) + t->loads[size].calls;
        result->weight = fmax(result->weight, 0) + t->loads[size].weight;
    }
    result->exact_share = exact_share_of(t, range);
    rt_phrase obstacle = why_unjudged(t, range);
    if (obstacle.text[0])
        rt_set_text(&result->advice.too_few_rows, obstacle.text);
    for (size_t i = 0; i < t->candidates; i++)
        RT_TRY(add_candidate(t, range, i, result, measurements));
    for (size_t i = 0; i < t->candidates; i++)
        result->candidates.items[i].pareto =
            rt_flag_of(rt_is_on_front(measurements, t->candidates, i));
    return RT_OK;
}

rt_status rt_make_ranges(rt_tuner *t) {
    for (rt_tuner_range range = {0}; range.first < t->load_count; range.first = range.end) {
        range.end = range.first + 1;
        while (range.end < t->load_count && continues_range(t, range.end))
            range.end++;
        RT_TRY(add_range(t, range, &t->range_measurements[t->range_count * t->candidates]));
        t->ranges[t->range_count++] = range;
    }
    return RT_OK;
}
