/* Gathering the places of a communicator's ranks in the hardware. */
#ifndef RT_MPI_LOCATE_H
#define RT_MPI_LOCATE_H

#include "tree/places.h"

#include <mpi.h>

typedef char rt_host_name[64];

/* Collective; returns an MPI error code. Rank 0 gets a place for each rank and, if `hosts` is
 * not NULL, their names. MPI_ERR_INTERN means that the library did not deliver them.
 *
 * A host's index is the lowest rank on it; the others are hwloc's logical indices, and 0 for a
 * level that the hardware lacks. */
int rt_gather_places(MPI_Comm comm, rt_place *places, rt_host_name *hosts);

#endif
