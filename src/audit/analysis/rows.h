/* Recorded rows. A row is one sum of a site with all its ranks' inputs, on which other trees can be
 * replayed later.
 *
 * Only the worst sites keep rows in the audit, but which those are is known only when all samples
 * are judged. So each judge keeps, in a store, the first rows of every site and variant (see
 * rt_variant_of), and the rows of each site's two extreme sums. The review then requests the ones
 * that it wants, and the judges' answers are merged.
 *
 * "First" means in the order of the samples' keys. Those are hashes, so the first rows are a random
 * choice, and the same one however the samples were shared out. */
#ifndef RT_AUDIT_ANALYSIS_ROWS_H
#define RT_AUDIT_ANALYSIS_ROWS_H

#include "audit/analysis/samples.h"
#include "audit/analysis/summary.h"
#include "result/record.h"

/* In memory, a double for each of the call's leaves follows it; see rt_row_inputs. */
typedef struct rt_row {
    uint64_t order; /* its sample's key, or 0 for an extreme sum, so that it always stays */
    uint64_t sample_key, slot;
    uint64_t root; /* of its call; the rows of one element count may differ in it */
    double result; /* what the job received */
} rt_row;

/* Rows of one site and one element count. Zero-initialise it. */
typedef struct rt_rows {
    uint64_t key; /* in the store */
    uint64_t site;
    size_t most; /* how many rows a merge keeps; from the request */
    rt_call call;
    uint32_t *members; /* the job's ranks, in the communicator's order */
    char *data;        /* the rows; see rt_row_at */
    size_t count;      /* of rows */
    size_t capacity;   /* in bytes */
} rt_rows;

void rt_rows_clear(rt_rows *rows);
rt_row *rt_row_at(const rt_rows *rows, size_t index);

static inline const double *rt_row_inputs(const rt_row *row) {
    return (const double *)(row + 1);
}

/* How many rows a top site keeps. */
size_t rt_row_limit(size_t ranks);

/* Adds the view set's sums to those of its site and variant, up to the limit. A store is an
 * rt_keyed of rt_rows. */
rt_status rt_keep_rows(rt_keyed *store, rt_view_set views);

/* Keeps the row of a site's worst or zero sum, in place of the one before. */
rt_status rt_keep_extreme_row(rt_keyed *store, rt_view_set views, size_t slot, bool is_zero);

void rt_row_store_clear(rt_keyed *store);

/* With a `count` of 0, this asks for the row of one extreme sum and for rows of that sum's variant.
 * Otherwise it asks for rows of all the site's variants with that element count. */
typedef struct rt_row_request {
    uint64_t site;
    uint64_t variant, sample_key, slot; /* of the extreme sum */
    uint64_t count;
    uint64_t most; /* rows */
} rt_row_request;

/* Copies what one store has of the requested rows. `rows` must start empty. */
rt_status rt_take_rows(const rt_keyed *store, const rt_row_request *request, rt_rows *rows);

/* Both take the answers to `count` requests. Release the packed bytes with free(). */
rt_status rt_rows_pack(const rt_rows *rows, size_t count, rt_buffer *packed);
rt_status rt_rows_merge(rt_rows *rows, size_t count, const char *packed);

static inline uint64_t rt_row_element(const rt_rows *rows, size_t index) {
    return rt_row_at(rows, index)->slot / rt_call_components(&rows->call);
}

/* Appends the rows as an audit file has them: each row's inputs in one string, and its element. */
rt_status rt_save_rows(const rt_rows *rows, rt_texts *lines, rt_numbers *elements);

/* Call it after the last merge. The extreme sum may also be among the ordinary rows, so merges keep
 * one row more than `most`. This drops that copy, or else the last row. */
void rt_rows_finish(rt_rows *rows);

#endif
