/* Finding ranks in the hardware, with hwloc. */
#ifndef RT_MPI_LOCATE_H
#define RT_MPI_LOCATE_H

#include "tree/places.h"

#include <mpi.h>

/* Collective. A host's index is the lowest rank on it; the others are hwloc's logical indices, and
 * 0 for a level that the hardware lacks. */
rt_place rt_locate_self(MPI_Comm comm);

/* Not collective. Fills the cores of one host after another, where a host is an hwloc XML file or
 * synthetic description. */
rt_status rt_pretend_places(const char *description, size_t ranks, rt_place *places);

#endif
