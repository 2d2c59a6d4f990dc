#include "audit/runtime/handshake.h"

#include "base/clock.h"
#include "base/text.h"
#include "mpi/waiting.h"

#include <signal.h>
#include <unistd.h>

#define DEFAULT_SECONDS 40.0
#define MOST_STAGGER_SECONDS 15.0

enum { NAP_MICROSECONDS = 200, SKIPPED_COLLECTIVES = 1024 };

typedef struct deadline {
    double seconds, waited;
    int rank;
    atomic_bool met;
} deadline;

/* The ranks cannot agree on who speaks, so the lowest gives up first and ends the others. */
static double seconds_to_wait(int rank, int ranks) {
    const char *given = getenv("ROUNDTREE_START_TIMEOUT");
    double seconds;
    if (!given || !rt_scan_double(&given, &seconds) || !(seconds > 0))
        seconds = DEFAULT_SECONDS;
    return seconds + rank * fmin(1, MOST_STAGGER_SECONDS / ranks);
}

/* Time in which the job was suspended does not count. */
static bool nap_until(deadline *d) {
    double before = rt_wall_seconds();
    rt_pause(NAP_MICROSECONDS);
    d->waited += fmin(rt_wall_seconds() - before, 0.5);
    return d->waited < d->seconds;
}

static void explain(const deadline *d, const char *other_cause) {
    fprintf(stderr,
            "roundtree: not every rank has the audit library%s: rank %d has, and waited %.0f s for "
            "the others. Start all ranks with 'roundtree audit', or pass the preload on to every "
            "host (mpirun -x LD_PRELOAD). If the ranks are only slow to start, set "
            "ROUNDTREE_START_TIMEOUT to more seconds.\n",
            other_cause, d->rank, d->seconds);
    rt_pause(200000); /* for the launcher to pass that on */
}

/* A communicator's nonblocking collectives match by their order alone, so our barrier could match
 * another rank's first MPI_Iallreduce or MPI_Comm_dup. Persistent ones take their places in that
 * order and send nothing, which puts the barrier where a rank cannot get without our help. */
static void skip_collectives(void) {
    for (int i = 0; i < SKIPPED_COLLECTIVES; i++) {
        MPI_Request request = MPI_REQUEST_NULL;
#ifdef RT_HAVE_MPI_ALLREDUCE_INIT
        int code = PMPI_Barrier_init(MPI_COMM_WORLD, MPI_INFO_NULL, &request);
#elif defined(RT_HAVE_MPIX_ALLREDUCE_INIT)
        int code = PMPIX_Barrier_init(MPI_COMM_WORLD, MPI_INFO_NULL, &request);
#else
        int code = MPI_ERR_OTHER;
#endif
        if (code != MPI_SUCCESS)
            return;
        PMPI_Request_free(&request);
    }
}

/* A barrier carries no data, and a nonblocking one matches no blocking call. */
static bool all_arrive(deadline *d) {
    MPI_Request request;
    int done = 0;
    skip_collectives();
    int code = PMPI_Ibarrier(MPI_COMM_WORLD, &request);
    while (code == MPI_SUCCESS && !done && nap_until(d))
        code = PMPI_Test(&request, &done, MPI_STATUS_IGNORE);
    return code == MPI_SUCCESS && done;
}

MPI_Comm rt_handshake_in_world(void) {
    deadline d = {0};
    int ranks;
    PMPI_Comm_rank(MPI_COMM_WORLD, &d.rank);
    PMPI_Comm_size(MPI_COMM_WORLD, &ranks);
    d.seconds = seconds_to_wait(d.rank, ranks);
    MPI_Errhandler programs;
    PMPI_Comm_get_errhandler(MPI_COMM_WORLD, &programs);
    PMPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
    if (ranks > 1 && !all_arrive(&d)) {
        /* The barrier cannot be cancelled, so the program cannot go on. */
        explain(&d, "");
        PMPI_Abort(MPI_COMM_WORLD, RT_BAD_INPUT);
    }
    PMPI_Comm_set_errhandler(MPI_COMM_WORLD, programs);
    PMPI_Errhandler_free(&programs);
    MPI_Comm comm;
    PMPI_Comm_dup(MPI_COMM_WORLD, &comm);
    return comm;
}

#ifdef RT_HAVE_MPI_SESSION_INIT
static void *keep_time(void *context) {
    deadline *d = context;
    while (!d->met)
        if (!nap_until(d)) {
            explain(d, ", or not every rank starts MPI with a session");
            _exit(RT_BAD_INPUT);
        }
    return NULL;
}

/* The tag keeps this call apart from all of the program's, but it blocks, so a thread keeps time.
 */
MPI_Comm rt_handshake_in_session(MPI_Session session) {
    MPI_Group all;
    if (PMPI_Group_from_session_pset(session, "mpi://WORLD", &all) != MPI_SUCCESS)
        return MPI_COMM_NULL;
    deadline d = {0};
    int ranks;
    PMPI_Group_rank(all, &d.rank);
    PMPI_Group_size(all, &ranks);
    d.seconds = seconds_to_wait(d.rank, ranks);

    pthread_t timer;
    sigset_t every_signal;
    sigset_t programs;
    sigfillset(&every_signal);
    pthread_sigmask(SIG_SETMASK, &every_signal, &programs);
    bool timed = pthread_create(&timer, NULL, keep_time, &d) == 0;
    pthread_sigmask(SIG_SETMASK, &programs, NULL);
    MPI_Comm comm;
    int code = PMPI_Comm_create_from_group(all, "roundtree-audit", MPI_INFO_NULL, MPI_ERRORS_RETURN,
                                           &comm);
    d.met = true;
    if (timed)
        pthread_join(timer, NULL);
    PMPI_Group_free(&all);
    if (code != MPI_SUCCESS)
        return MPI_COMM_NULL;
    PMPI_Comm_set_errhandler(comm, MPI_ERRORS_ARE_FATAL);
    return comm;
}
#endif
