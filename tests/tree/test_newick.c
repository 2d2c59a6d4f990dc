/* Reading and writing Newick. */
#include "support/support.h"

static void other_spellings_become_canonical(void **state) {
    static const char *const spellings[] = {
        "(2,(1,0));",
        " ( ( 0 , 1 )\n,\t2 ) ;\n",
        "((0:0.5,1:1e-3)inner:2,2)root;",
        "((0,1),2)",
        "[a, (comment)]((a,'b, it''s'),c[x]);",
    };
    for (size_t i = 0; i < RT_LENGTH(spellings); i++) {
        RT_OWNED_BY(rt_tree) *tree = tree_of(spellings[i]);
        assert_string_equal(newick_of(tree).text, "((0,1),2);");
    }
}

static void random_trees_survive_a_round_trip(void **state) {
    for (size_t leaves = 1; leaves < 100; leaves++) {
        RT_OWNED_BY(rt_tree) *tree = random_tree(leaves);
        RT_OWNED_BY(rt_tree) *again = tree_of(newick_of(tree).text);
        assert_true(rt_tree_equal(tree, again));
    }
}

static void errors_name_the_cause_and_the_place(void **state) {
    static const char *const cases[][2] = {
        {"((0,1),\n1);", "line 2, column 1: leaf 1 appears twice"},
        {"((a,b),a);", "leaf a appears twice"},
        {"((0,1),3);", "column 8: leaf 3 is out of range, so another is missing"},
        {"(0,1,2);", "column 5: this node has a third child"},
        {"((0),1);", "one child"},
        {"((0,1),b);", "mixes names with numbers"},
        {"((0,1),2", "expected ',' or ')'"},
        {"(0,);", "expected a leaf"},
        {"(0,1);(0,1);", "unexpected text"},
        {"(0,1:x);", "branch length"},
        {"(0,'1);", "closing quote"},
        {"(0,1)[;", "closing ]"},
        {"", "expected a leaf"},
    };
    rt_tree *tree;
    for (size_t i = 0; i < RT_LENGTH(cases); i++)
        assert_refused(rt_tree_from_newick(cases[i][0], &tree), cases[i][1]);
}

RUN_TESTS(NULL, NULL, TEST(other_spellings_become_canonical),
          TEST(random_trees_survive_a_round_trip), TEST(errors_name_the_cause_and_the_place))
