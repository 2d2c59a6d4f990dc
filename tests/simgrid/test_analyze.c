/* `analyze` and `tune` on simulated ranks. */
#include "support/shell.h"

#include "document/result.h"

#define SIMULATE "PROGRAM=$BUILD/bin/roundtree-mpi $SOURCE/job_scripts/simgrid.sh"

static void recursive_doubling_meets_its_closed_form(void **state) {
    const json_t *result =
        result_at(run_json(0, SIMULATE " 256 rdb analyze --algorithm library"), 0);
    assert_text(result, "verdict", "verified");
    assert_number(result, "lambda1", 256 * 8);
    assert_number(result, "lambda2", 2 * 256 * 255);
    assert_between(rt_get_number(result, "measured_over_predicted"), 0.97, 1.03);
}

static void a_ring_keeps_a_sample_of_its_trees(void **state) {
    const json_t *result = result_at(
        run_json(0,
                 SIMULATE " 64 lr analyze --algorithm library --max-trees 4 --type f32 --trials 1"),
        0);
    assert_text(result, "verdict", "verified");
    assert_number(result, "lambda1", 64 * 65 / 2.0 - 1);
    assert_number(result, "distinct_trees", 64);
    assert_number(result, "trees_kept", 4);
}

static void short_tokens_survive_collisions(void **state) {
    const json_t *result = result_at(
        run_json(0,
                 SIMULATE " 40 rdb analyze --algorithm ring --type f16 --extract trace --trials 1"),
        0);
    assert_text(result, "verdict", "verified");
    assert_number(result, "distinct_trees", 40);
}

static void hierarchical_follows_simulated_hosts(void **state) {
    json_t *document =
        run_json(0, "RANKS_PER_HOST=3 " SIMULATE " 9 rdb analyze --algorithm hierarchical");
    assert_number(rt_get(document, "environment"), "hosts", 3);
    assert_string_equal(rt_first_newick(result_at(document, 0)),
                        "((((0,1),2),((3,4),5)),((6,7),8));");
    assert_near(rt_get_number(result_at(document, 0), "share_host"), 0.5, 1e-12);
}

/* sqrt(cost ratio) = sqrt((32895 + 5625215)/(2048 + 130560)) = 6.53 if both had one ν. */
static void tune_leaves_a_ring_of_256(void **state) {
    json_t *document = run_json(
        0, SIMULATE
        " 256 lr tune --sizes 8K --dist normal:1,1 --trials 2048 --algorithm recursive-doubling");
    const json_t *ring = result_at(document, 0);
    const json_t *doubling = result_at(document, 1);
    assert_near(rt_get_number(ring, "predicted_rms_constant_nu") /
                    rt_get_number(doubling, "predicted_rms_constant_nu"),
                6.53, 0.01);
    assert_between(rt_get_number(ring, "measured_rms") / rt_get_number(doubling, "measured_rms"), 5,
                   8);
    assert_text(json_array_get(rt_get(document, "decisions"), 0), "choice", "recursive-doubling");
}

RUN_SHELL_TESTS(TEST(tune_leaves_a_ring_of_256), TEST(recursive_doubling_meets_its_closed_form),
                TEST(a_ring_keeps_a_sample_of_its_trees), TEST(short_tokens_survive_collisions),
                TEST(hierarchical_follows_simulated_hosts))
