/* The MPI datatypes whose numbers roundtree can read. */
#ifndef RT_COLLECTIVES_DATATYPES_H
#define RT_COLLECTIVES_DATATYPES_H

#include "model/call.h"

#include <mpi.h>

/* Sets the call's format and is_complex; false if the type is not in the table. */
bool rt_identify_type(MPI_Datatype type, rt_call *call);

/* The other way. MPI has no 16-bit formats, so integers of that size stand for them. */
MPI_Datatype rt_call_datatype(const rt_call *call);

#endif
