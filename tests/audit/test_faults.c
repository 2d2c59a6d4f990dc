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

static void an_all_clear_says_what_was_only_sampled(void **state) {
    const char *sentence = "were sought only in samples";
    assert_contains(rt_get_text(audit(2, "-- faulty_job extrema"), "conclusion"), sentence);
    assert_null(strstr(rt_get_text(audit(2, "--sample all -- faulty_job extrema"), "conclusion"),
                       sentence));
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
    assert_contains(run(0, "roundtree report last.audit").out, "rt_global_sum");
    assert_null(strstr(run(0, "roundtree report spoilt.audit").out, "rt_global_sum"));
    const json_t *diff = run_json(1, "roundtree diff last.audit spoilt.audit");
    assert_contains(rt_get_text(diff, "conclusion"), "All 2 calls");
    assert_text(rt_get(diff, "divergence"), "reason", "faulty-extremum");
    run(0, "roundtree diff spoilt.audit spoilt.audit");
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

/* Runs a job of three ranks that hangs, and kills it once the report on its spools has the text. */
static json_t *hung_job(const char *name, const char *awaited) {
    run(0,
        "rm -rf hung*; $MPIRUN -n 3 roundtree audit --output hung -- faulty_job %s >log 2>&1 & "
        "for try in $(seq 600); do "
        "roundtree report hung --json - 2>&1 | grep -q '%s' && break; sleep 0.05; done; "
        "cp -r hung.spool hung-copy; kill $!; wait $!; true",
        name, awaited);
    return run_json(1, "roundtree report hung-copy --check");
}

static const json_t *assert_group(const json_t *groups, size_t index, const char *ranks,
                                  const char *function) {
    const json_t *group = json_array_get(groups, index);
    assert_string_equal(dump(rt_get(group, "world_ranks")), ranks);
    assert_text(group, "mpi_function", function);
    return group;
}

static void a_rank_that_sums_once_more_is_named(void **state) {
    const json_t *step = rt_get(hung_job("own-residual", "Ranks 0-1 called"), "out_of_step");
    assert_number(step, "step", 301);
    const json_t *astray = assert_group(rt_get(step, "groups"), 0, "[[2,2]]", "MPI_Allreduce");
    assert_contains(dump(rt_get(astray, "stack")), "own_residual");
    assert_group(rt_get(step, "groups"), 1, "[[0,1]]", "MPI_Barrier");
    assert_null(rt_get(step, "earlier"));

    step = rt_get(hung_job("extra-sum", "Ranks 0, 2 called"), "out_of_step");
    assert_group(rt_get(step, "groups"), 1, "[[0,0],[2,2]]", "MPI_Finalize");
    astray = assert_group(rt_get(step, "earlier"), 1, "[[1,1]]", "MPI_Allreduce");
    assert_contains(rt_get_text(astray, "name"), "extra_norm");
}

static void other_arguments_are_named(void **state) {
    const char *said = rt_get_text(hung_job("other-arguments", "out of step"), "conclusion");
    assert_contains(said, "on a communicator of 2 ranks");
    assert_contains(said,
                    "Rank 1 called MPI_Ireduce (count 2, int32, MPI_LOR, root 1) from other_");
    assert_contains(said,
                    "Rank 2 called MPI_Ireduce (count 1, int16, MPI_BAND, root 0) from other_");
}

static void a_rank_that_is_only_behind_is_not_accused(void **state) {
    json_t *document = hung_job("slow-rank", "ranks 1-2 had called MPI_Allreduce from total_mass");
    const json_t *step = json_array_get(rt_get(document, "waiting"), 0);
    assert_null(rt_get(document, "out_of_step"));
    assert_number(step, "step", 101);
    assert_string_equal(dump(rt_get(step, "behind")), "[[0,0]]");
}

static void diff_compares_integer_sums_only_if_they_overflow(void **state) {
    run(0, "job() { $MPIRUN -n 2 roundtree audit --output $1 -- faulty_job overflow $2; }; "
           "job wraps 0; job again 0; job further 1; job fits -1");
    run(0, "roundtree diff wraps again");
    const json_t *divergence =
        rt_get(run_json(1, "roundtree diff --beyond-rounding wraps further"), "divergence");
    assert_text(divergence, "kind", "beyond-rounding");
    assert_text(divergence, "function", "overflow");
    assert_number(divergence, "call", 2);
    assert_contains(rt_get_text(run_json(1, "roundtree diff fits wraps"), "conclusion"),
                    "overflows in B");
    run(0, "roundtree diff wraps further --ignore 'faulty_job.c:%.0f'",
        rt_get_number(divergence, "line"));
}

static void an_op_that_is_seen_to_select_is_no_sum(void **state) {
    json_t *document = audit(3, "--replace ring -- faulty_job selections 2>warned");
    assert_text(site_in(document, "pivot"), "cause", "an op that selects");
    assert_text(site_in(document, "lone_term"), "cause", "not judged");
    assert_contains(rt_get_text(document, "conclusion"), "Not examined: 1 of the 2 calls");
    assert_number(document, "unreplaced_calls", 1);
    assert_contains(run(0, "cat warned").out, "1 call was replaced by ring, and 1 ");
}

RUN_SHELL_TESTS(TEST(an_op_that_is_seen_to_select_is_no_sum),
                TEST(diff_compares_integer_sums_only_if_they_overflow),
                TEST(a_rank_that_sums_once_more_is_named), TEST(other_arguments_are_named),
                TEST(a_rank_that_is_only_behind_is_not_accused),
                TEST(a_datatype_that_misreads_its_buffer_is_suspect),
                TEST(odd_numbers_of_the_right_type_are_not_suspect),
                TEST(a_nan_in_an_extremum_is_placed), TEST(extrema_stay_out_of_the_sums),
                TEST(an_all_clear_says_what_was_only_sampled))
