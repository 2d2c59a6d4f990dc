/* What `analyze` does with one algorithm, of MPI or of another library: it recovers the trees of
 * one call, measures their errors, and tries other element counts. */
#ifndef RT_RECOVER_EXAMINATION_H
#define RT_RECOVER_EXAMINATION_H

#include "recover/recover.h"

typedef struct rt_examination {
    rt_call call;
    rt_method method;
    const rt_experiment *experiment;
    const rt_place *places;                      /* one for each rank; NULL if they are not known */
    int first_element_count, last_element_count; /* the range of --sizes; both 0 without it */
    int longest_element_count; /* without --sizes, the trees are tried on no longer vector */
} rt_examination;

/* Fills the blank `result` and the zeroed `recovery` for the runner's algorithm, and stores the
 * rt_caveat bits of its measurement. Any worse verdict, also of a size map, replaces *worst. */
rt_status rt_examine(rt_runner *runner, const rt_examination *examination, rt_analyzed *result,
                     rt_recovery *recovery, unsigned *caveats, rt_verdict *worst);

#endif
