#include "model/walk.h"

#include "arith/pair.h"

/* A result rounded to nearest, and result − exact. */
typedef struct rounded {
    double value, residual;
} rounded;

/* Moves to the other neighbour of the exact value with probability θ, its distance from the nearest
 * over the spacing h. Returns the variance ψ = θ(1 − θ)h². */
static long double round_stochastically(rt_format format, rounded *r, double uniform) {
    if (r->residual == 0 || !isfinite(r->value))
        return 0;
    bool inwards = r->value != 0 && signbit(r->value) == signbit(r->residual);
    double h = rt_ulp(format, inwards ? nextafter(r->value, 0)
                                      : r->value); /* it halves below a power of two */
    double distance = fabs(r->residual);
    if (uniform * h < distance) {
        double step = copysign(h, r->residual);
        *r = (rounded){rt_round(format, r->value - step), r->residual - step};
    }
    return (long double)distance * (h - distance);
}

/* a·b + c with one rounding. A product of narrower numbers is exact in a double. */
static rounded multiply_add(rt_format format, double a, double b, double c) {
    double product = a * b;
    rt_pair sum = rt_two_sum(product, c);
    bool has_tail = format == RT_F64 && b != 1;
    double value = sum.high;
    double tail = 0; /* what `product` lost */
    if (has_tail) {
        value = fma(a, b, c);
        tail = fma(a, b, -product);
    } else if (isfinite(sum.high)) {
        value = rt_pair_round(sum, format);
    }
    return (rounded){value, ((value - sum.high) - sum.low) - tail};
}

static void record(const rt_walk_job *job, size_t node, rounded r, rt_residuals *kind,
                   rt_walked *walked) {
    if (job->dither)
        walked->variance += round_stochastically(job->format, &r, job->dither[node * RT_LANES]);
    job->nodes[node] = r.value;
    job->residuals[node] = r.residual;
    walked->error += r.residual;
    kind->residual_squares += (long double)r.residual * r.residual;
    kind->partial_squares += (long double)r.value * r.value;
    kind->inexact_trials |= r.residual != 0;
}

static void round_product(const rt_walk_job *job, size_t leaf, rt_walked *walked) {
    record(job, leaf,
           multiply_add(job->format, job->values[leaf * RT_LANES], job->factors[leaf * RT_LANES],
                        -0.0),
           &walked->products, walked);
}

rt_walked rt_walk(const rt_walk_job *job) {
    const rt_tree *tree = job->tree;
    rt_walked walked = {0};
    for (size_t leaf = 0; !job->factors && leaf < tree->leaves; leaf++)
        job->nodes[leaf] = job->values[leaf * RT_LANES];
    if (job->factors && tree->leaves == 1)
        round_product(job, 0, &walked);
    for (size_t j = 0; j + 1 < tree->leaves; j++) {
        rt_addition addition = tree->additions[j];
        if (job->factors && rt_rounds_product(tree, addition, addition.left, job->fused))
            round_product(job, addition.left, &walked);
        if (job->factors && rt_rounds_product(tree, addition, addition.right, job->fused))
            round_product(job, addition.right, &walked);
        uint32_t term = addition.right < tree->leaves ? addition.right : addition.left;
        double other = job->nodes[term == addition.left ? addition.right : addition.left];
        bool fuses = job->factors && job->fused && term < tree->leaves;
        double a = fuses ? job->values[term * RT_LANES] : job->nodes[term];
        double b = fuses ? job->factors[term * RT_LANES] : 1;
        record(job, tree->leaves + j, multiply_add(job->format, a, b, other), &walked.additions,
               &walked);
        double sum = job->nodes[tree->leaves + j];
        walked.stagnant += (sum == other && a * b != 0) || (sum == a * b && other != 0);
    }
    walked.sum = job->nodes[rt_tree_root(tree)];
    return walked;
}
