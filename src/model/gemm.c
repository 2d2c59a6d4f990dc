/* The predicted and measured error of matrix products. */
#include <roundtree/gemm.h>

#include <roundtree/exact.h>

#include "base/progress.h"
#include "model/accuracy.h"
#include "model/bootstrap.h"
#include "model/walk.h"

#include <inttypes.h>

enum { LEAST_DEFAULT_TRIALS = 50, DEFAULT_ENTRIES = 20480, MOST_ETAS = 1 << 16 };

#define DEFAULT_PRODUCTS (UINT64_C(1) << 26)

/* One experiment on C = AB. To draw them, each row of A and each column of B is treated as one
 * trial of k leaves, so they lie in blocks of RT_LANES. */
typedef struct multiplication {
    const rt_tree *tree;
    const rt_gemm *gemm;
    const rt_experiment *experiment;
    uint64_t trials;
    const rt_inputs *left, *right;
    double *rows, *columns, *dither;
    double *nodes, *terms;
    bool *rounds; /* for each leaf, whether its product is rounded */
} multiplication;

/* Whether the caller gave A and B. Otherwise each trial draws its own. */
static bool are_given(const multiplication *x) {
    return x->gemm->a != NULL;
}

static void multiplication_clear(multiplication *x) {
    free(x->rows);
    free(x->columns);
    free(x->dither);
    free(x->nodes);
    free(x->terms);
    free(x->rounds);
}

typedef struct totals {
    rt_tally tally; /* its halves are the additions' */
    rt_residuals products[2];
    long double cost, product_cost, squares, scale_squares;
} totals;

static void add_residuals(rt_residuals *total, rt_residuals part) {
    total->residual_squares += part.residual_squares;
    total->partial_squares += part.partial_squares;
    total->inexact_trials += part.inexact_trials;
}

/* This entry's share of <K,G> = Σ_v ‖Q_v‖_F² and of tr G. It overwrites the nodes. */
static void add_costs(const multiplication *x, totals *t) {
    const rt_tree *tree = x->tree;
    for (size_t leaf = 0; leaf < tree->leaves; leaf++) {
        long double product = x->nodes[leaf] = x->terms[leaf];
        t->product_cost += x->rounds[leaf] ? product * product : 0;
    }
    for (size_t j = 0; j + 1 < tree->leaves; j++) {
        long double q = x->nodes[tree->leaves + j] =
            x->nodes[tree->additions[j].left] + x->nodes[tree->additions[j].right];
        t->cost += q * q;
    }
}

static void multiply_entry(const multiplication *x, const rt_walk_job *job, uint64_t entry,
                           size_t group, totals *t) {
    size_t k = x->tree->leaves;
    rt_walked walked = rt_walk(job);
    if (!isfinite(walked.sum)) {
        t->tally.nan_trials++;
        return;
    }
    long double scale = 0; /* (|A||B|)_ij */
    for (size_t i = 0; i < k; i++) {
        double a = job->values[i * RT_LANES];
        double b = job->factors[i * RT_LANES];
        x->terms[i] = a * b;
        x->terms[k + i] = fma(a, b, -x->terms[i]);
        scale += fabs(x->terms[i]);
    }
    double error = rt_exact_error(walked.sum, x->terms, 2 * k);
    rt_tally_error(&t->tally, group, job->format, walked.sum, error);
    add_residuals(&t->tally.halves[rt_half_of(entry)], walked.additions);
    add_residuals(&t->products[rt_half_of(entry)], walked.products);
    t->tally.variance_sum += walked.variance;
    t->tally.stagnant += walked.stagnant;
    t->tally.additions += (double)(k - 1);
    t->squares += (long double)error * error;
    t->scale_squares += scale * scale;
    if (are_given(x))
        add_costs(x, t);
}

