/* Audits of one job under different algorithms of Open MPI. */
#include "support/shell.h"

#include "document/result.h"

#define FORCE "--mca coll_tuned_use_dynamic_rules 1 --mca coll_tuned_allreduce_algorithm"

static void a_chain_is_called_a_poor_tree(void **state) {
    run(0, "$MPIRUN " FORCE " 4 -n 24 roundtree audit --output ring -- audited_job vectors");
    const json_t *site = result_at(run_json(0, "roundtree report ring"), 0);
    assert_text(site, "verdict", "verified");
    assert_text(site, "cause", "a poor tree");
    assert_number(site, "lambda1", 24 * 25 / 2.0 - 1);
    assert_number(site, "ring_rms", rt_get_number(site, "recorded_rms"));
    assert_near(rt_get_number(site, "predicted_rms"), rt_get_number(site, "recorded_rms"), 0.15);
    assert_true(json_is_true(rt_get(site, "ranks_agree")));
}

static void diff_names_the_call_where_runs_part(void **state) {
    run(0, "job='-n 5 roundtree audit --output'; $MPIRUN $job a -- audited_job vectors; $MPIRUN "
           "$job again -- audited_job vectors; "
           "$MPIRUN $job inputs -- audited_job vectors 7; $MPIRUN " FORCE
           " 1 $job order -- audited_job vectors");
    assert_contains(run(0, "roundtree diff a again").out, "All 10 calls");
    const json_t *divergence = result_at(run_json(1, "roundtree diff a inputs"), 0);
    assert_number(divergence, "first_call", 7);
    assert_text(divergence, "differs_in", "inputs");
    divergence = result_at(run_json(1, "roundtree diff a order"), 0);
    assert_number(divergence, "first_call", 1);
    assert_text(divergence, "differs_in", "result");
    audit(2, "-- audited_job threads");
    run_refused("share no sampled call", "roundtree diff a last.audit");
}

static void tune_takes_the_jobs_root(void **state) {
    const json_t *site = result_at(audit(5, "-- env LAST_IS_ROOT=1 audited_job branches"), 0);
    json_t *tuned =
        run_json(0, "$MPIRUN -n 5 roundtree-mpi tune --workload last.audit --algorithm library");
    assert_number(site, "root", 4);
    assert_contains(rt_first_newick(site), "4");
    assert_text(result_at(tuned, 0), "newick", rt_first_newick(site));
}

static void an_audit_sees_that_adapt_is_nondeterministic(void **state) {
    run(0, "$MPIRUN --mca coll_adapt_priority 100 -n 7 roundtree audit --output adapt -- "
           "audited_job branches");
    assert_text(result_at(run_json(0, "roundtree report adapt"), 0), "verdict", "nondeterministic");
}

static const json_t *site_with_fault(const char *fault, int ranks, const char *job) {
    return result_at(
        audit(
            ranks,
            "-- bash -c 'FAULT=%s LD_PRELOAD+=:$BUILD/tests/libfaulty_allreduce.so report_job %s'",
            fault, job),
        0);
}

static void faults_of_the_library_fail_the_check(void **state) {
    const json_t *site = site_with_fault("lose", 4, "vector");
    assert_text(site, "cause", "a wrong result");
    assert_number(site, "unexplained_sums", 3);
    run(1, "roundtree report last.audit --check");
    assert_text(site_with_fault("rank-order", 5, "vector"), "cause", "ranks disagreeing");
    run(1, "roundtree report last.audit --check");
}

static void errors_that_pile_up_are_called_so(void **state) {
    const json_t *site = site_with_fault("none", 11, "piling");
    assert_text(site, "cause", "accumulation");
    assert_number(site, "max_abs_error", 10 * 0x1.fp-54);
    run(0, "roundtree report last.audit --check");
}

RUN_SHELL_TESTS(TEST(faults_of_the_library_fail_the_check), TEST(errors_that_pile_up_are_called_so),
                TEST(tune_takes_the_jobs_root), TEST(an_audit_sees_that_adapt_is_nondeterministic),
                TEST(a_chain_is_called_a_poor_tree), TEST(diff_names_the_call_where_runs_part))
