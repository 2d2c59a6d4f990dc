#include "mpi/waiting.h"

#include <stdbool.h>
#include <time.h>

void (*rt_between_naps)(void);

#ifdef RT_SIMGRID

int smpi_usleep(unsigned microseconds);

void rt_pause(unsigned microseconds) {
    smpi_usleep(microseconds);
}

void rt_wait_politely(MPI_Request *request, MPI_Status *status) {
    MPI_Wait(request, status);
}

/* A simulated rank takes no time of the others while it waits. */
static bool may_block(MPI_Comm comm) {
    (void)comm;
    return true;
}

#else

void rt_pause(unsigned microseconds) {
    nanosleep(&(struct timespec){.tv_nsec = 1000L * microseconds}, NULL);
}

void rt_wait_politely(MPI_Request *request, MPI_Status *status) {
    enum { SPINS = 50, NAP_MICROSECONDS = 50 };
    for (int done = 0, polls = 0; MPI_Test(request, &done, status), !done;) {
        if (polls < SPINS) {
            polls++;
            continue;
        }
        rt_pause(NAP_MICROSECONDS);
        if (rt_between_naps)
            rt_between_naps();
    }
}

/* One rank has nobody to wait for. And in a session of one rank, MPICH 4.0 never sets up its
 * network, so that it crashes when a request is polled. */
static bool may_block(MPI_Comm comm) {
    int ranks;
    MPI_Comm_size(comm, &ranks);
    return ranks == 1;
}

#endif

void rt_wait_for_all_politely(MPI_Comm comm) {
    MPI_Request request;
    if (may_block(comm)) {
        MPI_Barrier(comm);
        return;
    }
    MPI_Ibarrier(comm, &request);
    rt_wait_politely(&request, MPI_STATUS_IGNORE);
}

void rt_broadcast_politely(void *data, int bytes, MPI_Comm comm) {
    MPI_Request request;
    if (may_block(comm)) {
        MPI_Bcast(data, bytes, MPI_BYTE, 0, comm);
        return;
    }
    MPI_Ibcast(data, bytes, MPI_BYTE, 0, comm, &request);
    rt_wait_politely(&request, MPI_STATUS_IGNORE);
}

void rt_gather_politely(const void *own, void *all, int bytes, MPI_Comm comm) {
    MPI_Request request;
    if (may_block(comm)) {
        MPI_Gather(own, bytes, MPI_BYTE, all, bytes, MPI_BYTE, 0, comm);
        return;
    }
    MPI_Igather(own, bytes, MPI_BYTE, all, bytes, MPI_BYTE, 0, comm, &request);
    rt_wait_politely(&request, MPI_STATUS_IGNORE);
}

void rt_scatter_politely(const void *all, void *own, int doubles, MPI_Comm comm) {
    MPI_Request request;
    if (may_block(comm)) {
        MPI_Scatter(all, doubles, MPI_DOUBLE, own, doubles, MPI_DOUBLE, 0, comm);
        return;
    }
    MPI_Iscatter(all, doubles, MPI_DOUBLE, own, doubles, MPI_DOUBLE, 0, comm, &request);
    rt_wait_politely(&request, MPI_STATUS_IGNORE);
}

void rt_reduce_politely(const void *own, void *all, int count, MPI_Datatype type, MPI_Op op,
                        MPI_Comm comm) {
    MPI_Request request;
    if (may_block(comm)) {
        MPI_Reduce(own, all, count, type, op, 0, comm);
        return;
    }
    MPI_Ireduce(own, all, count, type, op, 0, comm, &request);
    rt_wait_politely(&request, MPI_STATUS_IGNORE);
}
