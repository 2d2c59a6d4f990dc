/* The first pass follows the butterfly (butterfly.h), with steps of its own, because what
 * travels changes its form on the way:
 *
 * 1. A rank that has not added anything yet sends its plain terms, in the caller's format.
 * 2. Partial sums travel as pairs. While a rank has more than MOST_DOUBLED elements, a step
 *    halves them, as in Rabenseifner's algorithm. The remaining steps swap them whole, as in
 *    recursive doubling.
 * 3. Each rank rounds the pairs that it is left with.
 * 4. The halving steps are run backwards to gather the results, in the caller's format again.
 *
 * The largest messages are the first and the last, and neither has pairs if the rank count is a
 * power of two. So a long vector of doubles takes only 1.25 times the bytes of a plain
 * allreduce. */
#include "collectives/pair_sums.h"

#include "arith/simd.h"
#include "collectives/butterfly.h"

enum { MOST_DOUBLED = 512, BLOCK = 256 };

static size_t bytes_of(const rt_exact_job *job, int terms) {
    return (size_t)terms * rt_formats[job->format].bytes;
}

static void make_pairs(const rt_exact_job *job, const char *terms, int count, rt_pair *pairs) {
    double values[BLOCK];
    for (int first = 0; first < count; first += BLOCK) {
        int some = RT_MIN(count - first, BLOCK);
        rt_unpack(job->format, terms + bytes_of(job, first), (size_t)some, values);
        for (int i = 0; i < some; i++)
            pairs[first + i] = (rt_pair){values[i], 0};
    }
}

static void add_pairs(const void *left, void *sums, int count) {
    if (count == 1)
        *(rt_pair *)sums = rt_bounded_add(*(const rt_pair *)left, *(rt_pair *)sums);
    else
        rt_active_simd()->add_bounded(left, sums, (size_t)count);
}

static void round_pairs(const rt_exact_job *job, const rt_pair *sums, rt_range range) {
    double values[BLOCK];
    for (int first = range.first; first < range.first + range.count; first += BLOCK) {
        int some = RT_MIN(range.first + range.count - first, BLOCK);
        for (int i = 0; i < some; i++)
            values[i] = rt_bounded_round(sums[first + i], job->channel->rank_count, job->format);
        rt_pack(job->format, values, (size_t)some, job->result + bytes_of(job, first));
    }
}

static int swap(const rt_exact_job *job, int peer, const void *out, size_t out_bytes, void *in,
                size_t in_bytes) {
    return rt_channel_transfer(job->channel, MPI_BYTE, out, (int)out_bytes, peer, in, (int)in_bytes,
                               peer);
}

/* One rank's side of a step. */
typedef struct side {
    rt_range sent;  /* the elements that it sends, and that the other rank adds to its own */
    bool has_terms; /* it has not added yet, so it sends plain terms and not pairs */
} side;

static size_t bytes_sent(const rt_exact_job *job, side s) {
    return s.has_terms ? bytes_of(job, s.sent.count) : (size_t)s.sent.count * sizeof(rt_pair);
}

/* One step: swaps with the peer, and adds what came to this rank's pairs. The memory at `sums`
 * is
 *
 *     | a pair for each element | the pairs received | the plain terms received |
 *
 * Where both ranks add the same elements, both put the lower rank's pairs on the left. Next to
 * the largest double, one order may overflow where the other does not, and the ranks must agree. */
static int add_with(const rt_exact_job *job, int peer, side own, side other, rt_pair *sums) {
    rt_pair *received = sums + job->elements;
    char *terms = (char *)(received + job->elements);
    rt_range kept = other.sent;
    const void *out = sums + own.sent.first;
    if (own.has_terms)
        out = job->input + bytes_of(job, own.sent.first);
    void *in = other.has_terms ? terms : (char *)received;
    RT_MPI_TRY(swap(job, peer, out, bytes_sent(job, own), in, bytes_sent(job, other)));
    sums += kept.first;
    if (own.has_terms)
        make_pairs(job, job->input + bytes_of(job, kept.first), kept.count, sums);
    if (other.has_terms)
        make_pairs(job, terms, kept.count, received);
    if (own.sent.first == kept.first && job->channel->rank < peer) {
        add_pairs(sums, received, kept.count);
        memcpy(sums, received, (size_t)kept.count * sizeof *sums);
    } else {
        add_pairs(received, sums, kept.count);
    }
    return MPI_SUCCESS;
}

static MPI_Datatype unsigned_type_of(size_t bytes) {
    if (bytes == sizeof(uint64_t))
        return MPI_UINT64_T;
    return bytes == sizeof(uint32_t) ? MPI_UINT32_T : MPI_UINT16_T;
}

static int gather_results(const rt_exact_job *job, rt_butterfly b, const rt_halves *steps,
                          int step_count) {
    size_t bytes = bytes_of(job, 1);
    MPI_Datatype type = unsigned_type_of(bytes);
    rt_exchange x = rt_exchange_of(job->channel, job->result, job->elements, type, bytes, NULL);
    return rt_butterfly_gather(&x, b, steps, step_count);
}

int rt_sum_as_pairs(const rt_exact_job *job) {
    rt_butterfly b = rt_butterfly_of(job->channel);
    rt_range held = {0, (int)job->elements};
    size_t bytes = bytes_of(job, held.count);
    if (b.waits)
        return swap(job, b.partner, job->input, bytes, job->result, bytes);
    rt_buffer *scratch = &job->channel->pair_scratch;
    RT_MPI_TRY(
        rt_channel_reserve(job->channel, scratch, 2 * job->elements * sizeof(rt_pair) + bytes));
    rt_pair *sums = (void *)scratch->memory;
    if (b.partner != MPI_PROC_NULL)
        RT_MPI_TRY(add_with(job, b.partner, (side){{0, 0}, true}, (side){held, true}, sums));
    rt_halves steps[RT_MOST_BUTTERFLY_STEPS];
    int step_count = rt_butterfly_halve(b, held.count, steps);
    int halved = 0;
    for (int step = 0; step < step_count; step++) {
        rt_halves halves = {held, held};
        if (job->elements >> step > MOST_DOUBLED)
            halves = steps[halved++];
        /* Before step 0, only a member with a partner has added anything. */
        side own = {halves.given, step == 0 && b.index >= b.extra_ranks};
        side other = {halves.kept, step == 0 && (b.index ^ 1) >= b.extra_ranks};
        RT_MPI_TRY(add_with(job, rt_butterfly_peer(b, step), own, other, sums));
        held = halves.kept;
    }
    round_pairs(job, sums, held);
    RT_MPI_TRY(gather_results(job, b, steps, halved));
    return swap(job, b.partner, job->result, bytes, sums, 0);
}

/* MPI only carries the pairs, so any datatype of their size will do. */
int rt_merge_pairs(rt_channel *channel, rt_pair *pairs, size_t count) {
    enum { MOST_AT_ONCE = 1 << 20 };
    for (size_t first = 0; first < count && channel->rank_count > 1; first += MOST_AT_ONCE) {
        rt_exchange x = rt_exchange_of(channel, pairs + first, RT_MIN(count - first, MOST_AT_ONCE),
                                       MPI_C_DOUBLE_COMPLEX, sizeof *pairs, add_pairs);
        RT_MPI_TRY(rt_exchange_butterfly(&x, x.elements > MOST_DOUBLED));
    }
    return MPI_SUCCESS;
}
