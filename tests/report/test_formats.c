/* The output formats. */
#include "support/shell.h"

#include "report/terminal.h"

static void trees_are_drawn_leaf_by_leaf(void **state) {
    assert_contains(run(0, "roundtree score '((0,3),((1,4),2));' --show-tree").out,
                    "  ─┬─┬─ 0\n   │ └─ 3\n   └─┬─┬─ 1\n     │ └─ 4\n     └─ 2\n");
}

static void tables_fit_the_page_and_pipes_get_no_colour(void **state) {
    const char *out = run(0, "TERM=xterm roundtree measure --trials 50 --local pairwise:4 --type "
                             "bf16 sequential:3000 "
                             "'(((((((((((((((((((((0,1),2),3),4),5),6),7),8),9),10),11),12),13),"
                             "14),15),16),17),18),19),20),21);'")
                          .out;
    assert_null(strchr(out, '\033'));
    for (const char *line = out; *line; line += strcspn(line, "\n") + 1)
        assert_in_range(rt_text_width(rt_phrase_of("%.*s", (int)strcspn(line, "\n"), line).text), 0,
                        100);
}

static void names_stay_text(void **state) {
    write_text("=1+2,\"x\"\033[2J", "(0,1);");
    assert_contains(run(0, "roundtree score =1* --csv -").out, "\n\"'=1+2,\"\"x\"\"");
    assert_contains(run(0, "roundtree score =1*").out, "\"x\"?[2J");
    write_text("latin\xe9", "(0,1);");
    assert_text(result_at(run_json(0, "roundtree score latin*"), 0), "name", "latin?");
}

static void a_saved_result_prints_as_it_did(void **state) {
    run(0, "roundtree measure blocked:30:4 --json saved.json --csv first.csv >first.txt");
    run(0, "roundtree report saved.json --csv second.csv >second.txt && cmp first.txt second.txt "
           "&& cmp first.csv second.csv");
    assert_contains(run(0, "head -n 1 first.csv").out,
                    ",measured_rms,measured_rms_interval_low,measured_rms_interval_high,");
}

static void outputs_are_atomic_and_never_cost_an_input(void **state) {
    write_text("kept.json", "old");
    run_refused("expected a leaf count", "roundtree score pairwise:x --json kept.json");
    run(3, "trap '' XFSZ; ulimit -f 1; roundtree score pairwise:900 --json kept.json >/dev/null");
    assert_string_equal(run(0, "cat kept.json; ls | grep -c tmp || true").out, "old0\n");
    run_refused("would overwrite an input", "roundtree sum kept.json --csv ./kept.json");
    run_refused("no/such.json: cannot write", "roundtree score pairwise:2 --json no/such.json");
    run_refused("both write to '-'", "roundtree score pairwise:2 --json - --csv -");
    assert_contains(run(3, "roundtree score pairwise:2 >/dev/full").err, "No space left");
}

RUN_SHELL_TESTS(TEST(trees_are_drawn_leaf_by_leaf),
                TEST(tables_fit_the_page_and_pipes_get_no_colour), TEST(names_stay_text),
                TEST(a_saved_result_prints_as_it_did),
                TEST(outputs_are_atomic_and_never_cost_an_input))
