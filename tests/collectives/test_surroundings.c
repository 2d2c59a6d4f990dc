/* The global sums in unusual jobs: with several sessions, in a plugin, and on a small stack. */
#include "support/shell.h"

/* lifetimes_job.c says what the letters mean. Libraries differ in which of these jobs they can run
 * at all, so each is first tried without its sums. */
static void they_outlive_a_session(void **state) {
    static const struct {
        const char *steps, *printed;
    } jobs[] = {
        {"SsfESksfE", "2 sums\n"},  /* The program's key takes the place of an old one. */
        {"SssESkssfE", "4 sums\n"}, /* The first communicator is never freed. */
        {"IwSsFsfE", "3 sums\n"},   /* A session goes on after MPI_Finalize, */
        {"IwFSssfE", "3 sums\n"},   /* or starts after it, */
        {"SsfEIwF", "2 sums\n"},    /* or ends before MPI_Init. */
    };
    size_t tried = 0;
    for (size_t i = 0; i < RT_LENGTH(jobs); i++) {
        outcome bare =
            run(0, "$MPIRUN -n 2 lifetimes_job $(tr -d sw <<<%s) || echo fails", jobs[i].steps);
        if (strstr(bare.out, "no sessions"))
            break;
        if (strstr(bare.out, "fails"))
            continue;
        assert_string_equal(run(0, "$MPIRUN -n 2 lifetimes_job %s", jobs[i].steps).out,
                            jobs[i].printed);
        tried++;
    }
    if (tried == 0)
        skip();
}

static void their_plugin_may_be_unloaded(void **state) {
    assert_string_equal(run(0, "$MPIRUN -n 2 unloading_job $BUILD/tests/libsumming_plugin.so").out,
                        "2 and 2\n");
}

static void they_fit_a_small_stack(void **state) {
    assert_string_equal(run(0, "$MPIRUN -n 3 small_stack_job").out, "0 wrong\n0 wrong\n0 wrong\n");
}

RUN_SHELL_TESTS(TEST(they_outlive_a_session), TEST(their_plugin_may_be_unloaded),
                TEST(they_fit_a_small_stack))
