/* The state of the audit in one process, and its start and end. docs/architecture.md explains the
 * design. The recorder calls MPI by its PMPI names alone. */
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
    atomic_bool active;      /* between the start and the review */
    atomic_bool has_ended;   /* after the review, until it starts anew */
    atomic_bool switched_on; /* by MPI_Pcontrol */
    bool threaded;           /* several threads may call MPI, so that `lock` is needed */
    pthread_mutex_t lock;    /* over the spool and the tables; never held across an MPI call */
    MPI_Comm comm;           /* the audit's one communicator, of all the job's ranks */
    int rank;
    uint64_t ranks;
    uint64_t tags;     /* how many the library has */
    rt_job_entry *job; /* in the spool */
    uint64_t sequence; /* the calls seen so far */
    int path_frames;   /* at most; 1 switches the unwinding of stacks off */
    bool replaces;
    rt_replacement replacement, otherwise; /* where --only matches, and elsewhere */
    bool has_only;
    size_t most_gathered_bytes; /* see gather_memory.h */
    bool reached_gather_limit;
    rt_place *places; /* of the job's ranks, for `hierarchical` */
    double start_seconds;
    bool speaks, warned;           /* whether this rank gives the warnings, and has given one */
    const atomic_uint *unloadings; /* see rt_preload */
    char output[PATH_MAX];
    char folder[PATH_MAX + sizeof RT_SPOOL_SUFFIX]; /* of the spools; empty for memory alone */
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

#endif
