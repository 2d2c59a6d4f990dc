/* One host's hardware, as hwloc describes it. Nothing here calls MPI. */
#ifndef RT_MPI_HARDWARE_H
#define RT_MPI_HARDWARE_H

#include "tree/places.h"

/* Fills in the levels below the host, from the CPUs that the calling thread is bound to. If hwloc
 * cannot tell, the place stays as it is. */
void rt_locate_on_host(rt_place *place);

/* Fills the cores of one host after another, where a host is an hwloc XML file or
 * synthetic description. */
rt_status rt_pretend_places(const char *description, size_t ranks, rt_place *places);

#endif
