/* The commands that need no MPI, as a user runs them. */
#include "support/shell.h"

#include "document/result.h"

static void score_gives_the_papers_formula(void **state) {
    json_t *document = run_json(
        0, "roundtree score sequential:8 pairwise:8 blocked:8:4 --dist normal:2,3 --type f32");
    assert_number(document, "format_version", 1);
    assert_text(document, "command", "score");
    assert_number(result_at(document, 1), "lambda1", 24);
    assert_number(result_at(document, 2), "lambda1", 26);
    const json_t *chain = result_at(document, 0);
    assert_number(chain, "expected_cost", 9 * 35 + 4 * 203);
    assert_near(rt_get_number(chain, "predicted_rms_constant_nu"), 0x1p-24 * sqrt(0.19 * 1127),
                1e-15);
    assert_near(rt_get_number(chain, "predicted_rms"), 0x1p-24 * sqrt(0.19 * 1127), 0.15);
    assert_text(chain, "dominant_term", "lambda2");
    assert_string_equal(dump(rt_get(json_array_get(rt_get(chain, "trees"), 0), "elements")),
                        "[[0,0]]");
}

static void lambda2_past_64_bits_keeps_its_digits(void **state) {
    const json_t *result = result_at(run_json(0, "roundtree score sequential:4000000"), 0);
    assert_text(result, "lambda2_exact", "21333341333333999999");
    assert_number(result, "lambda2", 21333341333333999999.0);
}

static void sum_gives_the_exact_sum_and_the_trees(void **state) {
    write_text("v.txt", "0x1p53\n1\n1\n-0x1p53\n0.5\n");
    const json_t *result = result_at(run_json(0, "roundtree sum v.txt"), 0);
    assert_number(result, "exact", 2.5);
    assert_number(result, "computed", 0.5);
    assert_number(result, "error", -2);
    assert_number(result_at(run_json(0, "roundtree sum - --tree '(((0,3),1),(2,4));' <v.txt"), 0),
                  "error", 0);
    result = result_at(run_json(0, "echo 1e308 1e308 -1e308 | roundtree sum -"), 0);
    assert_number(result, "exact", 1e308);
    assert_text(result, "computed_text", "inf");
    assert_contains(run(0, "echo 1 nan inf | roundtree sum -").out, "1 NaN and 1 infinite");
}

static void trees_come_from_files_and_saved_results(void **state) {
    write_text("tree.nwk", "\xef\xbb\xbf((2,0),\r\n1);\r\n");
    run(0, "roundtree score tree.nwk --json saved.json");
    assert_string_equal(rt_first_newick(result_at(run_json(0, "roundtree measure saved.json"), 0)),
                        "((0,2),1);");
}

static void diff_finds_changed_trees(void **state) {
    run(0,
        "roundtree score sequential:8 --json a.json && roundtree score pairwise:8 --json b.json");
    assert_contains(run(0, "roundtree diff a.json a.json").out, "No tree or verdict changed");
    const json_t *result = result_at(run_json(1, "roundtree diff a.json b.json"), 0);
    assert_text(result, "change", "tree");
    assert_near(rt_get_number(result, "predicted_ratio"), sqrt(24.0 / 35), 1e-12);
}

static void overflow_never_passes_for_accuracy(void **state) {
    write_text("big.csv", "4e4,4e4,-4e4,-4e4\n0.1,0.2,0.3,0.4\n");
    assert_string_equal(
        rt_first_newick(
            result_at(run_json(0, "roundtree design --leaves 4 --data big.csv --type f16"), 0)),
        "((0,3),(1,2));");
    assert_contains(
        run(0, "roundtree measure sequential:4 '((0,2),(1,3));' --data big.csv --type f16").out,
        "Overflow decides");
    assert_contains(run(0, "echo 1e-9 7e4 | roundtree sum - --type f16").out,
                    "1 of its numbers became zero and 1 infinite");
    run_refused("every row", "echo 1 nan | roundtree design --leaves 2 --data -");
}

static void limits_of_the_model_are_named_everywhere(void **state) {
    const char *notes = dump(rt_get(
        result_at(run_json(0, "roundtree score sequential:200K --dist uniform:0,1 --type f16"), 0),
        "notes"));
    assert_contains(notes, "overflow");
    assert_contains(notes, "stagnate");
    assert_contains(
        run(0, "roundtree gemm --shape 4x1Kx4 --dist uniform:0,1 --type bf16 --trials 4").out,
        "stagnate");
    assert_contains(
        run(0, "roundtree gemm --shape 8x64x8 --dist normal:0,0.001 --type f16 --trials 4").out,
        "underflow");
    assert_contains(rt_get_text(run_json(0, "roundtree measure sequential:8 --dist lognormal:0,5"),
                                "conclusion"),
                    "too few to check");
    assert_contains(
        rt_get_text(run_json(0, "roundtree measure sequential:64 blocked:64:61 --trials 8000"),
                    "conclusion"),
        "x the error of blocked");
}

