#include "model/significands.h"

#include "model/accuracy.h"
#include "model/walk.h"

enum { ENOUGH_ADDITIONS = 1 << 22 };

static void add_nodes(const rt_walk_job *job, rt_significands *totals) {
    for (size_t node = job->tree->leaves; node < rt_tree_nodes(job->tree); node++) {
        double x = fabs(job->nodes[node]);
        double h = rt_ulp(job->format, x);
        double z = x / h * 2 * rt_unit_roundoff(job->format);
        if (!(z >= 1 && z < 2)) /* zero, subnormal or not finite */
            continue;
        double normalised = 12 * (job->residuals[node] / h) * (job->residuals[node] / h);
        size_t bin = (size_t)((z - 1) * RT_SIGNIFICAND_BINS);
        totals->bins[bin].share++;
        totals->bins[bin].normalised += normalised;
        totals->bins[bin].nu += normalised / (3 * z * z);
        totals->bins[bin].law_nu += 1 / (3 * z * z);
    }
}

rt_status rt_study_significands(const rt_tree *tree, const rt_experiment *experiment,
                                rt_significands *found) {
    RT_OWNED double *block = NULL;
    RT_OWNED double *nodes = NULL;
    RT_TRY(rt_inputs_require_leaves(experiment->inputs, tree->leaves));
    RT_TRY(RT_NEW_ALIGNED(block, (size_t)tree->leaves * RT_LANES));
    RT_TRY(RT_NEW(nodes, 2 * rt_tree_nodes(tree)));
    rt_walk_job job = {.tree = tree,
                       .format = experiment->format,
                       .nodes = nodes,
                       .residuals = nodes + rt_tree_nodes(tree)};
    *found = (rt_significands){0};
    uint64_t trials =
        RT_MIN(rt_planned_trials(experiment, tree->leaves), ENOUGH_ADDITIONS / tree->leaves + 1);
    for (uint64_t trial = 0; trial < trials; trial++) {
        if (trial % RT_LANES == 0)
            rt_inputs_draw(experiment->inputs, experiment->format,
                           (rt_draw_job){.seed = experiment->seed,
                                         .block = trial / RT_LANES,
                                         .leaves = tree->leaves},
                           block);
        job.values = block + trial % RT_LANES;
        rt_walk(&job);
        add_nodes(&job, found);
    }
    double additions = 0;
    for (size_t bin = 0; bin < RT_SIGNIFICAND_BINS; bin++)
        additions += found->bins[bin].share;
    for (size_t bin = 0; bin < RT_SIGNIFICAND_BINS; bin++) {
        double count = found->bins[bin].share;
        found->bins[bin].share = count / additions;
        found->bins[bin].normalised /= count;
        found->bins[bin].nu /= count;
        found->bins[bin].law_nu /= count;
    }
    return RT_OK;
}
