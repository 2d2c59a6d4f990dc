/* Draws a block of trials from an input model. */
#include "arith/elementary.h"
#include "arith/random.h"
#include "model/inputs.h"

/* Standard normals for one leaf. */
static void draw_standard(rt_draw_job job, size_t leaf, double *lanes) {
    job.first_leaf = leaf;
    job.leaves = 1;
    rt_active_simd()->normal(&job, lanes);
}

/* The nth further sample that belongs to a job, for draws that need several random numbers. */
static rt_draw_job further(rt_draw_job job, uint64_t n) {
    job.stream += (n + 1) * RT_STREAM_COUNT;
    return job;
}

/* Marsaglia and Tsang's squeeze-free rejection method for gamma(shape ≥ 1). */
static void draw_gamma(rt_draw_job job, double shape, double *lanes) {
    double d = shape - 1.0 / 3;
    double c = 1 / sqrt(9 * d);
    unsigned pending = (1U << RT_LANES) - 1;
    for (uint64_t attempt = 0; pending; attempt++) {
        double x[RT_LANES];
        double uniform[RT_LANES];
        rt_draw_job normal_job = further(job, 2 * attempt);
        rt_draw_job uniform_job = further(job, 2 * attempt + 1);
        rt_active_simd()->normal(&normal_job, x);
        rt_active_simd()->uniform(&uniform_job, uniform);
        for (unsigned t = 0; t < RT_LANES; t++) {
            double v = (1 + c * x[t]) * (1 + c * x[t]) * (1 + c * x[t]);
            if ((pending >> t & 1) && v > 0 &&
                rt_log(1 - uniform[t]) <= x[t] * x[t] / 2 + d * (1 - v + rt_log(v))) {
                lanes[t] = d * v;
                pending &= ~(1U << t);
            }
        }
    }
}

/* χ²(n) = 2·gamma(n/2), and below shape 1, gamma(a) = gamma(a + 1)·U^(1/a). */
static void draw_chisq(double freedom, rt_draw_job job, double *out) {
    double shape = freedom / 2;
    rt_active_simd()->uniform(&job, out);
    size_t leaves = job.leaves;
    for (job.leaves = 1; leaves-- > 0; job.first_leaf++, out += RT_LANES) {
        double gamma[RT_LANES];
        draw_gamma(job, shape < 1 ? shape + 1 : shape, gamma);
        for (size_t t = 0; t < RT_LANES; t++)
            out[t] = 2 * gamma[t] * (shape < 1 ? rt_exp(rt_log(1 - out[t]) / shape) : 1);
    }
}

/* p_0 = z_0 and p_i = ρ·p_(i−1) + sqrt(1 − ρ²)·z_i. */
static void draw_ar1(double rho, rt_draw_job job, double *out) {
    double innovation = sqrt(1 - rho * rho);
    double previous[RT_LANES] = {0};
    double before_range[RT_LANES];
    rt_active_simd()->normal(&job, out);
    for (size_t leaf = 0; leaf < job.first_leaf + job.leaves; leaf++) {
        double *z = leaf < job.first_leaf ? before_range : out + (leaf - job.first_leaf) * RT_LANES;
        if (leaf < job.first_leaf)
            draw_standard(job, leaf, z);
        for (size_t t = 0; t < RT_LANES; t++)
            z[t] = previous[t] = leaf == 0 ? z[t] : rho * previous[t] + innovation * z[t];
    }
}

static void draw_unequal(const rt_inputs *inputs, rt_draw_job job, double *out) {
    rt_active_simd()->normal(&job, out);
    for (size_t i = 0; i < job.leaves; i++) {
        const double *row = rt_inputs_row(inputs, job.first_leaf + i);
        for (size_t t = 0; t < RT_LANES; t++)
            out[i * RT_LANES + t] = row[0] + row[1] * out[i * RT_LANES + t];
    }
}

/* p = μ + F·z. */
static void draw_correlated(const rt_inputs *inputs, rt_draw_job job, double *out) {
    enum { COLUMNS = 64 };
    for (size_t i = 0; i < job.leaves * RT_LANES; i++)
        out[i] = rt_inputs_row(inputs, job.first_leaf + i / RT_LANES)[0];
    rt_draw_job columns = job;
    size_t side = rt_covariance_side(inputs);
    for (columns.first_leaf = 0; columns.first_leaf < side; columns.first_leaf += COLUMNS) {
        double z[COLUMNS * RT_LANES];
        columns.leaves = RT_MIN(side - columns.first_leaf, COLUMNS);
        rt_active_simd()->normal(&columns, z);
        for (size_t i = 0; i < job.leaves; i++) {
            const double *factor =
                rt_inputs_row(inputs, job.first_leaf + i) + 1 + columns.first_leaf;
            for (size_t c = 0; c < columns.leaves; c++)
                for (size_t t = 0; t < RT_LANES; t++)
                    out[i * RT_LANES + t] += factor[c] * z[c * RT_LANES + t];
        }
    }
}

static void copy_recorded(const rt_inputs *inputs, rt_draw_job job, double *out) {
    for (size_t t = 0; t < RT_LANES; t++) {
        size_t row = (job.block * RT_LANES + t) % inputs->width;
        for (size_t i = 0; i < job.leaves; i++)
            out[i * RT_LANES + t] = rt_inputs_row(inputs, job.first_leaf + i)[row];
    }
}

void rt_draw_dither(uint64_t seed, rt_stream stream, uint64_t block, size_t first_node,
                    size_t nodes, double *out) {
    rt_draw_job job = {seed, RT_STREAM_ROUNDING, block, first_node, nodes, 0, 1};
    job = further(job, stream);
    rt_active_simd()->uniform(&job, out);
}

void rt_inputs_draw(const rt_inputs *inputs, rt_format format, rt_draw_job job, double *out) {
    const rt_simd_routines *simd = rt_active_simd();
    size_t values = job.leaves * RT_LANES;
    bool shifted =
        inputs->law == RT_NORMAL || inputs->law == RT_LOGNORMAL || inputs->law == RT_UNIFORM;
    job.offset = shifted ? inputs->a : 0;
    job.scale = shifted ? inputs->b : 1;
    switch (inputs->law) {
    case RT_NORMAL: simd->normal(&job, out); break;
    case RT_UNIFORM:
        job.scale = inputs->b - inputs->a;
        simd->uniform(&job, out);
        break;
    case RT_LOGNORMAL:
        simd->normal(&job, out);
        for (size_t i = 0; i < values; i++)
            out[i] = rt_exp(out[i]);
        break;
    case RT_CHISQ: draw_chisq(inputs->a, job, out); break;
    case RT_AR1: draw_ar1(inputs->a, job, out); break;
    case RT_UNEQUAL: draw_unequal(inputs, job, out); break;
    case RT_COVARIANCE: draw_correlated(inputs, job, out); break;
    case RT_RECORDED: copy_recorded(inputs, job, out); break;
    }
    simd->round(format, out, values);
}
