/* The exact allreduce on real numbers of any of our formats. */
#ifndef RT_COLLECTIVES_EXACT_H
#define RT_COLLECTIVES_EXACT_H

#include <roundtree/mpi.h>

#include "model/call.h"

int rt_allreduce_exact_reals(const void *send, void *receive, size_t count, rt_format format,
                             MPI_Comm comm);

#endif
