/* Every form of sum, on numbers whose sum depends on the order. Rank 0 prints a line for each: its
 * name, and a digest of what every rank received. */
#include <mpi.h>
#ifdef OPEN_MPI
#include <mpi-ext.h>
#endif
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef RT_HAVE_MPIX_ALLREDUCE_INIT
#define MPI_Allreduce_init MPIX_Allreduce_init
#endif

enum { MOST_RANKS = 8, SHARE = 6, LONGEST = MOST_RANKS * SHARE };

static int rank, size, count, first_term;
static double in[LONGEST], out[LONGEST];
static MPI_Request request;

/* Whole numbers, so that 128-bit integers give the exact sums. */
static double term_of(int owner, int element) {
    uint64_t bits =
        (uint64_t)(first_term + owner * LONGEST + element + 1) * UINT64_C(0x9e3779b97f4a7c15);
    return (double)(int64_t)((bits ^ bits >> 29) * UINT64_C(0xbf58476d1ce4e5b9));
}

static double exact_sum(int ranks, int element) {
    __extension__ __int128 sum = 0;
    for (int owner = 0; owner < ranks; owner++)
        sum += (int64_t)term_of(owner, element);
    return (double)sum;
}

/* This rank has `received` sums of the first `ranks` ranks, from element `first` on. */
static void report(const char *name, int ranks, int first, int received) {
    uint64_t own[2] = {0};
    uint64_t all[2];
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    for (int i = 0; i < received; i++) {
        uint64_t bits;
        memcpy(&bits, &out[i], sizeof bits);
        own[0] ^= bits * (uint64_t)(2 * (rank * LONGEST + first + i) + 1);
        own[1] |= out[i] != exact_sum(ranks, first + i);
    }
    MPI_Reduce(own, all, 1, MPI_UINT64_T, MPI_BXOR, 0, MPI_COMM_WORLD);
    MPI_Reduce(own + 1, all + 1, 1, MPI_UINT64_T, MPI_BOR, 0, MPI_COMM_WORLD);
    if (rank == 0)
        printf("%s %s %016llx\n", name, all[1] ? "rounded" : "exact", (unsigned long long)all[0]);
    memcpy(out, in, sizeof out);
}

#define SUM MPI_DOUBLE, MPI_SUM
#define WORLD MPI_COMM_WORLD

static void blocking_forms(const int *shares) {
    MPI_Allreduce(in, out, count, SUM, WORLD);
    report("allreduce", size, 0, count);
    MPI_Reduce(in, out, count, SUM, 1, WORLD);
    report("reduce", size, 0, rank == 1 ? count : 0);
    MPI_Reduce_scatter(MPI_IN_PLACE, out, shares, SUM, WORLD);
    report("reduce_scatter", size, rank * SHARE, SHARE);
    MPI_Reduce_scatter_block(in, out, SHARE, SUM, WORLD);
    report("reduce_scatter_block", size, rank * SHARE, SHARE);
    MPI_Scan(in, out, count, SUM, WORLD);
    report("scan", rank + 1, 0, count);
    MPI_Exscan(MPI_IN_PLACE, out, count, SUM, WORLD);
    report("exscan", rank, 0, rank > 0 ? count : 0);
}

static void nonblocking_forms(const int *shares) {
    MPI_Iallreduce(MPI_IN_PLACE, out, count, SUM, WORLD, &request);
    report("allreduce", size, 0, count);
    MPI_Ireduce(in, out, count, SUM, 1, WORLD, &request);
    report("reduce", size, 0, rank == 1 ? count : 0);
    MPI_Ireduce_scatter(in, out, shares, SUM, WORLD, &request);
    report("reduce_scatter", size, rank * SHARE, SHARE);
    MPI_Ireduce_scatter_block(in, out, SHARE, SUM, WORLD, &request);
    report("reduce_scatter_block", size, rank * SHARE, SHARE);
    MPI_Iscan(in, out, count, SUM, WORLD, &request);
    report("scan", rank + 1, 0, count);
    MPI_Iexscan(in, out, count, SUM, WORLD, &request);
    report("exscan", rank, 0, rank > 0 ? count : 0);
}

static void persistent_form(void) {
    MPI_Allreduce_init(in, out, count, SUM, WORLD, MPI_INFO_NULL, &request);
    for (int start = 0; start < 2; start++) {
        first_term = start == 0 ? LONGEST * MOST_RANKS : 0;
        for (int i = 0; i < count; i++)
            in[i] = term_of(rank, i);
        MPI_Start(&request);
        report("persistent", size, 0, count);
    }
    MPI_Request_free(&request);
}

/* Rank 1 starts only when rank 0 has, and the others wait in another call until it has its sum. */
static void overlapped(void) {
    if (rank == 1)
        MPI_Recv(NULL, 0, MPI_INT, 0, 0, WORLD, MPI_STATUS_IGNORE);
    MPI_Iallreduce(in, out, count, SUM, WORLD, &request);
    if (rank == 0)
        MPI_Send(NULL, 0, MPI_INT, 1, 0, WORLD);
    if (rank == 1)
        MPI_Wait(&request, MPI_STATUS_IGNORE);
    MPI_Barrier(WORLD);
    report("overlapped", size, 0, count);
}

static void by_last_rank(int blocks) {
    blocks ? MPI_Allreduce(in, out, count, SUM, WORLD)
           : MPI_Iallreduce(in, out, count, SUM, WORLD, &request);
}

static void by_other_ranks(int blocks) {
    blocks ? MPI_Allreduce(in, out, count, SUM, WORLD)
           : MPI_Iallreduce(in, out, count, SUM, WORLD, &request);
}

static void branches(void) {
    for (int blocks = 0; blocks < 2; blocks++) {
        (rank == size - 1 ? by_last_rank : by_other_ranks)(blocks);
        report("branches", size, 0, count);
    }
}

static void add(void *from, void *to, int *length, MPI_Datatype *type) {
    (void)type;
    for (int i = 0; i < *length; i++)
        ((double *)to)[i] += ((double *)from)[i];
}

static void keep_larger(void *from, void *to, int *length, MPI_Datatype *type) {
    (void)type;
    for (int i = 0; i < *length; i++)
        if (((double *)from)[i] > ((double *)to)[i])
            ((double *)to)[i] = ((double *)from)[i];
}

static void own_op(const char *name, MPI_User_function *function) {
    MPI_Op op;
    MPI_Op_create(function, 1, &op);
    MPI_Allreduce(in, out, count, MPI_DOUBLE, op, WORLD);
    report(name, size, 0, count);
    MPI_Op_free(&op);
}

int main(int argc, char **argv) {
    int shares[MOST_RANKS];
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(WORLD, &rank);
    MPI_Comm_size(WORLD, &size);
    request = MPI_REQUEST_NULL;
    count = size * SHARE;
    for (int i = 0; i < count; i++) {
        in[i] = out[i] = term_of(rank, i);
        shares[i / SHARE] = SHARE;
    }
    blocking_forms(shares);
    nonblocking_forms(shares);
    persistent_form();
    overlapped();
    branches();
    own_op("own_sum", add);
    own_op("own_maximum", keep_larger);
    return MPI_Finalize();
}
