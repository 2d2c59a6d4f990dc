/* Each optimiser against brute force. */
#include "support/support.h"

#include "model/best_tree.h"
#include "tree/ancestors.h"
#include "tree/schedules.h"
#include "tree/shape.h"

enum { K = 7 };

/* The (2k − 3)!! trees: leaf i joins above one of the 2i − 1 nodes before it. NULL past the last.
 */
static rt_tree *nth_tree(size_t leaves, size_t n) {
    char text[64] = "0";
    for (size_t leaf = 1; leaf < leaves; n /= 2 * leaf - 1, leaf++) {
        size_t start = 0;
        for (size_t skip = n % (2 * leaf - 1); strchr(",)", text[start]) || skip-- > 0;)
            start++;
        size_t end = start;
        for (int depth = 0; depth += (text[end] == '(') - (text[end] == ')'), end++, depth > 0;)
            continue;
        snprintf(text, sizeof text, "%.63s",
                 rt_phrase_of("%.*s(%.*s,%zu)%s", (int)start, text, (int)(end - start),
                              text + start, leaf, text + end)
                     .text);
    }
    return n == 0 ? tree_of(text) : NULL;
}

static double cost_of(rt_tree *taken, const rt_inputs *inputs) {
    RT_OWNED_BY(rt_tree) *tree = taken;
    double cost;
    assert_ok(rt_tree_cost(tree, inputs, 1, &cost));
    return cost;
}

static double least_cost(const rt_inputs *inputs, uint32_t max_height) {
    double least = INFINITY;
    size_t n = 0;
    for (rt_tree *tree; (tree = nth_tree(K, n)); n++) {
        bool fits = tree->stats.height <= max_height;
        double cost = cost_of(tree, inputs);
        least = fits ? fmin(least, cost) : least;
    }
    assert_int_equal(n, 10395);
    return least;
}

static void lambda1_has_the_papers_extremes(void **state) {
    for (size_t leaves = 1; leaves <= K; leaves++) {
        uint64_t least = UINT64_MAX;
        uint64_t greatest = 0;
        size_t n = 0;
        for (rt_tree *tree; (tree = nth_tree(leaves, n++)); rt_tree_free(tree)) {
            least = RT_MIN(least, tree->stats.lambda1);
            greatest = RT_MAX(greatest, tree->stats.lambda1);
        }
        assert_int_equal(least, rt_least_lambda1(leaves));
        assert_int_equal(greatest, rt_greatest_lambda1(leaves));
    }
}

static void huffman_and_package_merge_are_optimal(void **state) {
    for (int round = 0; round < 6; round++) {
        double weights[K];
        for (size_t i = 0; i < K; i++)
            weights[i] = round == 0 && i < 3 ? 0 : fabs(random_double(0, 3 * round));
        RT_OWNED_BY(rt_inputs) *inputs = NULL;
        rt_tree *tree;
        assert_ok(rt_inputs_from_variances(K, weights, NULL, &inputs));
        assert_ok(rt_tree_huffman(K, weights, &tree));
        assert_near(cost_of(tree, inputs), least_cost(inputs, K), 1e-12);
        for (uint32_t height = 3; height <= 5; height++) {
            assert_ok(rt_tree_package_merge(K, weights, height, &tree));
            assert_in_range(tree->stats.height, 3, height);
            assert_near(cost_of(tree, inputs), least_cost(inputs, height), 1e-12);
        }
        assert_refused(rt_tree_package_merge(K, weights, 2, &tree), "a height of 3");
    }
}

static rt_inputs *random_rows(size_t leaves) {
    double rows[3 * 20];
    for (size_t i = 0; i < RT_LENGTH(rows); i++)
        rows[i] = random_double(0, 3);
    rt_inputs *inputs;
    assert_ok(rt_inputs_from_data(3, leaves, rows, &inputs));
    return inputs;
}

static void the_best_tree_for_any_moments_is_optimal(void **state) {
    for (int round = 0; round < 5; round++) {
        RT_OWNED_BY(rt_inputs) *inputs = random_rows(K);
        rt_tree *tree;
        assert_ok(rt_best_tree(inputs, K, RT_F64, &tree));
        assert_near(cost_of(tree, inputs), least_cost(inputs, K), 1e-12);
    }
    double opposite_pairs[20]; /* which the greedy search must find, for a cost of 0 */
    for (size_t i = 0; i < 10; i++)
        opposite_pairs[i] = -(opposite_pairs[19 - i * 3 % 10] = (double)(1U << i));
    RT_OWNED_BY(rt_inputs) *inputs = NULL;
    rt_tree *tree;
    assert_ok(rt_inputs_from_data(1, 20, opposite_pairs, &inputs));
    assert_ok(rt_best_tree(inputs, 20, RT_F64, &tree));
    assert_same_bits(cost_of(tree, inputs), 0);
}

