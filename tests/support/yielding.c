/* A preload that makes MPICH's ranks yield their core while they wait. They otherwise spin, and a
 * call among more ranks than cores takes a time slice for each step. */
#include <dlfcn.h>
#include <sched.h>
#include <stddef.h>

unsigned ucp_worker_progress(void *worker);

unsigned ucp_worker_progress(void *worker) {
    static unsigned (*progress)(void *worker);
    if (!progress) /* RTLD_NEXT would not find it if a plugin had brought MPI in */
        *(void **)&progress =
            dlsym(dlopen("libucp.so.0", RTLD_LAZY | RTLD_NOLOAD), "ucp_worker_progress");
    unsigned events = progress(worker);
    if (events == 0)
        sched_yield();
    return events;
}
