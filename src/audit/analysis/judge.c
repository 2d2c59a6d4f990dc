#include "audit/analysis/judge.h"

#include "arith/wide_sum.h"
#include "audit/analysis/digests.h"
#include "base/hash.h"

/* With every call sampled, the digests alone would outgrow any file. */
#define MOST_DIGESTED_CALLS UINT64_C(100000)

/* One element of a call, as its terms are added rank by rank. */
typedef struct element {
    rt_judge *judge;
    rt_view_set views;
    rt_number_type type;
    rt_site_errors *errors;
    rt_extreme_sum place;
    size_t slot, terms;
    long double magnitudes; /* of the terms; not finite if one is not */
    rt_wide_sum exact;
} element;

static void start_element(element *e, size_t slot) {
    e->slot = slot;
    e->place.slot = e->views.of_rank[0]->first_slot + slot;
    e->terms = 0;
    e->magnitudes = 0;
    rt_wide_sum_start(&e->exact);
}

static void add_next_term(element *e) {
    const uint64_t *term = rt_input_of(e->views.of_rank[e->terms++], e->slot);
    e->magnitudes += fabsl(rt_number_value(e->type, term));
    if (rt_number_finiteness(e->type, term) == RT_FINITE)
        rt_wide_sum_add(&e->exact, rt_number_split(e->type, term), false);
}

typedef struct verdict {
    long double exact, computed, error;
} verdict;

static verdict compare(element *e, const uint64_t *result) {
    verdict v = {rt_wide_sum_value(&e->exact), rt_number_value(e->type, result), INFINITY};
    if (!isfinite(v.computed) || !isfinite(e->magnitudes))
        return v;
    rt_wide_sum_add(&e->exact, rt_number_split(e->type, result), true);
    v.error = fabsl(rt_wide_sum_value(&e->exact));
    rt_wide_sum_add(&e->exact, rt_number_split(e->type, result), false);
    return v;
}

static bool notice(const element *e, verdict v, double score, rt_extreme_sum *kept) {
    rt_extreme_sum sum = e->place;
    sum.score = score;
    sum.exact = (double)v.exact;
    sum.computed = (double)v.computed;
    sum.error = (double)v.error;
    sum.terms = (double)e->magnitudes;
    sum.condition = v.exact == 0 ? 1 : (double)(e->magnitudes / fabsl(v.exact));
    return rt_merge_extreme_sum(kept, &sum);
}

static void judge_integer(const element *e, verdict v) {
    const rt_number_info *info = &rt_number_types[e->type];
    long double end = ldexpl(1, info->precision);
    bool overflows = v.exact >= end || v.exact < (info->class == RT_SIGNED ? -end : 0);
    e->errors->sums++;
    if (overflows && info->class != RT_SIGNED && info->precision == 64)
        return; /* no count gets so far, so this is a checksum, which is meant to wrap */
    e->errors->overflowed_sums += overflows;
    e->errors->unexplained_sums += !overflows && v.error != 0;
    if (v.error != 0)
        notice(e, v, !overflows, &e->errors->faulty);
}

/* The program may round in one direction, which doubles the bound, or flush subnormals to zero. */
static void check_bound(const element *e, verdict v) {
    const rt_number_info *info = &rt_number_types[e->type];
    long double steps = ldexpl((long double)(e->terms - 1), 1 - info->precision);
    long double bound = expm1l(steps) * e->magnitudes * (1 + 0x1p-20L);
    if (!(2 * e->magnitudes + bound < ldexpl(1.999L, info->max_exponent)) || v.error <= bound)
        return;
    if (v.error <= ldexpl(2 * (long double)e->terms, 1 - info->max_exponent)) {
        e->errors->flushed_sums++;
        return;
    }
    e->errors->unexplained_sums++;
    notice(e, v, 1, &e->errors->faulty);
}

static double ulps_of(const element *e, verdict v) {
    if (rt_number_has_format(e->type))
        return rt_error_in_ulps((rt_format)e->type, (double)v.exact, (double)v.error);
    const rt_number_info *info = &rt_number_types[e->type];
    int exponent = RT_MAX(v.exact == 0 ? INT32_MIN : ilogbl(v.exact), 1 - info->max_exponent);
    return (double)fminl(ldexpl(v.error, info->precision - 1 - exponent), DBL_MAX);
}

/* Whether the terms cancel so far that their own last digits decide the sum. */
static bool is_zero_sum(const element *e, verdict v) {
    long double rounding =
        ldexpl((long double)e->terms * e->magnitudes, 1 - rt_number_types[e->type].precision);
    return e->magnitudes > 0 && fabsl(v.exact) <= fminl(rounding, e->magnitudes / 1024);
}

static void note_time(const element *e, double ulps) {
    double progress = e->views.of_rank[0]->seconds / e->judge->job_seconds;
    float *bin =
        &e->errors->ulps_by_time[progress >= 0 && progress < 1 ? (size_t)(progress * RT_TIME_BINS)
                                                               : RT_TIME_BINS - 1];
    *bin = fmaxf(*bin, (float)RT_MIN(ulps, FLT_MAX) + FLT_MIN);
}

static bool is_one_of_the_terms(const element *e, const uint64_t *result) {
    for (size_t rank = 0; rank < e->terms; rank++)
        if (rt_number_value(e->type, rt_input_of(e->views.of_rank[rank], e->slot)) ==
            rt_number_value(e->type, result))
            return true;
    return false;
}

