/* The vector kernels. One source, in simd/, is compiled once for each instruction set. */
#ifndef RT_ARITH_KERNELS_H
#define RT_ARITH_KERNELS_H

#include "arith/format.h"
#include "base/check.h"

enum {
    RT_LANES = 16,         /* the trials that are drawn and replayed together */
    RT_SLICE_BLOCK = 1024, /* the most values that `slice` takes; they stay in the L1 cache */
    RT_SLICE_STEP = 32,    /* it takes a multiple of this many */
    RT_MAX_SLICES = 4,
};

/* RT_LANES trials of one tree. */
typedef struct rt_replay_job {
    const uint32_t *operands; /* left and right of each addition, in postorder */
    size_t leaves;
    const double *inputs; /* trial t of leaf i is inputs[i·stride + t] */
    size_t stride;
    double *stack; /* scratch for (leaves/2 + 1)·RT_LANES doubles */
    rt_format format;
    bool with_moments; /* whether to fill in more than `sum` and `error` */
} rt_replay_job;

typedef struct rt_replay_lanes {
    double sum[RT_LANES];
    double error[RT_LANES];           /* Σ_v ξ_v, where ξ_v = fl(x_v) − x_v is exact */
    double magnitude[RT_LANES];       /* Σ_i |p_i| */
    double unit[RT_LANES];            /* a power of two near it, which keeps the squares in range */
    double partial_squares[RT_LANES]; /* Σ_v (fl(x_v)/unit)² */
    double residual_squares[RT_LANES]; /* Σ_v (ξ_v/unit)² */
    double stagnant[RT_LANES];         /* additions that lost a non-zero operand whole */
    double variance[RT_LANES]; /* Σ_v ψ_v/unit²; the kernel, which rounds to nearest, leaves it
                                  alone */
} rt_replay_lanes;

/* Random numbers for RT_LANES trials of some leaves: a function of these fields alone. */
typedef struct rt_draw_job {
    uint64_t seed, stream;
    uint64_t block; /* the trials from block·RT_LANES */
    size_t first_leaf, leaves;
    double offset, scale; /* each draw x becomes offset + scale·x */
} rt_draw_job;

typedef struct rt_kernels {
    const char *name;
    /* Writes a few doubles with exactly the sum of the values, and returns how many; 0 if the
     * values span too many binades or are not all finite. */
    size_t (*slice)(const double *values, size_t count, double *slices);
    void (*replay)(const rt_replay_job *job, rt_replay_lanes *lanes);
    void (*round)(rt_format format, double *values, size_t count); /* whole RT_LANES only */
    /* Adds each term to its rt_pair, whose halves lie in two arrays. */
    void (*add_to_pairs)(double *high, double *low, const double *terms, size_t count);
    /* Rounds them to f64; false if any is not exact. */
    bool (*round_pairs)(const double *high, const double *low, size_t count, double *sums);
    /* Both write out[(leaf − first_leaf)·RT_LANES + lane]. */
    void (*uniform)(const rt_draw_job *job, double *out); /* [0, 1) on a 2^-53 grid */
    void (*normal)(const rt_draw_job *job, double *out);
} rt_kernels;

const rt_kernels *rt_active_kernels(void);

#endif
