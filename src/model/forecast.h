/* The rounding error that a sum would have if its problem were spread over more ranks.
 *
 * Each rank's term is cut into pieces that add up to it, so the partial sums keep the course that
 * they have across the real ranks. What the cut cannot know, how much the pieces differ, is drawn.
 * Each addition then errs as the last places of its operands and its result allow. */
#ifndef RT_MODEL_FORECAST_H
#define RT_MODEL_FORECAST_H

#include "arith/format.h"
#include "base/named_enum.h"

/* The two trees that are forecast, each named after the algorithm that has it. */
#define RT_EACH_FORECAST_TREE(X) X(RT_CHAIN, "ring") X(RT_BALANCED, "recursive-doubling")
RT_NAMED_ENUM(rt_forecast_tree, RT_EACH_FORECAST_TREE, RT_FORECAST_TREE_COUNT)
#define RT_FORECAST_TREES                                                                          \
    ((int)RT_FORECAST_TREE_COUNT) /* an int compares with an enum of any type */

#define RT_LIKELY_UNIFORMITY 0.5

typedef struct rt_forecast_job {
    rt_format format;
    size_t terms;      /* the ranks that it has */
    uint64_t ranks;    /* those that it would have; no fewer */
    double roughness;  /* scales the pieces' differences; 1 is the best guess */
    double uniformity; /* the chance that two equal neighbours are uniform within */
    double *scratch;   /* of rt_forecast_scratch(terms) doubles */
} rt_forecast_job;

size_t rt_forecast_scratch(size_t terms);

/* Whether the terms are such as counts, or all but one are zero. Such a sum is taken to stay exact.
 */
bool rt_stays_exact(rt_format format, const double *terms, size_t count);

/* The RMS errors of one sum of finite terms. A chain starts at the share `start` of its ranks. */
void rt_forecast_sum(const rt_forecast_job *job, const double *terms, double start, uint64_t seed,
                     double rms[RT_FORECAST_TREES]);

/* Where a ring of so many ranks starts an element's chain, as a share of them. */
static inline double rt_chain_start(uint64_t ranks, uint64_t count, uint64_t element) {
    return (double)element / (double)(count > ranks ? count : ranks);
}

#endif
