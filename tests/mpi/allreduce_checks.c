/* Runs under mpirun: the public allreduce functions against MPI_Allreduce, on every communicator
 * size up to the job's. */
#include "support/support.h"

#include "recover/algorithm.h"

#include <fenv.h>

enum { MOST_COUNT = 5000, STRIDE = 3 };

static int world_rank, world_size;

/* Adds the middle int of each three, as the gapped type below describes them. */
static void add_middles(void *in, void *inout, int *count, MPI_Datatype *type) {
    for (int i = 0; i < *count; i++)
        ((int *)inout)[STRIDE * i + 1] += ((int *)in)[STRIDE * i + 1];
}

static int along_a_chain(const void *send, void *receive, int count, MPI_Datatype type, MPI_Op op,
                         MPI_Comm comm) {
    int size;
    MPI_Comm_size(comm, &size);
    RT_OWNED_BY(rt_tree) *tree = tree_of(rt_phrase_of("blocked:%d:3", size).text);
    return rt_allreduce_tree(send, receive, count, type, op, comm, tree);
}

typedef int allreduce_function(const void *send, void *receive, int count, MPI_Datatype type,
                               MPI_Op op, MPI_Comm comm);

static allreduce_function *const functions[] = {
    rt_allreduce_ring,         rt_allreduce_binomial,     rt_allreduce_recursive_doubling,
    rt_allreduce_rabenseifner, rt_allreduce_hierarchical, along_a_chain};

static void assert_agree(int count, MPI_Datatype type, MPI_Op op, MPI_Comm comm) {
    static int input[STRIDE * MOST_COUNT];
    static int expected[STRIDE * MOST_COUNT];
    static int got[STRIDE * MOST_COUNT];
    for (int i = 0; i < STRIDE * MOST_COUNT; i++)
        expected[i] = input[i] = (i + 3) * (world_rank + 7) % 1009;
    /* The library gets plain ints: Open MPI 4.1 overruns its buffers on a type that starts with a
     * gap. */
    bool gapped = type != MPI_INT;
    MPI_Allreduce(input, got, gapped ? STRIDE * count : count, MPI_INT, gapped ? MPI_SUM : op,
                  comm);
    for (int i = 0; i < count; i++)
        expected[gapped ? STRIDE * i + 1 : i] = got[gapped ? STRIDE * i + 1 : i];
    for (size_t f = 0; f < 2 * RT_LENGTH(functions); f++) {
        memcpy(got, input, sizeof got);
        for (int i = 0; f % 2 && i < count; i++) /* what the result must overwrite */
            got[gapped ? STRIDE * i + 1 : i] = -1;
        assert_int_equal(functions[f / 2](f % 2 ? input : MPI_IN_PLACE, got, count, type, op, comm),
                         MPI_SUCCESS);
        assert_memory_equal(got, expected, sizeof got);
    }
}

static void any_size_count_type_and_op_agree_with_the_library(void **state) {
    MPI_Datatype middle;
    MPI_Datatype gapped;
    MPI_Op op;
    MPI_Type_create_indexed_block(1, 1, (int[]){1}, MPI_INT, &middle);
    MPI_Type_create_resized(middle, 0, STRIDE * sizeof(int), &gapped);
    MPI_Type_commit(&gapped);
    MPI_Op_create(add_middles, 1, &op);
    for (int size = 1; size <= world_size; size++) {
        MPI_Comm comm;
        MPI_Comm_split(MPI_COMM_WORLD, world_rank < size, -world_rank, &comm);
        const int counts[] = {0, 1, size - 1, size, size + 1, MOST_COUNT};
        for (size_t i = 0; i < RT_LENGTH(counts); i++) {
            assert_agree(counts[i], MPI_INT, i % 2 ? MPI_SUM : MPI_BXOR, comm);
            assert_agree(counts[i], gapped, op, comm);
        }
        MPI_Comm_free(&comm);
    }
}

static void assert_same_on_all_ranks(const double *values, int count) {
    static double first[MOST_COUNT];
    memcpy(first, values, (size_t)count * sizeof *values);
    MPI_Bcast(first, count, MPI_DOUBLE, 0, MPI_COMM_WORLD);
    assert_memory_equal(values, first, (size_t)count * sizeof *values);
}

/* These ops commute, but not bit for bit: on NaNs, on their payloads and on the signs of zeros. */
static void all_ranks_get_the_same_bits(void **state) {
    enum { COUNT = 3 * 16 };
    const MPI_Op ops[] = {MPI_MAX, MPI_MIN, MPI_SUM};
    double input[COUNT];
    double got[COUNT];
    for (int i = 0; i < COUNT; i += 3) {
        input[i] = i / 3 == world_rank ? NAN : (double)world_rank;
        input[i + 1] = (i / 3 + world_rank) % 3 ? 0.0 : -0.0;
        input[i + 2] = nan(rt_phrase_of("%d", world_rank + 1).text);
    }
    for (size_t f = 0; f < 2 * RT_LENGTH(functions); f++)
        for (size_t op = 0; op < RT_LENGTH(ops); op++) {
            memcpy(got, input, sizeof got);
            functions[f / 2](f % 2 ? input : MPI_IN_PLACE, got, COUNT, MPI_DOUBLE, ops[op],
                             MPI_COMM_WORLD);
            assert_same_on_all_ranks(got, COUNT);
        }
}

enum { MOST_RANKS = 16 };

