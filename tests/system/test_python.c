/* The Python package and its example. */
#include "support/shell.h"

#define PYTHON "env PYTHONPATH=$(echo $BUILD/lib/python3*/site-packages) /usr/bin/python3 -B "

static void sums_are_exact_and_measure_is_the_programs(void **state) {
    double rms = strtod(
        run(0, "$MPIRUN -n 3 " PYTHON "-m mpi4py $SOURCE/tests/system/binding.py").out, NULL);
    assert_number(result_at(run_json(0, "roundtree measure pairwise:64"), 0), "measured_rms", rms);
}

static void every_form_is_exact_on_any_rank_count(void **state) {
    assert_string_equal(
        run(0, "$MPIRUN -n 8 " PYTHON "-m mpi4py $SOURCE/tests/system/forms.py").out,
        "all right\n");
}

static void numbers_are_kept_or_refused(void **state) {
    assert_contains(run(0, PYTHON "$SOURCE/tests/system/conversions.py").err, "Ran 5 tests");
}

static void an_exception_on_one_rank_gives_the_others_nan(void **state) {
    assert_string_equal(
        run(0, "$MPIRUN -n 3 " PYTHON "-m mpi4py $SOURCE/tests/system/failing_rank.py").out,
        "all right\n");
}

static void the_example_is_the_same_on_any_rank_count(void **state) {
    assert_solves_alike(PYTHON "$SOURCE/docs/examples/cg.py");
    assert_contains(rt_get_text(audit(2, "-- " PYTHON "$SOURCE/docs/examples/cg.py"), "conclusion"),
                    "201 calls of roundtree's exact sums");
}

RUN_SHELL_TESTS(TEST(sums_are_exact_and_measure_is_the_programs), TEST(numbers_are_kept_or_refused),
                TEST(an_exception_on_one_rank_gives_the_others_nan),
                TEST(the_example_is_the_same_on_any_rank_count),
                TEST(every_form_is_exact_on_any_rank_count))