static void multiply(const multiplication *x, rt_stream stream, uint64_t trial, totals *t) {
    const rt_experiment *e = x->experiment;
    size_t k = x->tree->leaves;
    size_t m = x->gemm->m;
    size_t n = x->gemm->n;
    uint64_t row_blocks = RT_CEIL_DIV(m, RT_LANES);
    uint64_t first_block = are_given(x) ? 0 : trial * (row_blocks + RT_CEIL_DIV(n, RT_LANES));
    rt_draw_job draw = {.seed = e->seed, .stream = stream, .leaves = k};
    for (uint64_t block = 0; block * RT_LANES < n; block++) {
        draw.block = are_given(x) ? block : first_block + row_blocks + block;
        rt_inputs_draw(x->right, e->format, draw, x->columns + block * k * RT_LANES);
    }
    rt_walk_job job = {x->tree, e->format, .fused = x->gemm->fused, .nodes = x->nodes,
                       .residuals = x->nodes + 2 * k};
    for (size_t i = 0; i < m; i++) {
        rt_progress((double)(trial * m + i), (double)(x->trials * m));
        draw.block = first_block + i / RT_LANES;
        if (i % RT_LANES == 0)
            rt_inputs_draw(x->left, e->format, draw, x->rows);
        for (size_t j = 0; j < n; j++) {
            uint64_t entry = (trial * m + i) * n + j;
            if (x->dither && (entry % RT_LANES == 0 || i + j == 0))
                rt_draw_dither(e->seed, stream, entry / RT_LANES, 0, 2 * k, x->dither);
            job.values = x->rows + i % RT_LANES;
            job.factors = x->columns + j / RT_LANES * k * RT_LANES + j % RT_LANES;
            job.dither = x->dither ? x->dither + entry % RT_LANES : NULL;
            /* A trial's entries share their operands, so the bootstrap keeps them together. */
            multiply_entry(x, &job, entry, are_given(x) ? entry : trial, t);
        }
    }
}

static rt_status prepare(multiplication *x) {
    const rt_tree *tree = x->tree;
    size_t k = tree->leaves;
    RT_TRY(RT_NEW_ALIGNED(x->rows, k * RT_LANES));
    RT_TRY(RT_NEW_ALIGNED(x->columns, k * RT_CEIL_DIV(x->gemm->n, RT_LANES) * RT_LANES));
    RT_TRY(RT_NEW(x->nodes, 4 * k));
    RT_TRY(RT_NEW(x->terms, 2 * k));
    RT_TRY(RT_NEW(x->rounds, k));
    x->rounds[0] = k == 1;
    for (size_t j = 0; j + 1 < k; j++) {
        const uint32_t operands[] = {tree->additions[j].left, tree->additions[j].right};
        for (size_t side = 0; side < 2; side++)
            if (rt_rounds_product(tree, tree->additions[j], operands[side], x->gemm->fused))
                x->rounds[operands[side]] = true;
    }
    return x->experiment->rounding == RT_STOCHASTIC ? RT_NEW_ALIGNED(x->dither, 2 * k * RT_LANES)
                                                    : RT_OK;
}

/* A product of two independent entries has the mean μ² and the second moment (τ² + μ²)². */
static void expect_costs(const multiplication *x, long double *cost, long double *product_cost) {
    long double mean;
    long double variance;
    rt_inputs_iid_moments(x->left, &mean, &variance);
    long double square = (variance + mean * mean) * (variance + mean * mean);
    long double mean_squared = mean * mean * mean * mean;
    *cost = (square - mean_squared) * (long double)x->tree->stats.lambda1 +
            mean_squared * (long double)x->tree->stats.lambda2;
    *product_cost = 0;
    for (size_t leaf = 0; leaf < x->tree->leaves; leaf++)
        *product_cost += x->rounds[leaf] ? square : 0;
}

static void conclude(const multiplication *x, const totals *measured, const totals *calibration,
                     rt_gemm_accuracy *a) {
    const rt_experiment *e = x->experiment;
    const rt_tally *tally = &measured->tally;
    long double entries = (long double)tally->trials;
    long double cost = measured->cost / entries; /* these two are for one entry */
    long double product_cost = measured->product_cost / entries;
    if (!are_given(x))
        expect_costs(x, &cost, &product_cost);
    long double u = rt_unit_roundoff(e->format);
    a->expected_cost = (double)(cost * (long double)(x->gemm->m * x->gemm->n));
    a->product_cost = (double)(product_cost * (long double)(x->gemm->m * x->gemm->n));
    a->nu_accumulation = rt_calibrated_nu(calibration->tally.halves, e->format, are_given(x));
    a->nu_product = rt_calibrated_nu(calibration->products, e->format, are_given(x));
    /* MSE = u²(ν_p·tr G + ν_a·<K,G>), where products that are all exact have no ν_p and no error.
     */
    bool exact_products =
        calibration->products[0].residual_squares + calibration->products[1].residual_squares == 0;
    a->predicted_rms = (double)(u * sqrtl((exact_products ? 0 : a->nu_product * product_cost) +
                                          (cost == 0 ? 0 : a->nu_accumulation * cost)));
    a->predicted_rms_constant_nu =
        (double)(u * sqrtl((e->nu > 0 ? e->nu : RT_PAPER_NU) * (product_cost + cost)));
    a->crossover = x->gemm->fused ? NAN : 2 * a->nu_product / a->nu_accumulation;
    a->measured_rms = (double)sqrtl(measured->squares / entries);
    a->max_abs_error = tally->max_abs_error;
    a->max_ulps = tally->max_ulps;
    a->recurrence_rms = x->dither ? (double)sqrtl(tally->variance_sum / entries) : NAN;
    a->r_f = (double)sqrtl(measured->squares / measured->scale_squares);
    a->not_finite_entries = tally->nan_trials;
    a->caveats = rt_caveats_of_sample(e, tally) |
                 rt_caveats_of_model(e->format, x->tree->stats.height,
                                     fmax(a->nu_product, a->nu_accumulation));
    a->measured_rms_interval[0] = a->measured_rms_interval[1] = NAN;
    if (tally->trials >= 2 && (are_given(x) || a->trials >= 2))
        rt_rms_interval(tally, e->seed, a->measured_rms_interval);
}

