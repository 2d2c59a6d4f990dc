/* Waiting "politely": a rank polls for a short while, and then naps between polls. MPI_Wait
 * spins instead, which on an oversubscribed host starves the one rank that has work to do.
 *
 * The collectives here have rank 0 as their root. They use MPI's nonblocking calls, which also
 * avoids a bug of han in Open MPI 4.1: under --map-by node, its blocking gather leaves the
 * buffer untouched. */
#ifndef RT_MPI_WAITING_H
#define RT_MPI_WAITING_H

#include <mpi.h>

/* Sleeps. Under SimGrid it is simulated time that passes. */
void rt_pause(unsigned microseconds);

/* These stand for MPI_Wait, MPI_Barrier, MPI_Bcast, MPI_Gather, MPI_Scatter and MPI_Reduce.
 * `bytes` and `doubles` are one rank's share. */
void rt_wait_politely(MPI_Request *request, MPI_Status *status);
void rt_wait_for_all_politely(MPI_Comm comm);
void rt_broadcast_politely(void *data, int bytes, MPI_Comm comm);
void rt_gather_politely(const void *own, void *all, int bytes, MPI_Comm comm);
void rt_scatter_politely(const void *all, void *own, int doubles, MPI_Comm comm);
void rt_reduce_politely(const void *own, void *all, int count, MPI_Datatype type, MPI_Op op,
                        MPI_Comm comm);

/* If set, a long wait calls this again and again. It may end the wait with longjmp. */
extern void (*rt_between_naps)(void);

#endif