/* The one chain shape has every order of its leaves among the trees of full height. */
static void the_best_placement_is_optimal(void **state) {
    RT_OWNED_BY(rt_tree) *chain = tree_of("sequential:7");
    RT_OWNED_BY(rt_inputs) *inputs = random_rows(K);
    double least = INFINITY;
    rt_tree *tree;
    for (size_t n = 0; (tree = nth_tree(K, n)); n++) {
        bool is_chain = tree->stats.height == K - 1;
        double cost = cost_of(tree, inputs);
        least = is_chain ? fmin(least, cost) : least;
    }
    uint32_t placement[20];
    assert_ok(rt_best_placement(chain, inputs, placement, &tree));
    assert_near(cost_of(tree, inputs), least, 1e-12);

    RT_OWNED_BY(rt_tree) *longer = tree_of("sequential:10");
    RT_OWNED_BY(rt_inputs) *unequal = NULL;
    assert_ok(
        rt_inputs_from_variances(10, (double[]){9, 8, 7, 6, 5, 4, 3, 2, 1, 0}, NULL, &unequal));
    assert_ok(rt_best_placement(longer, unequal, placement, &tree));
    assert_string_equal(newick_of(tree).text, "(0,(1,(2,(3,(4,(5,(6,(7,(8,9)))))))));");
    rt_tree_free(tree);
}

static double schedule_cost(uint64_t leaves, const uint64_t *ratios, size_t stages,
                            double mean_squared, size_t max_height) {
    RT_OWNED_BY(rt_tree) *tree = NULL;
    assert_ok(rt_tree_stages(leaves, ratios, stages, &tree));
    if (max_height && tree->stats.height > max_height)
        return INFINITY;
    return (double)tree->stats.lambda1 + mean_squared * (double)tree->stats.lambda2;
}

static void the_best_schedule_is_optimal_for_any_leaf_count(void **state) {
    for (uint64_t leaves = 1; leaves <= 70; leaves++)
        for (size_t stages = 1; stages <= 4; stages++) {
            double mean_squared = leaves % 3 == 0 ? 0 : leaves % 3 == 1 ? 0.0625 : 16;
            double least = INFINITY;
            size_t height = leaves % 2 ? 0 : 8 + leaves / 8;
            uint64_t r[4];
            for (r[0] = 1; r[0] <= leaves; r[0]++)
                for (r[1] = 1; r[1] <= RT_CEIL_DIV(leaves, r[0]); r[1]++)
                    for (r[2] = 1; r[2] <= RT_CEIL_DIV(leaves, r[0] * r[1]); r[2]++)
                        least =
                            fmin(least, schedule_cost(leaves, r, stages - 1, mean_squared, height));
            bool found = rt_best_stages(leaves, stages, height, 1, mean_squared, r) == RT_OK;
            assert_same_bits(
                found ? schedule_cost(leaves, r, stages, mean_squared, height) : INFINITY, least);
        }
}

static void the_kernel_counts_common_ancestors(void **state) {
    enum { N = 12 };
    RT_OWNED_BY(rt_tree) *tree = random_tree(N);
    uint32_t kernel[N][N];
    double p[N];
    double form = 0;
    assert_ok(rt_tree_kernel(tree, &kernel[0][0]));
    for (size_t i = 0; i < N; i++)
        p[i] = random_double(-2, 2);
    for (uint32_t i = 0; i < N; i++)
        for (uint32_t j = 0; j < N; j++) {
            uint32_t common = 0;
            for (uint32_t v = N; v < 2 * N - 1; v++)
                common += is_under(tree, v, i) && is_under(tree, v, j);
            assert_int_equal(kernel[i][j], common);
            form += p[i] * common * p[j];
        }
    double computed;
    assert_ok(rt_tree_quadratic_form(tree, p, &computed));
    assert_near(computed, form, 1e-12);
}

/* V_v = ω(V_left + V_right) + q_v², which the weighted sum solves. */
static void the_weighted_cost_solves_the_recurrence(void **state) {
    RT_OWNED_BY(rt_tree) *tree = random_tree(30);
    RT_OWNED_BY(rt_inputs) *ones = NULL;
    assert_ok(rt_inputs_from_spec("normal:1,0", &ones));
    double q[59];
    double v[59] = {0};
    for (size_t node = 0; node < 59; node++) {
        rt_addition a = node < 30 ? (rt_addition){0} : tree->additions[node - 30];
        q[node] = node < 30 ? 1 : q[a.left] + q[a.right];
        v[node] = node < 30 ? 0 : 1.25 * (v[a.left] + v[a.right]) + q[node] * q[node];
    }
    double cost;
    assert_ok(rt_tree_cost(tree, ones, 1.25, &cost));
    assert_near(cost, v[58], 1e-13);
}

RUN_TESTS(NULL, NULL, TEST(lambda1_has_the_papers_extremes),
          TEST(huffman_and_package_merge_are_optimal),
          TEST(the_best_tree_for_any_moments_is_optimal), TEST(the_best_placement_is_optimal),
          TEST(the_best_schedule_is_optimal_for_any_leaf_count),
          TEST(the_kernel_counts_common_ancestors), TEST(the_weighted_cost_solves_the_recurrence))
