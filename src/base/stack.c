/* A call on our own stack takes four steps:
 *
 * 1. map_stack maps a new stack. Stacks grow downwards, so the pages below it are made
 *    inaccessible, and an overflow faults there before it can damage other memory.
 * 2. switch_to saves the thread's registers as the `caller` context, and jumps to the `callee`
 *    context, which runs make_call on the new stack.
 * 3. When make_call returns, the C library resumes `caller`, back on the thread's stack.
 * 4. The new stack is unmapped. */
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

/* The contexts are large, so they are in the same mapping as the stack, and not on the thread's. */
typedef struct own_stack {
    char guard[GUARD_BYTES];
    char bytes[STACK_BYTES];
    ucontext_t caller, callee;
    int (*function)(void *);
    void *argument;
    int result;
    bool has_started; /* the switch to this stack was made */
    bool is_kept;     /* by rt_keep_own_stack */
    void *sanitizers_state;
} own_stack;

/* These exist in a program that was built with AddressSanitizer. It must be told of each change of
 * stack, or a longjmp on ours would make it warn, and then report faults that are none. */
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
__attribute__((weak, visibility("default"))) void
__sanitizer_start_switch_fiber(void **state, const void *bottom, size_t bytes);
__attribute__((weak, visibility("default"))) void
__sanitizer_finish_switch_fiber(void *state, const void **old_bottom, size_t *old_bytes);
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

/* The stack of ours that this thread is on, or NULL. make_call finds its work here, since
 * makecontext cannot portably pass it a pointer. */
static _Thread_local own_stack *current;

/* The room between this frame and the end of the thread's stack. It is 0 if the frame is on another
 * stack, since nothing is known of a coroutine's. The stack's bounds are looked up once a
 * thread. */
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

static __attribute__((no_sanitize("address"))) void make_call(void) {
    own_stack *stack = current;
    const void *callers_bottom = NULL;
    size_t callers_bytes = 0;
    if (__sanitizer_finish_switch_fiber)
        __sanitizer_finish_switch_fiber(NULL, &callers_bottom, &callers_bytes);
    stack->result = stack->function(stack->argument);
    if (__sanitizer_start_switch_fiber)
        __sanitizer_start_switch_fiber(NULL, callers_bottom, callers_bytes);
}

/* Runs make_call on the stack, and returns when it has ended. If the switch fails, `has_started`
 * stays false.
 *
 * This is what swapcontext does, but AddressSanitizer prints a warning in any job that calls that.
 * So the second getcontext returns twice, as setjmp does: first at once, and again when make_call
 * has ended and `uc_link` is resumed. `has_started` tells the two apart. */
static void switch_to(own_stack *stack) {
    if (getcontext(&stack->callee) != 0)
        return;
    stack->callee.uc_stack = (stack_t){.ss_sp = stack->bytes, .ss_size = sizeof stack->bytes};
    stack->callee.uc_link = &stack->caller;
    makecontext(&stack->callee, make_call, 0);
    if (getcontext(&stack->caller) != 0)
        return;
    if (!stack->has_started) {
        stack->has_started = true;
        if (__sanitizer_start_switch_fiber)
            __sanitizer_start_switch_fiber(&stack->sanitizers_state, stack->bytes,
                                           sizeof stack->bytes);
        setcontext(&stack->callee);
        stack->has_started = false; /* setcontext returns only if it fails */
    }
    if (__sanitizer_finish_switch_fiber)
        __sanitizer_finish_switch_fiber(stack->sanitizers_state, NULL, NULL);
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
