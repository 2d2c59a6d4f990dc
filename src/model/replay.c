#include "model/replay.h"

rt_status rt_replay_stack_new(size_t leaves, double **stack) {
    return RT_NEW_ALIGNED(*stack, (leaves / 2 + 1) * RT_LANES);
}

rt_replay_job rt_replay_job_for(const rt_tree *tree, rt_format format, const double *inputs,
                                double *stack) {
    return (rt_replay_job){.operands = (const uint32_t *)tree->additions,
                           .leaves = tree->leaves,
                           .inputs = inputs,
                           .stride = RT_LANES,
                           .stack = stack,
                           .format = format,
                           .with_moments = true};
}

void rt_replay_nodes(const rt_tree *tree, rt_format format, double *nodes) {
    for (size_t j = 0; j + 1 < tree->leaves; j++)
        nodes[tree->leaves + j] =
            rt_round(format, nodes[tree->additions[j].left] + nodes[tree->additions[j].right]);
}

rt_status rt_tree_sum(const rt_tree *tree, rt_format format, const double *values, double *sum) {
    RT_OWNED double *nodes = NULL;
    RT_TRY(RT_NEW(nodes, rt_tree_nodes(tree)));
    for (size_t leaf = 0; leaf < tree->leaves; leaf++)
        nodes[leaf] = rt_round(format, values[leaf]);
    rt_replay_nodes(tree, format, nodes);
    *sum = nodes[rt_tree_root(tree)];
    return RT_OK;
}

rt_status rt_replay(const rt_tree *tree, rt_format format, const double *inputs, size_t trials,
                    double *sums, double *errors) {
    RT_OWNED double *stack = NULL;
    RT_OWNED double *padded = NULL;
    RT_TRY(rt_replay_stack_new(tree->leaves, &stack));
    rt_replay_job job = rt_replay_job_for(tree, format, inputs, stack);
    job.with_moments = false;
    job.stride = trials;
    for (size_t first = 0; first < trials; first += RT_LANES) {
        size_t count = RT_MIN(trials - first, RT_LANES);
        job.inputs = inputs + first;
        if (count < RT_LANES) {
            RT_TRY(RT_NEW(padded, (size_t)tree->leaves * RT_LANES));
            for (size_t leaf = 0; leaf < tree->leaves; leaf++)
                memcpy(padded + leaf * RT_LANES, job.inputs + leaf * trials,
                       count * sizeof *padded);
            job.inputs = padded;
            job.stride = RT_LANES;
        }
        rt_replay_lanes lanes;
        rt_active_simd()->replay(&job, &lanes);
        memcpy(sums + first, lanes.sum, count * sizeof *sums);
        memcpy(errors + first, lanes.error, count * sizeof *errors);
    }
    return RT_OK;
}
