#include "audit/analysis/judge.h"

#include "arith/wide_sum.h"
#include "audit/analysis/digests.h"
#include "base/hash.h"

/* With every call sampled, the digests alone would outgrow any file. */
#define MOST_DIGESTED_CALLS UINT64_C(100000)

/* One slot of a call, as its terms are added rank by rank. */
typedef struct element {
    rt_judge *judge;
    rt_view_set views;
    rt_number_type type;
    rt_site_errors *errors;
    rt_extreme_sum place;   /* its call, slot, sample and variant, in case it proves extreme */
    size_t slot;            /* within the sample */
    size_t terms;           /* that were added so far */
    long double magnitudes; /* the sum of theirs; not finite if a term is not */
    rt_wide_sum exact;      /* the sum of the finite ones */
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

/* One result that a rank received, beside the exact sum of its terms. */
typedef struct checked_sum {
    const element *element;
    const rt_number_info *type;
    long double exact, computed;
    long double error;  /* its magnitude; infinite if the result or a term is not finite */
    bool exceeds_bound; /* no order of correctly rounded additions errs so much */
} checked_sum;

static bool is_floating(const checked_sum *sum) {
    return sum->type->class == RT_FLOATING;
}

/* The classical bound for any order of n terms is ((1 + u)^(n-1) - 1) times their summed
 * magnitudes. Here u is doubled, as the program may round in one direction. The bound says nothing
 * if a partial sum can overflow. */
static bool exceeds_bound(const checked_sum *sum) {
    const long double margin = 1 + 0x1p-20L; /* for the rounding in this function */
    const element *e = sum->element;
    long double steps = ldexpl((long double)(e->terms - 1), 1 - sum->type->precision);
    long double bound = expm1l(steps) * e->magnitudes * margin;
    bool cannot_overflow = 2 * e->magnitudes + bound < ldexpl(1.999L, sum->type->max_exponent);
    return cannot_overflow && sum->error > bound;
}

static checked_sum check_sum(element *e, const uint64_t *result) {
    checked_sum sum = {.element = e,
                       .type = &rt_number_types[e->type],
                       .exact = rt_wide_sum_value(&e->exact),
                       .computed = rt_number_value(e->type, result),
                       .error = INFINITY};
    if (isfinite(sum.computed) && isfinite(e->magnitudes)) {
        /* The result is subtracted exactly, and added back for the next rank's sake. */
        rt_wide_sum_add(&e->exact, rt_number_split(e->type, result), true);
        sum.error = fabsl(rt_wide_sum_value(&e->exact));
        rt_wide_sum_add(&e->exact, rt_number_split(e->type, result), false);
    }
    sum.exceeds_bound = is_floating(&sum) && exceeds_bound(&sum);
    return sum;
}

static bool fits_its_integer_type(const checked_sum *sum) {
    long double end = ldexpl(1, sum->type->precision);
    long double least = sum->type->class == RT_SIGNED ? -end : 0;
    return sum->exact >= least && sum->exact < end;
}

/* The tests of RT_EACH_COUNTER follow. Each sees integer and floating-point sums alike. */

static bool gave_nan(const checked_sum *sum) {
    return isnan(sum->computed);
}

static bool gave_infinity(const checked_sum *sum) {
    return !isfinite(sum->error) && !gave_nan(sum);
}

/* A processor that flushes subnormals to zero can lose the least normal number with each term and
 * each addition. */
static bool was_flushed(const checked_sum *sum) {
    return sum->exceeds_bound &&
           sum->error <= ldexpl(2 * (long double)sum->element->terms, 1 - sum->type->max_exponent);
}

static bool is_unexplained(const checked_sum *sum) {
    if (is_floating(sum))
        return sum->exceeds_bound && !was_flushed(sum);
    return fits_its_integer_type(sum) && sum->error != 0;
}

static bool overflowed(const checked_sum *sum) {
    if (is_floating(sum))
        return !isfinite(sum->error) && isfinite(sum->element->magnitudes);
    /* Nothing that a program counts reaches 2^64, so such a sum is a checksum, meant to wrap. */
    bool is_checksum = sum->type->class == RT_UNSIGNED && sum->type->precision == 64;
    return !is_checksum && !fits_its_integer_type(sum);
}

/* Whether the terms cancel so far that their own last digits decide the sum. */
static bool is_zero_sum(const checked_sum *sum) {
    enum { LEAST_CONDITION = 1024 };
    const element *e = sum->element;
    if (!is_floating(sum) || !isfinite(sum->error) || e->magnitudes == 0)
        return false;
    long double rounding = ldexpl((long double)e->terms * e->magnitudes, 1 - sum->type->precision);
    return fabsl(sum->exact) <= fminl(rounding, e->magnitudes / LEAST_CONDITION);
}

/* Returns whether the sum took the place of `kept`. */
static bool keep_if_extreme(const checked_sum *sum, double score, rt_extreme_sum *kept) {
    const element *e = sum->element;
    rt_extreme_sum candidate = e->place;
    candidate.score = score;
    candidate.exact = (double)sum->exact;
    candidate.computed = (double)sum->computed;
    candidate.error = (double)sum->error;
    candidate.terms = (double)e->magnitudes;
    candidate.condition = sum->exact == 0 ? 1 : (double)(e->magnitudes / fabsl(sum->exact));
    return rt_merge_extreme_sum(kept, &candidate);
}

static double ulps_of(const checked_sum *sum) {
    rt_number_type type = sum->element->type;
    if (rt_number_has_format(type))
        return rt_error_in_ulps((rt_format)type, (double)sum->exact, (double)sum->error);
    int exponent = 1 - sum->type->max_exponent; /* that of the subnormals */
    if (sum->exact != 0)
        exponent = RT_MAX(exponent, ilogbl(sum->exact));
    return (double)fminl(ldexpl(sum->error, sum->type->precision - 1 - exponent), DBL_MAX);
}

static void note_time(const element *e, double ulps) {
    double progress = e->views.of_rank[0]->seconds / e->judge->job_seconds;
    bool is_in_run = progress >= 0 && progress < 1;
    float *bin =
        &e->errors->ulps_by_time[is_in_run ? (size_t)(progress * RT_TIME_BINS) : RT_TIME_BINS - 1];
    *bin = fmaxf(*bin, (float)RT_MIN(ulps, FLT_MAX) + FLT_MIN);
}

static bool is_one_of_the_terms(const element *e, const uint64_t *result) {
    for (size_t rank = 0; rank < e->terms; rank++)
        if (rt_number_value(e->type, rt_input_of(e->views.of_rank[rank], e->slot)) ==
            rt_number_value(e->type, result))
            return true;
    return false;
}

/* Adds a floating-point sum with a finite error to its site's figures. */
static rt_status measure_error(const checked_sum *sum) {
    const element *e = sum->element;
    rt_site_errors *errors = e->errors;
    double ulps = ulps_of(sum);
    errors->max_abs = fmax(errors->max_abs, (double)sum->error);
    errors->max_ulps = fmax(errors->max_ulps, ulps);
    rt_binned_add(&errors->error_squares, sum->error * sum->error);
    rt_binned_add(&errors->value_squares, sum->exact * sum->exact);
    if (e->magnitudes > 0) {
        long double scaled = ldexpl(sum->error / e->magnitudes, sum->type->precision);
        rt_binned_add(&errors->scaled_squares, scaled * scaled);
    }
    bool is_zero = is_zero_sum(sum);
    if (!is_zero) {
        rt_binned_add(&errors->loss_squares, sum->error * sum->error);
        rt_binned_add(&errors->ulp_squares, (long double)ulps * ulps);
        rt_binned_add(&errors->term_squares, e->magnitudes * e->magnitudes);
        note_time(e, ulps);
    }
    bool is_extreme = is_zero ? keep_if_extreme(sum, (double)sum->error, &errors->zero)
                              : keep_if_extreme(sum, ulps, &errors->worst);
    return is_extreme ? rt_keep_extreme_row(&e->judge->rows, e->views, e->slot, is_zero) : RT_OK;
}

#define COUNT_SUM(field, test, heading) errors->field += test(&sum);

static rt_status judge_result(element *e, size_t rank) {
    enum { OVERFLOW_SCORE, UNEXPLAINED_SCORE };
    const uint64_t *result = rt_result_of(e->views.of_rank[rank], e->slot);
    const checked_sum sum = check_sum(e, result);
    rt_site_errors *errors = e->errors;
    RT_EACH_COUNTER(COUNT_SUM)
    if (is_unexplained(&sum))
        keep_if_extreme(&sum, UNEXPLAINED_SCORE, &errors->faulty);
    else if (overflowed(&sum))
        keep_if_extreme(&sum, OVERFLOW_SCORE, &errors->faulty);
    if (!isfinite(sum.error))
        return RT_OK;
    errors->sums++;
    if (!is_floating(&sum))
        return RT_OK;
    if ((e->views.of_rank[0]->flags & RT_HAS_USER_OP) && !is_one_of_the_terms(e, result))
        errors->unlike_any_term++;
    return measure_error(&sum);
}

/* A scan gives each rank the sum of the terms before its own, or also of its own. */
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

static rt_status record_aliases(rt_judge *judge, rt_view_set views) {
    const rt_sample_head *first = views.of_rank[0];
    for (size_t rank = 1; rank < views.ranks; rank++)
        if (views.of_rank[rank]->site_key != first->site_key)
            RT_TRY(
                rt_summary_add(&judge->summary, RT_ALIASES,
                               &(rt_alias){views.of_rank[rank]->site_key, first->site_key, false}));
    return RT_OK;
}

/* Counts the call as sampled, and keeps its digest. */
static rt_status record_call(rt_judge *judge, rt_view_set views) {
    const rt_sample_head *first = views.of_rank[0];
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

static rt_status record_overflow(rt_judge *judge, rt_view_set views) {
    if (views.of_rank[0]->number < RT_NUMBER_I8 ||
        (judge->samples_everything && views.of_rank[0]->call > MOST_DIGESTED_CALLS))
        return RT_OK;
    rt_call_digest digest = rt_digest_of(views);
    return rt_summary_add(&judge->summary, RT_OVERFLOW_DIGESTS, &digest);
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
    RT_TRY(record_aliases(e.judge, views));
    rt_gather_type_clues(views, &e.errors->type_clues);
    if (rt_is_extremum(first->flags)) /* it has no error, and `diff` compares only sums */
        return RT_OK;
    e.errors->slots += first->slots;
    uint64_t earlier_overflows = e.errors->overflowed_sums;
    for (size_t slot = 0; slot < first->slots; slot++) {
        start_element(&e, slot);
        RT_TRY(form == RT_SCAN || form == RT_EXSCAN ? judge_prefixes(&e, form == RT_SCAN)
                                                    : judge_total(&e));
    }
    if (e.errors->overflowed_sums > earlier_overflows)
        RT_TRY(record_overflow(e.judge, views));
    RT_TRY(rt_keep_rows(&e.judge->rows, views));
    return record_call(e.judge, views);
}

rt_status rt_judge_samples(rt_judge *judge, const rt_compact_samples *samples) {
    return rt_visit_views(samples, judge_views, judge);
}

static rt_status take_entry(rt_spool_visitor *visitor, rt_entry_kind kind, const void *entry) {
    if (kind == RT_STEPS_ENTRY) /* each rank has its own, so they would swamp the summary */
        return RT_OK;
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
