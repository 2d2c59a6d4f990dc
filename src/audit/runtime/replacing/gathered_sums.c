#include "audit/runtime/replacing/gathered_sums.h"

#include "arith/columns.h"
#include "arith/environment.h"
#include "base/hash.h"
#include "model/trials.h"
#include "tree/families.h"

#include <roundtree/exact.h>

rt_status rt_shuffled_tree(const rt_replacement *replacement, uint64_t key, int ranks,
                           rt_tree **tree) {
    return rt_tree_random((uint64_t)ranks, rt_hash(replacement->seed, key), tree);
}

static rt_format format_of(const rt_gathered *g) {
    return (rt_format)g->plan->kind.number;
}

static uint64_t components_of(const rt_gathered *g) {
    return g->plan->kind.flags & RT_IS_COMPLEX ? 2 : 1;
}

/* The number of ranks whose inputs go into this rank's results. In a scan, those are the first few.
 */
static size_t terms_of(const rt_gathered *g) {
    rt_collective form = rt_blocking_form((rt_collective)g->plan->kind.collective);
    size_t rank = (size_t)g->plan->communicator->rank;
    if (form == RT_SCAN)
        return rank + 1;
    return form == RT_EXSCAN ? rank : g->plan->kind.ranks;
}

static const char *input_at(const rt_gathered *g, size_t rank, uint64_t slot) {
    return g->inputs + rank * g->stride + slot * rt_formats[format_of(g)].bytes;
}

static void *result_at(const rt_gathered *g, uint64_t slot) {
    return (char *)g->plan->result +
           (slot - g->plan->result_first) * rt_formats[format_of(g)].bytes;
}

static void load_terms(const rt_gathered *g, uint64_t slot, double *terms) {
    for (size_t rank = 0; rank < terms_of(g); rank++)
        rt_unpack(format_of(g), input_at(g, rank, slot), 1, &terms[rank]);
}

static rt_status sum_exactly(const rt_gathered *g) {
    RT_OWNED const char **rows = NULL;
    RT_TRY(RT_NEW(rows, terms_of(g)));
    for (size_t rank = 0; rank < terms_of(g); rank++)
        rows[rank] = input_at(g, rank, g->plan->result_first);
    rt_exact_columns(format_of(g), rows, terms_of(g), g->plan->result_end - g->plan->result_first,
                     result_at(g, g->plan->result_first));
    return RT_OK;
}

/* A scan leaves out the later ranks, so their leaves get -0, which changes no sum. `nodes` has room
 * for the value of every node of the tree. */
static void add_along(const rt_gathered *g, const rt_tree *tree, uint64_t slot, double *nodes) {
    load_terms(g, slot, nodes);
    for (size_t rank = terms_of(g); rank < tree->leaves; rank++)
        nodes[rank] = -0.0;
    for (size_t j = 0; j + 1 < tree->leaves; j++) {
        double left = nodes[tree->additions[j].left];
        double right = nodes[tree->additions[j].right];
        nodes[tree->leaves + j] =
            format_of(g) == RT_F32 ? (float)left + (float)right : left + right;
    }
    rt_pack(format_of(g), &nodes[2 * tree->leaves - 2], 1, result_at(g, slot));
}

/* Only a ring has several trees, one for each chunk. */
static rt_status sum_along_trees(const rt_gathered *g, const rt_replacement *replacement) {
    const rt_plan *plan = g->plan;
    uint64_t count = plan->slots / components_of(g);
    RT_OWNED double *nodes = NULL;
    RT_OWNED_BY(rt_tree) *tree = NULL;
    RT_TRY(RT_NEW(nodes, 2 * (size_t)plan->kind.ranks));
    if (replacement->kind == RT_SHUFFLE)
        RT_TRY(rt_shuffled_tree(replacement, g->key, plan->communicator->ranks, &tree));
    for (uint64_t slot = plan->result_first, chunk = UINT64_MAX; slot < plan->result_end; slot++) {
        uint64_t element = slot / components_of(g);
        if (replacement->kind != RT_SHUFFLE &&
            (!tree || rt_ring_chunk(plan->kind.ranks, count, element) != chunk)) {
            chunk = rt_ring_chunk(plan->kind.ranks, count, element);
            rt_tree_free(RT_TAKE(tree));
            RT_TRY(rt_own_algorithms[replacement->algorithm].tree_of(plan->communicator->channel,
                                                                     count, element, &tree));
        }
        add_along(g, tree, slot, nodes);
    }
    return RT_OK;
}

/* Nearly normal: the sum of four uniform numbers, scaled to a variance of 1. */
static double draw_error(uint64_t seed) {
    uint64_t bits = rt_mix(seed);
    double sum = 0;
    for (int i = 0; i < 4; i++)
        sum += (double)(bits >> 16 * i & 0xffff) / 0xffff - 0.5;
    return sum * sqrt(3);
}