/* Every rank makes every rank's terms, since they all draw the same sequence. */
static void assert_exact(rt_format format, size_t count, int span, MPI_Comm comm) {
    static double terms[MOST_COUNT][MOST_RANKS];
    static double own[MOST_COUNT];
    static double buffer[MOST_COUNT];
    static double sums[MOST_COUNT];
    int rank;
    int size;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &size);
    for (size_t i = 0; i < count; i++) {
        for (int r = 0; r < world_size; r++)
            terms[i][r] = rt_round(format, random_double(-span, span));
        const double specials[] = {-terms[i][0], INFINITY, NAN, rt_formats[format].largest};
        if (span > 20 && i % 7 < RT_LENGTH(specials))
            terms[i][size - 1] = specials[i % 7];
        for (int r = 0; i == 2 && r < size; r++)
            terms[i][r] = -0.0;
        own[i] = terms[i][rank];
    }
    rt_pack(format, own, count, buffer);
    bool in_place = count % 2;
    assert_int_equal(rt_allreduce_exact(in_place ? MPI_IN_PLACE : buffer, in_place ? buffer : own,
                                        (int)count, format == RT_F64 ? MPI_DOUBLE : MPI_FLOAT,
                                        MPI_SUM, comm),
                     MPI_SUCCESS);
    rt_unpack(format, in_place ? buffer : own, count, sums);
    for (size_t i = 0; i < count; i++)
        assert_same_bits(sums[i], oracle_sum(format, terms[i], (size_t)size));
}

static void the_exact_allreduce_matches_mpfr(void **state) {
    static const size_t counts[] = {0, 1, 2, 5, 60, 280, 1501};
    for (int size = 1; size <= RT_MIN(world_size, MOST_RANKS); size++) {
        MPI_Comm comm;
        MPI_Comm_split(MPI_COMM_WORLD, world_rank < size, -world_rank, &comm);
        for (size_t i = 0; i < RT_LENGTH(counts); i++)
            for (rt_format format = RT_F64; format <= RT_F32; format++) {
                assert_exact(format, counts[i], 8, comm);
                assert_exact(format, counts[i], 30, comm);
                assert_exact(format, counts[i], rt_formats[format].max_exponent, comm);
            }
        MPI_Comm_free(&comm);
    }
    assert_int_equal(rt_allreduce_exact(MPI_IN_PLACE, NULL, 0, MPI_INT, MPI_SUM, MPI_COMM_WORLD),
                     MPI_ERR_TYPE);
    assert_int_equal(rt_allreduce_exact(MPI_IN_PLACE, NULL, 0, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD),
                     MPI_ERR_OP);
}

/* Rank 0's term is alone, so no order of additions raises a flag. */
static void the_exact_allreduce_raises_no_flag(void **state) {
    const double lone[] = {INFINITY, NAN, DBL_MAX, DBL_TRUE_MIN, 0.1};
    static double values[MOST_COUNT];
    for (int count = 1; count <= MOST_COUNT; count += MOST_COUNT - 1)
        for (size_t i = 0; i < 2 * RT_LENGTH(lone); i++) {
            for (int j = 0; j < count; j++)
                values[j] = world_rank == 0 ? lone[i / 2] : 0;
            feclearexcept(FE_ALL_EXCEPT);
            feenableexcept(i % 2 ? FE_INVALID | FE_OVERFLOW | FE_UNDERFLOW : 0);
            rt_allreduce_exact(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
            int raised = fetestexcept(FE_ALL_EXCEPT);
            fedisableexcept(FE_ALL_EXCEPT);
            assert_int_equal(raised, 0);
            assert_same_bits(values[count - 1], lone[i / 2]);
        }
}

static void the_exact_allreduce_ignores_the_rounding_mode(void **state) {
    double sum = world_rank == 0 ? 1 : 0x1p-80;
    fesetround(FE_UPWARD);
    rt_allreduce_exact(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    assert_int_equal(fegetround(), FE_UPWARD);
    fesetround(FE_TONEAREST);
    assert_same_bits(sum, 1);
}

static void a_pending_wildcard_receive_is_left_alone(void **state) {
    int sum = 1;
    int received = 0;
    MPI_Request request;
    MPI_Irecv(&received, 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &request);
    rt_allreduce_ring(MPI_IN_PLACE, &sum, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    MPI_Send(&(int){-5}, 1, MPI_INT, world_rank, 0, MPI_COMM_WORLD);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    assert_int_equal(sum, world_size);
    assert_int_equal(received, -5);
}

static void an_op_that_does_not_commute_is_refused(void **state) {
    MPI_Op op;
    int values[STRIDE] = {0};
    MPI_Op_create(add_middles, 0, &op);
    for (size_t f = 0; f < RT_LENGTH(functions); f++)
        assert_int_equal(functions[f](MPI_IN_PLACE, values, 1, MPI_INT, op, MPI_COMM_WORLD),
                         MPI_ERR_OP);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {TEST(any_size_count_type_and_op_agree_with_the_library),
                                       TEST(all_ranks_get_the_same_bits),
                                       TEST(the_exact_allreduce_matches_mpfr),
                                       TEST(the_exact_allreduce_raises_no_flag),
                                       TEST(the_exact_allreduce_ignores_the_rounding_mode),
                                       TEST(a_pending_wildcard_receive_is_left_alone),
                                       TEST(an_op_that_does_not_commute_is_refused)};
    setenv("CMOCKA_TEST_ABORT", "1",
           1); /* a rank that went on alone would leave the others waiting */
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &world_rank);
    MPI_Comm_size(MPI_COMM_WORLD, &world_size);
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    MPI_Finalize();
    return failures;
}
