#include "audit/runtime/recording/sampling.h"

#include "audit/runtime/recording/not_finite.h"
#include "audit/runtime/recording/priority.h"
#include "audit/runtime/recording/spool_writer.h"
#include "base/clock.h"
#include "base/valgrind.h"

enum { MOST_PIECES = 64 }; /* of one call, unless everything is sampled */

/* A program may sum a whole array of which it has set only a part, and ignore the rest. valgrind
 * allows that, but would report each look of ours at those numbers. */
void rt_copy_numbers(const rt_plan *plan, const void *buffer, uint64_t first, size_t count,
                     uint64_t *words) {
    rt_number_type type = rt_type_of_slots(plan);
    rt_number_load(type, buffer, first, count, words);
    rt_mark_as_initialised(words, count * rt_number_words(type) * sizeof *words);
}

/* What all the samples of a call have in common. */
static rt_sample_head head_of_call(const rt_plan *plan, const rt_site_call *call) {
    return (rt_sample_head){.call_key = rt_hash(plan->communicator->name, call->key),
                            .site_key = call->local->site->key,
                            .call = call->number,
                            .count = plan->elements,
                            .seconds = rt_wall_seconds() - rt_audit.start_seconds,
                            .world_rank = (uint32_t)rt_audit.rank,
                            .rank = (uint32_t)plan->communicator->rank,
                            .ranks = plan->kind.ranks,
                            .root = (uint32_t)plan->root,
                            .collective = plan->kind.collective,
                            .number = plan->kind.number,
                            .flags = plan->kind.flags,
                            .in_place = plan->in_place};
}

__attribute__((noinline)) void rt_take_samples(const rt_plan *plan, const rt_site_call *call,
                                               uint64_t earlier_calls, double limit,
                                               rt_open_samples *samples) {
    uint64_t draw = rt_draw_of(plan->communicator, call->key);
    size_t piece_slots = RT_SAMPLE_WORDS / rt_number_words(rt_type_of_slots(plan));
    uint64_t pieces = RT_CEIL_DIV(plan->slots, piece_slots);
    uint64_t most = isinf(limit) ? pieces : RT_MIN(pieces, MOST_PIECES);
    size_t wanted = 0;
    while (wanted < most && rt_priority_of(draw, earlier_calls, wanted) < limit)
        wanted++;
    if (wanted == 0)
        return;
    if (RT_NEW(samples->items, wanted) != RT_OK) {
        rt_audit.job->ran_out_of_room = true;
        return;
    }
    samples->count = wanted;
    const rt_sample_head common = head_of_call(plan, call);
    /* A prime stride, larger than any number of pieces, visits each once and scatters them. */
    const uint64_t stride = UINT64_C(2850178704830799659);
    uint64_t piece = rt_mix(call->key) % pieces;
    for (size_t j = 0; j < wanted; j++) {
        piece = (piece + stride) % pieces;
        rt_sample_head *head = &samples->items[j].head;
        *head = common;
        head->first_slot = piece * piece_slots;
        head->slots = (uint8_t)RT_MIN(plan->slots - head->first_slot, piece_slots);
        head->priority = rt_priority_of(draw, earlier_calls, j);
        rt_copy_numbers(plan, plan->input, head->first_slot, head->slots, samples->items[j].inputs);
        rt_check_finite(plan, call, RT_IN_INPUT, plan->input, head->first_slot, head->slots);
    }
}

/* In a reduce or a reduce_scatter, this rank may receive only part of a piece, or none of it. */
static void add_results(const rt_plan *plan, const rt_site_call *call, rt_sample *sample) {
    uint64_t first = RT_MAX(sample->head.first_slot, plan->result_first);
    uint64_t end = RT_MIN(sample->head.first_slot + sample->head.slots, plan->result_end);
    if (first >= end)
        return;
    size_t in_sample = first - sample->head.first_slot;
    uint64_t in_buffer = first - plan->result_first;
    rt_copy_numbers(plan, plan->result, in_buffer, end - first,
                    sample->results + in_sample * rt_number_words(rt_type_of_slots(plan)));
    rt_check_finite(plan, call, RT_IN_RESULT, plan->result, in_buffer, end - first);
    sample->head.has_result = (uint32_t)(((UINT64_C(1) << (end - first)) - 1) << in_sample);
}

__attribute__((noinline)) void rt_finish_samples(const rt_plan *plan, const rt_site_call *call,
                                                 rt_open_samples *samples) {
    for (size_t j = 0; j < samples->count; j++)
        add_results(plan, call, &samples->items[j]);
    rt_audit_lock();
    for (size_t j = 0; j < samples->count; j++)
        rt_spool_commit(&samples->items[j]);
    rt_audit_unlock();
}
