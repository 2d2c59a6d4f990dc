/* Replay on every instruction set, against MPFR. */
#include "support/support.h"

#include <roundtree/model.h>
#include <roundtree/replay.h>

enum { MOST_LEAVES = 70, TRIALS = 37 };

static void assert_replays_as_mpfr(const rt_tree *tree, rt_format format, int low, int high) {
    static double inputs[MOST_LEAVES * TRIALS];
    for (size_t i = 0; i < (size_t)tree->leaves * TRIALS; i++)
        inputs[i] = rt_round(format, random_double(low, high));
    double sums[TRIALS];
    double errors[TRIALS];
    for (size_t isa = 0; next_instruction_set(&isa);) {
        assert_ok(rt_replay(tree, format, inputs, TRIALS, sums, errors));
        for (size_t t = 0; t < TRIALS; t++) {
            double trial[MOST_LEAVES];
            double scalar;
            for (size_t leaf = 0; leaf < tree->leaves; leaf++)
                trial[leaf] = inputs[leaf * TRIALS + t];
            assert_ok(rt_tree_sum(tree, format, trial, &scalar));
            assert_same_bits(sums[t], oracle_tree_sum(tree, format, trial));
            assert_same_bits(sums[t], scalar);
            if (isfinite(sums[t]))
                assert_same_bits(errors[t] + 0, oracle_error(sums[t], trial, tree->leaves));
        }
    }
}

static void sums_and_errors_match_mpfr_on_every_instruction_set(void **state) {
    for (size_t leaves = 1; leaves <= MOST_LEAVES; leaves += 3) {
        RT_OWNED_BY(rt_tree) *tree = random_tree(leaves);
        for (rt_format format = RT_F64; format <= RT_BF16; format++) {
            int top = rt_formats[format].max_exponent;
            assert_replays_as_mpfr(tree, format, -8, 8);
            assert_replays_as_mpfr(tree, format, -top - 12, -top + 4); /* underflow */
            assert_replays_as_mpfr(tree, format, top - 4, top - 1);    /* overflow */
        }
    }
}

static void results_depend_on_neither_instruction_set_nor_threads(void **state) {
    static const char *const laws[] = {"normal:1,2", "uniform:-1,3", "lognormal:0,1", "chisq:1",
                                       "ar1:0.5"};
    RT_OWNED_BY(rt_tree) *tree = random_tree(50);
    for (size_t i = 0; i < RT_LENGTH(laws); i++) {
        rt_inputs *inputs;
        assert_ok(rt_inputs_from_spec(laws[i], &inputs));
        rt_experiment experiment = {
            .inputs = inputs, .format = (rt_format)(i % 4), .trials = 20001};
        rt_accuracy first;
        for (size_t isa = 0; next_instruction_set(&isa);) {
            rt_accuracy accuracy;
            experiment.threads++;
            assert_ok(rt_measure(tree, &experiment, &accuracy));
            if (experiment.threads == 1)
                first = accuracy;
            assert_memory_equal(&accuracy, &first, offsetof(rt_accuracy, caveats));
        }
        rt_inputs_free(inputs);
    }
}

RUN_TESTS(NULL, NULL, TEST(sums_and_errors_match_mpfr_on_every_instruction_set),
          TEST(results_depend_on_neither_instruction_set_nor_threads))
