#include "collectives/exchange.h"

#include "collectives/datatypes.h"

#include <string.h>

bool rt_can_reduce_locally(void) {
#ifdef OPEN_MPI
    return rt_world_is_running();
#else
    return true;
#endif
}

/* Stands in for MPI_Reduce_local where rt_can_reduce_locally says no. */
static int add_reals(const rt_exchange *x, const void *left, void *sums, int count) {
    rt_call call;
    if (x->op != MPI_SUM || !rt_identify_type(x->type, &call))
        return MPI_ERR_OP;
    for (size_t i = 0; i < (size_t)count * rt_call_components(&call); i++)
        if (call.format == RT_F64)
            ((double *)sums)[i] += ((const double *)left)[i];
        else
            ((float *)sums)[i] += ((const float *)left)[i];
    return MPI_SUCCESS;
}

/* Plain numbers under MPI_SUM are by far the usual case, and need no questions to the library. */
static int describe_operands(rt_exchange *x) {
    if (x->op == MPI_SUM && (x->type == MPI_DOUBLE || x->type == MPI_FLOAT)) {
        x->extent = x->true_extent = x->type == MPI_DOUBLE ? sizeof(double) : sizeof(float);
        return MPI_SUCCESS;
    }
    int commutes;
    int bytes;
    MPI_Aint lower_bound;
    RT_MPI_TRY(MPI_Op_commutative(x->op, &commutes));
    RT_MPI_TRY(MPI_Type_get_extent(x->type, &lower_bound, &x->extent));
    RT_MPI_TRY(MPI_Type_get_true_extent(x->type, &x->true_lower_bound, &x->true_extent));
    RT_MPI_TRY(MPI_Type_size(x->type, &bytes));
    x->has_gaps = bytes != x->extent || bytes != x->true_extent || x->true_lower_bound != 0;
    if (!commutes)
        return MPI_ERR_OP;
    return x->extent < 0 ? MPI_ERR_TYPE : MPI_SUCCESS;
}

int rt_exchange_run_on(rt_channel *channel, const void *send, void *receive, int count,
                       MPI_Datatype type, MPI_Op op, rt_schedule *schedule, const void *argument) {
    rt_exchange x = {.channel = channel,
                     .own = send == MPI_IN_PLACE ? receive : send,
                     .result = receive,
                     .elements = count,
                     .type = type,
                     .op = op};
    RT_MPI_TRY(describe_operands(&x));
    if (count == 0 || (channel->rank_count == 1 && x.own == x.result))
        return MPI_SUCCESS;
    if (channel->rank_count == 1)
        return rt_exchange_copy(&x, x.own, (rt_range){0, count}, 0, (rt_range){0, count}, 0);
    return schedule(&x, argument);
}

int rt_exchange_run(const void *send, void *receive, int count, MPI_Datatype type, MPI_Op op,
                    MPI_Comm comm, rt_schedule *schedule, const void *argument) {
    rt_channel *channel;
    if (count < 0)
        return MPI_ERR_COUNT;
    /* Before the channel is made, so that a refused call sends nothing. */
    RT_MPI_TRY(describe_operands(&(rt_exchange){.type = type, .op = op}));
    RT_MPI_TRY(rt_channel_of(comm, &channel));
    return rt_exchange_run_on(channel, send, receive, count, type, op, schedule, argument);
}

static int transfer(const rt_exchange *x, const char *source, rt_range out, int to, char *target,
                    int count, int from) {
    return rt_channel_transfer(x->channel, x->type, source + out.first * x->extent, out.count, to,
                               target, count, from);
}

static int add_locally(const rt_exchange *x, const char *left, char *sums, int count) {
    if (!x->add)
        return rt_can_reduce_locally() ? MPI_Reduce_local(left, sums, count, x->type, x->op)
                                       : add_reals(x, left, sums, count);
    x->add(left, sums, count);
    return MPI_SUCCESS;
}

int rt_exchange_copy(rt_exchange *x, const char *source, rt_range out, int to, rt_range in,
                     int from) {
    return transfer(x, source, out, to, x->result + in.first * x->extent, in.count, from);
}

static int reserve_scratch(rt_exchange *x, int count, char **elements) {
    rt_buffer *scratch = &x->channel->scratch;
    RT_MPI_TRY(rt_channel_reserve(x->channel, scratch,
                                  (size_t)((count - 1) * x->extent + x->true_extent)));
    *elements = scratch->memory - x->true_lower_bound;
    return MPI_SUCCESS;
}

static int copy_to_result(rt_exchange *x, const char *source) {
    rt_range all = {0, x->elements};
    if (x->has_gaps)
        return rt_exchange_copy(x, source, all, x->channel->rank, all, x->channel->rank);
    memcpy(x->result, source, (size_t)(x->elements * x->extent));
    return MPI_SUCCESS;
}

int rt_exchange_add(rt_exchange *x, const char *source, rt_range out, int to, rt_range in,
                    int from) {
    char *sums = x->result + in.first * x->extent;
    if (in.count == 0)
        return transfer(x, source, out, to, NULL, 0, from);
    /* While the input is still apart from the result, receiving into the result saves a copy. */
    if (x->own != x->result) {
        RT_MPI_TRY(transfer(x, source, out, to, sums, in.count, from));
        return add_locally(x, x->own + in.first * x->extent, sums, in.count);
    }
    char *received;
    RT_MPI_TRY(reserve_scratch(x, in.count, &received));
    RT_MPI_TRY(transfer(x, source, out, to, received, in.count, from));
    return add_locally(x, received, sums, in.count);
}

/* rt_exchange_add makes this rank's sums the left operand while they are apart from the result,
 * and the right operand afterwards. If that is the order wanted, it does the job. The other
 * order costs a copy. */
int rt_exchange_add_mutually(rt_exchange *x, int peer) {
    rt_range all = {0, x->elements};
    bool is_left = x->channel->rank < peer;
    bool is_apart = x->own != x->result;
    if (is_left == is_apart)
        return rt_exchange_add(x, x->own, all, peer, all, peer);
    char *received;
    RT_MPI_TRY(reserve_scratch(x, x->elements, &received));
    RT_MPI_TRY(transfer(x, x->own, all, peer, received, x->elements, peer));
    if (is_left) {
        RT_MPI_TRY(add_locally(x, x->own, received, x->elements));
        return copy_to_result(x, received);
    }
    RT_MPI_TRY(copy_to_result(x, x->own));
    return add_locally(x, received, x->result, x->elements);
}
