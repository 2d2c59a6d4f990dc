/* The Fortran module and its example, on whichever MPI this build uses. */
#include "support/shell.h"

#define COMPILE                                                                                    \
    "mpifort$MPI_SUFFIX -O2 -I$BUILD/fortran -o job %s -L$BUILD/lib -Wl,-rpath,$BUILD/lib "        \
    "-lroundtree-fortran -lroundtree"

static void arrays_sections_and_both_handles_work(void **state) {
    run(0, COMPILE, "$SOURCE/tests/languages/sums.f90");
    assert_string_equal(run(0, "$MPIRUN -n 3 ./job").out, "all right\n");
}

static void empty_arrays_add_nothing(void **state) {
    run(0, COMPILE, "$SOURCE/tests/languages/empty_arrays.f90");
    assert_string_equal(run(0, "$MPIRUN -n 2 ./job").out, "all right\n");
}

/* Compiles one call in a subroutine whose x and s have assumed size. */
static outcome compile_call(int status, const char *before, const char *section,
                            const char *after) {
    write_text("old.f90", rt_phrase_of("subroutine old(x, s)\nuse roundtree\nreal(8) x(*), total\n"
                                       "type(rt_accumulator) s(*)\ninteger request\n"
                                       "call %s%s%s\nend\n",
                                       before, section, after)
                              .text);
    return run(status, "LC_ALL=C mpifort$MPI_SUFFIX -I$BUILD/fortran -c old.f90");
}

static void the_compiler_refuses_an_assumed_size_array(void **state) {
    static const struct {
        const char *before, *after;
    } calls[] = {{"rt_global_sum(x", ", total, 0)"},
                 {"rt_global_dot(x", ", x(1:2), total, 0)"},
                 {"rt_add(s(1), x", ")"},
                 {"rt_add_products(s(1), x", ", x(1:2))"},
                 {"rt_global_merge(s", ", 0)"},
                 {"rt_global_imerge(s", ", 0, request)"}};
    for (size_t i = 0; i < RT_LENGTH(calls); i++) {
        compile_call(0, calls[i].before, "(1:2)", calls[i].after);
        assert_contains(compile_call(1, calls[i].before, "", calls[i].after).err,
                        "no specific subroutine");
    }
}

static void the_example_is_the_same_on_any_rank_count(void **state) {
    run(0, COMPILE, "$SOURCE/docs/examples/cg.f90");
    assert_solves_alike("./job");
}

RUN_SHELL_TESTS(TEST(arrays_sections_and_both_handles_work), TEST(empty_arrays_add_nothing),
                TEST(the_compiler_refuses_an_assumed_size_array),
                TEST(the_example_is_the_same_on_any_rank_count))
