/* What a report names, ranks, owns up to and fails on. */
#include "support/shell.h"

static size_t count_lines(const char *text) {
    size_t lines = 0;
    for (; *text; text++)
        lines += *text == '\n';
    return lines;
}

static void a_site_is_named_by_its_caller(void **state) {
    json_t *document = audit(3, "--replace ring -- report_job wrapped");
    const json_t *flux = result_at(document, 0);
    assert_int_equal(json_array_size(rt_get(document, "results")), 3);
    assert_non_null(rt_after_prefix(rt_get_text(flux, "name"), "net_flux (report_job.c:"));
    assert_text(flux, "function", "global_sum");
    assert_text(json_array_get(rt_get(flux, "stack"), 1), "function", "net_flux");
    assert_text(json_array_get(rt_get(flux, "stack"), 2), "function", "wrapped");
    assert_text(flux, "cause", "cancellation");
    assert_number(flux, "max_abs_error", 0x1p-30);
    assert_contains(run(0, "roundtree report last.audit --details --check").out, "wrapped at ");
    assert_contains(run(0, "roundtree report last.audit --html -").out,
                    "<details><summary>1 net_flux");

    assert_contains(run(1, "roundtree report last.audit --fail-above-ulps 99").out,
                    "fails at 2 sites");
    document = run_json(
        0,
        "roundtree report last.audit --fail-above-ulps 99 --ignore 'net_f*' --ignore net_charge");
    assert_int_equal(json_array_size(rt_get(document, "results")), 1);
    assert_contains(rt_get_text(document, "conclusion"), "--ignore leaves out 2 sites");
    assert_contains(run(0, "roundtree report last.audit --ignore typo").out,
                    "'typo' matches no site");
}

static void a_separate_debug_file_names_a_stripped_program(void **state) {
    run(0, "cp $BUILD/tests/report_job stripped && objcopy --only-keep-debug stripped "
           "stripped.debug && "
           "objcopy --strip-all --add-gnu-debuglink=stripped.debug stripped");
    assert_contains(rt_get_text(result_at(audit(2, "-- ./stripped vector"), 0), "name"),
                    "vector (report_job.c:");
}

static void recursion_makes_few_sites(void **state) {
    const json_t *sites = rt_get(audit(2, "-- report_job recursive"), "results");
    double calls = 0;
    RT_EACH (site, sites)
        calls += rt_get_number(site, "calls");
    assert_same_bits(calls, 192 + 511);
    assert_in_range(json_array_size(sites), 1, 8);
    assert_int_equal(json_array_size(rt_get(audit(1, "-- report_job decorated"), "results")), 2);
}

static void a_zero_sum_is_no_alarm_in_any_order(void **state) {
    for (int exact = 0; exact < 2; exact++) {
        json_t *document =
            audit(3, "--replace %s -- report_job wrapped 1", exact ? "exact" : "ring");
        const json_t *charge = result_at(document, 1);
        assert_text(charge, "cause", "zero to within rounding");
        assert_number(rt_get(charge, "zero_sum"), "exact", 0x1p-55);
        assert_number(rt_get(charge, "zero_sum"), "error", exact ? 0 : 0x1p-55);
        assert_near(rt_get_number(rt_get(charge, "zero_sum"), "terms"), 0.6, 1e-15);
        assert_null(rt_get(charge, "digits_lost"));
        assert_contains(rt_get_text(document, "conclusion"), "No site lost");
    }
}

static void more_sampling_raises_no_alarm(void **state) {
    const json_t *site = result_at(audit(3, "--sample all -- report_job healthy 2000"), 0);
    assert_number(site, "calls_sampled", 2000);
    assert_true(rt_get_number(site, "max_ulps") > 30);
    assert_text(site, "cause", "rounding");
    assert_text(site, "verdict", "verified");
    assert_true(rt_get_number(site, "best_tree_rms") <= rt_get_number(site, "recorded_rms"));
}

