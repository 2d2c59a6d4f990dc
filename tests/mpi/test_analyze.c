/* `analyze` from end to end: its figures, inputs, saved traces and refusals. */
#include "support/shell.h"

#include "document/result.h"

static void the_default_run_meets_the_model(void **state) {
    static const char *const laws[] = {"normal:0,1", "normal:1,1", "uniform:0,1"};
    static const char *const names[] = {"ring", "binomial", "recursive-doubling", "library"};
    for (size_t law = 0; law < RT_LENGTH(laws); law++) {
        json_t *document = analyze(8, "--dist %s", laws[law]);
        for (size_t i = 0; i < RT_LENGTH(names); i++) {
            const json_t *result = result_at(document, i);
            double rms = rt_get_number(result, "measured_rms");
            assert_text(result, "name", names[i]);
            assert_number(result, "lambda1", i == 0 ? 35 : 24);
            assert_between(rms / rt_get_number(result, "predicted_rms"), 0.97, 1.03);
            assert_between(rt_get_item(result, "measured_rms_interval", 0) / rms, 0.98, 1);
            assert_between(rt_get_item(result, "measured_rms_interval", 1) / rms, 1, 1.02);
        }
        assert_contains(rt_get_text(document, "conclusion"), "Keep the library's choice");
    }
}

static void a_users_rows_get_mpfrs_errors(void **state) {
    enum { ROWS = 50, RANKS = 5 };
    RT_OWNED_BY(rt_tree) *tree = tree_of("binomial:5");
    double rows[ROWS][RANKS];
    double squares = 0;
    double largest = 0;
    for (size_t row = 0; row < ROWS; row++) {
        for (size_t rank = 0; rank < RANKS; rank++)
            rows[row][rank] = random_double(-3, 3);
        double error = oracle_error(oracle_tree_sum(tree, RT_F64, rows[row]), rows[row], RANKS);
        squares += error * error;
        largest = fmax(largest, fabs(error));
    }
    write_numbers("rows.csv", &rows[0][0], ROWS, RANKS);
    const json_t *result =
        result_at(analyze(RANKS, "--algorithm binomial --data rows.csv --count 7"), 0);
    assert_number(result, "trials", ROWS);
    assert_number(result, "max_abs_error", largest);
    assert_near(rt_get_number(result, "measured_rms"), sqrt(squares / ROWS), 1e-14);
    assert_between(rt_get_number(result, "measured_over_predicted"), 0.5, 2);

    write_text("one.txt", "1e16\n1\n-1e16\n");
    result = result_at(analyze(3, "--algorithm ring --data one.txt"), 0);
    assert_number(result, "max_abs_error", 1);
    assert_null(rt_get(result, "predicted_rms"));
    assert_contains(dump(rt_get(result, "notes")), "Too few rows");
}

static void ranks_draw_what_one_machine_draws(void **state) {
    write_text("variances.txt", "1 4 9 100\n");
    write_text("covariance.txt", "2 1 0 0\n1 2 1 0\n0 1 2 1\n0 0 1 2\n");
    static const char *const inputs[] = {"--dist ar1:0.8", "--variances variances.txt",
                                         "--covariance covariance.txt",
                                         "--dist chisq:2 --local sequential:100"};
    for (size_t i = 0; i < RT_LENGTH(inputs); i++) {
        const json_t *job =
            result_at(analyze(4, "--algorithm binomial --trials 2048 %s", inputs[i]), 0);
        const json_t *alone =
            result_at(run_json(0, "roundtree measure binomial:4 --trials 2048 %s", inputs[i]), 0);
        assert_text(job, "verdict", "verified");
        assert_near(rt_get_number(job, "measured_rms"), rt_get_number(alone, "measured_rms"),
                    1e-14);
    }
    assert_contains(rt_get_text(analyze(2, "--local sequential:1000 --trials 100"), "conclusion"),
                    "leave the collective alone");
}

