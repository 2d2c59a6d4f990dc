/* The representation of an input model, and drawing from it. */
#ifndef RT_MODEL_INPUTS_H
#define RT_MODEL_INPUTS_H

#include <roundtree/inputs.h>

#include "arith/simd.h"
#include "base/memory.h"

/* The leaves' probability law, and what `a`, `b` and the table of an rt_inputs hold for it.
 * Those that a user can name in a specification come first. */
typedef enum rt_law {
    RT_NORMAL,     /* a = mean, b = standard deviation */
    RT_UNIFORM,    /* on [a, b) */
    RT_LOGNORMAL,  /* exp of normal(a, b) */
    RT_CHISQ,      /* a = degrees of freedom */
    RT_AR1,        /* a = correlation of neighbours */
    RT_UNEQUAL,    /* a leaf's row: mean, standard deviation */
    RT_COVARIANCE, /* a leaf's row: mean, its row of a factor F with FFᵀ = Σ, and its row of Σ */
    RT_RECORDED,   /* a leaf's row: its value in each trial */
} rt_law;

/* The table has a row for each leaf. All else is plain data, so a rank can be sent this struct
 * as bytes, and then only the rows of its own leaves. */
struct rt_inputs {
    rt_law law;
    double a, b;
    size_t leaves;        /* 0 if the law fits any number */
    size_t width;         /* of a row of the table; 0 if there is none */
    size_t first_leaf;    /* whose row the table starts with */
    bool counts_overflow; /* whether costs include recorded rows whose partial sums overflow */
    double *table;
};

RT_DEFINE_RELEASE(rt_inputs, rt_inputs_free)

/* A model with a zeroed table. */
rt_status rt_inputs_new(rt_law law, size_t leaves, size_t width, rt_inputs **inputs);

static inline double *rt_inputs_row(const rt_inputs *inputs, size_t leaf) {
    return inputs->table + (leaf - inputs->first_leaf) * inputs->width;
}

/* The side of a covariance matrix. A sum over its first leaves alone has fewer `leaves`. */
static inline size_t rt_covariance_side(const rt_inputs *inputs) {
    return inputs->width / 2;
}

/* The number of recorded trials; 0 for a random law. */
static inline size_t rt_inputs_rows(const rt_inputs *inputs) {
    return inputs->law == RT_RECORDED ? inputs->width : 0;
}

/* Fails, with a message for the user, unless the inputs fit a sum of this many terms. */
rt_status rt_inputs_require_leaves(const rt_inputs *inputs, size_t leaves);

/* μ and τ² if the leaves are independent and identically distributed; false if not. */
bool rt_inputs_iid_moments(const rt_inputs *inputs, long double *mean, long double *variance);

/* One seed gives a separate stream of random numbers for each purpose, so the samples are
 * independent. */
typedef enum rt_stream {
    RT_STREAM_MEASURE,
    RT_STREAM_CALIBRATE,
    RT_STREAM_VERIFY,
    RT_STREAM_BOOTSTRAP,
    RT_STREAM_ROUNDING,
} rt_stream;

/* Further streams are numbered in steps of this, so a change to it changes the numbers drawn. */
enum { RT_STREAM_COUNT = RT_STREAM_ROUNDING + 1 };

/* Writes out[(leaf − first_leaf)·RT_LANES + lane], rounded to `format`. A value depends on the
 * seed, stream, trial and leaf, never on who draws it. Recorded trials repeat past their end. */
void rt_inputs_draw(const rt_inputs *inputs, rt_format format, rt_draw_job job, double *out);

/* Uniform draws for stochastic rounding at `nodes` nodes from `first_node`, laid out the same way.
 */
void rt_draw_dither(uint64_t seed, rt_stream stream, uint64_t block, size_t first_node,
                    size_t nodes, double *out);

#endif
