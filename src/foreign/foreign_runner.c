#include "foreign/foreign_runner.h"

#include "recover/extract.h"

#include <limits.h>
#include <time.h>

void rt_foreign_runner_clear(rt_runner *runner) {
    free(runner->digests);
    free(runner->output);
    free(runner->values);
}

static rt_status call_function(rt_runner *runner, void *values, size_t count) {
    runner->calls++;
    if (runner->allreduce(values, count) != 0)
        return RT_FAIL(RT_FAILURE, "the allreduce failed");
    return RT_OK;
}

/* Each byte becomes the sum of the ranks' bytes at its place. */
static rt_status add_bytes(rt_runner *runner, void *memory, size_t count) {
    unsigned char *bytes = memory;
    rt_format format = runner->experiment->format;
    RT_OWNED double *numbers = NULL;
    RT_OWNED char *packed = NULL;
    RT_TRY(RT_NEW(numbers, count));
    RT_TRY(RT_NEW(packed, count * rt_formats[format].bytes));
    for (size_t i = 0; i < count; i++)
        numbers[i] = bytes[i];
    rt_pack(format, numbers, count, packed);
    RT_TRY(call_function(runner, packed, count));
    rt_unpack(format, packed, count, numbers);
    for (size_t i = 0; i < count; i++)
        bytes[i] = numbers[i] >= 0 && numbers[i] <= UCHAR_MAX ? (unsigned char)numbers[i] : 0;
    return RT_OK;
}

static rt_status share_digests(rt_runner *runner, uint64_t own) {
    size_t bytes = (size_t)runner->ranks * sizeof own;
    memset(runner->digests, 0, bytes);
    runner->digests[runner->rank] = own;
    return add_bytes(runner, runner->digests, bytes);
}

/* The rank count is part of what each rank sends, so a wrong one shows too. */
rt_status rt_foreign_runner_start(rt_runner *runner) {
    RT_REQUIRE(runner->ranks >= 2 && runner->rank >= 0 && runner->rank < runner->ranks,
               "an allreduce adds only on two ranks or more, and this is rank %d of %d",
               runner->rank, runner->ranks);
    RT_TRY(RT_NEW(runner->digests, (size_t)runner->ranks));
    RT_TRY(share_digests(runner, rt_hash((uint64_t)runner->ranks, (uint64_t)runner->rank)));
    bool is_wrong = false;
    for (int rank = 0; rank < runner->ranks; rank++)
        is_wrong |= runner->digests[rank] != rt_hash((uint64_t)runner->ranks, (uint64_t)rank);
    /* The ranks whose sums were right must stop too, or they would wait in the next call. */
    RT_TRY(share_digests(runner, is_wrong));
    for (int rank = 0; rank < runner->ranks; rank++)
        RT_REQUIRE(rank == runner->rank ? !is_wrong : runner->digests[rank] == 0 || is_wrong,
                   "%s gave rank %d a wrong sum of small whole numbers; it must sum over %d ranks, "
                   "and give each of them the result",
                   runner->name, rank, runner->ranks);
    return RT_OK;
}

rt_subject rt_runner_subject(const rt_runner *runner) {
    return (rt_subject){.name = runner->name};
}

rt_phrase rt_runner_danger(const rt_runner *runner, const rt_call *call) {
    (void)runner, (void)call;
    return (rt_phrase){""};
}

/* As a rule all ranks have the reader's results already. */
static rt_status share_output(rt_runner *runner, const rt_batch *batch, size_t bytes) {
    bool all_agree = true;
    RT_TRY(share_digests(runner, rt_digest_of_bytes(runner->output, bytes)));
    for (int rank = 0; rank < runner->ranks; rank++)
        all_agree &= runner->digests[rank] == runner->digests[0];
    if (all_agree)
        return RT_OK;
    if (runner->rank != batch->call.reader)
        memset(runner->output, 0, bytes);
    return add_bytes(runner, runner->output, bytes);
}

rt_status rt_runner_run(rt_runner *runner, const rt_batch *batch, const rt_mark *marks) {
    size_t slots = rt_call_slots(&batch->call);
    size_t bytes = rt_call_bytes(&batch->call);
    rt_release(&runner->output);
    rt_release(&runner->values);
    RT_TRY(RT_NEW(runner->output, batch->calls * bytes));
    RT_TRY(RT_NEW(runner->values, batch->calls * slots));
    for (size_t index = 0; index < batch->calls; index++) {
        char *vector = runner->output + index * bytes;
        RT_TRY(rt_fill_input(&(rt_filling){batch, marks, index, (size_t)runner->rank,
                                           runner->experiment, runner->values},
                             vector));
        if (batch->stagger)
            nanosleep(
                &(struct timespec){.tv_nsec = 1000L * rt_delay_of(batch, index, runner->rank)},
                NULL);
        RT_TRY(call_function(runner, vector, slots));
    }
    return share_output(runner, batch, batch->calls * bytes);
}

const double *rt_runner_values(rt_runner *runner, const rt_batch *batch) {
    rt_unpack(batch->call.format, runner->output, batch->calls * rt_call_slots(&batch->call),
              runner->values);
    return runner->values;
}

uint64_t rt_runner_digest(const rt_runner *runner, int rank) {
    return runner->digests[rank];
}

/* Tracing needs an op of our own, which only MPI takes. Since rt_runner_subject says so, the next
 * two are never called. */

rt_status rt_extract_by_trace(rt_runner *runner, const rt_call *call, size_t max_trees,
                              uint64_t stagger, uint64_t *signature,
                              rt_forest **forest) { /* NOLINT(readability-non-const-parameter) */
    (void)call, (void)max_trees, (void)stagger, (void)signature, (void)forest;
    return RT_FAIL(RT_FAILURE, "%s cannot be traced", runner->name);
}

rt_status rt_trace_signature(rt_runner *runner, const rt_call *call, uint64_t stagger,
                             rt_trace_extra extra, uint64_t *signature) {
    (void)extra;
    return rt_extract_by_trace(runner, call, 0, stagger, signature, NULL);
}
