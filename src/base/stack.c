#include "base/stack.h"

#include "base/valgrind.h"

#include <pthread.h>
#include <stdint.h>
#include <sys/mman.h>
#include <ucontext.h>

enum {
    STACK_BYTES = 8 << 20,    /* of our own stack; only the pages that are used take memory */
    GUARD_BYTES = 64 << 10,   /* whole pages on any machine */
    ENOUGH_BYTES = 256 << 10, /* with this much left, rt_call_with_stack_room does not switch */
    ENOUGH_BYTES_UNDER_VALGRIND = STACK_BYTES / 4, /* and with more, nothing switches there */
};

/* One mapping, so that the contexts do not take the thread's stack either. */
typedef struct own_stack {
    char guard[GUARD_BYTES];
    char bytes[STACK_BYTES];
    ucontext_t caller, callee;
    int (*function)(void *);
    void *argument;
    int result;
    bool has_started, is_kept;
} own_stack;

/* makecontext cannot portably pass a pointer to the function that it starts. */
static _Thread_local own_stack *current;

/* 0 if this is not the thread's stack, since nothing is known of a coroutine's. */
static size_t bytes_left(void) {
    static _Thread_local void *lowest;
    static _Thread_local size_t bytes;
    pthread_attr_t attributes;
    if (!lowest && pthread_getattr_np(pthread_self(), &attributes) == 0) {
        pthread_attr_getstack(&attributes, &lowest, &bytes);
        pthread_attr_destroy(&attributes);
    }
    uintptr_t left = (uintptr_t)__builtin_frame_address(0) - (uintptr_t)lowest;
    return left < bytes ? left : 0;
}

bool rt_is_on_threads_stack(void) {
    return bytes_left() > 0;
}

static void make_call(void) {
    own_stack *stack = current;
    stack->result = stack->function(stack->argument);
}

/* This does what swapcontext does, of which AddressSanitizer would warn the job. The second
 * getcontext returns once more when make_call has ended. */
static void switch_to(own_stack *stack) {
    if (getcontext(&stack->callee) != 0)
        return;
    stack->callee.uc_stack = (stack_t){.ss_sp = stack->bytes, .ss_size = sizeof stack->bytes};
    stack->callee.uc_link = &stack->caller;
    makecontext(&stack->callee, make_call, 0);
    if (getcontext(&stack->caller) != 0 || stack->has_started)
        return;
    stack->has_started = true;
    setcontext(&stack->callee);
    stack->has_started = false; /* it failed */
}

/* NULL if there is no memory for it. */
static own_stack *map_stack(void) {
    own_stack *stack = mmap(NULL, sizeof *stack, PROT_READ | PROT_WRITE,
                            MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
    if (stack == MAP_FAILED)
        return NULL;
    mprotect(stack->guard, sizeof stack->guard, PROT_NONE);
    return stack;
}

int rt_call_on_own_stack(int (*function)(void *), void *argument) {
    /* valgrind warns of every change of stack, so there we change only if we must. */
    bool stays = current || (rt_is_under_valgrind() && bytes_left() > ENOUGH_BYTES_UNDER_VALGRIND);
    own_stack *stack = stays ? NULL : map_stack();
    if (!stack)
        return function(argument);
    stack->function = function;
    stack->argument = argument;
    current = stack;
    switch_to(stack);
    current = NULL;
    int result = stack->has_started ? stack->result : function(argument);
    if (!stack->is_kept)
        munmap(stack, sizeof *stack);
    return result;
}

int rt_call_with_stack_room(int (*function)(void *), void *argument) {
    if (bytes_left() < ENOUGH_BYTES)
        return rt_call_on_own_stack(function, argument);
    return function(argument);
}

void rt_keep_own_stack(void) {
    if (current)
        current->is_kept = true;
}
