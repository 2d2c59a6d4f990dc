/* Global sums of the terms that an rt_terms describes, and their norms and prefix sums.
 *
 * Many sums take two passes, as in the exact allreduce (exact.c). The first adds each slot's terms
 * in a bounded pair, within the rank and then over the ranks. All ranks end with the same pairs, so
 * they agree without a message on which slots are left undecided. The second pass sums just those
 * in accumulators. One sum, a norm and a prefix sum take only the second pass.
 *
 * A rank whose terms prove faulty goes on with NaNs, so that the others neither wait for it nor get
 * a wrong number. */
#include "arith/environment.h"
#include "arith/term_sums.h"
#include "collectives/audit_notice.h"
#include "collectives/merge.h"
#include "collectives/pair_sums.h"

typedef struct reduction {
    rt_channel *channel;
    const rt_terms *terms;
    rt_operation operation;
    rt_format format;
    rt_term_sums sums;
    double *values;  /* each slot's result; NaN while it is undecided */
    bool is_refused; /* this rank's terms are faulty */
} reduction;

static int sum_in_pairs(reduction *r) {
    size_t slots = rt_slots_of(r->sums);
    RT_OWNED rt_pair *pairs = NULL;
    rt_status status = RT_NEW_ALIGNED(pairs, slots);
    if (status == RT_OK)
        status = rt_sum_terms_in_pairs(r->terms, r->sums, pairs);
    if (status == RT_FAILURE)
        return rt_channel_out_of_memory(r->channel);
    r->is_refused = status != RT_OK;
    for (size_t slot = 0; slot < slots && r->is_refused; slot++)
        pairs[slot] = (rt_pair){NAN, NAN};
    RT_MPI_TRY(rt_merge_pairs(r->channel, pairs, slots));
    /* There is a loss within each rank, and one in each addition between ranks. */
    for (size_t slot = 0; slot < slots; slot++)
        r->values[slot] = rt_bounded_round(pairs[slot], 2 * r->channel->rank_count, r->format);
    return MPI_SUCCESS;
}

/* Numbers the undecided slots from 0, and returns how many there are. The others get a place that
 * no accumulator has. */
static size_t place_undecided(const reduction *r, uint32_t *places) {
    uint32_t count = 0;
    for (size_t slot = 0; slot < rt_slots_of(r->sums); slot++)
        places[slot] = isnan(r->values[slot]) ? count++ : UINT32_MAX;
    return count;
}

/* Each walk over the terms fills this many accumulators: a whole number of the batches in which
 * they are merged. More would take more memory than the terms do. Fewer would make the walks take
 * quadratic time if all slots are undecided. */
static size_t accumulators_for_a_walk(const rt_terms *terms) {
    size_t count = 1;
    for (int axis = 0; axis < terms->axes; axis++)
        count *= terms->shape[axis];
    return (count / RT_ACCUMULATOR_WORDS / RT_MOST_MERGED + 1) * RT_MOST_MERGED;
}

/* A pair gives +0 for a sum of zeros, whatever their signs. So among several sums, one that is made
 * in an accumulator starts from +0 too. */
static void fill_accumulators(reduction *r, rt_chosen_slots chosen) {
    memset(chosen.accumulators, 0, chosen.count * sizeof *chosen.accumulators);
    if (!r->is_refused)
        r->is_refused = rt_sum_terms_in_accumulators(r->terms, r->sums, chosen) != RT_OK;
    for (size_t i = 0; i < chosen.count && (r->is_refused || r->sums.results > 1); i++)
        rt_accumulator_add(&chosen.accumulators[i], r->is_refused ? NAN : 0);
}

static int merge_in_batches(const reduction *r, rt_accumulator *sums, size_t count) {
    for (size_t first = 0; first < count; first += RT_MOST_MERGED) {
        size_t some = RT_MIN(count - first, RT_MOST_MERGED);
        RT_MPI_TRY(
            r->operation == RT_PREFIX_SUM
                ? rt_scan_accumulators(r->channel, sums + first, some)
                : rt_merge_accumulators(r->channel, sums + first, some, RT_DIGITS_OF_PRODUCTS));
    }
    return MPI_SUCCESS;
}

static int sum_undecided(reduction *r) {
    RT_OWNED uint32_t *places = NULL;
    RT_OWNED rt_accumulator *accumulators = NULL;
    if (RT_NEW(places, rt_slots_of(r->sums)) != RT_OK)
        return rt_channel_out_of_memory(r->channel);
    size_t undecided = place_undecided(r, places);
    size_t at_once = RT_MIN(accumulators_for_a_walk(r->terms), undecided);
    if (RT_NEW(accumulators, at_once) != RT_OK)
        return rt_channel_out_of_memory(r->channel);
    for (size_t first = 0, slot = 0; first < undecided; first += at_once) {
        size_t count = RT_MIN(undecided - first, at_once);
        fill_accumulators(r, (rt_chosen_slots){places, first, count, accumulators});
        RT_MPI_TRY(merge_in_batches(r, accumulators, count));
        for (size_t i = 0; i < count; i++, slot++) {
            while (places[slot] == UINT32_MAX)
                slot++;
            r->values[slot] = r->operation == RT_NORM
                                  ? rt_accumulator_root(&accumulators[i], r->format)
                                  : rt_accumulator_round(&accumulators[i], r->format);
        }
    }
    return MPI_SUCCESS;
}

static int reduce(reduction *r, void *results) {
    size_t slots = rt_slots_of(r->sums);
    RT_OWNED double *values = NULL;
    if (RT_NEW(values, slots) != RT_OK)
        return rt_channel_out_of_memory(r->channel);
    r->values = values;
    if (r->operation == RT_SUM && r->sums.results != 1)
        RT_MPI_TRY(sum_in_pairs(r));
    else
        for (size_t slot = 0; slot < slots; slot++)
            values[slot] = NAN;
    RT_MPI_TRY(sum_undecided(r));
    if (slots > 0)
        rt_pack(r->format, values, slots, results);
    return r->is_refused ? MPI_ERR_ARG : MPI_SUCCESS;
}

static rt_status start(reduction *r) {
    RT_REQUIRE((unsigned)r->operation <= RT_PREFIX_SUM, "there is no operation %d",
               (int)r->operation);
    RT_REQUIRE((unsigned)r->format < RT_FORMAT_COUNT, "there is no format %d", (int)r->format);
    return rt_count_term_sums(r->terms, r->operation == RT_NORM, &r->sums);
}

int rt_global_reduce(const rt_terms *terms, rt_operation operation, rt_format format, void *results,
                     MPI_Comm comm) {
    reduction r = {.terms = terms, .operation = operation, .format = format};
    if (start(&r) != RT_OK)
        return MPI_ERR_ARG;
    RT_MPI_TRY(rt_channel_of(comm, &r.channel));
    rt_tell_audit_of_exact_sum();
    rt_fp_environment saved = rt_enter_default_arithmetic();
    int code = reduce(&r, results);
    rt_leave_default_arithmetic(saved);
    return code;
}

int rt_global_reduce_fint(const rt_terms *terms, rt_operation operation, rt_format format,
                          void *results, MPI_Fint comm) {
    return rt_global_reduce(terms, operation, format, results, MPI_Comm_f2c(comm));
}
