#include "model/trials.h"

#include <roundtree/exact.h>

#include "model/replay.h"
#include "model/walk.h"
#include "tree/families.h"

double rt_gamma(rt_format format, size_t n) {
    double u = rt_unit_roundoff(format);
    double nu = (double)n * u;
    return nu < 1 ? nu / (1 - nu) : expm1((double)n * log1p(u));
}

rt_status rt_workspace_start(rt_workspace *workspace, const rt_experiment *experiment,
                             size_t leaves) {
    size_t terms = leaves * rt_local_terms(experiment);
    RT_REQUIRE(terms <= RT_MAX_REPLAY_LEAVES, "replay takes at most %zu leaves, not %zu",
               RT_MAX_REPLAY_LEAVES, terms);
    *workspace = (rt_workspace){.experiment = experiment, .leaves = leaves};
    RT_TRY(RT_NEW_ALIGNED(workspace->terms, terms * RT_LANES));
    RT_TRY(RT_NEW(workspace->one_trial, terms));
    RT_TRY(rt_replay_stack_new(terms, &workspace->stack));
    workspace->leaf_values = workspace->terms;
    if (experiment->local)
        RT_TRY(RT_NEW_ALIGNED(workspace->leaf_values, leaves * RT_LANES));
    if (experiment->rounding == RT_STOCHASTIC) {
        RT_TRY(RT_NEW_ALIGNED(workspace->dither, 2 * terms * RT_LANES));
        RT_TRY(RT_NEW(workspace->nodes, 4 * terms));
    }
    return rt_tree_pairwise(leaves, &workspace->reference);
}

void rt_workspace_clear(rt_workspace *workspace) {
    if (workspace->leaf_values != workspace->terms)
        free(workspace->leaf_values);
    free(workspace->terms);
    free(workspace->stack);
    free(workspace->one_trial);
    free(workspace->dither);
    free(workspace->nodes);
    rt_tree_free(workspace->reference);
}

/* What the additions of one trial did, over one or more trees. */
typedef struct outcome {
    double error, additions, stagnant;
    long double magnitude, partial_squares, residual_squares, variance;
} outcome;

static void add_moments(outcome *o, const rt_replay_lanes *lanes, size_t lane, size_t leaves) {
    long double unit_squared = (long double)lanes->unit[lane] * lanes->unit[lane];
    o->partial_squares += unit_squared * lanes->partial_squares[lane];
    o->residual_squares += unit_squared * lanes->residual_squares[lane];
    o->variance += unit_squared * lanes->variance[lane];
    o->stagnant += lanes->stagnant[lane];
    o->additions += (double)(leaves - 1);
}

/* Replaces the results of the SIMD replay, but for the magnitudes and units, by those of
 * stochastic rounding. Each tree of a trial has random draws of its own. */
static void redo_stochastically(const rt_workspace *workspace, const rt_tree *tree,
                                size_t tree_number, const double *inputs, rt_replay_lanes *lanes) {
    const rt_experiment *e = workspace->experiment;
    size_t nodes = rt_tree_nodes(tree);
    rt_draw_dither(e->seed, workspace->stream, workspace->block,
                   2 * tree_number * rt_local_terms(e), nodes, workspace->dither);
    for (size_t lane = 0; lane < RT_LANES; lane++) {
        rt_walked walked = rt_walk(
            &(rt_walk_job){tree, e->format, inputs + lane, .dither = workspace->dither + lane,
                           .nodes = workspace->nodes, .residuals = workspace->nodes + nodes});
        long double unit_squared = (long double)lanes->unit[lane] * lanes->unit[lane];
        lanes->sum[lane] = walked.sum;
        lanes->error[lane] = walked.error;
        lanes->stagnant[lane] = walked.stagnant;
        lanes->partial_squares[lane] = (double)(walked.additions.partial_squares / unit_squared);
        lanes->residual_squares[lane] = (double)(walked.additions.residual_squares / unit_squared);
        lanes->variance[lane] = (double)(walked.variance / unit_squared);
    }
}

/* `tree_number` picks the draws for stochastic rounding. A local tree has the number of its
 * leaf, and the tree above them comes last. */
static void replay(const rt_workspace *workspace, const rt_tree *tree, size_t tree_number,
                   const double *inputs, rt_replay_lanes *lanes) {
    rt_replay_job job =
        rt_replay_job_for(tree, workspace->experiment->format, inputs, workspace->stack);
    rt_active_simd()->replay(&job, lanes);
    memset(lanes->variance, 0, sizeof lanes->variance);
    if (workspace->dither)
        redo_stochastically(workspace, tree, tree_number, inputs, lanes);
}

