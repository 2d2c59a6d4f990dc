#include "base/stack.h"

#include "base/memory.h"

#include <pthread.h>
#include <stdint.h>
#include <ucontext.h>

enum { ENOUGH_BYTES = 256 << 10, BORROWED_BYTES = 1 << 20 };

typedef struct call {
    int (*function)(void *);
    void *argument;
    int result;
} call;

/* makecontext cannot portably pass a pointer to the function that it starts. */
static _Thread_local call *starting;

static void make_call(void) {
    call *own = starting;
    own->result = own->function(own->argument);
}

/* A coroutine runs outside its thread's stack, and nothing is known of its room. */
static bool is_stack_short(void) {
    pthread_attr_t attributes;
    if (pthread_getattr_np(pthread_self(), &attributes) != 0)
        return false;
    void *lowest = NULL;
    size_t bytes = 0;
    pthread_attr_getstack(&attributes, &lowest, &bytes);
    pthread_attr_destroy(&attributes);
    uintptr_t left = (uintptr_t)__builtin_frame_address(0) - (uintptr_t)lowest;
    return left < bytes && left < ENOUGH_BYTES;
}

/* Returns whether the call was made. */
static bool call_on_stack(call *wanted, char *stack) {
    ucontext_t caller;
    ucontext_t borrowed;
    if (getcontext(&borrowed) != 0)
        return false;
    borrowed.uc_stack = (stack_t){.ss_sp = stack, .ss_size = BORROWED_BYTES};
    borrowed.uc_link = &caller;
    makecontext(&borrowed, make_call, 0);
    starting = wanted;
    bool was_made = swapcontext(&caller, &borrowed) == 0;
    starting = NULL;
    return was_made;
}

int rt_call_with_stack_room(int (*function)(void *), void *argument) {
    call wanted = {.function = function, .argument = argument};
    RT_OWNED char *stack = NULL;
    if (is_stack_short() && RT_NEW_ALIGNED(stack, BORROWED_BYTES) == RT_OK &&
        call_on_stack(&wanted, stack))
        return wanted.result;
    return function(argument);
}
