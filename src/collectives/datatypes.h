/* The MPI datatypes whose numbers roundtree can read. */
#ifndef RT_COLLECTIVES_DATATYPES_H
#define RT_COLLECTIVES_DATATYPES_H

#include "arith/number.h"
#include "model/call.h"

#include <mpi.h>

/* What one element of a datatype is. A complex one is two such numbers. */
typedef struct rt_elements {
    rt_number_type number;
    bool is_complex;
    const char *datatype; /* its name in MPI, such as "MPI_DOUBLE" */
} rt_elements;

/* False if the type is not in the table. */
bool rt_identify_elements(MPI_Datatype type, rt_elements *elements);

/* For the floating-point types of MPI_MAXLOC and MPI_MINLOC; false for any other. An element is a
 * value and then its location, and takes as much room as two values. */
bool rt_identify_located(MPI_Datatype type, rt_elements *value, size_t *location_bytes);

/* Sets the call's format and is_complex; false unless the type has single or double precision. */
bool rt_identify_type(MPI_Datatype type, rt_call *call);

/* The datatype for a call's format. MPI has no 16-bit formats, so 16-bit integers stand for
 * them. */
MPI_Datatype rt_call_datatype(const rt_call *call);

#endif
