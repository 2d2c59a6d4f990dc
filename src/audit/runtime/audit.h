/* The recorder: the part of an audit that runs inside each rank. This is its state in one process.
 *
 * A reduction passes through the recorder's folders in this order:
 *
 *     interception/   receives the program's MPI call, and makes a plan of where its numbers are
 *     recording/      finds the call's site, and copies samples into the spool
 *     replacing/      under --replace, makes the sum in place of the library
 *
 * ordering/ hands back the program's receives in a fixed order, under --fix-order.
 * lifetime/ starts the audit when MPI starts, and has it reviewed when MPI ends. The recorder calls
 * MPI only by its PMPI names. docs/architecture.md has the rules that it must keep. */
#ifndef RT_AUDIT_RUNTIME_AUDIT_H
#define RT_AUDIT_RUNTIME_AUDIT_H

#include "audit/preload/interface.h"
#include "recover/algorithm.h"
#include "result/audit.h"
#include "sensitivity/replacement.h"
#include "tree/places.h"

#include <limits.h>
#include <mpi.h>
#ifdef OPEN_MPI
#include <mpi-ext.h> /* persistent collectives before MPI 4 */
#endif
#include <pthread.h>
#include <stdatomic.h>

typedef struct rt_audit_state {
    atomic_bool active;      /* from the start of the audit until its review begins */
    atomic_bool has_ended;   /* from the end of the review until another audit starts */
    atomic_bool switched_on; /* false after MPI_Pcontrol(0) */
    bool threaded;           /* several threads may call MPI, so that `lock` is needed */
    pthread_mutex_t lock;    /* guards the spool and the tables; never held across an MPI call */

    MPI_Comm comm; /* the audit's own communicator, of all the job's ranks */
    int rank;
    uint64_t ranks;
    uint64_t tags; /* the number of message tags that the library has */

    rt_job_entry *job;             /* this rank's counters, which live in the spool */
    uint64_t sequence;             /* the number of calls recorded so far */
    double start_seconds;          /* the wall clock at the start of the audit */
    int path_frames;               /* the most frames of a call path; 1 switches unwinding off */
    const atomic_uint *unloadings; /* grows whenever the job has unloaded a module */

    bool replaces, has_only;               /* whether --replace and --only were given */
    rt_replacement replacement, otherwise; /* where --only matches, and where it does not */
    size_t most_gathered_bytes;            /* see replacing/gather_memory.h */
    bool reached_gather_limit;
    rt_place *places; /* where each of the job's ranks runs; set only for `hierarchical` */

    bool records_nothing; /* --record none: calls are only replaced, ordered and counted */
    bool fixes_order;     /* whether --fix-order was given; false again once the audit has ended */

    bool speaks, warned;   /* whether this rank gives the warnings, and whether it has given one */
    char output[PATH_MAX]; /* the audit file; set only on rank 0 */
    char folder[PATH_MAX + sizeof RT_SPOOL_SUFFIX]; /* of the spools; empty if they are in memory */
} rt_audit_state;

extern rt_audit_state rt_audit;

static inline void rt_audit_lock(void) {
    if (rt_audit.threaded)
        pthread_mutex_lock(&rt_audit.lock);
}

static inline void rt_audit_unlock(void) {
    if (rt_audit.threaded)
        pthread_mutex_unlock(&rt_audit.lock);
}

/* Adds 1 to one of the job's counters, without the lock. */
/* NOLINTNEXTLINE(readability-non-const-parameter): the builtin writes to it */
static inline void rt_audit_count(uint64_t *counter) {
    if (rt_audit.threaded)
        __atomic_fetch_add(counter, 1, __ATOMIC_RELAXED);
    else
        ++*counter;
}

#endif
