/* Prints figures that depend on every bit of the draws, the replay and the exact sum. */
#include <roundtree/roundtree.h>

#include <math.h>
#include <stdio.h>

int main(void) {
    static const char *const laws[] = {"normal:1,1", "uniform:-1,1", "lognormal:0,1", "chisq:1"};
    static double values[5000];
    rt_tree *tree;
    if (rt_tree_from_spec("blocked:100:7", &tree) != RT_OK)
        return 1;
    for (int i = 0; i < 16; i++) {
        rt_inputs *inputs;
        rt_accuracy accuracy;
        if (rt_inputs_from_spec(laws[i % 4], &inputs) != RT_OK ||
            rt_measure(
                tree,
                &(rt_experiment){.inputs = inputs, .format = (rt_format)(i / 4), .trials = 100},
                &accuracy) != RT_OK)
            return 1;
        for (int j = 0; j < 5000; j++)
            values[j] = ldexp((j % 3 - 1.1) / (j + 1), j % (1 + 20 * i));
        printf("%a %a %a\n", accuracy.max_abs_error, accuracy.max_ulps,
               rt_exact_sum(RT_F64, values, 5000));
        rt_inputs_free(inputs);
    }
    rt_tree_free(tree);
    return 0;
}
