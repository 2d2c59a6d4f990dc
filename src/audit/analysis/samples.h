/* Brings together the samples that all ranks took of the same numbers.
 *
 * A sample is one rank's view of a few neighbouring slots of a call: its inputs, and the results
 * that it received. An exact sum needs the inputs of every rank. All ranks choose the same slots,
 * and their samples of them have the same key. Those samples are a view set:
 *
 *                 inputs        results
 *               slot 0  1      slot 0  1
 *     rank 0      1.0  0.5       6.0  1.5
 *     rank 1      2.0  0.5       6.0  1.5      each column of inputs is the terms of one sum
 *     rank 2      3.0  0.5       6.0  1.5
 *
 * A review indexes the samples of its spools, sorts the index, and then for each round selects that
 * round's samples and visits their view sets. */
#ifndef RT_AUDIT_ANALYSIS_SAMPLES_H
#define RT_AUDIT_ANALYSIS_SAMPLES_H

#include "audit/spool/spool.h"

/* Points to the samples that pass rt_sample_is_sound. They stay in their spools. Zero-initialise
 * it. */
typedef struct rt_sample_index {
    struct rt_indexed_sample {
        uint64_t key;
        const rt_sample *sample;
    } * entries;
    size_t count, capacity;
    size_t damaged; /* samples that were left out, as a kill can leave one half written */
} rt_sample_index;

rt_status rt_index_samples(rt_sample_index *index, const rt_sample *samples, size_t count);

/* Orders the index by key, which rt_select_round needs. */
void rt_index_sort(rt_sample_index *index);

/* Samples are judged in rounds, so that memory does not grow with their number. Each round takes an
 * equal part of the range of keys, so a view set is never split between rounds. This returns as
 * many rounds as give each judge about a megabyte in each. */
uint64_t rt_rounds_for(uint64_t samples, uint64_t judges);

/* A compact sample is one without its unused words: the head, the inputs, and then the results. */
static inline size_t rt_compact_bytes(const rt_sample_head *head) {
    return sizeof *head + 2 * rt_sample_words(head) * sizeof(uint64_t);
}

/* Compact samples, one after another. */
typedef rt_byte_list rt_compact_samples;

/* Replaces the contents of `samples` by copies of one round's. Rounds count from 0. */
rt_status rt_select_round(const rt_sample_index *index, uint64_t round, uint64_t rounds,
                          rt_compact_samples *samples);

/* The ranks' compact samples of the same numbers, in the order of their communicator. */
typedef struct rt_view_set {
    const rt_sample_head *const *of_rank;
    size_t ranks;
} rt_view_set;

/* Both take the head of a compact sample, and count slots from that sample's first. */
static inline const uint64_t *rt_input_of(const rt_sample_head *view, size_t slot) {
    return (const uint64_t *)(view + 1) + slot * rt_number_words((rt_number_type)view->number);
}

static inline const uint64_t *rt_result_of(const rt_sample_head *view, size_t slot) {
    return rt_input_of(view, view->slots + slot);
}

/* The rank whose result stands for the call's: the last of a scan, else the first that has one. It
 * is `ranks` if none has. */
size_t rt_reader_of(rt_view_set views, size_t slot);

/* A library chooses its tree by a call's arguments and ranks. A variant is a hash of those: the
 * element count, the root, MPI_IN_PLACE and the communicator's members. So the calls of one site
 * and one variant should have the same trees. */
uint64_t rt_variant_of(rt_view_set views);

/* Visits the view sets in the order of their keys. One that lacks a rank has no exact sum, and is
 * passed over. */
typedef rt_status rt_view_visitor(void *context, rt_view_set views);
rt_status rt_visit_views(const rt_compact_samples *samples, rt_view_visitor *visit, void *context);

#endif
