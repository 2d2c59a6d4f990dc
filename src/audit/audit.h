/* The state of the audit in one process, and its start and end. docs/audit.md explains the design.
 *
 * The library calls MPI by its PMPI names, or while `active` is off. */
#ifndef RT_AUDIT_AUDIT_H
#define RT_AUDIT_AUDIT_H

#include "io/spool.h"
#include "mpi/algorithm.h"

#include <limits.h>
#include <mpi.h>
#ifdef OPEN_MPI
#include <mpi-ext.h> /* persistent collectives before MPI 4 */
#endif
#include <pthread.h>
#include <stdatomic.h>

#define RT_EXPORT __attribute__((visibility("default")))
/* The library is loaded with the program, so its thread-local data needs no call to reach. */
#define RT_THREAD_LOCAL _Thread_local __attribute__((tls_model("initial-exec")))

typedef struct rt_audit_state {
    atomic_bool active;      /* between MPI_Init and MPI_Finalize */
    atomic_bool switched_on; /* by MPI_Pcontrol */
    bool threaded;           /* MPI_THREAD_MULTIPLE, so that `lock` is needed */
    pthread_mutex_t lock;    /* over the spool and the tables; never held across an MPI call */
    rt_spool_tables *tables;
    const rt_own_algorithm *replacement; /* NULL for none */
    double start_seconds;
    bool warned;
    char output[PATH_MAX];
    char folder[PATH_MAX + sizeof RT_SPOOL_SUFFIX]; /* of the spools; empty if there is none */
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

/* Before MPI_Init: exits with a message if the program uses another MPI than this library. */
void rt_audit_require_own_mpi(void);

/* After MPI_Init and before MPI_Finalize. Both are collective, and do nothing the second time. */
void rt_audit_start(void);
void rt_audit_finish(void);

/* What carries out the job's sums of this collective. */
rt_algorithm rt_audit_algorithm(rt_collective collective);

/* Rank 0 alone warns, and of one failure at most. */
RT_PRINTF(1) void rt_audit_warn(const char *format, ...);

/* Sets the output and the folder to names that are free, and makes the folder. For rank 0. */
void rt_audit_claim_output(void);

/* Writes the audit file, never over another, and removes the spools. For rank 0. */
void rt_audit_write(const void *document);

#endif