static rt_status judge_result(element *e, size_t rank) {
    const uint64_t *result = rt_result_of(e->views.of_rank[rank], e->slot);
    rt_site_errors *errors = e->errors;
    verdict v = compare(e, result);
    if (rt_number_types[e->type].class != RT_FLOATING) {
        judge_integer(e, v);
        return RT_OK;
    }
    check_bound(e, v);
    if (!isfinite(v.error)) {
        ++*(isnan(v.computed) ? &errors->nan_sums : &errors->infinite_sums);
        errors->overflowed_sums += isfinite(e->magnitudes) != 0;
        if (isfinite(e->magnitudes))
            notice(e, v, 0, &errors->faulty);
        return RT_OK;
    }
    double ulps = ulps_of(e, v);
    errors->sums++;
    errors->unlike_any_term +=
        (e->views.of_rank[0]->flags & RT_HAS_USER_OP) && !is_one_of_the_terms(e, result);
    errors->max_abs = fmax(errors->max_abs, (double)v.error);
    errors->max_ulps = fmax(errors->max_ulps, ulps);
    rt_binned_add(&errors->error_squares, v.error * v.error);
    rt_binned_add(&errors->value_squares, v.exact * v.exact);
    bool is_zero = is_zero_sum(e, v);
    errors->zero_sums += is_zero;
    if (!is_zero) {
        rt_binned_add(&errors->loss_squares, v.error * v.error);
        rt_binned_add(&errors->ulp_squares, (long double)ulps * ulps);
        rt_binned_add(&errors->term_squares, e->magnitudes * e->magnitudes);
        note_time(e, ulps);
    }
    bool stands_out =
        is_zero ? notice(e, v, (double)v.error, &errors->zero) : notice(e, v, ulps, &errors->worst);
    return stands_out ? rt_keep_extreme_row(&e->judge->rows, e->views, e->slot, is_zero) : RT_OK;
}

static rt_status judge_prefixes(element *e, bool inclusive) {
    for (size_t rank = 0; rank < e->views.ranks; rank++) {
        while (e->terms < rank + inclusive)
            add_next_term(e);
        if (e->terms > 0 && rt_sample_has_result(e->views.of_rank[rank], e->slot))
            RT_TRY(judge_result(e, rank));
    }
    return RT_OK;
}

/* Ranks that received other bits than the first have errors of their own. */
static rt_status judge_total(element *e) {
    while (e->terms < e->views.ranks)
        add_next_term(e);
    size_t reader = rt_reader_of(e->views, e->slot);
    for (size_t rank = reader; rank < e->views.ranks; rank++) {
        const rt_sample_head *view = e->views.of_rank[rank];
        bool differs =
            rt_sample_has_result(view, e->slot) &&
            rt_comparable_word(e->type, rt_result_of(view, e->slot)) !=
                rt_comparable_word(e->type, rt_result_of(e->views.of_rank[reader], e->slot));
        e->errors->disagreements += differs;
        if (rank == reader || differs)
            RT_TRY(judge_result(e, rank));
    }
    return RT_OK;
}

static rt_status record_call(rt_judge *judge, rt_view_set views) {
    const rt_sample_head *first = views.of_rank[0];
    for (size_t rank = 1; rank < views.ranks; rank++)
        if (views.of_rank[rank]->site_key != first->site_key)
            RT_TRY(
                rt_summary_add(&judge->summary, RT_ALIASES,
                               &(rt_alias){views.of_rank[rank]->site_key, first->site_key, false}));
    if (judge->samples_everything && first->first_slot == 0)
        RT_TRY(rt_summary_add(
            &judge->summary, RT_SAMPLED_CALLS,
            &(rt_sampled_calls){rt_hash(first->site_key, first->world_rank), first->site_key, 1}));
    if (judge->samples_everything &&
        (first->call > MOST_DIGESTED_CALLS || first->number >= RT_NUMBER_I8))
        return RT_OK;
    rt_call_digest digest = rt_digest_of(views);
    return rt_summary_add(&judge->summary, RT_DIGESTS, &digest);
}

static rt_status judge_views(void *context, rt_view_set views) {
    const rt_sample_head *first = views.of_rank[0];
    rt_collective form = rt_blocking_form((rt_collective)first->collective);
    element e;
    e.judge = context;
    e.views = views;
    e.type = (rt_number_type)first->number;
    e.place = (rt_extreme_sum){
        .call = first->call, .sample_key = rt_sample_key(first), .variant = rt_variant_of(views)};
    RT_TRY(RT_INTERN(e.errors, &e.judge->summary.tables[RT_ERRORS], first->site_key));
    e.errors->slots += first->slots;
    for (size_t slot = 0; slot < first->slots; slot++) {
        start_element(&e, slot);
        RT_TRY(form == RT_SCAN || form == RT_EXSCAN ? judge_prefixes(&e, form == RT_SCAN)
                                                    : judge_total(&e));
    }
    RT_TRY(rt_keep_rows(&e.judge->rows, views));
    return record_call(e.judge, views);
}

rt_status rt_judge_samples(rt_judge *judge, const rt_compact_samples *samples) {
    return rt_visit_views(samples, judge_views, judge);
}

static rt_status take_entry(rt_spool_visitor *visitor, rt_entry_kind kind, const void *entry) {
    return rt_summary_add(&((rt_judge *)visitor)->summary, kind, entry);
}

static rt_status take_samples(rt_spool_visitor *visitor, const rt_sample *samples, size_t count) {
    return rt_index_samples(&((rt_judge *)visitor)->index, samples, count);
}

rt_judge rt_judge_new(void) {
    return (rt_judge){.visitor = {take_entry, take_samples},
                      .summary = rt_summary_new(),
                      .rows = RT_KEYED(rt_rows)};
}

void rt_judge_clear(rt_judge *judge) {
    rt_release(&judge->index.entries);
    rt_summary_clear(&judge->summary);
    rt_row_store_clear(&judge->rows);
}
