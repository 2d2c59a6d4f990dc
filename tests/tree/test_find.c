/* Finding the tree of a function from its results alone. */
#include "support/support.h"

#include <roundtree/find.h>

typedef struct summing {
    const rt_tree *tree;
    rt_format format;
    size_t calls;
} summing;

/* The sum of two numbers of a narrower format rounds to it rightly by way of a double. */
static double sum_along_tree(const void *values, size_t count, void *context) {
    summing *s = context;
    RT_OWNED double *nodes = NULL;
    assert_ok(RT_NEW(nodes, 2 * count));
    rt_unpack(s->format, values, count, nodes);
    for (size_t i = 0; i + 1 < count; i++) {
        rt_addition operands = s->tree->additions[i];
        nodes[count + i] = rt_round(s->format, nodes[operands.left] + nodes[operands.right]);
    }
    s->calls++;
    return nodes[2 * count - 2];
}

static void assert_same_tree(const rt_tree *found, const rt_tree *expected) {
    RT_OWNED char *found_text = NULL;
    RT_OWNED char *expected_text = NULL;
    assert_non_null(found);
    assert_ok(rt_tree_to_newick(found, &found_text));
    assert_ok(rt_tree_to_newick(expected, &expected_text));
    assert_string_equal(found_text, expected_text);
}

/* Returns the number of calls. */
static size_t assert_finds(const rt_tree *tree, rt_format format) {
    summing s = {tree, format, 0};
    rt_found found;
    assert_ok(rt_find_tree(sum_along_tree, &s, tree->leaves, format, &found));
    RT_OWNED_BY(rt_tree) *found_tree = found.tree;
    assert_int_equal(found.verdict, RT_FOUND_VERIFIED);
    assert_same_tree(found_tree, tree);
    assert_int_equal(found.calls, s.calls);
    return s.calls;
}

static void random_trees_are_found_in_every_format(void **state) {
    for (size_t round = 0; round < 120; round++) {
        RT_OWNED_BY(rt_tree) *tree =
            random_tree(round < 16 ? 1 + round / 4 : 5 + random_below(150));
        assert_finds(tree, (rt_format)(round % RT_FORMAT_COUNT));
    }
}

static void regular_trees_are_found_past_what_a_format_can_count(void **state) {
    static const char *const specs[] = {"sequential:600", "pairwise:700", "numpy:650"};
    for (size_t i = 0; i < RT_LENGTH(specs); i++)
        for (int format = 0; format < RT_FORMAT_COUNT; format++) {
            RT_OWNED_BY(rt_tree) *tree = tree_of(specs[i]);
            assert_finds(tree, (rt_format)format);
        }
}

static void a_regular_tree_takes_fewer_calls_than_it_has_leaves(void **state) {
    RT_OWNED_BY(rt_tree) *tree = tree_of("numpy:1000");
    assert_between(assert_finds(tree, RT_F64), 1, 999);
}

/* The same tree, but that two nearby leaves have changed places. */
static rt_tree *with_leaves_swapped(const rt_tree *tree) {
    uint32_t a = (uint32_t)random_below(tree->leaves - 3);
    uint32_t b = a + 1 + (uint32_t)random_below(3);
    RT_OWNED rt_addition *additions = NULL;
    rt_tree *swapped;
    assert_ok(RT_NEW(additions, tree->leaves));
    for (size_t i = 0; i + 1 < tree->leaves; i++) {
        additions[i] = tree->additions[i];
        uint32_t *operands[] = {&additions[i].left, &additions[i].right};
        for (size_t k = 0; k < 2; k++)
            if (*operands[k] == a || *operands[k] == b)
                *operands[k] = a + b - *operands[k];
    }
    assert_ok(rt_tree_from_additions(tree->leaves, additions, &swapped));
    return swapped;
}

