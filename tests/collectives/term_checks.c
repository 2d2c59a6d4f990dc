/* Runs under mpirun on 8 ranks: every form of rt_global_reduce against MPFR, on 1, 2, 3, 5 and 8 of
 * them. Every rank draws all the terms, and takes a slab of them that is often empty. */
#include "support/described.h"

#include <roundtree/sums.h>

#include <complex.h>

enum { RANKS = 8 };

static int world_rank;

static int rank_in(MPI_Comm comm) {
    int rank;
    MPI_Comm_rank(comm, &rank);
    return rank;
}

/* Rank r gets the places from cuts[r] up to cuts[r + 1]. */
static void draw_cuts(size_t count, int ranks, size_t *cuts) {
    cuts[0] = 0;
    for (int r = 0; r < ranks; r++) {
        size_t drawn = cuts[r] + random_below(count + 1) * random_below(3) / 2;
        cuts[r + 1] = r == ranks - 1 ? count : RT_MIN(drawn, count);
    }
}

/* The oracle starts each sum from +0, so adding 0 makes the signs of zeros comparable. */
static void assert_results(const rt_terms *own, rt_operation operation, rt_format format,
                           const double *expected, size_t slots, MPI_Comm comm) {
    static double packed[MOST_DESCRIBED_SLOTS];
    static double results[MOST_DESCRIBED_SLOTS];
    assert_int_equal(rt_global_reduce(own, operation, format, packed, comm), MPI_SUCCESS);
    rt_unpack(format, packed, slots, results);
    for (size_t slot = 0; slot < slots; slot++)
        if (slots > 2)
            assert_same_bits(results[slot], expected[slot]);
        else
            assert_same_bits(results[slot] + 0, expected[slot] + 0);
}

static void check_round(size_t round, const int *sizes, const MPI_Comm *comms, size_t comm_count) {
    static double expected[MOST_DESCRIBED_SLOTS];
    rt_terms terms = draw_terms(round);
    rt_format format = (rt_format)(random_below(2) ? RT_F64 : random_below(RT_FORMAT_COUNT));
    rt_operation operation = (rt_operation)(random_below(2) ? RT_SUM : random_below(3));
    if (operation == RT_NORM)
        terms.y = (rt_array){0};
    size_t slots = oracle_results(&terms, format, operation == RT_NORM, expected);
    for (size_t i = 0; i < comm_count; i++) {
        size_t cuts[RANKS + 1];
        draw_cuts(terms.shape[0], sizes[i], cuts);
        if (comms[i] == MPI_COMM_NULL)
            continue;
        int rank = rank_in(comms[i]);
        rt_terms own = slab_of(terms, cuts[rank], cuts[rank + 1]);
        rt_terms lower = slab_of(terms, 0, cuts[rank]);
        if (operation == RT_PREFIX_SUM)
            oracle_results(&lower, format, false, expected);
        assert_results(&own, operation, format, expected, slots, comms[i]);
    }
}

static void every_form_is_correctly_rounded_on_any_rank_count(void **state) {
    static const int sizes[] = {1, 2, 3, 5, RANKS};
    MPI_Comm comms[RT_LENGTH(sizes)];
    for (size_t i = 0; i < RT_LENGTH(sizes); i++)
        MPI_Comm_split(MPI_COMM_WORLD, world_rank < sizes[i] ? 0 : MPI_UNDEFINED, -world_rank,
                       &comms[i]);
    const char *rounds = getenv("TERM_ROUNDS");
    size_t each = rounds ? strtoul(rounds, NULL, 10) : 40;
    for (size_t isa = 0, round = 0; next_instruction_set(&isa);)
        for (size_t end = round + each; round < end; round++)
            check_round(round, sizes, comms, RT_LENGTH(sizes));
    for (size_t i = 0; i < RT_LENGTH(sizes); i++)
        if (comms[i] != MPI_COMM_NULL)
            MPI_Comm_free(&comms[i]);
}

/* Every other bin holds 2^300, b and -2^300 and 2^-300, which no pair can. The last rank has so
 * many terms that it fills all their accumulators in one walk, while the others take two. */
static void many_undecided_bins_are_summed_again(void **state) {
    enum { BINS = 12000, MANY = 50 * BINS };
    static int32_t bins[MANY];
    static double weights[MANY];
    static double sums[BINS];
    const double own[RANKS] = {0x1p300, 0x1p150, 0, -0x1p300, 0x1p-300, -0x1p150};
    for (int i = 0; i < MANY; i++) {
        bins[i] = i % BINS;
        weights[i] = world_rank == 2 ? i : own[world_rank] * (i % 2);
    }
    rt_global_bincount(bins, weights, world_rank == RANKS - 1 ? MANY : BINS, BINS, sums,
                       MPI_COMM_WORLD);
    for (int bin = 0; bin < BINS; bin++)
        assert_same_bits(sums[bin], bin);
}

static void a_bin_out_of_range_gives_all_ranks_nan(void **state) {
    double sums[3];
    int32_t bin = world_rank == 1 ? 3 : 0;
    for (size_t bin_count = 1; bin_count <= 3; bin_count += 2) {
        assert_int_equal(rt_global_bincount(&bin, &(double){1}, 1, bin_count, sums, MPI_COMM_WORLD),
                         world_rank == 1 ? MPI_ERR_ARG : MPI_SUCCESS);
        assert_true(isnan(sums[0]) && isnan(sums[bin_count - 1]));
    }
}

static void the_short_forms_have_their_closed_forms(void **state) {
    double complex z = 1 + world_rank * (double complex)I;
    double complex sum;
    double real;
    rt_global_sum_complex(&z, 1, &sum, MPI_COMM_WORLD);
    assert_true(sum == 8 + 28 * (double complex)I);
    rt_global_dot_complex(&z, &z, 1, &sum, MPI_COMM_WORLD);
    assert_true(sum == 8 - 140 + 2 * 28 * (double complex)I);
    rt_global_vdot(&z, &z, 1, &sum, MPI_COMM_WORLD);
    assert_true(sum == 8 + 140);
    rt_global_sum_masked((double[]){NAN, 2}, (bool[]){false, true}, 2, &real, MPI_COMM_WORLD);
    assert_same_bits(real, 16);
    rt_global_norm((double[]){0x1p1000, -0x1p1000}, 2, &real, MPI_COMM_WORLD);
    assert_same_bits(real, 0x1p1002);
    rt_global_prefix_sum(&(double){world_rank}, 1, &real, MPI_COMM_WORLD);
    assert_same_bits(real, world_rank * (world_rank - 1) / 2.0 + 0);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {TEST(every_form_is_correctly_rounded_on_any_rank_count),
                                       TEST(many_undecided_bins_are_summed_again),
                                       TEST(a_bin_out_of_range_gives_all_ranks_nan),
                                       TEST(the_short_forms_have_their_closed_forms)};
    setenv("CMOCKA_TEST_ABORT", "1", 1); /* or the other ranks would wait */
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &world_rank);
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    MPI_Finalize();
    return failures;
}
