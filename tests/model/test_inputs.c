/* The input models and their moments. */
#include "support/support.h"

#include "model/cost.h"

enum { K = 9, BLOCKS = 8000 };

typedef double matrix[K][K];

static rt_inputs *inputs_of(const char *spec) {
    rt_inputs *inputs;
    assert_ok(rt_inputs_from_spec(spec, &inputs));
    return inputs;
}

/* <K,M> from its definition. */
static double dense_cost(const rt_tree *tree, matrix m) {
    double cost = 0;
    for (uint32_t v = K; v < rt_tree_nodes(tree); v++)
        for (uint32_t i = 0; i < K; i++)
            for (uint32_t j = 0; j < K; j++)
                cost += is_under(tree, v, i) && is_under(tree, v, j) ? m[i][j] : 0;
    return cost;
}

static void assert_draws_have_moments(const rt_inputs *inputs, matrix m) {
    matrix sampled = {{0}};
    for (uint64_t block = 0; block < BLOCKS; block++) {
        double all[K][RT_LANES];
        double alone[RT_LANES];
        rt_inputs_draw(inputs, RT_F64, (rt_draw_job){.block = block, .leaves = K}, &all[0][0]);
        rt_inputs_draw(inputs, RT_F64,
                       (rt_draw_job){.block = block, .first_leaf = block % K, .leaves = 1}, alone);
        assert_memory_equal(alone, all[block % K], sizeof alone);
        for (size_t n = 0; n < (size_t)K * K * RT_LANES; n++)
            sampled[n % K][n / K % K] +=
                all[n % K][n / K / K] * all[n / K % K][n / K / K] / (BLOCKS * RT_LANES);
    }
    for (size_t i = 0; i < K; i++)
        for (size_t j = 0; j < K; j++) {
            double slack = 0.04 * sqrt(m[i][i] * m[j][j]);
            assert_between(sampled[i][j], m[i][j] - slack, m[i][j] + slack);
        }
}

static void assert_second_moments(rt_inputs *taken, matrix m) {
    RT_OWNED_BY(rt_inputs) *inputs = taken;
    for (size_t round = 0; round < 30; round++) {
        RT_OWNED_BY(rt_tree) *tree = round ? random_tree(K) : tree_of("blocked:9:3");
        rt_cost cost;
        assert_ok(rt_expected_cost(tree, NULL, inputs, RT_F64, &cost));
        assert_near(cost.outer, dense_cost(tree, m), 1e-12);
    }
    RT_OWNED_BY(rt_tree) *chain = tree_of("sequential:3");
    RT_OWNED_BY(rt_tree) *blocked = tree_of("blocked:9:3");
    rt_cost parts;
    assert_ok(rt_expected_cost(chain, chain, inputs, RT_F64, &parts));
    assert_near(parts.outer + parts.local, dense_cost(blocked, m), 1e-12);
    assert_draws_have_moments(inputs, m);
}

static void identical_laws_have_their_textbook_moments(void **state) {
    const struct {
        const char *spec;
        double mean, square;
    } laws[] = {{"normal:1,2", 1, 5},
                {"uniform:1,3", 2, 13.0 / 3},
                {"lognormal:0,0.5", exp(0.125), exp(0.5)},
                {"chisq:1", 1, 3},
                {"chisq:4.5", 4.5, 29.25}};
    for (size_t law = 0; law < RT_LENGTH(laws); law++) {
        matrix m;
        for (size_t i = 0; i < K; i++)
            for (size_t j = 0; j < K; j++)
                m[i][j] = i == j ? laws[law].square : laws[law].mean * laws[law].mean;
        assert_second_moments(inputs_of(laws[law].spec), m);
    }
}

static void structured_laws_have_their_matrices(void **state) {
    matrix ar1;
    matrix unequal;
    matrix singular;
    matrix shifted;
    double means[K];
    double variances[K];
    for (int i = 0; i < K; i++) {
        means[i] = i - 3;
        variances[i] = i * i;
        for (int j = 0; j < K; j++) {
            ar1[i][j] = pow(-0.7, abs(i - j));
            unequal[i][j] = (i - 3) * (j - 3) + (i == j) * i * i;
            singular[i][j] = cos(i - j) * (i + 1) * (j + 1); /* of rank 2 */
            shifted[i][j] = singular[i][j] + (i - 3) * (j - 3);
        }
    }
    rt_inputs *inputs;
    assert_second_moments(inputs_of("ar1:-0.7"), ar1);
    assert_ok(rt_inputs_from_variances(K, variances, means, &inputs));
    assert_second_moments(inputs, unequal);
    assert_ok(rt_inputs_from_covariance(K, &singular[0][0], means, &inputs));
    assert_second_moments(inputs, shifted);
}

static void normal_draws_have_normal_tails(void **state) {
    RT_OWNED_BY(rt_inputs) *inputs = inputs_of("normal:0,1");
    static double draws[1 << 20];
    rt_inputs_draw(inputs, RT_F64, (rt_draw_job){.leaves = RT_LENGTH(draws) / RT_LANES}, draws);
    for (int half_sigmas = -7; half_sigmas <= 7; half_sigmas++) {
        double expected = (1 << 20) * erfc(-half_sigmas / 2.0 * M_SQRT1_2) / 2;
        double slack = 4 * sqrt(expected * (1 - expected / (1 << 20)));
        double below = 0;
        for (size_t i = 0; i < RT_LENGTH(draws); i++)
            below += draws[i] < half_sigmas / 2.0;
        assert_between(below, expected - slack, expected + slack);
    }
}

static void bad_models_are_refused(void **state) {
    static const char *const cases[][2] = {
        {"normal", "normal:MEAN,STD"}, {"normal:0,-1", "negative"}, {"uniform:2,1", "LO <= HI"},
        {"chisq:0", "positive"},       {"ar1:1.5", "outside"},      {"normal:nan,1", "finite"},
        {"cauchy:0,1", "choose from"}, {"chisq:1,2", "chisq:DF"},
    };
    rt_inputs *inputs;
    for (size_t i = 0; i < RT_LENGTH(cases); i++)
        assert_refused(rt_inputs_from_spec(cases[i][0], &inputs), cases[i][1]);
    assert_refused(rt_inputs_from_variances(2, (double[]){1, -1}, NULL, &inputs),
                   "leaf 1 has variance -1");
    assert_refused(rt_inputs_from_covariance(2, (double[]){1, 0.5, 0.4, 1}, NULL, &inputs),
                   "not symmetric: row 2, column 1");
    assert_refused(rt_inputs_from_covariance(2, (double[]){1, 2, 2, 1}, NULL, &inputs),
                   "not positive semidefinite");
    assert_refused(rt_inputs_from_covariance(3, (double[]){1, -.6, -.6, -.6, 1, -.6, -.6, -.6, 1},
                                             NULL, &inputs),
                   "not positive semidefinite");
    assert_refused(
        rt_inputs_from_covariance(3, (double[]){1, 1, 1, 1, 1, 0, 1, 0, 1}, NULL, &inputs),
        "not positive semidefinite");
}

RUN_TESTS(NULL, NULL, TEST(identical_laws_have_their_textbook_moments),
          TEST(structured_laws_have_their_matrices), TEST(normal_draws_have_normal_tails),
          TEST(bad_models_are_refused))
