/* The exact allreduce on real numbers of any of our formats. */
#ifndef RT_COLLECTIVES_EXACT_H
#define RT_COLLECTIVES_EXACT_H

#include <roundtree/mpi.h>

#include "model/call.h"

/* As rt_allreduce_exact, for `count` real numbers stored in `format`. That may be a 16-bit one,
 * for which MPI has no datatype. */
int rt_allreduce_exact_reals(const void *send, void *receive, size_t count, rt_format format,
                             MPI_Comm comm);

#endif
