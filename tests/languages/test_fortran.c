/* The Fortran module and its example, on whichever MPI this build uses. */
#include "support/shell.h"

#define COMPILE                                                                                    \
    "mpifort$MPI_SUFFIX -O2 -I$BUILD/fortran -o job %s -L$BUILD/lib -Wl,-rpath,$BUILD/lib "        \
    "-lroundtree-fortran -lroundtree"

static void arrays_sections_and_both_handles_work(void **state) {
    run(0, COMPILE, "$SOURCE/tests/languages/sums.f90");
    assert_string_equal(run(0, "$MPIRUN -n 3 ./job").out, "all right\n");
}

static void the_example_is_the_same_on_any_rank_count(void **state) {
    run(0, COMPILE, "$SOURCE/docs/examples/cg.f90");
    assert_solves_alike("./job");
}

RUN_SHELL_TESTS(TEST(arrays_sections_and_both_handles_work),
                TEST(the_example_is_the_same_on_any_rank_count))
