/* Faults other than rounding: a report must name each, and accuse no healthy job of it. */
#include "support/shell.h"

static const json_t *site_in(const json_t *document, const char *function) {
    RT_EACH (site, rt_get(document, "results"))
        if (strstr(rt_get_text(site, "name"), function))
            return site;
    fail_msg("no site in %s", function);
    return NULL;
}

static void assert_nan_from(const json_t *site, double rank, double call) {
    assert_text(site, "cause", "NaN or infinity");
    assert_text(rt_get(site, "first_not_finite"), "in", "input");
    assert_number(rt_get(site, "first_not_finite"), "rank", rank);
    assert_number(rt_get(site, "first_not_finite"), "call", call);
}

/* What the library does with the NaN is its own affair, so the job prints what each rank got. */
static void a_nan_in_an_extremum_is_placed(void **state) {
    json_t *document = audit(4, "-- faulty_job extrema 2500 >received");
    bool ranks_agree = strcmp(run(0, "sort -u received | wc -l").out, "1\n") == 0;
    bool is_received = strstr(run(0, "cat received").out, "nan");
    const json_t *step = site_in(document, "time_step");
    assert_nan_from(step, 1, 2500);
    assert_text(step, "op", "MPI_MIN");
    assert_true(json_equal(rt_get(step, "ranks_agree"), json_boolean(ranks_agree)));
    assert_int_equal(rt_get(step, "first_nan_result") != NULL, is_received);
    assert_nan_from(site_in(document, "hottest_cell"), 2, 1);
    assert_text(site_in(document, "hottest_cell"), "datatype", "MPI_DOUBLE_INT");
    assert_nan_from(site_in(document, "long_profile"), 0, 2);
    assert_contains(run(1, "roundtree report last.audit --check").out, "a fault at 3 sites");
    run(0, "mv last.audit spoilt.audit");
}

static void extrema_stay_out_of_the_sums(void **state) {
    json_t *document = audit(4, "-- faulty_job extrema");
    assert_int_equal(json_array_size(rt_get(document, "results")), 2);
    assert_number(json_array_get(rt_get(document, "not_audited"), 0), "calls", 3000 + 1 + 20 + 203);
    assert_contains(run(0, "roundtree diff last.audit spoilt.audit").out, "All 2 calls");
    document = audit(3, "--replace exact -- faulty_job extrema 1");
    assert_number(document, "replaced_calls", 2);
    assert_number(document, "unreplaced_calls", 0);
}

static void assert_looks_like(const json_t *document, const char *function, const char *datatype,
                              const char *contents) {
    assert_text(site_in(document, function), "datatype", datatype);
    assert_text(site_in(document, function), "buffer_looks_like", contents);
    assert_contains(rt_get_text(site_in(document, function), "advice"), "datatype matches");
}

static void a_datatype_that_misreads_its_buffer_is_suspect(void **state) {
    json_t *document = audit(3, "-- faulty_job mismatched 1");
    assert_looks_like(document, "cells_as_double", "MPI_DOUBLE", "integers");
    assert_looks_like(document, "counts_as_floats", "MPI_FLOAT", "integers");
    assert_looks_like(document, "counts_as_doubles", "MPI_DOUBLE", "integers");
    assert_looks_like(document, "tenths_as_float", "MPI_FLOAT", "doubles");
    assert_looks_like(document, "energy_as_float", "MPI_FLOAT", "doubles");
    assert_looks_like(document, "field_as_doubles", "MPI_DOUBLE", "floats");
    assert_looks_like(document, "field_as_integers", "MPI_INT64_T", "doubles");
    assert_contains(rt_get_text(audit(3, "-- faulty_job mismatched"), "conclusion"),
                    "The datatype may not match the buffer at 4 of 4 sites");
    assert_contains(run(0, "roundtree report last.audit --check").out, "no proof of a fault");
}

static void odd_numbers_of_the_right_type_are_not_suspect(void **state) {
    const json_t *sites = rt_get(audit(3, "-- faulty_job matched"), "results");
    assert_int_equal(json_array_size(sites), 8);
    RT_EACH (site, sites)
        assert_null(rt_get(site, "buffer_looks_like"));
}

RUN_SHELL_TESTS(TEST(a_datatype_that_misreads_its_buffer_is_suspect),
                TEST(odd_numbers_of_the_right_type_are_not_suspect),
                TEST(a_nan_in_an_extremum_is_placed), TEST(extrema_stay_out_of_the_sums))
