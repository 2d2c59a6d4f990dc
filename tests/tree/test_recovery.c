/* Rebuilding from traces and from probes, without MPI. */
#include "support/support.h"

#include "tree/places.h"
#include "tree/probe.h"
#include "tree/trace.h"

#define assert_no_tree(call, message_part)                                                         \
    do {                                                                                           \
        assert_int_equal(call, RT_NO_TREE);                                                        \
        assert_contains(rt_last_error(), message_part);                                            \
    } while (0)

static rt_status rebuild(const rt_record *records, size_t count, const uint64_t *leaf_tokens,
                         size_t leaves, uint64_t root, rt_phrase *newick) {
    RT_SCOPED_TRACE trace = {0};
    RT_OWNED_BY(rt_forest) *forest = NULL;
    for (size_t i = 0; i < count; i++)
        assert_ok(rt_trace_add(&trace, records[i]));
    assert_ok(rt_forest_from_labels(&root, 1, &forest));
    RT_TRY(rt_trace_rebuild(&trace, leaf_tokens, leaves, &root, forest));
    *newick = newick_of(forest->kinds[0].tree);
    return RT_OK;
}

static void traces_give_back_their_tree(void **state) {
    const rt_token_space space = {32, 7};
    for (size_t leaves = 1; leaves < 60; leaves++) {
        RT_OWNED_BY(rt_tree) *tree = random_tree(leaves);
        uint64_t tokens[120];
        rt_record records[60];
        for (size_t leaf = 0; leaf < leaves; leaf++)
            tokens[leaf] = rt_leaf_token(space, leaf);
        for (size_t j = 0; j + 1 < leaves; j++) {
            uint64_t a = tokens[tree->additions[j].right];
            uint64_t b = tokens[tree->additions[j].left];
            tokens[leaves + j] = rt_sum_token(space, a, b);
            records[leaves - 2 - j] = (rt_record){tokens[leaves + j], a, b};
        }
        rt_phrase newick;
        assert_ok(
            rebuild(records, leaves - 1, tokens, leaves, tokens[rt_tree_root(tree)], &newick));
        assert_string_equal(newick.text, newick_of(tree).text);
    }
}

static void broken_traces_are_diagnosed(void **state) {
    static const uint64_t leaves[] = {1, 2, 3};
    static const struct {
        rt_record records[2];
        const char *message;
    } cases[] = {
        {{{9, 1, 2}, {8, 1, 3}}, "rank 2 is missing"},
        {{{9, 8, 1}, {8, 1, 2}}, "rank 0 is added twice"},
        {{{9, 8, 1}, {8, 9, 2}}, "more than 2 additions"},
        {{{9, 7, 1}, {8, 2, 3}}, "token 7 is no rank's input"},
        {{{9, 1, 2}, {9, 1, 3}}, "two meanings"},
    };
    rt_phrase newick;
    for (size_t i = 0; i < RT_LENGTH(cases); i++)
        assert_no_tree(rebuild(cases[i].records, 2, leaves, 3, 9, &newick), cases[i].message);
}

static uint32_t smallest_common_subtree(const rt_tree *tree, const rt_span *spans, rt_probe probe) {
    uint32_t low = RT_MIN(spans[probe.pivot].start, spans[probe.other].start);
    uint32_t high = RT_MAX(spans[probe.pivot].start, spans[probe.other].start);
    uint32_t size = tree->leaves;
    for (size_t v = tree->leaves; v < rt_tree_nodes(tree); v++)
        if (spans[v].start <= low && high < spans[v].start + spans[v].leaves)
            size = RT_MIN(size, spans[v].leaves);
    return size;
}

/* Returns the number of probes. */
static size_t assert_probing_finds(rt_tree *taken) {
    RT_OWNED_BY(rt_tree) *tree = taken;
    RT_OWNED rt_span *spans = NULL;
    RT_OWNED_BY(rt_prober) *prober = NULL;
    assert_ok(rt_tree_spans(tree, &spans));
    assert_ok(rt_prober_new(tree->leaves, &prober));
    size_t total = 0;
    rt_probe *probes;
    for (size_t count; (count = rt_prober_round(prober, &probes)) > 0; total += count) {
        for (size_t i = 0; i < count; i++)
            probes[i].answer = smallest_common_subtree(tree, spans, probes[i]);
        assert_ok(rt_prober_advance(prober));
    }
    RT_OWNED_BY(rt_tree) *found = NULL;
    assert_ok(rt_prober_tree(prober, &found));
    assert_true(rt_tree_equal(found, tree));
    return total;
}

static void probes_find_any_tree_in_k_log_k(void **state) {
    for (size_t leaves = 1; leaves < 80; leaves++)
        assert_probing_finds(random_tree(leaves));
    assert_in_range(assert_probing_finds(tree_of("sequential:1024")), 1023, 1024 * 10);
    assert_in_range(assert_probing_finds(tree_of("pairwise:1024")), 1023, 1024 * 10);
}

static void impossible_answers_are_refused(void **state) {
    RT_OWNED_BY(rt_prober) *prober = NULL;
    rt_probe *probes;
    assert_ok(rt_prober_new(4, &prober));
    for (size_t i = rt_prober_round(prober, &probes); i-- > 0;)
        probes[i].answer = 2;
    assert_no_tree(rt_prober_advance(prober), "fit no binary tree");
}

static void the_hierarchy_follows_round_robin_hosts(void **state) {
    const rt_place places[] = {{{0, 0, 0, 0, 0}},
                               {{1, 0, 0, 0, 0}},
                               {{0, 1, 1, 1, 2}},
                               {{1, 0, 0, 0, RT_UNBOUND}},
                               {{0, 0, 0, 0, 1}}};
    RT_OWNED_BY(rt_tree) *tree = NULL;
    RT_OWNED rt_level *levels = NULL;
    assert_ok(rt_tree_of_places(places, 5, &tree));
    assert_string_equal(newick_of(tree).text, "(((0,4),2),(1,3));");
    assert_ok(rt_crossed_levels(tree, places, &levels));
    const rt_level expected[] = {RT_LEVEL_CORE, RT_LEVEL_PACKAGE, RT_LEVEL_UNBOUND, RT_LEVEL_HOST};
    assert_memory_equal(levels, expected, sizeof expected);
}

RUN_TESTS(NULL, NULL, TEST(traces_give_back_their_tree), TEST(broken_traces_are_diagnosed),
          TEST(probes_find_any_tree_in_k_log_k), TEST(impossible_answers_are_refused),
          TEST(the_hierarchy_follows_round_robin_hosts))
