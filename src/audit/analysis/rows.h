/* Recorded rows: sums of a site, each with all its ranks' inputs.
 *
 * Which sites keep rows is known only when all samples are judged. So each judge keeps the first
 * rows of every site and variant, and the ones that are wanted are merged afterwards. Samples come
 * in the order of a hash, which makes the first a random choice. */
#ifndef RT_AUDIT_ANALYSIS_ROWS_H
#define RT_AUDIT_ANALYSIS_ROWS_H

#include "audit/analysis/samples.h"
#include "audit/analysis/summary.h"
#include "result/record.h"

/* Followed by an input for each of the call's leaves. */
typedef struct rt_row {
    uint64_t
        order; /* its sample's key; 0 for the sum that the user asks about, which always stays */
    uint64_t sample_key, slot;
    double result;
} rt_row;

/* Rows of one variant. Zero-initialise it. */
typedef struct rt_rows {
    uint64_t key, site;
    size_t most; /* where rows are merged */
    rt_call call;
    uint32_t *members; /* the job's ranks, in the communicator's order */
    char *data;
    size_t count, capacity;
} rt_rows;

void rt_rows_clear(rt_rows *rows);
rt_row *rt_row_at(const rt_rows *rows, size_t index);

static inline const double *rt_row_inputs(const rt_row *row) {
    return (const double *)(row + 1);
}

/* How many rows a top site keeps. */
size_t rt_row_limit(size_t ranks);

/* `store` is an rt_keyed of rt_rows. */
rt_status rt_keep_rows(rt_keyed *store, rt_view_set views);

/* Keeps the row of a site's worst or zero sum, in place of the one before. */
rt_status rt_keep_extreme_row(rt_keyed *store, rt_view_set views, size_t slot, bool is_zero);

void rt_row_store_clear(rt_keyed *store);

/* The rows that a top site wants: those of the variant of one extreme sum. Or, with a `count`, rows
 * of all the site's variants with that count. */
typedef struct rt_row_request {
    uint64_t site, variant, sample_key, slot;
    uint64_t count, most;
} rt_row_request;

/* What the store has of them. `rows` starts empty. */
rt_status rt_take_rows(const rt_keyed *store, const rt_row_request *request, rt_rows *rows);

/* For several sites at once. Release the bytes with free(). */
rt_status rt_rows_pack(const rt_rows *rows, size_t count, rt_buffer *packed);
rt_status rt_rows_merge(rt_rows *rows, size_t count, const char *packed);

static inline uint64_t rt_row_element(const rt_rows *rows, size_t index) {
    return rt_row_at(rows, index)->slot / rt_call_components(&rows->call);
}

/* As an audit keeps them. */
rt_status rt_save_rows(const rt_rows *rows, rt_texts *lines, rt_numbers *elements);

/* After the last merge. */
void rt_rows_finish(rt_rows *rows);

#endif
