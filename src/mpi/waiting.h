/* Waiting without spinning. MPI_Wait spins, which on an oversubscribed host starves the one rank
 * that has work to do. Rank 0 is the root of the collectives.
 *
 * They are the nonblocking ones, which also avoids Open MPI 4.1's han: under --map-by node, its
 * blocking gather leaves the buffer untouched. */
#ifndef RT_MPI_WAITING_H
#define RT_MPI_WAITING_H

#include <mpi.h>

/* In simulated time under SimGrid. */
void rt_pause(unsigned microseconds);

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
