/* Runs under mpirun: the exact collectives against MPFR, on every communicator size up to the
 * job's. Every rank draws every rank's terms. */
#include "support/support.h"

#include <roundtree/mpi.h>

enum { LONGEST = 3000, MOST_RANKS = 16, MOST_FIELDS = 5000 };

static double x[LONGEST], y[LONGEST];
static int world_rank, world_size, sent_messages;

int MPI_Send(const void *buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm) {
    sent_messages++;
    return PMPI_Send(buf, count, datatype, dest, tag, comm);
}

int MPI_Sendrecv(const void *sendbuf, int sendcount, MPI_Datatype sendtype, int dest, int sendtag,
                 void *recvbuf, int recvcount, MPI_Datatype recvtype, int source, int recvtag,
                 MPI_Comm comm, MPI_Status *status) {
    sent_messages++;
    return PMPI_Sendrecv(sendbuf, sendcount, sendtype, dest, sendtag, recvbuf, recvcount, recvtype,
                         source, recvtag, comm, status);
}

typedef struct share {
    size_t first, count;
} share;

/* Some ranks get nothing. */
static share draw_share(size_t count, MPI_Comm comm) {
    int rank;
    int size;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &size);
    share own = {0, 0};
    size_t first = 0;
    for (int r = 0; r < world_size; r++) {
        size_t drawn = random_below(count + 1) * random_below(3) / 2;
        size_t some = r == size - 1 ? count - first : RT_MIN(drawn, count - first);
        own = r == rank ? (share){first, some} : own;
        first += some;
    }
    return own;
}

static void assert_doubles(size_t count, share own, MPI_Comm comm) {
    const double *own_x = own.count ? x + own.first : NULL;
    const double *own_y = own.count ? y + own.first : NULL;
    double sum;
    double dot;
    rt_accumulator later[2];
    MPI_Request requests[2];
    MPI_Status statuses[2];
    assert_int_equal(rt_global_isum(own_x, own.count, &later[0], comm, &requests[0]), MPI_SUCCESS);
    assert_int_equal(rt_global_idot(own_x, own_y, own.count, &later[1], comm, &requests[1]),
                     MPI_SUCCESS);
    assert_int_equal(rt_global_sum(own_x, own.count, &sum, comm), MPI_SUCCESS);
    assert_int_equal(rt_global_dot(own_x, own_y, own.count, &dot, comm), MPI_SUCCESS);
    MPI_Waitall(2, requests, statuses); /* NOLINT(clang-analyzer-optin.mpi.MPI-Checker) */
    assert_same_bits(sum, oracle_sum(RT_F64, x, count));
    assert_same_bits(dot, oracle_dot(RT_F64, x, y, count));
    assert_same_bits(rt_accumulator_round(&later[0], RT_F64), sum);
    assert_same_bits(rt_accumulator_round(&later[1], RT_F64), dot);
}

static void assert_floats(size_t count, share own, MPI_Comm comm) {
    static float x32[LONGEST];
    static float y32[LONGEST];
    float sum;
    float dot;
    rt_pack(RT_F32, x + own.first, own.count, x32);
    rt_pack(RT_F32, y + own.first, own.count, y32);
    assert_int_equal(rt_global_sum_f32(x32, own.count, &sum, comm), MPI_SUCCESS);
    assert_int_equal(rt_global_dot_f32(x32, y32, own.count, &dot, comm), MPI_SUCCESS);
    assert_same_bits(sum, oracle_sum(RT_F32, x, count));
    assert_same_bits(dot, oracle_dot(RT_F32, x, y, count));
}

static void any_split_gives_the_correctly_rounded_sum(void **state) {
    size_t round = 0;
    for (int size = 1; size <= world_size; size++) {
        MPI_Comm comm;
        MPI_Comm_split(MPI_COMM_WORLD, world_rank < size, -world_rank, &comm);
        for (size_t isa = 0; next_instruction_set(&isa);)
            for (size_t end = round + 20; round < end; round++) {
                rt_format format = round % 5 ? RT_F64 : RT_F32;
                size_t count = random_below(round % 8 ? 40 : LONGEST);
                draw_hard_terms(round, format, count, x, y);
                (format == RT_F64 ? assert_doubles : assert_floats)(count, draw_share(count, comm),
                                                                    comm);
            }
        MPI_Comm_free(&comm);
    }
}

