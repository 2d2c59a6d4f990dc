/* Runs a function on a large stack of our own. The audit and the collectives run in the threads of
 * the user's program, and cannot choose how much stack those have.
 *
 * Such a thread may have as little as 64 KiB, while libdw needs more than twice that, and MPICH 4.0
 * needs 134 KiB to make a communicator. Starting another thread would not do, since the calling
 * thread may be the only one that can call MPI. So only the stack changes. No exception may leave
 * the function. */
#ifndef RT_BASE_STACK_H
#define RT_BASE_STACK_H

#include <stdbool.h>

/* Returns function(argument), called on a stack of our own. It makes a plain call instead if the
 * thread is on such a stack already, if none can be had, or if it runs under valgrind with plenty
 * of room. */
int rt_call_on_own_stack(int (*function)(void *), void *argument);

/* Does the same, but only if the thread is not known to have plenty of stack left. That makes it
 * cheap enough for every call of a collective. */
int rt_call_with_stack_room(int (*function)(void *), void *argument);

/* A function on our own stack calls this if something may still write to its local variables after
 * it returns. The stack then stays mapped for good. */
void rt_keep_own_stack(void);

/* Whether the caller is on the stack that its thread started with. That is false in a coroutine,
 * and on a stack of our own. */
bool rt_is_on_threads_stack(void);

#endif