static void gemm_does_not_compare_trees_that_overflow_differently(void **state) {
    const json_t *document = run_json(
        0, "roundtree gemm sequential pairwise --shape 8x512x8 --type f16 --dist normal:0,32 "
           "--trials 40");
    assert_contains(rt_get_text(document, "conclusion"),
                    "Overflow decides here: 23 sums of sequential:512 are not finite, against 10");
}

static void fewer_trials_take_the_first_rows_for_everything(void **state) {
    write_text("rows.csv", "1.5,2\n100,200\n");
    json_t *document =
        run_json(0, "roundtree measure pairwise:2 --data rows.csv --trials 1 --rounding nearest");
    assert_number(result_at(document, 0), "expected_cost", 3.5 * 3.5);
    assert_contains(dump(rt_get(document, "notes")), "uses 1 of the data's 2 rows");
}

static void every_command_has_help_with_an_example(void **state) {
    run(0, "for command in $(roundtree --help | sed -n '/^Commands/,/^$/s/^  \\([a-z]\\+\\) "
           ".*/\\1/p'); do "
           "roundtree $command --help | grep -A1 ^Example | grep \"roundtree $command \" && "
           "roundtree $command --version | grep '^roundtree [0-9]' || exit; done | grep 'roundtree "
           "diff'");
}

static void bad_usage_is_refused_by_name(void **state) {
    write_text("three.csv", "1,2,3.5\n4,5,6\n");
    write_text("newer.json", "{\"format_version\": 99}");
    static const char *const cases[][2] = {
        {"", "name a command"},
        {"scroe", "unknown command 'scroe'"},
        {"score", "needs TREE..."},
        {"score pairwise:4 --bogus", "unknown flag '--bogus'"},
        {"score pairwise:4 --tri 5", "write --trials in full"},
        {"score pairwise:4 --trials", "--trials needs a value"},
        {"score pairwise:4 --trials -3", "not '-3'"},
        {"score pairwise:4 --type f128", "unknown type 'f128'"},
        {"score pairwise", "FAMILY:SIZE"},
        {"score missing.nwk", "missing.nwk: cannot open"},
        {"score pairwise:4 --data three.csv", "3 columns, but needs 4"},
        {"score pairwise:3 pairwise:4 --data three.csv", "pairwise:4: the inputs have 3 columns"},
        {"score pairwise:3 --data three.csv --dist ar1:0", "only one of"},
        {"measure pairwise:16777217", "at most 16777216 leaves"},
        {"sum three.csv", "one row or one column"},
        {"report three.csv", "line 1, column 1: not valid JSON"},
        {"report newer.json", "format version 99"},
    };
    for (size_t i = 0; i < RT_LENGTH(cases); i++)
        run_refused(cases[i][1], "roundtree %s", cases[i][0]);
    run_refused("ROUNDTREE_KERNEL", "ROUNDTREE_KERNEL=sse9 roundtree score pairwise:2");
}

/* A leaf costs its variance times its depth, which is 2, 2 and 1 in a chain of three. */
static void design_puts_the_largest_variance_last_in_a_chain(void **state) {
    write_text("variances", "100 1 1");
    json_t *document = run_json(0, "roundtree design --tree sequential:3 --variances variances");
    assert_number(result_named(document, "as-given"), "expected_cost", 203);
    assert_number(result_named(document, "best-placement"), "expected_cost", 104);
}

RUN_SHELL_TESTS(TEST(design_puts_the_largest_variance_last_in_a_chain),
                TEST(score_gives_the_papers_formula), TEST(lambda2_past_64_bits_keeps_its_digits),
                TEST(sum_gives_the_exact_sum_and_the_trees),
                TEST(trees_come_from_files_and_saved_results), TEST(diff_finds_changed_trees),
                TEST(overflow_never_passes_for_accuracy),
                TEST(limits_of_the_model_are_named_everywhere),
                TEST(gemm_does_not_compare_trees_that_overflow_differently),
                TEST(fewer_trials_take_the_first_rows_for_everything),
                TEST(every_command_has_help_with_an_example), TEST(bad_usage_is_refused_by_name))
