#include "audit/runtime/lifetime/handshake.h"

#include "audit/runtime/lifetime/output.h"
#include "audit/runtime/lifetime/patience.h"
#include "base/text.h"
#include "mpi/library.h"
#include "mpi/waiting.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/file.h>
#include <unistd.h>

#define ADVICE                                                                                     \
    "Start all ranks with 'roundtree audit', or pass the preload on to every host (mpirun -x "     \
    "LD_PRELOAD)."

enum { NAP_MICROSECONDS = 200, SKIPPED_COLLECTIVES = 1024 };

/* One rank's wait for the others. */
typedef struct start_wait {
    int rank;
    rt_patience patience;
    atomic_bool all_arrived;
    int lock; /* the open lock file, if this rank has warned; else -1 */
    char lock_path[PATH_MAX];
} start_wait;

static start_wait new_start_wait(int rank, int ranks) {
    return (start_wait){rank, rt_patience_of("ROUNDTREE_START_TIMEOUT", rank, ranks), .lock = -1};
}

static bool nap_and_check_limit(start_wait *waiting) {
    rt_pause(NAP_MICROSECONDS);
    return rt_patience_has_run_out(&waiting->patience);
}

/* Rank 0 may be the one that is missing, so any other rank warns if it is the first to lock a file
 * beside the audit's. A lock dies with its process, so a file left by a killed job does no harm. */
static bool should_warn(start_wait *waiting) {
    snprintf(waiting->lock_path, sizeof waiting->lock_path, "%s.waiting",
             rt_audit_requested_output());
    waiting->lock = open(waiting->lock_path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
    if (waiting->lock >= 0 && flock(waiting->lock, LOCK_EX | LOCK_NB) != 0) {
        close(waiting->lock);
        waiting->lock = -1;
    }
    return waiting->rank == 0 || waiting->lock >= 0;
}

static void warn_of_long_wait(start_wait *waiting, const char *other_cause) {
    if (should_warn(waiting))
        rt_print_in_one_write(
            "roundtree: warning: rank %d has waited %.0f s for the other ranks to start MPI, "
            "and goes on waiting. If some lack the audit library%s, the job will wait for "
            "ever. " ADVICE "\n",
            waiting->rank, waiting->patience.limit, other_cause);
    waiting->patience.limit = INFINITY;
}

static void end_start_wait(const start_wait *waiting) {
    if (waiting->lock < 0)
        return;
    if (lseek(waiting->lock, 0, SEEK_END) == 0) /* a file with contents is not ours to remove */
        unlink(waiting->lock_path);
    close(waiting->lock);
}

/* We cannot let the job run on without an audit, since MPI has no way to cancel our barrier. */
static void stop_job(const start_wait *waiting) {
    rt_print_in_one_write(
        "roundtree: not every rank has the audit library: rank %d has, and waited %.0f s for "
        "the others. " ADVICE " If the ranks are only slow to start, set "
        "ROUNDTREE_START_TIMEOUT to more seconds.\n",
        waiting->rank, waiting->patience.limit);
    rt_pause(200000); /* for the launcher to pass that on */
    PMPI_Abort(MPI_COMM_WORLD, RT_BAD_INPUT);
}

/* These exist in a program that was built with AddressSanitizer or LeakSanitizer. */
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
__attribute__((weak)) void __lsan_disable(void);
__attribute__((weak)) void __lsan_enable(void);
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

/* MPI matches the nonblocking collectives on a communicator by their order alone. So our barrier,
 * as the first, could match the first MPI_Iallreduce or MPI_Comm_dup of a rank that lacks the
 * library. Making a persistent collective takes a place in that order, but sends nothing. We make
 * many and free them, so that our barrier is number 1025. A rank without us never gets that far,
 * since its own first collectives find no partner.
 *
 * A library without persistent collectives skips none, and so lacks this protection. */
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

/* A barrier carries no data that could reach the program. It is nonblocking so that we can keep the
 * time, and so that it can match none of the program's blocking collectives. */
static void wait_for_all_ranks(start_wait *waiting) {
    MPI_Request request;
    int done = 0;
    /* Open MPI 4.1 leaks a little for each skipped collective, which is no leak of the program. */
    if (__lsan_disable)
        __lsan_disable();
    skip_collectives();
    if (__lsan_enable)
        __lsan_enable();
    int code = PMPI_Ibarrier(MPI_COMM_WORLD, &request);
    while (code == MPI_SUCCESS && !done) {
        bool is_overdue = nap_and_check_limit(waiting);
        if (is_overdue && rt_library_init_waits_for_all())
            stop_job(waiting);
        else if (is_overdue)
            warn_of_long_wait(waiting, "");
        code = PMPI_Test(&request, &done, MPI_STATUS_IGNORE);
    }
}

/* The world's error handler is left alone. On MPICH, even putting the same one back changes which
 * handler the program's later duplicates use. */
MPI_Comm rt_handshake_in_world(void) {
    int rank;
    int ranks;
    PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
    PMPI_Comm_size(MPI_COMM_WORLD, &ranks);
    start_wait waiting = new_start_wait(rank, ranks);
    if (ranks > 1)
        wait_for_all_ranks(&waiting);
    end_start_wait(&waiting);
    MPI_Comm comm;
    PMPI_Comm_dup(MPI_COMM_WORLD, &comm);
    return comm;
}

#ifdef RT_HAVE_MPI_SESSION_INIT
static void *keep_time(void *context) {
    start_wait *waiting = context;
    while (!waiting->all_arrived)
        if (nap_and_check_limit(waiting))
            warn_of_long_wait(waiting, ", or do not start MPI with a session");
    return NULL;
}

/* The string tag keeps this call apart from all of the program's. The call blocks, so a second
 * thread keeps the time, with all signals blocked so that it takes none of the program's. */
MPI_Comm rt_handshake_in_session(MPI_Session session) {
    MPI_Group all;
    if (PMPI_Group_from_session_pset(session, "mpi://WORLD", &all) != MPI_SUCCESS)
        return MPI_COMM_NULL;
    int rank;
    int ranks;
    PMPI_Group_rank(all, &rank);
    PMPI_Group_size(all, &ranks);
    start_wait waiting = new_start_wait(rank, ranks);

    pthread_t timer;
    sigset_t every_signal;
    sigset_t programs;
    sigfillset(&every_signal);
    pthread_sigmask(SIG_SETMASK, &every_signal, &programs);
    bool timed = pthread_create(&timer, NULL, keep_time, &waiting) == 0;
    pthread_sigmask(SIG_SETMASK, &programs, NULL);
    MPI_Comm comm;
    int code = PMPI_Comm_create_from_group(all, "roundtree-audit", MPI_INFO_NULL, MPI_ERRORS_RETURN,
                                           &comm);
    waiting.all_arrived = true;
    if (timed)
        pthread_join(timer, NULL);
    end_start_wait(&waiting);
    PMPI_Group_free(&all);
    if (code != MPI_SUCCESS)
        return MPI_COMM_NULL;
    PMPI_Comm_set_errhandler(comm, MPI_ERRORS_ARE_FATAL);
    return comm;
}
#endif
