/* Threads with small stacks, such as task runtimes and coroutine libraries give their work. */
#include "programs/program.h"

#include <limits.h>

/* The sanitizer pads every frame, and needs much room of its own. */
#ifdef UNDER_SANITIZER
enum { SANITIZER_KIB = 512 };
#else
enum { SANITIZER_KIB = 0 };
#endif

pthread_t start_thread(void *(*work)(void *), void *argument, int stack_kib) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    if (stack_kib != USUAL_STACK) {
        long bytes = 1024L * (stack_kib + SANITIZER_KIB);
        if (bytes < PTHREAD_STACK_MIN) /* which is 128 KiB on aarch64 */
            bytes = PTHREAD_STACK_MIN;
        if (pthread_attr_setstacksize(&attributes, (size_t)bytes) != 0)
            give_up("cannot set the size of a stack");
    }
    pthread_t thread;
    if (pthread_create(&thread, &attributes, work, argument) != 0)
        give_up("cannot start a thread");
    pthread_attr_destroy(&attributes);
    return thread;
}
