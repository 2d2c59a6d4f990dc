/* Trees, their families and their statistics. */
#include "support/support.h"

#include "tree/shape.h"

static void assert_lambdas(const char *spec, uint64_t lambda1, uint64_t lambda2) {
    RT_OWNED_BY(rt_tree) *tree = tree_of(spec);
    assert_int_equal(tree->stats.lambda1, lambda1);
    assert_int_equal((uint64_t)tree->stats.lambda2, lambda2);
}

static void families_meet_the_closed_forms(void **state) {
    assert_lambdas("sequential:8", 35, 203);
    assert_lambdas("pairwise:8", 24, 112);
    assert_lambdas("blocked:8:4", 26, 122);
    for (uint64_t k = 1; k < 200; k++)
        assert_lambdas(rt_phrase_of("sequential:%zu", (size_t)k).text, k * (k + 1) / 2 - 1,
                       k * (k + 1) * (2 * k + 1) / 6 - 1);
    for (uint64_t j = 0, k = 1; j < 14; j++, k *= 2)
        assert_lambdas(rt_phrase_of("pairwise:%zu", (size_t)k).text, k * j, 2 * k * k - 2 * k);
}

static void thresholds_at_4096_are_the_papers(void **state) {
    RT_OWNED_BY(rt_tree) *chain = tree_of("sequential:4096");
    RT_OWNED_BY(rt_tree) *balanced = tree_of("pairwise:4096");
    assert_between(rt_tree_threshold(chain), 0.0185, 0.0195);
    assert_between(rt_tree_threshold(balanced), 0.0375, 0.0385);
}

static void families_have_their_defining_shapes(void **state) {
    static const char *const cases[][3] = {
        {"sequential:1", "0;", "single"},
        {"pairwise:5", "(((0,1),2),(3,4));", "balanced"},
        {"ring:4", "(((0,1),2),3);", "chain"},
        {"blocked:8:3", "((((0,1),2),((3,4),5)),(6,7));", "two-level"},
        {"stages:2x3x1", "(((0,1),(2,3)),(4,5));", "balanced"},
        {"binomial:5", "(((0,1),(2,3)),4);", "binomial"},
        {"recursive-doubling:5", "(((0,1),2),(3,4));", "balanced"},
        {"rabenseifner:7", "(((0,1),(2,3)),((4,5),6));", "balanced"},

        {"((0,((1,3),5)),((2,4),6));", "((0,((1,3),5)),((2,4),6));", "irregular"},
    };
    for (size_t i = 0; i < RT_LENGTH(cases); i++) {

        RT_OWNED_BY(rt_tree) *tree = tree_of(cases[i][0]);
        const char *shape;
        assert_ok(rt_tree_shape(tree, &shape));
        assert_string_equal(newick_of(tree).text, cases[i][1]);
        assert_string_equal(shape, cases[i][2]);
    }
}

static void statistics_match_brute_force(void **state) {
    for (size_t leaves = 1; leaves < 40; leaves++) {
        RT_OWNED_BY(rt_tree) *tree = random_tree(leaves);
        uint64_t depths = 0;
        uint64_t shared_ancestors = 0;
        uint32_t height = 0;
        for (uint32_t i = 0; i < leaves; i++) {
            uint32_t depth = 0;
            for (uint32_t v = tree->leaves; v < rt_tree_nodes(tree); v++)
                for (uint32_t j = 0; j < leaves && is_under(tree, v, i); j++) {
                    shared_ancestors += is_under(tree, v, j);
                    depth += i == j;
                }
            depths += depth;
            height = RT_MAX(height, depth);
        }
        assert_int_equal(tree->stats.lambda1, depths);
        assert_int_equal((uint64_t)tree->stats.lambda2, shared_ancestors);
        assert_int_equal(tree->stats.height, height);
        assert_in_range(depths, rt_least_lambda1(leaves), rt_greatest_lambda1(leaves));
    }
}

static void a_chain_of_ten_million_works(void **state) {
    const rt_uint128 k = 10000000;
    RT_OWNED_BY(rt_tree) *chain = tree_of("sequential:10000000");
    assert_true(chain->stats.lambda2 == k * (k + 1) * (2 * k + 1) / 6 - 1);
    RT_OWNED char *text = NULL;
    assert_ok(rt_tree_to_newick(chain, &text));
    RT_OWNED_BY(rt_tree) *again = tree_of(text);
    assert_true(rt_tree_equal(chain, again));
}

static void composition_hangs_a_copy_under_each_leaf(void **state) {
    RT_OWNED_BY(rt_tree) *outer = tree_of("((0,2),1);");
    RT_OWNED_BY(rt_tree) *local = tree_of("(0,(1,2));");
    RT_OWNED_BY(rt_tree) *whole = NULL;
    assert_ok(rt_tree_compose(outer, local, &whole));
    assert_string_equal(newick_of(whole).text, "(((0,(1,2)),(6,(7,8))),(3,(4,5)));");
}

static void bad_specs_and_additions_are_refused(void **state) {
    static const char *const cases[][2] = {
        {"sequential:0", "1 to 100000000 leaves"},
        {"pairwise:100000001", "1 to 100000000 leaves"},
        {"pairwise:-4", "expected a leaf count"},
        {"pairwise:8x", "expected a leaf count"},
        {"blocked:8", "block size"},
        {"blocked:8:0", "at least one leaf"},
        {"stages:4x", "joined by x"},
        {"stages:9999999999x9999999999", "at most"},
        {"ring:99999999999999999999999", "leaf count"},
        {"star:4", "recursive-doubling"},
    };
    rt_tree *tree;
    for (size_t i = 0; i < RT_LENGTH(cases); i++)
        assert_refused(rt_tree_from_spec(cases[i][0], &tree), cases[i][1]);
    assert_refused(rt_tree_from_additions(3, (rt_addition[]){{0, 1}, {3, 1}}, &tree),
                   "leaf 1 appears twice");
    assert_refused(rt_tree_from_additions(3, (rt_addition[]){{0, 4}, {1, 2}}, &tree),
                   "before it exists");
}

RUN_TESTS(NULL, NULL, TEST(families_meet_the_closed_forms), TEST(thresholds_at_4096_are_the_papers),
          TEST(families_have_their_defining_shapes), TEST(statistics_match_brute_force),
          TEST(a_chain_of_ten_million_works), TEST(composition_hangs_a_copy_under_each_leaf),
          TEST(bad_specs_and_additions_are_refused))
