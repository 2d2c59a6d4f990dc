#include "mpi/hardware.h"

#include "base/memory.h"
#include "base/text.h"

#ifndef RT_SIMGRID
#include <hwloc.h>
#include <unistd.h>

typedef struct hwloc_topology topology;
RT_DEFINE_RELEASE(topology, hwloc_topology_destroy)

/* The first object of the type that holds all the CPUs. */
static int index_of(topology *host, hwloc_obj_type_t type, hwloc_const_cpuset_t cpus) {
    if (hwloc_get_nbobjs_by_type(host, type) <= 0)
        return 0;
    for (hwloc_obj_t object = NULL; (object = hwloc_get_next_obj_by_type(host, type, object));)
        if (hwloc_bitmap_isincluded(cpus, object->cpuset))
            return (int)object->logical_index;
    return RT_UNBOUND;
}

static hwloc_obj_type_t core_type(topology *host) {
    return hwloc_get_nbobjs_by_type(host, HWLOC_OBJ_CORE) > 0 ? HWLOC_OBJ_CORE : HWLOC_OBJ_PU;
}

static rt_place place_of(topology *host, int host_index, hwloc_const_cpuset_t cpus) {
    return (rt_place){{host_index, index_of(host, HWLOC_OBJ_PACKAGE, cpus),
                       index_of(host, HWLOC_OBJ_NUMANODE, cpus),
                       index_of(host, HWLOC_OBJ_L3CACHE, cpus),
                       index_of(host, core_type(host), cpus)}};
}

void rt_locate_on_host(rt_place *place) {
    RT_OWNED_BY(topology) *host = NULL;
    /* Each rank may be confined to its own cgroup, but indices must count the whole host. */
    if (hwloc_topology_init(&host) != 0 ||
        hwloc_topology_set_flags(host, HWLOC_TOPOLOGY_FLAG_INCLUDE_DISALLOWED) != 0 ||
        hwloc_topology_load(host) != 0)
        return;
    hwloc_cpuset_t cpus = hwloc_bitmap_alloc();
    if (cpus && hwloc_get_cpubind(host, cpus, HWLOC_CPUBIND_THREAD) == 0)
        *place = place_of(host, place->index[RT_LEVEL_HOST], cpus);
    hwloc_bitmap_free(cpus);
}

rt_status rt_pretend_places(const char *description, size_t ranks, rt_place *places) {
    RT_OWNED_BY(topology) *host = NULL;
    if (hwloc_topology_init(&host) != 0)
        return RT_FAIL(RT_FAILURE, "hwloc cannot start");
    int refused = access(description, F_OK) == 0 ? hwloc_topology_set_xml(host, description)
                                                 : hwloc_topology_set_synthetic(host, description);
    if (refused) /* hwloc wants a last level of hardware threads, which do not matter here */
        refused = hwloc_topology_set_synthetic(host, rt_phrase_of("%s pu:1", description).text);
    RT_REQUIRE(!refused && hwloc_topology_load(host) == 0,
               "'%.80s' is neither an hwloc XML file nor a description like 'package:2 core:4'",
               description);
    size_t cores = (size_t)hwloc_get_nbobjs_by_type(host, core_type(host));
    for (size_t rank = 0; rank < ranks; rank++)
        places[rank] = place_of(
            host, (int)(rank - rank % cores),
            hwloc_get_obj_by_type(host, core_type(host), (unsigned)(rank % cores))->cpuset);
    return RT_OK;
}

#else

/* hwloc would describe the machine that runs the simulation. */
void rt_locate_on_host(rt_place *place) {
    (void)place;
}

rt_status rt_pretend_places(const char *description, size_t ranks, rt_place *places) {
    (void)description, (void)ranks, (void)places;
    return RT_FAIL(RT_BAD_INPUT, "under SimGrid, hosts come from the platform and the host file");
}

#endif
