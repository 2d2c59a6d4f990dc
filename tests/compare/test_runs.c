/* Comparing saved results, from their documents to the typed comparison and its conclusion. */
#include "support/support.h"

#include "compare/results.h"
#include "conclusions/diff.h"
#include "document/comparison.h"

static rt_saved_run a, b;
static rt_run_comparison comparison;

static int clear(void **state) {
    rt_run_comparison_clear(&comparison);
    rt_saved_run_clear(&a);
    rt_saved_run_clear(&b);
    comparison = (rt_run_comparison){0};
    a = b = (rt_saved_run){0};
    return 0;
}

/* `keys` is the inside of a document, with ' for ". */
static void read_run(const char *keys, rt_saved_run *run) {
    rt_phrase text = rt_phrase_of("{'format_version':1,'command':'analyze',%s}", keys);
    for (char *quote = text.text; (quote = strchr(quote, '\''));)
        *quote = '"';
    RT_OWNED_BY(json_t) *document = NULL;
    assert_ok(rt_document_parse(text.text, &document));
    assert_ok(rt_get_saved_run(document, run));
}

static rt_status compare(const char *keys_of_a, const char *keys_of_b) {
    clear(NULL);
    read_run(keys_of_a, &a);
    read_run(keys_of_b, &b);
    return rt_compare_runs(&a, &b, &comparison);
}

static const rt_result_change *change_between(const char *of_a, const char *of_b) {
    assert_ok(compare(rt_phrase_of("'results':[{'name':'x',%s}]", of_a).text,
                      rt_phrase_of("'results':[{'name':'y',%s}]", of_b).text));
    assert_int_equal(comparison.results.count, 1);
    return &comparison.results.items[0];
}

static void trees_are_compared_where_both_runs_have_them(void **state) {
    const rt_result_change *change = change_between(
        "'trees':[{'newick':'p','elements':[[0,3]]},{'newick':'q','elements':[[4,9]]}]",
        "'trees':[{'newick':'p','elements':[[0,5]]},{'newick':'q','elements':[[6,7]]}]");
    assert_int_equal(change->change, RT_TREE_CHANGED);
    assert_string_equal(rt_ranges_phrase(&change->changed_elements).text, "4-5");
    assert_false(change->first_tree_differs);

    change = change_between("'counts_tried':[2,64,512],'other_tree_counts':[64,512]",
                            "'counts_tried':[2,64]");
    assert_string_equal(rt_ranges_phrase(&change->changed_counts).text, "64");
}

static void a_field_differs_only_if_both_runs_have_it(void **state) {
    assert_int_equal(change_between("'verdict':'verified','lambda1':5", "'leaves':3")->change,
                     RT_NO_CHANGE);
    assert_int_equal(change_between("'verdict':'verified'", "'verdict':'unresolved'")->change,
                     RT_VERDICT_CHANGED);
    assert_int_equal(change_between("'exact_text':'1'", "'exact_text':'2'")->change,
                     RT_SUM_CHANGED);
}

static void the_last_digit_of_a_large_lambda2_counts(void **state) {
    const rt_result_change *change =
        change_between("'lambda2':9007199254740992", "'lambda2':9007199254740993");
    assert_true(change->field_differs[RT_COMPARED_LAMBDA2]);
}

static void results_pair_by_name(void **state) {
    assert_ok(compare("'environment':{'ranks':3},'results':[{'name':'old'},"
                      "{'name':'both','leaves':3,'measured_rms':2}]",
                      "'environment':{'ranks':4},'results':["
                      "{'name':'both','leaves':4,'measured_rms':3},{'name':'new'}]"));
    assert_int_equal(comparison.results.items[0].change, RT_ONLY_IN_A);
    assert_int_equal(comparison.results.items[1].change, RT_TREE_CHANGED);
    assert_int_equal(comparison.results.items[2].change, RT_ONLY_IN_B);
    assert_int_equal(comparison.settings.count, 1);
    assert_string_equal(comparison.settings.items[0].to, "4");
    assert_string_equal(
        rt_conclude_run_comparison(&comparison).verdict.text,
        "Changed: old, both, new; where the error moves most, B has 1.50x that of A.");
}

static void no_change_says_what_it_covers(void **state) {
    change_between("'verdict':'verified','count':4,'size_map':[{'counts':[1,64]}]",
                   "'verdict':'verified','count':4,'size_map':[{'counts':[8,512]}]");
    assert_false(rt_runs_differ(&comparison));
    assert_string_equal(
        rt_conclude_run_comparison(&comparison).verdict.text,
        "No tree or verdict changed at count 4, nor in the maps from count 8 to 64.");
}

static void a_malformed_range_is_refused(void **state) {
    static const char damaged[] = "'results':[{'name':'x','trees':[{'elements':[[-1,2]]}]}]";
    assert_refused(compare(damaged, damaged), "x: a saved range of elements is malformed");
}

RUN_TESTS(NULL, clear, TEST(trees_are_compared_where_both_runs_have_them),
          TEST(a_field_differs_only_if_both_runs_have_it),
          TEST(the_last_digit_of_a_large_lambda2_counts), TEST(results_pair_by_name),
          TEST(no_change_says_what_it_covers), TEST(a_malformed_range_is_refused))
