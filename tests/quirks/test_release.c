/* Version lines, and the table of known faults against what the libraries did under ASan. */
#include "support/support.h"

#include "quirks/algorithms.h"

static rt_soundness of_allreduce(const char *version, const char *algorithm) {
    return rt_soundness_on_derived_types(rt_release_of(version), RT_ALLREDUCE, algorithm);
}

static void version_lines_are_read(void **state) {
    static const struct {
        const char *line;
        rt_mpi_release release;
    } cases[] = {{"Open MPI v4.1.4", {RT_OPEN_MPI, 4, 1, 4}},
                 {"Open MPI v6.0.0rc1", {RT_OPEN_MPI, 6, 0, 0}},
                 {"MPICH 4.2.1", {RT_MPICH, 4, 2, 1}},
                 {"MPICH 4.1", {RT_MPICH, 4, 1, 0}},
                 {"MVAPICH2 Version : 2.3.7", {0}},
                 {"Open MPI v5", {0}},
                 {"", {0}}};
    for (size_t i = 0; i < RT_LENGTH(cases); i++) {
        rt_mpi_release release = rt_release_of(cases[i].line);
        assert_memory_equal(&release, &cases[i].release, sizeof release);
    }
}

static void a_fault_holds_for_every_release(void **state) {
    assert_int_equal(of_allreduce("Open MPI v4.1.4", "ring"), RT_FAULTY);
    assert_int_equal(of_allreduce("Open MPI v7.0.0", "segmented_ring"), RT_FAULTY);
    assert_int_equal(of_allreduce("MPICH 4.2.1", "tree"), RT_FAULTY);
    assert_int_equal(of_allreduce("MPICH 5.0.1", "k_reduce_scatter_allgather"), RT_FAULTY);
}

static void only_what_was_tried_is_sound(void **state) {
    assert_int_equal(of_allreduce("Open MPI v5.0.7", "rabenseifner"), RT_SOUND);
    assert_int_equal(of_allreduce("MPICH 4.2.1", "reduce_scatter_allgather"), RT_SOUND);
    assert_int_equal(of_allreduce("Open MPI v4.0.7", "rabenseifner"), RT_UNTESTED);
    assert_int_equal(of_allreduce("Open MPI v6.0.0", "rabenseifner"), RT_UNTESTED);
    assert_int_equal(of_allreduce("Open MPI v5.0.7", "linear"), RT_UNTESTED); /* a reduce */
    assert_int_equal(of_allreduce("MPICH 4.2.1", "recursive_multiplying"), RT_UNTESTED);
    assert_int_equal(of_allreduce("MVAPICH2 Version : 2.3.7", "smp"), RT_UNTESTED);
}

RUN_TESTS(NULL, NULL, TEST(version_lines_are_read), TEST(a_fault_holds_for_every_release),
          TEST(only_what_was_tried_is_sound))
