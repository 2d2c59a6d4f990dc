#include "collectives/butterfly.h"

#include "collectives/registry.h"

rt_butterfly rt_butterfly_of(const rt_channel *channel) {
    int rank = channel->rank;
    rt_butterfly b = {.members = 1 << (31 - __builtin_clz((unsigned)channel->rank_count))};
    b.extra_ranks = channel->rank_count - b.members;
    if (rank < 2 * b.extra_ranks) {
        b.index = rank / 2;
        b.partner = rank ^ 1;
        b.waits = rank % 2 == 0;
    } else {
        b.index = rank - b.extra_ranks;
        b.partner = MPI_PROC_NULL;
    }
    return b;
}

int rt_butterfly_peer(rt_butterfly b, int step) {
    int index = b.index ^ 1 << step;
    return index < b.extra_ranks ? 2 * index + 1 : index + b.extra_ranks;
}

int rt_butterfly_halve(rt_butterfly b, int count, rt_halves *steps) {
    int step = 0;
    for (rt_range held = {0, count}; 1 << step < b.members; held = steps[step++].kept) {
        rt_range low = {held.first, held.count / 2};
        rt_range high = {low.first + low.count, held.count - low.count};
        steps[step] = b.index & 1 << step ? (rt_halves){high, low} : (rt_halves){low, high};
    }
    return step;
}

int rt_butterfly_gather(rt_exchange *x, rt_butterfly b, const rt_halves *steps, int step_count) {
    for (int step = RT_MIN(step_count, RT_MOST_BUTTERFLY_STEPS); step-- > 0;) {
        int peer = rt_butterfly_peer(b, step);
        RT_MPI_TRY(rt_exchange_copy(x, x->result, steps[step].kept, peer, steps[step].given, peer));
    }
    return MPI_SUCCESS;
}

static int double_recursively(rt_exchange *x, rt_butterfly b) {
    for (int step = 0; 1 << step < b.members; step++) {
        RT_MPI_TRY(rt_exchange_add_mutually(x, rt_butterfly_peer(b, step)));
        x->own = x->result;
    }
    return MPI_SUCCESS;
}

static int halve_then_double(rt_exchange *x, rt_butterfly b) {
    rt_halves steps[RT_MOST_BUTTERFLY_STEPS];
    int step_count = rt_butterfly_halve(b, x->elements, steps);
    for (int step = 0; step < step_count; step++) {
        int peer = rt_butterfly_peer(b, step);
        RT_MPI_TRY(rt_exchange_add(x, x->own, steps[step].given, peer, steps[step].kept, peer));
        x->own = x->result;
    }
    return rt_butterfly_gather(x, b, steps, step_count);
}

int rt_exchange_butterfly(rt_exchange *x, bool halving) {
    rt_range all = {0, x->elements};
    rt_butterfly b = rt_butterfly_of(x->channel);
    if (b.waits) {
        RT_MPI_TRY(rt_exchange_copy(x, x->own, all, b.partner, all, MPI_PROC_NULL));
        return rt_exchange_copy(x, x->own, all, MPI_PROC_NULL, all, b.partner);
    }
    if (b.partner != MPI_PROC_NULL) {
        RT_MPI_TRY(rt_exchange_add(x, x->own, all, MPI_PROC_NULL, all, b.partner));
        x->own = x->result;
    }
    RT_MPI_TRY(halving ? halve_then_double(x, b) : double_recursively(x, b));
    return rt_exchange_copy(x, x->result, all, b.partner, all, MPI_PROC_NULL);
}

int rt_schedule_recursive_doubling(rt_exchange *x, const void *unused) {
    (void)unused;
    return rt_exchange_butterfly(x, false);
}

int rt_schedule_rabenseifner(rt_exchange *x, const void *unused) {
    (void)unused;
    return rt_exchange_butterfly(x, true);
}
