/* The Fortran module and its example, on whichever MPI this build uses. */
#include "support/shell.h"

#define COMPILE                                                                                    \
    "mpifort$MPI_SUFFIX -O2 -I$BUILD/fortran -o job %s -L$BUILD/lib -Wl,-rpath,$BUILD/lib "        \
    "-lroundtree-fortran -lroundtree"

static void arrays_sections_and_both_handles_work(void **state) {
    run(0, COMPILE, "$SOURCE/tests/languages/sums.f90");
    assert_string_equal(run(0, "$MPIRUN -n 3 ./job").out, "all right\n");
}

static void every_form_works_on_any_rank_count(void **state) {
    run(0, COMPILE "; $MPIRUN -n 3 ./job", "-O0 $SOURCE/tests/languages/forms.f90");
    run(0, COMPILE, "$SOURCE/tests/languages/forms.f90");
    assert_string_equal(
        run(0, "for n in 1 2 3 5 8; do $MPIRUN -n $n ./job || exit; done | uniq").out,
        "all right\n");
}

static void empty_arrays_add_nothing(void **state) {
    run(0, COMPILE, "$SOURCE/tests/languages/empty_arrays.f90");
    assert_string_equal(run(0, "$MPIRUN -n 2 ./job").out, "all right\n");
}

/* The compiler lets these through, since a fallback declares the argument class(*). */
static void an_argument_of_the_wrong_type_stops_the_program(void **state) {
    static const struct {
        const char *call, *message;
    } mistakes[] = {{"rt_add(s, [1, 2])", "the values must be real"},
                    {"rt_add_products(total, x, x)", "the sum must be a type(rt_accumulator)"},
                    {"rt_global_sum(x, total, MPI_SUM)", "the communicator must be"}};
    for (size_t i = 0; i < RT_LENGTH(mistakes); i++) {
        write_text("wrong.f90",
                   rt_phrase_of("use mpi_f08\nuse roundtree\nreal(8) :: x(2) = 1, total\n"
                                "type(rt_accumulator) s\ncall %s\nend\n",
                                mistakes[i].call)
                       .text);
        run(0, COMPILE, "wrong.f90");
        assert_contains(run(1, "./job").err, mistakes[i].message);
    }
}

/* An object file calls the specific procedures of the module that it was compiled against. */
static void the_released_symbols_remain(void **state) {
    run(0, "nm -D --defined-only $BUILD/lib/libroundtree-fortran.so >symbols && "
           "for name in sum_f64 sum_f32 dot_f64 dot_f32 merge_many start_merge; do "
           "grep -q roundtree_MOD_$name$ symbols && "
           "grep -q roundtree_MOD_${name}_f08$ symbols || exit 1; done");
    run(0, "for name in add_f64 add_f32 add_products_f64 add_products_f32 rt_round; do "
           "grep -q roundtree_accumulators_MOD_$name$ symbols || exit 1; done");
}

static void only_the_exact_level_means_are_the_same_on_any_rank_count(void **state) {
    run(0, COMPILE, "$SOURCE/docs/examples/level_means.f90");
    assert_string_equal(
        run(0, "for n in 1 2 5; do $MPIRUN -n $n ./job; done | sort -u | cut -d : -f 1").out,
        "exact\nplain\nplain\nplain\n");
}

static void the_example_is_the_same_on_any_rank_count(void **state) {
    run(0, COMPILE, "$SOURCE/docs/examples/cg.f90");
    assert_solves_alike("./job");
}

RUN_SHELL_TESTS(TEST(arrays_sections_and_both_handles_work), TEST(empty_arrays_add_nothing),
                TEST(an_argument_of_the_wrong_type_stops_the_program),
                TEST(the_released_symbols_remain), TEST(the_example_is_the_same_on_any_rank_count),
                TEST(every_form_works_on_any_rank_count),
                TEST(only_the_exact_level_means_are_the_same_on_any_rank_count))
