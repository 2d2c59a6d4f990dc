/* One host's hardware, as hwloc describes it. Nothing here calls MPI. */
#ifndef RT_MPI_HARDWARE_H
#define RT_MPI_HARDWARE_H

#include "tree/places.h"

/* Fills in the levels below the host, from the CPUs that the calling thread is bound to. If hwloc
 * cannot tell, the place stays as it is. */
void rt_locate_on_host(rt_place *place);

/* Places the ranks on imagined hosts, one on each core, filling one host after another.
 * `description` is the name of an hwloc XML file, or a synthetic description such as "package:2
 * core:4". */
rt_status rt_pretend_places(const char *description, size_t ranks, rt_place *places);

#endif
