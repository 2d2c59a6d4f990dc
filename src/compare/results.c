#include "compare/results.h"

#include "compare/trees.h"

#include <string.h>

/* A field that only one result has is no difference: another release or flag may have saved it. */

static bool texts_differ(const char *a, const char *b) {
    return a && b && strcmp(a, b) != 0;
}

static bool numbers_differ(long double a, long double b) {
    return !isnan(a) && !isnan(b) && a != b;
}

static bool field_differs(rt_compared_field field, const rt_saved_result *a,
                          const rt_saved_result *b) {
    switch (field) {
    case RT_COMPARED_VERDICT: return texts_differ(a->verdict, b->verdict);
    case RT_COMPARED_LEAVES: return numbers_differ(a->leaves, b->leaves);
    case RT_COMPARED_LAMBDA1: return numbers_differ(a->lambda1, b->lambda1);
    case RT_COMPARED_LAMBDA2: return numbers_differ(a->lambda2, b->lambda2);
    case RT_COMPARED_DISTINCT_TREES: return numbers_differ(a->distinct_trees, b->distinct_trees);
    case RT_COMPARED_RANK_TREES:
        return a->rank_trees.count > 0 && b->rank_trees.count > 0 && !rt_same_rank_trees(a, b);
    case RT_COMPARED_COMPUTED_SUM: return texts_differ(a->computed_text, b->computed_text);
    case RT_COMPARED_EXACT_SUM: return texts_differ(a->exact_text, b->exact_text);
    }
    return false;
}

/* Two errors of 0 have the ratio 1. */
static double error_ratio(double of_a, double of_b) {
    if (!isfinite(of_a) || !isfinite(of_b))
        return NAN;
    return of_a == of_b ? 1 : of_b / of_a;
}

static rt_status measure_change(rt_result_change *change) {
    const rt_saved_result *a = change->a;
    const rt_saved_result *b = change->b;
    RT_TRY(rt_find_changed_elements(a, b, &change->changed_elements));
    RT_TRY(rt_find_changed_counts(a, b, &change->changed_counts));
    for (int field = 0; field < RT_COMPARED_FIELDS; field++)
        change->field_differs[field] = field_differs((rt_compared_field)field, a, b);
    change->first_tree_differs = strcmp(rt_first_saved_tree(a), rt_first_saved_tree(b)) != 0;
    change->predicted_ratio =
        error_ratio(a->predicted_rms_constant_nu, b->predicted_rms_constant_nu);
    /* A result of `sum` has one error, and no RMS over trials. */
    bool is_one_sum = !isnan(a->computed);
    change->measured_ratio = is_one_sum ? error_ratio(a->max_abs_error, b->max_abs_error)
                                        : error_ratio(a->measured_rms, b->measured_rms);
    return RT_OK;
}

#define KIND_OF_CHANGE(field, key, change_key, kind) kind,

static rt_change judge_change(const rt_result_change *change) {
    static const rt_change kinds[] = {RT_EACH_COMPARED_FIELD(KIND_OF_CHANGE)};
    if (!change->b)
        return RT_ONLY_IN_A;
    if (!change->a)
        return RT_ONLY_IN_B;
    if (change->changed_elements.count > 0 || change->changed_counts.count > 0)
        return RT_TREE_CHANGED;
    for (int field = 0; field < RT_COMPARED_FIELDS; field++)
        if (change->field_differs[field])
            return kinds[field];
    return RT_NO_CHANGE;
}

/* One of `a` and `b` may be NULL. */
static rt_status add_pair(rt_run_comparison *c, const char *name, const rt_saved_result *a,
                          const rt_saved_result *b) {
    RT_TRY(RT_RESERVE(c->results.items, c->results.capacity, c->results.count + 1));
    rt_result_change *change = &c->results.items[c->results.count++];
    *change = (rt_result_change){
        .name = name, .a = a, .b = b, .predicted_ratio = NAN, .measured_ratio = NAN};
    if (a && b)
        RT_TRY_AT(name, measure_change(change));
    change->change = judge_change(change);
    return RT_OK;
}

static const rt_saved_result *find_named(const rt_saved_run *run, const char *name) {
    for (size_t i = 0; i < run->results.count; i++)
        if (strcmp(run->results.items[i].name, name) == 0)
            return &run->results.items[i];
    return NULL;
}

static rt_status pair_results(const rt_saved_run *a, const rt_saved_run *b, rt_run_comparison *c) {
    if (a->results.count == 1 && b->results.count == 1)
        return add_pair(c, a->results.items[0].name, &a->results.items[0], &b->results.items[0]);
    for (size_t i = 0; i < a->results.count; i++) {
        const rt_saved_result *result = &a->results.items[i];
        RT_TRY(add_pair(c, result->name, result, find_named(b, result->name)));
    }
    for (size_t i = 0; i < b->results.count; i++) {
        const rt_saved_result *result = &b->results.items[i];
        if (!find_named(a, result->name))
            RT_TRY(add_pair(c, result->name, NULL, result));
    }
    return RT_OK;
}

static rt_status compare_settings(const rt_saved_run *a, const rt_saved_run *b,
                                  rt_run_comparison *c) {
    for (size_t i = 0; i < RT_MIN(a->settings.count, b->settings.count); i++) {
        const char *from = a->settings.items[i].value;
        const char *to = b->settings.items[i].value;
        bool only_one_has_it = !from != !to;
        if (!only_one_has_it && !texts_differ(from, to))
            continue;
        RT_TRY(RT_RESERVE(c->settings.items, c->settings.capacity, c->settings.count + 1));
        c->settings.items[c->settings.count++] =
            (rt_setting_change){a->settings.items[i].name, from, to};
    }
    return RT_OK;
}

static rt_index_range mapped_counts(const rt_saved_result *result) {
    return (rt_index_range){result->size_map.items[0].counts.first,
                            result->size_map.items[result->size_map.count - 1].counts.last};
}

/* All results of a run have the same element counts, so the first result stands for them. */
static rt_compared_counts compared_counts(const rt_saved_result *a, const rt_saved_result *b) {
    rt_compared_counts counts = {.are_known =
                                     a->verdict && isfinite(a->count) && isfinite(b->count),
                                 .of_a = a->count,
                                 .of_b = b->count};
    if (a->size_map.count > 0 && b->size_map.count > 0) {
        counts.mapped.first = RT_MAX(mapped_counts(a).first, mapped_counts(b).first);
        counts.mapped.last = RT_MIN(mapped_counts(a).last, mapped_counts(b).last);
        counts.are_mapped = counts.mapped.first <= counts.mapped.last;
    }
    return counts;
}

rt_status rt_compare_runs(const rt_saved_run *a, const rt_saved_run *b,
                          rt_run_comparison *comparison) {
    RT_TRY(pair_results(a, b, comparison));
    if (a->results.count > 0 && b->results.count > 0)
        comparison->element_counts = compared_counts(&a->results.items[0], &b->results.items[0]);
    return compare_settings(a, b, comparison);
}