static void a_guess_never_hides_one_misplaced_leaf(void **state) {
    static const char *const specs[] = {"sequential:400", "pairwise:500", "numpy:450"};
    for (size_t round = 0; round < 120; round++) {
        RT_OWNED_BY(rt_tree) *regular = tree_of(specs[round % RT_LENGTH(specs)]);
        RT_OWNED_BY(rt_tree) *tree = with_leaves_swapped(regular);
        assert_finds(tree, (rt_format)(round % RT_FORMAT_COUNT));
    }
}

static int sum_rows(const void *values, size_t count, size_t sums, double *results, void *context) {
    for (size_t row = 0; row < sums; row++)
        results[row] = sum_along_tree((const double *)values + row * count, count, context);
    return sums > 50;
}

static void a_batched_function_is_called_less_and_can_stop_the_search(void **state) {
    RT_OWNED_BY(rt_tree) *tree = random_tree(200);
    summing s = {tree, RT_F64, 0};
    rt_found found;
    assert_ok(rt_find_tree_batched(sum_rows, &s, 200, RT_F64, 50, &found));
    RT_OWNED_BY(rt_tree) *found_tree = found.tree;
    assert_same_tree(found_tree, tree);
    assert_int_equal(found.sums, s.calls);
    assert_true(found.calls < found.sums / 2);
    assert_int_equal(rt_find_tree_batched(sum_rows, &s, 200, RT_F64, 64, &found), RT_FAILURE);
    assert_null(found.tree);
}

static double compensated(const void *values, size_t count, void *context) {
    double sum = 0;
    double lost = 0;
    for (size_t i = 0; i < count; i++) {
        double term = ((const double *)values)[i] - lost;
        double next = sum + term;
        lost = next - sum - term;
        sum = next;
    }
    return sum;
}

static double in_doubles(const void *values, size_t count, void *context) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += (double)((const float *)values)[i];
    return (double)(float)sum;
}

static double from_a_random_start(const void *values, size_t count, void *context) {
    size_t start = random_below(count);
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += ((const double *)values)[(start + i) % count];
    return sum;
}

static double without_the_last(const void *values, size_t count, void *context) {
    return compensated(values, count - 1, context);
}

static void without_a_fixed_tree_there_is_a_verdict_and_an_error(void **state) {
    static const struct {
        rt_sum_function *sum;
        rt_format format;
        rt_found_verdict verdict;
        double least_rms, most_rms;
    } cases[] = {{compensated, RT_F64, RT_FOUND_UNRESOLVED, 1e-16, 2e-15},
                 {in_doubles, RT_F32, RT_FOUND_UNRESOLVED, 1e-7, 5e-7},
                 {from_a_random_start, RT_F64, RT_FOUND_NONDETERMINISTIC, 2e-15, 6e-15},
                 {without_the_last, RT_F64, RT_FOUND_WRONG_RESULT, 0.8, 1.2}};
    for (size_t i = 0; i < RT_LENGTH(cases); i++) {
        rt_found found;
        assert_ok(rt_find_tree(cases[i].sum, NULL, 100, cases[i].format, &found));
        assert_int_equal(found.verdict, cases[i].verdict);
        assert_null(found.tree);
        assert_between(found.accuracy.measured_rms, cases[i].least_rms, cases[i].most_rms);
    }
}

static void bad_arguments_are_refused(void **state) {
    rt_found found;
    assert_refused(rt_find_tree(compensated, NULL, 0, RT_F64, &found), "not for 0");
    assert_refused(rt_find_tree(compensated, NULL, RT_MAX_FOUND_LEAVES + 1, RT_F64, &found),
                   "1 to 4194304");
    assert_refused(rt_find_tree(NULL, NULL, 5, RT_F64, &found), "a function");
}

RUN_TESTS(NULL, NULL, TEST(random_trees_are_found_in_every_format),
          TEST(regular_trees_are_found_past_what_a_format_can_count),
          TEST(a_regular_tree_takes_fewer_calls_than_it_has_leaves),
          TEST(a_guess_never_hides_one_misplaced_leaf),
          TEST(a_batched_function_is_called_less_and_can_stop_the_search),
          TEST(without_a_fixed_tree_there_is_a_verdict_and_an_error),
          TEST(bad_arguments_are_refused))
