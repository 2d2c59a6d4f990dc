#include "audit/parallel/job_review.h"

#include "audit/parallel/job_trees.h"
#include "audit/parallel/transport.h"
#include "base/hash.h"
#include "mpi/waiting.h"

typedef struct totals {
    uint64_t samples, failures;
    double seconds;
    bool samples_everything;
} totals;

/* All ranks must go on with the same totals, which a faulty allreduce would not give them. */
static totals add_up(const rt_transport *transport, totals own) {
    totals all = own;
    rt_reduce_politely(&own.samples, &all.samples, 1, MPI_UINT64_T, MPI_SUM, transport->comm);
    rt_reduce_politely(&own.failures, &all.failures, 1, MPI_UINT64_T, MPI_SUM, transport->comm);
    rt_reduce_politely(&own.seconds, &all.seconds, 1, MPI_DOUBLE, MPI_MAX, transport->comm);
    rt_broadcast_politely(&all, sizeof all, transport->comm);
    return all;
}

/* Moves from `samples` to `leaving` those that must make a hop of `stretch` ranks. */
static rt_status take_departures(const rt_transport *transport, uint64_t stretch,
                                 rt_compact_samples *samples, rt_compact_samples *leaving) {
    uint64_t ranks = (uint64_t)transport->ranks;
    size_t kept = 0;
    leaving->bytes = 0;
    RT_TRY(RT_RESERVE(leaving->memory, leaving->capacity, samples->bytes));
    for (size_t at = 0, bytes; at < samples->bytes; at += bytes) {
        const rt_sample_head *head = (const void *)(samples->memory + at);
        uint64_t judge = rt_mix(rt_sample_key(head)) % ranks;
        uint64_t distance = (judge + ranks - (uint64_t)transport->rank) % ranks;
        bytes = rt_compact_bytes(head);
        if (distance & stretch) {
            memcpy(leaving->memory + leaving->bytes, head, bytes);
            leaving->bytes += bytes;
        } else {
            memmove(samples->memory + kept, head, bytes);
            kept += bytes;
        }
    }
    samples->bytes = kept;
    return RT_OK;
}

/* Brings each sample to its judge, which is the rank that the sample's key names.
 *
 * This is Bruck's all-to-all. In step k, every rank sends to the rank 2^k above it, wrapping round.
 * A sample goes along if bit k of its remaining distance is set: to get 5 ranks further, it hops 1
 * and then 4. So a rank sends to log2(ranks) others, where direct messages would go to all. */
static void route(rt_transport *transport, rt_compact_samples *samples) {
    rt_compact_samples leaving = {0};
    for (int stretch = 1; stretch < transport->ranks; stretch *= 2) {
        if (transport->status == RT_OK)
            transport->status = take_departures(transport, (uint64_t)stretch, samples, &leaving);
        rt_transport_exchange(
            transport, (rt_buffer){leaving.memory, transport->status == RT_OK ? leaving.bytes : 0},
            (transport->rank + stretch) % transport->ranks, samples,
            (transport->rank + transport->ranks - stretch) % transport->ranks);
    }
    free(leaving.memory);
}

static void judge_share(rt_transport *transport, uint64_t rounds, rt_judge *judge) {
    rt_compact_samples samples = {0};
    rt_index_sort(&judge->index);
    for (uint64_t round = 0; round < rounds; round++) {
        rt_transport_keep_failure(transport,
                                  rt_select_round(&judge->index, round, rounds, &samples));
        route(transport, &samples);
        if (transport->status == RT_OK)
            transport->status = rt_judge_samples(judge, &samples);
    }
    free(samples.memory);
    rt_release(&judge->index.entries);
}

static rt_status pack_summary(const void *summary, rt_buffer *packed) {
    return rt_summary_pack(summary, packed);
}

static rt_status merge_summary(void *summary, const char *packed) {
    return rt_summary_merge(summary, packed);
}

static rt_status pack_rows(const void *state, rt_buffer *packed) {
    const rt_review *review = state;
    return rt_rows_pack(review->rows, review->request_count, packed);
}

static rt_status merge_rows(void *state, const char *packed) {
    rt_review *review = state;
    return rt_rows_merge(review->rows, review->request_count, packed);
}

static void gather_rows(rt_transport *transport, const rt_judge *judge, rt_review *review) {
    struct {
        size_t count;
        rt_row_request requests[RT_MOST_ROW_REQUESTS];
    } wanted = {.count = review->request_count};
    memcpy(wanted.requests, review->requests, sizeof wanted.requests);
    rt_broadcast_politely(&wanted, sizeof wanted, transport->comm);
    review->request_count = wanted.count;
    for (size_t i = 0; i < wanted.count; i++)
        rt_transport_keep_failure(
            transport, rt_take_rows(&judge->rows, &wanted.requests[i], &review->rows[i]));
    rt_transport_reduce(transport, review, pack_rows, merge_rows);
}

static rt_status failure_of(const rt_transport *transport) {
    RT_TRY(transport->status);
    return RT_FAIL(RT_FAILURE, "a rank had no memory for the review");
}

rt_status rt_review_job(const rt_job_review *job, rt_audit_result *audit) {
    RT_SCOPED_JUDGE(judge);
    RT_SCOPED_REVIEW review = {0};
    rt_transport transport = rt_transport_new(job->comm);
    RT_OWNED char *piece = transport.piece;
    rt_transport_keep_failure(&transport, job->visit_spool(&judge.visitor));
    const rt_job_entry *own = rt_keyed_find(&judge.summary.tables[RT_JOB_ENTRY], 0);
    totals all =
        add_up(&transport, (totals){judge.index.count, !piece || !own || transport.status != RT_OK,
                                    own ? own->seconds : 0, own && own->samples_everything});
    if (all.failures > 0)
        return failure_of(&transport);
    judge.job_seconds = all.seconds;
    judge.samples_everything = all.samples_everything;
    judge_share(&transport, rt_rounds_for(all.samples, (uint64_t)transport.ranks), &judge);
    job->release_samples();
    rt_transport_reduce(&transport, &judge.summary, pack_summary, merge_summary);
    if (transport.rank == 0 && transport.status == RT_OK)
        transport.status = rt_review_start(&judge.summary, audit, &review);
    gather_rows(&transport, &judge, &review);
    rt_row_store_clear(&judge.rows);
    if (add_up(&transport, (totals){.failures = transport.status != RT_OK}).failures > 0)
        return failure_of(&transport);
    return rt_finish_with_trees(&transport, job->replacement, &review);
}
