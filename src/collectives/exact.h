/* The exact allreduce on real numbers of any of our formats, and which datatypes hold those. */
#ifndef RT_COLLECTIVES_EXACT_H
#define RT_COLLECTIVES_EXACT_H

#include <roundtree/mpi.h>

#include "model/call.h"

int rt_allreduce_exact_reals(const void *send, void *receive, size_t count, rt_format format,
                             MPI_Comm comm);

/* Sets the call's format and is_complex; false if the type is not a predefined single- or
 * double-precision one, of C, C++ or Fortran. */
bool rt_identify_type(MPI_Datatype type, rt_call *call);

#endif
