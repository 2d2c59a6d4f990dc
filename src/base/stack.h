/* Room on the stack for the one-time setup of a collective.
 *
 * MPICH 4.0 needs 134 KiB of stack to make a communicator, but only a few for an MPI_Allreduce. So
 * the first of our collectives would crash a small thread in which the library's own runs well. */
#ifndef RT_BASE_STACK_H
#define RT_BASE_STACK_H

/* Returns function(argument). If little of the thread's stack is left, the function runs on a
 * borrowed one. It stays in the calling thread, which may be the only one that can call MPI. */
int rt_call_with_stack_room(int (*function)(void *), void *argument);

#endif