/* Gives each sum the random error that is forecast for a larger job. We assume that the
 * communicator would grow by the same factor as the job. */
static rt_status perturb(const rt_gathered *g, const rt_replacement *replacement) {
    const rt_plan *plan = g->plan;
    size_t count = terms_of(g);
    RT_OWNED double *terms = NULL;
    RT_TRY(RT_NEW(terms, count + rt_forecast_scratch(count)));
    rt_forecast_job job = {format_of(g),
                           count,
                           RT_MAX(replacement->ranks * count / rt_audit.ranks, count),
                           1,
                           RT_LIKELY_UNIFORMITY,
                           terms + count};
    for (uint64_t slot = plan->result_first; slot < plan->result_end; slot++) {
        uint64_t seed = rt_hash(rt_hash(replacement->seed, g->key), slot);
        double rms[RT_FORECAST_TREES] = {0};
        load_terms(g, slot, terms);
        double sum = rt_exact_sum(job.format, terms, count);
        if (isfinite(sum))
            rt_forecast_sum(
                &job, terms,
                rt_chain_start(job.ranks, plan->slots / components_of(g), slot / components_of(g)),
                seed, rms);
        if (rms[replacement->tree] > 0)
            sum += rms[replacement->tree] * draw_error(~seed) - rt_exact_error(sum, terms, count);
        rt_pack(job.format, &sum, 1, result_at(g, slot));
    }
    return RT_OK;
}

/* Gives each rank's term the random error of the loop that we take to have made it. Their errors
 * are independent, so one draw serves for all. It is added before the sum is rounded, as they would
 * be.
 *
 * Whole numbers are counts, and a sum with only one term that is not zero passes a number on. A job
 * may rely on both being exact. */
static rt_status add_local_noise(const rt_gathered *g, const rt_replacement *replacement) {
    size_t count = terms_of(g);
    RT_OWNED double *terms = NULL;
    RT_TRY(RT_NEW(terms, count));
    double share = ldexp(replacement->noise, -rt_formats[format_of(g)].precision);
    for (uint64_t slot = g->plan->result_first; slot < g->plan->result_end; slot++) {
        load_terms(g, slot, terms);
        double sum = rt_exact_sum(format_of(g), terms, count);
        double rms = 0;
        if (isfinite(sum) && !rt_stays_exact(format_of(g), terms, count))
            for (size_t rank = 0; rank < count; rank++)
                rms = hypot(rms, terms[rank] == rint(terms[rank]) ? 0 : share * terms[rank]);
        if (rms > 0)
            sum += rms * draw_error(rt_hash(rt_hash(replacement->seed, g->key), slot)) -
                   rt_exact_error(sum, terms, count);
        rt_pack(format_of(g), &sum, 1, result_at(g, slot));
    }
    return RT_OK;
}

static rt_status sum_from_exact(const rt_gathered *g, const rt_replacement *replacement) {
    if (replacement->kind == RT_PERTURB)
        return perturb(g, replacement);
    return replacement->kind == RT_LOCAL_NOISE ? add_local_noise(g, replacement) : sum_exactly(g);
}

/* A tree adds in the program's rounding mode, as the library would. */
rt_status rt_sum_gathered(const rt_gathered *g, const rt_replacement *replacement) {
    if (g->plan->result_first == g->plan->result_end)
        return RT_OK;
    if (replacement->kind == RT_SHUFFLE || (replacement->kind == RT_RUN_ALGORITHM &&
                                            rt_own_algorithms[replacement->algorithm].tree_of))
        return sum_along_trees(g, replacement);
    rt_fp_environment programs = rt_enter_default_arithmetic();
    rt_status status = sum_from_exact(g, replacement);
    rt_leave_default_arithmetic(programs);
    return status;
}

static bool shows_a_sum(const rt_gathered *g, double *terms) {
    bool has_rounded = false;
    for (uint64_t slot = g->plan->result_first; slot < g->plan->result_end; slot++) {
        double result;
        double magnitudes = 0;
        bool is_a_term = false;
        load_terms(g, slot, terms);
        rt_unpack(format_of(g), result_at(g, slot), 1, &result);
        for (size_t rank = 0; rank < terms_of(g); rank++) {
            magnitudes += fabs(terms[rank]);
            is_a_term |= terms[rank] == result;
        }
        double error = rt_exact_error(result, terms, terms_of(g));
        if (!isfinite(error) || !isfinite(magnitudes) ||
            rt_error_is_unexplained(format_of(g), terms_of(g), magnitudes, error))
            return false;
        has_rounded |= error != 0 && !is_a_term;
    }
    return has_rounded;
}

bool rt_results_show_a_sum(const rt_gathered *g) {
    RT_OWNED double *terms = NULL;
    rt_fp_environment programs = rt_enter_default_arithmetic();
    bool shows = RT_NEW(terms, terms_of(g)) == RT_OK && shows_a_sum(g, terms);
    rt_leave_default_arithmetic(programs);
    return shows;
}
