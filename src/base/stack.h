/* Running a function on a stack of our own, when we are a guest in someone else's thread.
 *
 * That thread may have as little as 64 KiB, while libdw needs more than twice that, and MPICH 4.0
 * needs 134 KiB to make a communicator. The function stays in the calling thread, which may be the
 * only one that can call MPI. No exception may leave it. */
#ifndef RT_BASE_STACK_H
#define RT_BASE_STACK_H

#include <stdbool.h>

/* Both return function(argument). The second borrows a stack only if little of the thread's own is
 * left, so it is cheap enough for every call of a collective. */
int rt_call_on_own_stack(int (*function)(void *), void *argument);
int rt_call_with_stack_room(int (*function)(void *), void *argument);

/* From such a function: leaves its stack mapped for good, as something may still write to it. */
void rt_keep_own_stack(void);

/* False in a coroutine, and on a stack of our own. */
bool rt_is_on_threads_stack(void);

#endif