static void saved_traces_give_the_same_trees(void **state) {
    json_t *live = analyze(5, "--count 12 --trials 12 --trace-dir traces/new");
    json_t *later = run_json(0, "roundtree score traces/new");
    RT_EACH (result, rt_get(live, "results")) {
        assert_text(result_at(later, result_index), "name", rt_get_text(result, "name"));
        assert_number(result_at(later, result_index), "count", 12);
        RT_EACH (tree, rt_get(result, "trees")) {
            const json_t *again =
                json_array_get(rt_get(result_at(later, result_index), "trees"), tree_index);
            assert_text(again, "newick", rt_get_text(tree, "newick"));
            assert_true(json_equal(rt_get(again, "elements"), rt_get(tree, "elements")));
        }
    }
    analyze(5, "--count 100000 --trials 12 --algorithm ring --trace-dir long");
    assert_string_equal(run(0, "grep -c ^add long/ring/rank-2.trace").out, "4\n");

    run_refused("rank-3.trace: line 11: expected 'add",
                "sed -i '11s/add/sub/' long/ring/rank-3.trace; roundtree score long");
    run_refused("rank-3.trace: line 11",
                "$MPIRUN -n 5 roundtree-mpi analyze --algorithm tree:long");
    run_refused("another run", "cp traces/new/ring/rank-3.trace long/ring; roundtree score long");
    run_refused("rank-1.trace: cannot open", "rm long/ring/rank-1.trace; roundtree score long");
    run_refused("cut short", "sed -i '$d' long/ring/rank-0.trace; roundtree score long");
}

static void the_root_keeps_a_stated_number_of_trees(void **state) {
    const json_t *result = result_at(analyze(8, "--algorithm ring --max-trees 2"), 0);
    assert_text(result, "verdict", "verified");
    assert_number(result, "distinct_trees", 8);
    assert_number(result, "trials", 20480);
    assert_int_equal(json_array_size(rt_get(result, "trees")), 2);
    assert_text(json_array_get(rt_get(result, "trees"), 1), "newick",
                "((((0,(((4,5),6),7)),1),2),3);");
    assert_contains(dump(rt_get(result, "notes")), "Kept 2 of its 8 trees");
}

static void levels_share_the_error_on_pretended_hosts(void **state) {
    json_t *document =
        analyze(12, "--topology 'package:2 core:3' --algorithm hierarchical --trials 10");
    const json_t *result = result_at(document, 0);
    assert_number(rt_get(document, "environment"), "hosts", 2);
    assert_string_equal(rt_first_newick(result),
                        "((((0,1),2),((3,4),5)),(((6,7),8),((9,10),11)));");
    assert_near(rt_get_number(result, "share_host"), 12.0 / 44, 1e-12);
    assert_near(rt_get_number(result, "share_package"), 12.0 / 44, 1e-12);
    assert_near(rt_get_number(result, "share_core"), 20.0 / 44, 1e-12);
}

static void real_binding_is_seen_through_hwloc(void **state) {
    const char *job = "-n 2 env HWLOC_THISSYSTEM=1 HWLOC_SYNTHETIC='package:2 core:1 pu:1' "
                      "roundtree-mpi analyze --algorithm binomial";
    json_t *bound =
        run_json(0, "$MPIRUN --use-hwthread-cpus --map-by hwthread --bind-to hwthread %s", job);
    assert_number(result_at(bound, 0), "share_package", 1);
    assert_contains(dump(rt_get(run_json(0, "$MPIRUN --bind-to none %s", job), "notes")),
                    "2 of 2 ranks are unbound");
}

static void bad_usage_gives_one_message(void **state) {
    write_text("two.csv", "1.5,2\n3,4\n");
    static const char *const cases[][2] = {
        {"--bogus", "unknown flag '--bogus'"},
        {"--data missing.csv", "missing.csv: cannot open"},
        {"--data two.csv", "2 columns, but needs 3"},
        {"--algorithm ring,rnig", "unknown algorithm 'rnig'"},
        {"--algorithm library:rnig", "choose from all, basic_linear"},
        {"--algorithm ring --collective scan", "ring is an allreduce"},
        {"--collective reduce --root 3", "ranks 0 to 2"},
        {"--sizes 4M:8", "LO:HI"},
        {"--topology nonsense", "neither an hwloc XML file"},
        {"--trace-dir two.csv/x", "cannot make this folder"},
    };
    for (size_t i = 0; i < RT_LENGTH(cases); i++)
        run_refused(cases[i][1], "$MPIRUN -n 3 roundtree-mpi analyze %s", cases[i][0]);
    assert_string_equal(run(0, "$MPIRUN -n 3 roundtree-mpi analyze --help | grep -c ^Example").out,
                        "1\n");
    assert_contains(run(0, "roundtree-mpi --version").out, "roundtree-mpi 0.");
}

RUN_SHELL_TESTS(TEST(the_default_run_meets_the_model), TEST(a_users_rows_get_mpfrs_errors),
                TEST(ranks_draw_what_one_machine_draws), TEST(saved_traces_give_the_same_trees),
                TEST(the_root_keeps_a_stated_number_of_trees),
                TEST(levels_share_the_error_on_pretended_hosts),
                TEST(real_binding_is_seen_through_hwloc), TEST(bad_usage_gives_one_message))