static void wide_and_integer_sums_are_checked(void **state) {
    const json_t *site = result_at(audit(2, "-- report_job wide"), 0);
    assert_number(site, "max_abs_error", 1);
    assert_number(site, "max_ulps", 0.5);
    assert_int_equal(json_array_size(rt_get(audit(2, "-- report_job integers"), "results")), 0);
    site = result_at(audit(2, "-- report_job integers 1"), 0);
    assert_text(site, "cause", "overflow");
    assert_number(rt_get(site, "faulty_sum"), "call", 20000);
    assert_number(rt_get(site, "faulty_sum"), "exact", 0x1p31);
    run(1, "roundtree report last.audit --check");
}

static void the_headline_owns_up_to_what_was_not_examined(void **state) {
    json_t *document = audit(2, "-- report_job hidden");
    const json_t *sum = result_with(document, "cause", "rounding");
    const json_t *unexamined = rt_get(document, "unexamined");
    assert_contains(rt_get_text(sum, "name"), "own_sum");
    assert_number(sum, "max_abs_error", 1);
    assert_int_equal(json_array_size(unexamined), 2);
    assert_text(json_array_get(unexamined, 0), "kind", "accumulate");
    assert_number(json_array_get(unexamined, 0), "calls", 7);
    assert_text(json_array_get(rt_get(json_array_get(unexamined, 0), "stack"), 0), "function",
                "accumulate");
    assert_contains(rt_get_text(json_array_get(unexamined, 1), "name"), "own_norm");
    assert_contains(rt_get_text(document, "conclusion"), "Not examined: 8 of the 9 calls");
    assert_contains(rt_get_text(document, "conclusion"), "point-to-point");
    assert_contains(run(0, "roundtree report last.audit --check").out, "on one rank");

    run(0, "$MPIRUN -n 2 roundtree audit --output other -- report_job hidden 1");
    assert_contains(
        rt_get_text(result_at(run_json(1, "roundtree diff last.audit other"), 0), "name"),
        "own_norm");
}

static void a_job_without_sums_has_no_notes_on_samples(void **state) {
    assert_contains(rt_get_text(audit(2, "-- report_job idle"), "conclusion"), "made no");
    assert_null(strstr(run(0, "roundtree report last.audit --details").out, "sample"));
}

static const json_t *first_bad_value(const char *job, const char *cause) {
    run(0, "rm -rf bad*; ! $MPIRUN -n 2 roundtree audit --output bad -- report_job %s", job);
    const json_t *site = result_at(run_json(1, "roundtree report bad --check"), 0);
    assert_text(site, "cause", cause);
    return rt_get(site, "first_not_finite");
}

static void a_bad_value_is_placed_though_the_job_stops_at_once(void **state) {
    assert_string_equal(dump(first_bad_value("nan 4096", "NaN or infinity")),
                        "{\"value\":\"NaN\",\"in\":\"input\",\"rank\":1,\"call\":3000}");
    assert_number(first_bad_value("infinity 1", "an infinite input"), "call", 3000);
    assert_contains(rt_get_text(result_at(audit(2, "-- report_job long-nan"), 0), "advice"),
                    "first seen in a sample");
}

static void an_infinity_that_came_in_is_told_from_an_overflow(void **state) {
    assert_text(result_at(audit(2, "-- report_job huge 4"), 0), "cause", "overflow");
    run(1, "roundtree report last.audit --check");
    const json_t *site = result_at(audit(2, "-- report_job served"), 0);
    assert_contains(rt_get_text(site, "name"), "residual");
    assert_string_equal(dump(rt_get(site, "first_not_finite")),
                        "{\"value\":\"infinity\",\"in\":\"input\",\"rank\":1,\"call\":2}");
    assert_contains(run(0, "roundtree report last.audit --check").out, "At 1 site, an input");
}

static void the_default_fits_one_screen(void **state) {
    audit(3, "--replace ring -- report_job many");
    const char *screen = run(0, "roundtree report last.audit --check").out;
    assert_in_range(count_lines(screen), 20, 40);
    assert_contains(screen, "100 of 100 sites lost accuracy");
    assert_contains(screen, "Next: roundtree report last.audit --details");
    assert_true(count_lines(run(0, "roundtree report last.audit --details").out) > 400);
}

