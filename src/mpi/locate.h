/* Finding ranks in the hardware, with hwloc. */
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

/* Not collective. Fills the cores of one host after another, where a host is an hwloc XML file or
 * synthetic description. */
rt_status rt_pretend_places(const char *description, size_t ranks, rt_place *places);

#endif
