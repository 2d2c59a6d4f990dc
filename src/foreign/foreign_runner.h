/* The runner (recover/subject.h) of an allreduce that is not MPI's, such as PyTorch's.
 *
 * That allreduce is the only way for the ranks to talk. So there is no leader: every rank runs the
 * whole analysis, and they stay in step because they all see the same results. A rank tells the
 * others some bytes by allreducing them as small whole numbers, beside the others' zeros. Those
 * sums are exact in any order and any format. */
#ifndef RT_FOREIGN_FOREIGN_RUNNER_H
#define RT_FOREIGN_FOREIGN_RUNNER_H

#include "recover/subject.h"

/* Replaces the `count` numbers, stored in the format, by their sums over the ranks. A return value
 * other than 0 ends the analysis. */
typedef int rt_allreduce_function(void *values, size_t count);

struct rt_runner {
    /* The caller sets these, and zeroes the rest. */
    const char *name;
    rt_allreduce_function *allreduce;
    int rank, ranks;
    const rt_experiment *experiment;

    uint64_t calls;
    uint64_t *digests; /* each rank's, of the latest batch */
    char *output;      /* the reader's results of that batch */
    double *values;
};

#define RT_SCOPED_FOREIGN_RUNNER __attribute__((cleanup(rt_foreign_runner_clear))) rt_runner

/* Collective. It fails on every rank unless the function sums well enough to carry bytes. */
rt_status rt_foreign_runner_start(rt_runner *runner);
void rt_foreign_runner_clear(rt_runner *runner);

#endif
