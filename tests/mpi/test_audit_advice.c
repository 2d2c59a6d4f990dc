/* Audits of one job under different algorithms of Open MPI. */
#include "support/shell.h"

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
    const json_t *parting = result_at(run_json(1, "roundtree diff a inputs"), 0);
    assert_number(parting, "first_call", 7);
    assert_text(parting, "differs_in", "inputs");
    parting = result_at(run_json(1, "roundtree diff a order"), 0);
    assert_number(parting, "first_call", 1);
    assert_text(parting, "differs_in", "result");
}

RUN_SHELL_TESTS(TEST(a_chain_is_called_a_poor_tree), TEST(diff_names_the_call_where_runs_part))