/* Draws a block for the workspace's leaves, from `first_leaf`, and makes their local sums. */
static void draw_block(rt_workspace *workspace, rt_stream stream, uint64_t block, size_t first_leaf,
                       outcome *outcomes) {
    const rt_experiment *experiment = workspace->experiment;
    size_t terms = rt_local_terms(experiment);
    rt_draw_job job = {.seed = experiment->seed,
                       .stream = stream,
                       .block = block,
                       .first_leaf = first_leaf * terms,
                       .leaves = workspace->leaves * terms};
    workspace->stream = stream;
    workspace->block = block;
    rt_inputs_draw(experiment->inputs, experiment->format, job, workspace->terms);
    for (size_t leaf = 0; experiment->local && leaf < workspace->leaves; leaf++) {
        rt_replay_lanes lanes;
        replay(workspace, experiment->local, first_leaf + leaf,
               workspace->terms + leaf * terms * RT_LANES, &lanes);
        memcpy(workspace->leaf_values + leaf * RT_LANES, lanes.sum, sizeof lanes.sum);
        for (size_t lane = 0; outcomes && lane < RT_LANES; lane++) {
            add_moments(&outcomes[lane], &lanes, lane, terms);
            outcomes[lane].error += lanes.error[lane];
            outcomes[lane].magnitude += lanes.magnitude[lane];
        }
    }
}

rt_status rt_leaf_values(const rt_experiment *experiment, rt_stream stream, size_t leaf,
                         uint64_t first, size_t count, double *values) {
    RT_SCOPED_WORKSPACE workspace = {0};
    RT_TRY(rt_workspace_start(&workspace, experiment, 1));
    for (uint64_t trial = first; trial < first + count; trial++) {
        if (trial == first || trial % RT_LANES == 0)
            draw_block(&workspace, stream, trial / RT_LANES, leaf, NULL);
        values[trial - first] = workspace.leaf_values[trial % RT_LANES];
    }
    return RT_OK;
}

static const double *one_lane(rt_workspace *workspace, const double *block, size_t count,
                              size_t lane) {
    for (size_t i = 0; i < count; i++)
        workspace->one_trial[i] = block[i * RT_LANES + lane];
    return workspace->one_trial;
}

static double exact_error(rt_workspace *workspace, const double *block, size_t count, size_t lane,
                          double computed) {
    return rt_exact_error(computed, one_lane(workspace, block, count, lane), count);
}

/* A trial's whole error, and the part of it that arose above the local trees. */
typedef struct errors {
    double whole, collective;
} errors;

/* For drawn inputs, the total of the residuals is accurate enough as the error. Recorded data
 * can be made to defeat that, and TwoSum itself can overflow next to the largest double. In
 * those cases the error comes from an exact sum. */
static errors errors_of(rt_workspace *workspace, const rt_replay_lanes *lanes, size_t lane,
                        double local_error, double computed) {
    double collective = (computed - lanes->sum[lane]) + lanes->error[lane];
    errors found = {collective + local_error, collective};
    if (workspace->experiment->inputs->law != RT_RECORDED && isfinite(found.whole))
        return found;
    size_t terms = workspace->leaves * rt_local_terms(workspace->experiment);
    found.whole = found.collective =
        exact_error(workspace, workspace->terms, terms, lane, computed);
    if (workspace->experiment->local)
        found.collective =
            exact_error(workspace, workspace->leaf_values, workspace->leaves, lane, computed);
    return found;
}

static void tally_errors(rt_tally *tally, uint64_t trial, rt_format format, double computed,
                         errors found) {
    long double local = found.whole - found.collective;
    rt_tally_error(tally, trial, format, computed, found.whole);
    tally->local_squares += local * local;
    tally->collective_squares += (long double)found.collective * found.collective;
}

static void tally_additions(rt_tally *tally, uint64_t trial, const outcome *o) {
    rt_residuals *half = &tally->halves[rt_half_of(trial)];
    half->residual_squares += o->residual_squares;
    half->partial_squares += o->partial_squares;
    half->inexact_trials += o->residual_squares > 0;
    tally->variance_sum += o->variance;
    tally->additions += o->additions;
    tally->stagnant += o->stagnant;
}

