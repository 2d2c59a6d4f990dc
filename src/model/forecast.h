/* Forecasts the rounding error that a sum would have if its problem were spread over more ranks.
 *
 * 1. Each real rank's term is cut into pieces that add up to it, one for each imagined rank. So
 *    the partial sums keep the course that they have across the real ranks. How much the pieces
 *    differ cannot be known, and is drawn at random.
 * 2. The pieces are added as a chain and as a balanced tree. Each addition contributes the
 *    variance that rounding.h gives it.
 * 3. If more ranks are asked for than pieces were cut, the variances are scaled up. */
#ifndef RT_MODEL_FORECAST_H
#define RT_MODEL_FORECAST_H

#include "arith/format.h"
#include "base/named_enum.h"

/* The two trees that are forecast, each named after the algorithm that has it. */
#define RT_EACH_FORECAST_TREE(X) X(RT_CHAIN, "ring") X(RT_BALANCED, "recursive-doubling")
RT_NAMED_ENUM(rt_forecast_tree, RT_EACH_FORECAST_TREE, RT_FORECAST_TREE_COUNT)
#define RT_FORECAST_TREES                                                                          \
    ((int)RT_FORECAST_TREE_COUNT) /* an int compares with an enum of any type */

/* The best guess for `uniformity`. */
#define RT_LIKELY_UNIFORMITY 0.5

typedef struct rt_forecast_job {
    rt_format format;
    size_t terms;     /* the real rank count */
    uint64_t ranks;   /* the imagined one, which is no smaller */
    double roughness; /* scales the pieces' differences; 1 is the best guess */
    /* Where just two neighbouring ranks have equal terms, the chance that all their pieces are
     * equal too. */
    double uniformity;
    double *scratch; /* of rt_forecast_scratch(terms) doubles */
} rt_forecast_job;

size_t rt_forecast_scratch(size_t terms);

/* Whether the sum is taken to stay exact on any number of ranks. It is if the terms have few
 * bits, as small whole numbers do, or if at most one is not zero. */
bool rt_stays_exact(rt_format format, const double *terms, size_t count);

/* The RMS errors of one sum of finite terms, along each tree. `start`, from 0 to 1, is how far
 * through the ranks the chain starts. */
void rt_forecast_sum(const rt_forecast_job *job, const double *terms, double start, uint64_t seed,
                     double rms[RT_FORECAST_TREES]);

/* That `start`, for a ring that adds one element of a vector of `count`. */
static inline double rt_chain_start(uint64_t ranks, uint64_t count, uint64_t element) {
    return (double)element / (double)(count > ranks ? count : ranks);
}

#endif
