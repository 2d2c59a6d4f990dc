/* The SIMD routines: the inner loops of exact sums, of replay and of random inputs.
 *
 * Their one source, in simd/, is compiled once for each instruction set, and each build fills in
 * a table of function pointers. All builds give the same results. To add a routine, write it in
 * a file of simd/, and add a line here, in simd/vector.h and in simd/table.c.
 *
 * The public names for the choice of a table, such as rt_kernel_select, say "kernel". Everywhere
 * else that word means the paper's matrix K. */
#ifndef RT_ARITH_SIMD_H
#define RT_ARITH_SIMD_H

#include "arith/accumulator.h"
#include "arith/pair.h"
#include "arith/strided.h"
#include "base/check.h"

enum {
    RT_LANES = 16, /* the trials that are drawn and replayed together */
    /* The most values that `slice` and `scatter` take. So many stay in the L1 cache. */
    RT_BLOCK = 2048,
    RT_SHORT_SUM = 256, /* the most that `sum_short` takes */
};

typedef enum rt_block_outcome {
    RT_BLOCK_ADDED,
    RT_BLOCK_TOO_WIDE, /* finite, but not added: it spans too many binades */
    RT_BLOCK_LEFT,     /* not added, and not for `scatter` either, as with a NaN or an infinity */
} rt_block_outcome;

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

/* What a replay found, for each trial. p_i is leaf i, x_v is the exact result of addition v, and
 * fl(x_v) is that rounded. */
typedef struct rt_replay_lanes {
    double sum[RT_LANES];
    double error[RT_LANES];           /* Σ_v ξ_v, where ξ_v = fl(x_v) − x_v is exact */
    double magnitude[RT_LANES];       /* Σ_i |p_i| */
    double unit[RT_LANES];            /* a power of two near it, which keeps the squares in range */
    double partial_squares[RT_LANES]; /* Σ_v (fl(x_v)/unit)² */
    double residual_squares[RT_LANES]; /* Σ_v (ξ_v/unit)² */
    double stagnant[RT_LANES];         /* additions that lost a non-zero operand whole */
    /* Σ_v ψ_v/unit², the variance of stochastic rounding. `replay` rounds to nearest and leaves
     * this alone; model/trials.c fills it in. */
    double variance[RT_LANES];
} rt_replay_lanes;

/* Random numbers for RT_LANES trials of some leaves: a function of these fields alone. */
typedef struct rt_draw_job {
    uint64_t seed, stream;
    uint64_t block; /* the trials from block·RT_LANES */
    size_t first_leaf, leaves;
    double offset, scale; /* each draw x becomes offset + scale·x */
} rt_draw_job;

typedef struct rt_simd_routines {
    const char *name;
    /* Adds the values exactly, if their magnitudes are similar. Meanwhile it prefetches as many
     * bytes from the address `upcoming`, which need not be valid. */
    rt_block_outcome (*slice)(const double *values, size_t count, uintptr_t upcoming,
                              rt_accumulator *sum);
    /* The same for the exact products. It returns false if it has not added them. */
    bool (*slice_products)(const double *x, const double *y, size_t count, rt_accumulator *sum);
    /* Adds finite values exactly. It is for those that `slice` finds too wide. */
    void (*scatter)(const double *values, size_t count, rt_accumulator *sum);
    /* The correctly rounded sum; NaN if it cannot tell. */
    double (*sum_short)(rt_format format, const double *values, size_t count);
    /* Splits each product: x·y = rounded + rest, exactly. Where it cannot, the rest is NaN, and
     * it returns false. */
    bool (*multiply)(const double *x, const double *y, size_t count, double *rounded,
                     double *rests);
    /* The exact products as doubles, or with y NULL, x as doubles. */
    void (*widen)(const float *x, const float *y, size_t count, double *products);
    void (*replay)(const rt_replay_job *job, rt_replay_lanes *lanes);
    /* Rounds in place. `count` must be a multiple of RT_LANES. */
    void (*round)(rt_format format, double *values, size_t count);
    /* Adds each term to its rt_pair, whose halves lie in two arrays. */
    void (*add_to_pairs)(double *high, double *low, const double *terms, size_t count);
    /* Rounds them to f64; false if any is not exact. */
    bool (*round_pairs)(const double *high, const double *low, size_t count, double *sums);
    /* sums[i] = rt_bounded_add(left[i], sums[i]) */
    void (*add_bounded)(const rt_pair *left, rt_pair *sums, size_t count);
    /* The first adds term i to running sum i, and the second adds all terms to one. */
    void (*add_to_each)(rt_running_sums sums, const double *terms, size_t count);
    void (*add_to_one)(rt_running_sums sum, const double *terms, size_t count);
    /* Copies floats or doubles. */
    void (*read_reals)(rt_strided from, size_t count, bool negated, double *values);
    /* shown[i] is values[i], or +0 where the mask is 0. `shown` may be `values`. */
    void (*hide)(const double *values, rt_strided mask, size_t count, double *shown);
    /* Both write out[(leaf − first_leaf)·RT_LANES + lane]. */
    void (*uniform)(const rt_draw_job *job, double *out); /* [0, 1) on a 2^-53 grid */
    void (*normal)(const rt_draw_job *job, double *out);
} rt_simd_routines;

/* The table for the widest vectors that the CPU has, unless the user chose another. */
const rt_simd_routines *rt_active_simd(void);

#endif
