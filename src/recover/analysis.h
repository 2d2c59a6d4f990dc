/* The whole analysis of some algorithms on one call. For the runner's leader. */
#ifndef RT_RECOVER_ANALYSIS_H
#define RT_RECOVER_ANALYSIS_H

#include "recover/available.h"
#include "recover/recover.h"

typedef struct rt_analysis {
    rt_call call;
    rt_method method;
    const rt_experiment *experiment;
    const rt_place *places;
    const rt_available_algorithms *available;
    int first_element_count, last_element_count; /* of the size map; 0 for none */
    int longest_element_count;                   /* at which the trees are tried */
    const char *trace_folder;                    /* NULL for none */
} rt_analysis;

/* Adds a result for each algorithm to `outcome`. *worst is the worst verdict. */
rt_status rt_analyze(rt_runner *runner, const rt_analysis *analysis, const rt_algorithm *algorithms,
                     size_t count, rt_analysis_result *outcome, unsigned *caveats,
                     rt_verdict *worst);

#endif
