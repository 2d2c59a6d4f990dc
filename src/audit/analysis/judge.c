/* The exact errors of sampled sums, and the digests of their calls. */
#include "audit/analysis/site_table.h"

#include "arith/accumulator.h"
#include "base/hash.h"
#include "model/trials.h"

/* With every call sampled, the digests alone would outgrow any file. */
#define MOST_DIGESTED_CALLS UINT64_C(100000)

typedef struct sum_so_far {
    rt_accumulator exact;
    long double magnitude;
    size_t terms;
} sum_so_far;

static void judge_sum(const rt_site_table *table, rt_site_errors *errors, rt_view_set views,
                      size_t slot, const sum_so_far *sum, double result) {
    const rt_sample *sample = views.of_rank[0];
    rt_format format = (rt_format)sample->format;
    double exact = rt_accumulator_round(&sum->exact, RT_F64);
    rt_accumulator excess = sum->exact;
    rt_accumulator_add(&excess, -result);
    double error = fabs(rt_accumulator_round(&excess, RT_F64));
    /* The program may round in one direction, which doubles the bound, or flush subnormals to zero.
     */
    double least_normal = rt_power_of_two(1 - rt_formats[format].max_exponent);
    if (rt_error_is_unexplained(format, sum->terms, (double)(2 * sum->magnitude), error))
        ++*(error <= 2 * (double)sum->terms * least_normal ? &errors->flushed
                                                           : &errors->unexplained);
    if (!isfinite(error)) {
        ++*(isnan(result) ? &errors->nan_sums : &errors->infinite_sums);
        return;
    }
    double ulps = rt_error_in_ulps(format, exact, error);
    errors->sums++;
    errors->squares += (long double)error * error;
    errors->ulp_squares += (long double)ulps * ulps;
    errors->max_abs = RT_MAX(errors->max_abs, error);

    double progress = sample->seconds / table->job.seconds;
    float *bin =
        &errors->max_ulps_by_time[progress >= 0 && progress < 1 ? (size_t)(progress * RT_TIME_BINS)
                                                                : RT_TIME_BINS - 1];
    *bin = fmaxf(*bin, (float)RT_MIN(ulps, FLT_MAX));
    const rt_worst *worst = &errors->worst;
    uint64_t place = sample->first_slot + slot;
    bool earlier =
        sample->call < worst->call || (sample->call == worst->call && place < worst->slot);
    if (ulps > worst->ulps || (ulps == worst->ulps && earlier))
        errors->worst = (rt_worst){ulps,
                                   sum->magnitude == 0 ? 1 : (double)(sum->magnitude / fabs(exact)),
                                   sample->seconds,
                                   sample->call,
                                   place,
                                   rt_sample_key(sample),
                                   rt_variant_of(views)};
}

static void add_term(sum_so_far *sum, double term) {
    rt_accumulator_add(&sum->exact, term);
    sum->magnitude += fabs(term);
    sum->terms++;
}

static void judge_prefixes(const rt_site_table *table, rt_site_errors *errors, rt_view_set views,
                           size_t slot) {
    bool inclusive = rt_blocking_form((rt_collective)views.of_rank[0]->collective) == RT_SCAN;
    sum_so_far sum = {0};
    for (size_t rank = 0; rank < views.ranks; rank++) {
        const rt_sample *sample = views.of_rank[rank];
        if (inclusive)
            add_term(&sum, sample->inputs[slot]);
        if (rt_sample_has_result(sample, slot) && sum.terms > 0)
            judge_sum(table, errors, views, slot, &sum, sample->results[slot]);
        if (!inclusive)
            add_term(&sum, sample->inputs[slot]);
    }
}

/* Ranks that received other bits than the first have errors of their own. */
static void judge_total(const rt_site_table *table, rt_site_errors *errors, rt_view_set views,
                        size_t slot) {
    sum_so_far sum = {0};
    for (size_t rank = 0; rank < views.ranks; rank++)
        add_term(&sum, views.of_rank[rank]->inputs[slot]);
    const double *first = NULL;
    for (size_t rank = 0; rank < views.ranks; rank++) {
        const double *result = &views.of_rank[rank]->results[slot];
        if (!rt_sample_has_result(views.of_rank[rank], slot) ||
            (first && rt_comparable_bits(*first) == rt_comparable_bits(*result)))
            continue;
        errors->disagreements += first != NULL;
        first = first ? first : result;
        judge_sum(table, errors, views, slot, &sum, *result);
    }
}

static rt_status digest_call(rt_site_table *table, rt_merged_site *entry, rt_view_set views) {
    const rt_sample *first = views.of_rank[0];
    if (table->job.samples_everything) {
        entry->errors.calls += first->first_slot == 0;
        if (first->call > MOST_DIGESTED_CALLS)
            return RT_OK;
    }
    size_t index;
    RT_TRY(RT_RESERVE(table->digests, table->digest_capacity, table->digest_count + 1));
    RT_TRY(rt_map_intern(&table->digest_of_key, first->call_key, &index));
    rt_call_digest *digest = &table->digests[index];
    if (index == table->digest_count) {
        uint64_t type = 2U * first->format + first->is_complex;
        *digest = (rt_call_digest){
            .key = first->call_key,
            .call = first->call,
            .seconds = first->seconds,
            .arguments =
                rt_hash(rt_hash(rt_hash(first->count, first->ranks), first->collective), type),
            .entry = (size_t)(entry - table->entries)};
        table->digest_count++;
        entry->errors.calls += !table->job.samples_everything;
    }
    digest->coverage += rt_mix(first->first_slot);
    for (size_t rank = 0; rank < views.ranks; rank++)
        for (size_t slot = 0; slot < first->slots; slot++) {
            const rt_sample *sample = views.of_rank[rank];
            uint64_t place = rt_hash(first->first_slot + slot, rank);
            digest->inputs += rt_hash(place, rt_comparable_bits(sample->inputs[slot]));
            digest->results += rt_hash(place, rt_comparable_bits(sample->results[slot]));
        }
    return RT_OK;
}

rt_status rt_judge_samples(rt_site_table *table, rt_view_set views) {
    rt_merged_site *entry = rt_site_table_find(table, views);
    if (!entry)
        return RT_OK;
    const rt_sample *first = views.of_rank[0];
    rt_call call = rt_call_of(first);
    for (size_t slot = 0; slot < first->slots; slot++)
        (rt_call_scans(&call) ? judge_prefixes : judge_total)(table, &entry->errors, views, slot);
    entry->errors.slots += first->slots;
    for (size_t rank = 1, other; rank < views.ranks; rank++)
        if (views.of_rank[rank]->site_key != first->site_key &&
            rt_map_find(&table->entry_of_key, views.of_rank[rank]->site_key, &other))
            table->entries[other].same_as = (size_t)(entry - table->entries) + 1;
    return digest_call(table, entry, views);
}
