#include "audit/analysis/size_rows.h"

#include "base/hash.h"

enum {
    MOST_VALUES = 1 << 17, /* inputs, in all these rows together */
    LEAST_ALLOWANCE = 8,   /* of rows for a claim; `tune` models errors where rows are so few */
};

typedef struct size_total {
    uint64_t key;
    double scaled_squares;
} size_total;

/* The claim to rows of one site's calls with one element count. */
typedef struct claim {
    size_t site;
    uint64_t count, calls, size_key;
    double sums;  /* in those calls */
    double share; /* of its message size's squared scaled errors */
} claim;

typedef RT_LIST_OF(claim) claims;

static void claims_clear(claims *list) {
    free(list->items);
}

static rt_status list_claims(const rt_audit_result *audit, claims *list) {
    RT_SCOPED_KEYED totals = RT_KEYED(size_total);
    for (size_t i = 0; i < audit->results.count; i++) {
        const rt_audited_site *site = &audit->results.items[i];
        rt_call call;
        for (size_t j = 0;
             j < site->counts.count && site->sampled > 0 && rt_tunable_call(site, &call); j++) {
            const rt_count_calls *size = &site->counts.items[j];
            uint64_t key = rt_hash_text(
                rt_hash(rt_hash(site->leaves, site->collective), size->count), site->type);
            size_total *total;
            RT_TRY(RT_INTERN(total, &totals, key));
            total->scaled_squares += rt_scaled_squares_at(site, size);
            RT_TRY(RT_RESERVE(list->items, list->capacity, list->count + 1));
            list->items[list->count] = (claim){i,
                                               size->count,
                                               size->calls,
                                               key,
                                               rt_sums_at(site, size),
                                               rt_scaled_squares_at(site, size)};
            list->count += size->count > 0;
        }
    }
    for (claim *c = list->items; c < RT_END(list->items, list->count); c++)
        if (c->share > 0)
            c->share /= ((size_total *)rt_keyed_find(&totals, c->size_key))->scaled_squares;
    return RT_OK;
}

/* The share is weighted by the calls: a message size with many calls is worth more than the last
 * tenth of another's error. */
static int strongest_first(const void *a, const void *b) {
    const claim *x = a;
    const claim *y = b;
    double of_x = x->share * log1p((double)x->calls);
    double of_y = y->share * log1p((double)y->calls);
    if (of_x != of_y)
        return RT_COMPARE(of_y, of_x);
    return x->site != y->site ? RT_COMPARE(x->site, y->site) : RT_COMPARE(x->count, y->count);
}

static size_t rows_for(const claim *c, size_t ranks, size_t allowance) {
    return (size_t)fmin(c->sums, (double)RT_MIN(allowance, rt_row_limit(ranks)));
}

/* The most rows that each claim can get, if all are to fit. Many claims are of a few sums, and what
 * those leave goes to the others. */
static size_t find_allowance(const rt_audit_result *audit, const claim *granted, size_t count) {
    size_t allowance = rt_row_limit(1);
    for (; allowance > LEAST_ALLOWANCE; allowance -= allowance / 8) {
        size_t values = 0;
        for (const claim *c = granted; c < granted + count; c++) {
            size_t ranks = audit->results.items[c->site].leaves;
            values += rows_for(c, ranks, allowance) * ranks;
        }
        if (values <= MOST_VALUES)
            break;
    }
    return allowance;
}

rt_status rt_request_size_rows(rt_review *review, const uint64_t *site_keys) {
    __attribute__((cleanup(claims_clear))) claims list = {0};
    RT_TRY(list_claims(review->audit, &list));
    if (list.count == 0)
        return RT_OK;
    qsort(list.items, list.count, sizeof *list.items, strongest_first);
    size_t granted = RT_MIN(list.count, RT_MOST_ROW_REQUESTS - RT_MOST_TOP_SITES);
    size_t allowance = find_allowance(review->audit, list.items, granted);
    for (size_t i = 0, values = 0; i < granted; i++) {
        const claim *c = &list.items[i];
        size_t ranks = review->audit->results.items[c->site].leaves;
        size_t rows = rows_for(c, ranks, allowance);
        if (values + rows * ranks > MOST_VALUES)
            continue;
        values += rows * ranks;
        review->sites[review->request_count] = c->site;
        review->requests[review->request_count++] =
            (rt_row_request){.site = site_keys[c->site], .count = c->count, .most = rows};
    }
    return RT_OK;
}

static bool has_several_roots(const rt_rows *rows) {
    for (size_t row = 0; row < rows->count; row++)
        if (rt_row_at(rows, row)->root != (uint64_t)rows->call.root)
            return true;
    return false;
}

/* A site's own rows all have one root, so they cannot stand for calls with several. */
rt_status rt_save_size_rows(const rt_rows *rows, rt_audited_site *result) {
    bool roots_differ = has_several_roots(rows);
    bool has_them =
        !roots_differ && result->count == rows->call.count && result->recorded.count >= rows->count;
    for (size_t i = 0; i < result->counts.count && rows->count > 0 && !has_them; i++) {
        rt_count_calls *size = &result->counts.items[i];
        if (size->count != (uint64_t)rows->call.count)
            continue;
        size->root = rows->call.root;
        for (size_t row = 0; row < rows->count && roots_differ; row++)
            rt_add_number(&size->recorded_roots, (double)rt_row_at(rows, row)->root);
        return rt_save_rows(rows, &size->recorded, &size->recorded_elements);
    }
    return RT_OK;
}