static rt_status run(const multiplication *x, rt_gemm_accuracy *accuracy) {
    uint64_t trials = x->trials;
    RT_OWNED totals *sums = NULL;
    RT_OWNED double *etas = NULL;
    RT_TRY(RT_NEW(sums, 2));
    RT_TRY(RT_NEW(etas, RT_MIN(trials, MOST_ETAS)));
    size_t eta_count = 0;
    for (uint64_t trial = 0; trial < trials; trial++) {
        long double squares = sums->squares;
        long double scale_squares = sums->scale_squares;
        multiply(x, RT_STREAM_MEASURE, trial, sums);
        if (eta_count < MOST_ETAS && sums->scale_squares > scale_squares)
            etas[eta_count++] =
                (double)sqrtl((sums->squares - squares) / (sums->scale_squares - scale_squares));
    }
    for (uint64_t trial = 0; !are_given(x) && trial < trials; trial++)
        multiply(x, RT_STREAM_CALIBRATE, trial, &sums[1]);
    *accuracy = (rt_gemm_accuracy){.trials = trials, .eta_f = {NAN, NAN}};
    if (eta_count > 0)
        rt_central_interval(etas, eta_count, accuracy->eta_f);
    /* Given matrices have no second sample, so half of their entries calibrate the other half. */
    const totals *calibration = are_given(x) ? &sums[0] : &sums[1];
    conclude(x, &sums[0], calibration, accuracy);
    return RT_OK;
}

static uint64_t planned_trials(const rt_gemm *gemm, const rt_experiment *experiment,
                               uint64_t products) {
    if (gemm->a && experiment->rounding == RT_NEAREST)
        return 1;
    if (experiment->trials > 0)
        return experiment->trials;
    uint64_t wanted = RT_MAX(DEFAULT_ENTRIES / (gemm->m * gemm->n), LEAST_DEFAULT_TRIALS);
    return RT_MAX(RT_MIN(wanted, DEFAULT_PRODUCTS / products), 2);
}

rt_status rt_measure_gemm(const rt_tree *tree, const rt_gemm *gemm, const rt_experiment *experiment,
                          rt_gemm_accuracy *accuracy) {
    size_t k = tree->leaves;
    double products = (double)gemm->m * (double)gemm->n * (double)k;
    RT_REQUIRE(products >= 1 && products <= (double)RT_MAX_GEMM_PRODUCTS &&
                   k <= RT_MAX_REPLAY_LEAVES && gemm->n * k <= RT_MAX_LEAVES,
               "%zu x %zu x %zu is past the limits of 1 to 2^33 products, k up to 2^24, and 10^8 "
               "entries in B",
               gemm->m, k, gemm->n);
    uint64_t trials = planned_trials(gemm, experiment, (uint64_t)products);
    RT_REQUIRE(trials <= RT_MAX_GEMM_PRODUCTS / (uint64_t)products,
               "%" PRIu64 " trials are past the limit of 2^33 products in all", trials);
    long double unused;
    RT_REQUIRE(gemm->a ? gemm->b != NULL
                       : experiment->inputs &&
                             rt_inputs_iid_moments(experiment->inputs, &unused, &unused),
               "give both matrices, or a law of independent, identically distributed entries");

    RT_OWNED_BY(rt_inputs) *rows = NULL;
    const rt_inputs columns = {
        .law = RT_RECORDED, .leaves = k, .width = gemm->n, .table = (double *)gemm->b};
    if (gemm->a)
        RT_TRY(rt_inputs_from_data(gemm->m, k, gemm->a, &rows));
    __attribute__((cleanup(multiplication_clear)))
    multiplication x = {.tree = tree,
                        .gemm = gemm,
                        .experiment = experiment,
                        .trials = trials,
                        .left = gemm->a ? rows : experiment->inputs,
                        .right = gemm->a ? &columns : experiment->inputs};
    RT_TRY(prepare(&x));
    return run(&x, accuracy);
}
