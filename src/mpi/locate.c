#include "mpi/locate.h"

#include "base/memory.h"
#include "mpi/hardware.h"
#include "mpi/waiting.h"

#include <string.h>

static rt_place locate_self(MPI_Comm comm) {
    rt_place place = {{0, RT_UNBOUND, RT_UNBOUND, RT_UNBOUND, RT_UNBOUND}};
    MPI_Comm host;
    MPI_Comm_rank(comm, &place.index[RT_LEVEL_HOST]);
    MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, place.index[RT_LEVEL_HOST], MPI_INFO_NULL,
                        &host);
    MPI_Bcast(&place.index[RT_LEVEL_HOST], 1, MPI_INT, 0, host);
    MPI_Comm_free(&host);
    rt_locate_on_host(&place);
    return place;
}

typedef struct whereabouts {
    int rank_from_1; /* so that an entry that was never written shows */
    rt_place place;
    rt_host_name host;
} whereabouts;

int rt_gather_places(MPI_Comm comm, rt_place *places, rt_host_name *hosts) {
    int rank;
    int rank_count;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &rank_count);
    whereabouts own = {rank + 1, locate_self(comm), ""};
    char name[MPI_MAX_PROCESSOR_NAME + sizeof own.host] = "";
    MPI_Get_processor_name(name, &(int){0});
    memcpy(own.host, name, sizeof own.host - 1);

    RT_OWNED whereabouts *all = NULL;
    int code = rank != 0 || RT_NEW(all, (size_t)rank_count) == RT_OK ? MPI_SUCCESS : MPI_ERR_NO_MEM;
    rt_broadcast_politely(&code, sizeof code, comm);
    if (code != MPI_SUCCESS)
        return code;
    rt_gather_politely(&own, all, sizeof own, comm);
    for (int i = 0; all && i < rank_count; i++) {
        code = all[i].rank_from_1 == i + 1 ? code : MPI_ERR_INTERN;
        places[i] = all[i].place;
        if (hosts)
            memcpy(hosts[i], all[i].host, sizeof *hosts);
    }
    rt_broadcast_politely(&code, sizeof code, comm);
    return code;
}
