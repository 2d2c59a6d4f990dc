/* From the samples in spools to all ranks' views of the same numbers. */
#ifndef RT_AUDIT_ANALYSIS_SAMPLES_H
#define RT_AUDIT_ANALYSIS_SAMPLES_H

#include "audit/spool/spool.h"

/* Sound samples in the order of their keys, so that a round is a stretch of them. */
typedef struct rt_sample_index {
    struct rt_indexed_sample {
        uint64_t key;
        const rt_sample *sample;
    } * entries;
    size_t count, capacity;
    size_t damaged; /* those left out, as a kill can tear one */
} rt_sample_index;

rt_status rt_index_samples(rt_sample_index *index, const rt_sample *samples, size_t count);
void rt_index_sort(rt_sample_index *index);

/* Samples are judged in rounds, so that memory does not grow with their number. Rounds divide the
 * keys, so one holds all ranks' views of its numbers. This many give each judge about a megabyte.
 */
uint64_t rt_rounds_for(uint64_t samples, uint64_t judges);

/* A sample without its unused words: the head, the inputs, the results. */
static inline size_t rt_compact_bytes(const rt_sample_head *head) {
    return sizeof *head + 2 * rt_sample_words(head) * sizeof(uint64_t);
}

/* Compact samples, one after another. */
typedef rt_byte_list rt_compact_samples;

/* Replaces the samples by those of one round. */
rt_status rt_select_round(const rt_sample_index *index, uint64_t round, uint64_t rounds,
                          rt_compact_samples *samples);

/* The ranks' compact samples of the same numbers, in the order of their communicator. */
typedef struct rt_view_set {
    const rt_sample_head *const *of_rank;
    size_t ranks;
} rt_view_set;

static inline const uint64_t *rt_input_of(const rt_sample_head *view, size_t slot) {
    return (const uint64_t *)(view + 1) + slot * rt_number_words((rt_number_type)view->number);
}

static inline const uint64_t *rt_result_of(const rt_sample_head *view, size_t slot) {
    return rt_input_of(view, view->slots + slot);
}

/* The rank whose result stands for the call's: the last of a scan, else the first that has one. It
 * is `ranks` if none has. */
size_t rt_reader_of(rt_view_set views, size_t slot);

/* The same for calls that must have the same trees: their arguments and their ranks. */
uint64_t rt_variant_of(rt_view_set views);

/* Visits the sets that no rank is missing from, in the order of their keys. */
typedef rt_status rt_view_visitor(void *context, rt_view_set views);
rt_status rt_visit_views(const rt_compact_samples *samples, rt_view_visitor *visit, void *context);

#endif
