/* The engine of `analyze`. For each algorithm it recovers the trees of one call, measures the
 * errors, tries other element counts, and checks that a forced algorithm ran. Only the runner's
 * leader calls it. */
#ifndef RT_RECOVER_ANALYSIS_H
#define RT_RECOVER_ANALYSIS_H

#include "recover/available.h"
#include "recover/examination.h"

typedef struct rt_analysis {
    rt_examination each;
    const rt_available_algorithms *available;
    const char *trace_folder; /* where to save the traces, or NULL */
} rt_analysis;

/* Adds a result for each of the `count` algorithms to the blank `outcome`, and stores the
 * rt_caveat bits of its measurement in `caveats`. Sets *worst to the worst verdict, those of the
 * size maps included. */
rt_status rt_analyze(rt_runner *runner, const rt_analysis *analysis, const rt_algorithm *algorithms,
                     size_t count, rt_analysis_result *outcome, unsigned *caveats,
                     rt_verdict *worst);

#endif