/* No order of additions errs by more than γ_(k−1)·Σ|p_i|, or overflows while that stays in range.
 */
bool rt_error_is_unexplained(rt_format format, size_t terms, double magnitude, double error) {
    const double margin = 1 + 0x1p-20; /* `magnitude` and `error` are themselves rounded */
    double bound = rt_gamma(format, terms - 1) * magnitude * margin;
    return magnitude + bound < rt_formats[format].largest && !(fabs(error) <= bound);
}

/* Notes whether a real collective's result differs from the bits that it should have, and whether
 * its error is too large to be rounding. */
static void check_observed(const rt_trials *trials, rt_workspace *workspace, uint64_t trial,
                           const rt_replay_lanes *lanes, bool true_tree, double error,
                           rt_tally *tally) {
    rt_format format = trials->experiment->format;
    size_t lane = trial % RT_LANES;
    double observed = trials->observed[trial - trials->first];
    double expected = lanes->sum[lane];
    if (trials->correctly_rounded) {
        const double *terms = one_lane(workspace, workspace->leaf_values, trials->leaves, lane);
        expected = rt_exact_sum(format, terms, trials->leaves);
    }
    bool known = true_tree || trials->correctly_rounded;
    tally->compared += known;
    if (known && rt_comparable_bits(observed) != rt_comparable_bits(expected))
        rt_examples_add(&tally->mismatched, trial);
    if (rt_error_is_unexplained(format, trials->leaves, lanes->magnitude[lane], error))
        rt_examples_add(&tally->unexplained, trial);
}

/* Tallies one trial. `true_tree` says that `lanes` came from the trial's own tree, and not from
 * a stand-in. Only then do its residuals tell anything of ν. */
static void tally_lane(const rt_trials *trials, rt_workspace *workspace, uint64_t trial,
                       const rt_replay_lanes *lanes, bool true_tree, outcome *o, rt_tally *tally) {
    size_t lane = trial % RT_LANES;
    double computed = trials->observed ? trials->observed[trial - trials->first] : lanes->sum[lane];
    errors found = {NAN, NAN};
    if (isfinite(computed))
        found = errors_of(workspace, lanes, lane, o->error, computed);
    if (trials->observed)
        check_observed(trials, workspace, trial, lanes, true_tree, found.collective, tally);
    if (!isfinite(found.whole)) {
        if (isnan(computed))
            tally->nan_trials++;
        else
            tally->infinite_trials++;
        return;
    }
    tally_errors(tally, trial, trials->experiment->format, computed, found);
    long double magnitude = trials->experiment->local ? o->magnitude : lanes->magnitude[lane];
    tally->magnitude_squares += magnitude * magnitude;
    if (true_tree && isfinite(lanes->error[lane])) {
        add_moments(o, lanes, lane, trials->leaves);
        tally_additions(tally, trial, o);
    }
}

static const rt_tree *tree_of_trial(const rt_forest *forest, uint64_t trial) {
    if (!forest)
        return NULL;
    size_t kind =
        forest->run_count == 1 ? 0 : rt_forest_run_at(forest, trial % forest->elements)->kind;
    return forest->kinds[kind].tree;
}

void rt_tally_blocks(const rt_trials *trials, rt_workspace *workspace, uint64_t first_block,
                     uint64_t end_block, rt_tally *tally) {
    for (uint64_t block = first_block; block < end_block; block++) {
        if (trials->block_step > 1 && block % trials->block_step != 0)
            continue;
        outcome outcomes[RT_LANES] = {0};
        draw_block(workspace, trials->stream, block, 0, outcomes);
        rt_replay_lanes lanes;
        const rt_tree *replayed = NULL;
        uint64_t end = RT_MIN((block + 1) * RT_LANES, trials->first + trials->count);
        for (uint64_t trial = RT_MAX(block * RT_LANES, trials->first); trial < end; trial++) {
            const rt_tree *tree = tree_of_trial(trials->forest, trial);
            if (!tree && !trials->observed)
                continue;
            /* A replay covers the whole block, so it is repeated only when a trial has another
             * tree. */
            if (!replayed || (tree && tree != replayed)) {
                replayed = tree ? tree : workspace->reference;
                replay(workspace, replayed, trials->leaves, workspace->leaf_values, &lanes);
            }
            tally_lane(trials, workspace, trial, &lanes, tree != NULL, &outcomes[trial % RT_LANES],
                       tally);
        }
    }
}