static void diff_finds_the_first_result_that_the_rank_count_changes(void **state) {
    run(0, "for n in 1 2; do $MPIRUN -n $n roundtree audit --output on-$n -- report_job "
           "decomposed; done");
    const json_t *sites = rt_get(run_json(1, "roundtree diff on-1 on-2"), "sites");
    assert_int_equal(json_array_size(sites), 2);
    assert_contains(rt_get_text(json_array_get(sites, 0), "name"), "total_mass");
    assert_near(rt_get_number(json_array_get(sites, 0), "first_difference"), 0x1p-52, 1e-6);
    assert_near(rt_get_number(json_array_get(sites, 1), "last_difference"), 0x1p-32, 1e-6);
    assert_contains(run(0, "roundtree diff on-1 on-2 --ignore total_mass --ignore amplify").out,
                    "2 ignored sites");
}

static void diff_knows_a_restart_and_a_timer(void **state) {
    run(0, "job() { $MPIRUN -n 2 roundtree audit --output $1 -- env $2 report_job steps $3; }; "
           "job whole A=1 0; job rest A=1 12; job timed TIMED=1 0; job again TIMED=1 0; job twice "
           "TIMED=2 0; job spoilt SPOILT=1 12");
    json_t *document = run_json(0, "roundtree diff whole rest");
    assert_number(document, "restart_call", 13);
    assert_number(document, "calls_compared", 17);
    assert_contains(rt_get_text(run_json(0, "roundtree diff rest whole"), "conclusion"),
                    "A repeats B from call 13");
    assert_contains(run(1, "roundtree diff timed again").out,
                    "roundtree diff timed again --ignore read_timer\n");
    assert_contains(run(0, "roundtree diff timed again --ignore read_timer").out, "All 41 calls");
    assert_contains(run(0, "roundtree diff timed twice --ignore read_timer").out, "All 41 calls");
    assert_contains(rt_get_text(result_at(run_json(1, "roundtree diff whole spoilt"), 0), "name"),
                    "residual");
    run_refused("leaves no call", "roundtree diff whole rest --ignore main");
}

static void an_inlined_wrapper_keeps_its_callers_line(void **state) {
    write_text("inlined.c",
               "#include <mpi.h>\n"
               "static inline __attribute__((always_inline)) void total(double *x) {\n"
               "    MPI_Allreduce(MPI_IN_PLACE, x, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD); }\n"
               "int main(void) { double x = 0.1; MPI_Init(0, 0);\n"
               "    total(&x);\n"
               "    return MPI_Finalize(); }\n");
    run(0, "mpicc$MPI_SUFFIX -O2 -g inlined.c -o inlined");
    const json_t *stack = rt_get(result_at(audit(2, "-- ./inlined"), 0), "stack");
    assert_text(json_array_get(stack, 0), "function", "total");
    assert_number(json_array_get(stack, 0), "line", 3);
    assert_text(json_array_get(stack, 1), "function", "main");
    assert_number(json_array_get(stack, 1), "line", 5);
}

RUN_SHELL_TESTS(TEST(an_inlined_wrapper_keeps_its_callers_line),
                TEST(a_site_is_named_by_its_caller),
                TEST(a_separate_debug_file_names_a_stripped_program),
                TEST(recursion_makes_few_sites), TEST(a_zero_sum_is_no_alarm_in_any_order),
                TEST(more_sampling_raises_no_alarm), TEST(wide_and_integer_sums_are_checked),
                TEST(the_headline_owns_up_to_what_was_not_examined),
                TEST(a_job_without_sums_has_no_notes_on_samples),
                TEST(a_bad_value_is_placed_though_the_job_stops_at_once),
                TEST(an_infinity_that_came_in_is_told_from_an_overflow),
                TEST(the_default_fits_one_screen),
                TEST(diff_finds_the_first_result_that_the_rank_count_changes),
                TEST(diff_knows_a_restart_and_a_timer))