static void fields_are_summed_apart(void **state) {
    static const size_t field_counts[] = {0, 3, 100, MOST_FIELDS};
    static const double *own_x[MOST_FIELDS];
    static const double *own_y[MOST_FIELDS];
    static size_t counts[MOST_FIELDS];
    static double sums[MOST_FIELDS];
    static double dots[MOST_FIELDS];
    for (size_t round = 0; round < RT_LENGTH(field_counts); round++) {
        size_t fields = field_counts[round];
        draw_hard_terms(round + 1, RT_F64, LONGEST, x, y);
        for (size_t i = 0; i < fields; i++) {
            share own = draw_share(i % 20, MPI_COMM_WORLD);
            own_x[i] = x + i / 2 + own.first;
            own_y[i] = y + i / 2 + own.first;
            counts[i] = own.count;
        }
        assert_int_equal(rt_global_sums(own_x, counts, fields, sums, MPI_COMM_WORLD), MPI_SUCCESS);
        assert_int_equal(rt_global_dots(own_x, own_y, counts, fields, dots, MPI_COMM_WORLD),
                         MPI_SUCCESS);
        for (size_t i = 0; i < fields; i++) {
            assert_same_bits(sums[i], oracle_sum(RT_F64, x + i / 2, i % 20));
            assert_same_bits(dots[i], oracle_dot(RT_F64, x + i / 2, y + i / 2, i % 20));
        }
    }
}

/* Returns the messages that this rank sent. */
static int assert_exact_allreduce(rt_format format, size_t count, MPI_Comm comm) {
    static double terms[MOST_FIELDS][MOST_RANKS];
    static double own[MOST_FIELDS];
    static double packed[MOST_FIELDS];
    int rank;
    int size;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &size);
    for (size_t i = 0; i < count; i++) {
        draw_hard_terms(i + count, format, (size_t)size, terms[i], y);
        own[i] = terms[i][rank];
    }
    rt_pack(format, own, count, packed);
    sent_messages = 0;
    assert_int_equal(rt_allreduce_exact(count % 2 ? MPI_IN_PLACE : packed, count % 2 ? packed : own,
                                        (int)count, format == RT_F64 ? MPI_DOUBLE : MPI_FLOAT,
                                        MPI_SUM, comm),
                     MPI_SUCCESS);
    rt_unpack(format, count % 2 ? packed : own, count, y);
    for (size_t i = 0; i < count; i++)
        assert_same_bits(y[i], oracle_sum(format, terms[i], (size_t)size));
    return sent_messages;
}

static void the_exact_allreduce_takes_few_messages_on_hard_terms(void **state) {
    static const size_t counts[] = {1, 9, 200, 601, 1026, LONGEST};
    int steps = 32 - __builtin_clz((unsigned)world_size);
    for (size_t isa = 0; next_instruction_set(&isa);)
        for (size_t i = 0; i < 2 * RT_LENGTH(counts); i++)
            assert_in_range(
                assert_exact_allreduce(i % 2 ? RT_F32 : RT_F64, counts[i / 2], MPI_COMM_WORLD), 1,
                5 * steps);
    double sum;
    sent_messages = 0;
    rt_global_sum(x, LONGEST, &sum, MPI_COMM_WORLD);
    assert_in_range(sent_messages, 1, steps);
}

static void an_intercommunicator_is_refused(void **state) {
    MPI_Comm half;
    MPI_Comm both;
    MPI_Request request;
    rt_accumulator sum = {0};
    MPI_Comm_split(MPI_COMM_WORLD, world_rank % 2, 0, &half);
    MPI_Intercomm_create(half, 0, MPI_COMM_WORLD, 1 - world_rank % 2, 0, &both);
    assert_int_equal(rt_global_sum(x, 1, y, both), MPI_ERR_COMM);
    assert_int_equal(rt_global_imerge(&sum, 1, both, &request), MPI_ERR_COMM);
    MPI_Comm_free(&both);
    MPI_Comm_free(&half);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {TEST(any_split_gives_the_correctly_rounded_sum),
                                       TEST(fields_are_summed_apart),
                                       TEST(the_exact_allreduce_takes_few_messages_on_hard_terms),
                                       TEST(an_intercommunicator_is_refused)};
    setenv("CMOCKA_TEST_ABORT", "1", 1); /* or the other ranks would wait */
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &world_rank);
    MPI_Comm_size(MPI_COMM_WORLD, &world_size);
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    MPI_Finalize();
    return failures;
}
