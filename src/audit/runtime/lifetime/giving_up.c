#include "audit/runtime/lifetime/giving_up.h"

#include "base/stack.h"
#include "mpi/waiting.h"

#include <setjmp.h>

enum { GIVE_UP_TAG = 1 }; /* the review's own messages have the tag 0 */

static jmp_buf way_out;
static int error_code; /* MPI_SUCCESS if another rank gave up first */

#ifdef OMPI_HAVE_MPI_EXT_FTMPI
extern const bool ompi_ftmpi_enabled __attribute__((weak, visibility("default")));

static bool tolerates_lost_ranks(void) {
    return &ompi_ftmpi_enabled && ompi_ftmpi_enabled;
}

/* This makes every call on the communicator fail, on all ranks. Returns whether it could. */
static bool revoke_communicator(MPI_Comm comm) {
    return tolerates_lost_ranks() && PMPIX_Comm_revoke(comm) == MPI_SUCCESS;
}

bool rt_is_lowest_survivor(void) {
    if (rt_audit.rank == 0 || !tolerates_lost_ranks())
        return rt_audit.rank == 0;
    MPI_Group job;
    MPI_Group lost;
    PMPIX_Comm_failure_ack(rt_audit.comm);
    if (PMPIX_Comm_failure_get_acked(rt_audit.comm, &lost) != MPI_SUCCESS)
        return false;
    PMPI_Comm_group(rt_audit.comm, &job);
    int among_lost = 0;
    for (int lower = 0; lower < rt_audit.rank && among_lost != MPI_UNDEFINED; lower++)
        PMPI_Group_translate_ranks(job, 1, &lower, lost, &among_lost);
    PMPI_Group_free(&job);
    PMPI_Group_free(&lost);
    return among_lost != MPI_UNDEFINED;
}
#else
static bool revoke_communicator(MPI_Comm comm) {
    (void)comm;
    return false;
}

bool rt_is_lowest_survivor(void) {
    return rt_audit.rank == 0;
}
#endif

/* Communicators that the review makes from the audit's inherit this handler. */
/* NOLINTNEXTLINE(readability-non-const-parameter): MPI sets the handler's type */
static void on_error(MPI_Comm *comm, int *code, ...) {
    error_code = *code;
    if (*comm != rt_audit.comm)
        revoke_communicator(*comm);
    longjmp(way_out, 1);
}

static void follow_if_told(void) {
    int is_told = 0;
    PMPI_Iprobe(MPI_ANY_SOURCE, GIVE_UP_TAG, rt_audit.comm, &is_told, MPI_STATUS_IGNORE);
    if (is_told)
        longjmp(way_out, 1);
}

/* Each rank that is told passes it on, so all hear within log2(ranks) steps. */
static void tell_other_ranks(void) {
    if (revoke_communicator(rt_audit.comm))
        return;
    for (uint64_t distance = 1; distance < rt_audit.ranks; distance *= 2) {
        int peer = (int)(((uint64_t)rt_audit.rank + distance) % rt_audit.ranks);
        MPI_Request request;
        if (PMPI_Isend(NULL, 0, MPI_BYTE, peer, GIVE_UP_TAG, rt_audit.comm, &request) ==
            MPI_SUCCESS)
            PMPI_Request_free(&request);
    }
}

/* A receive that was abandoned may still write to a variable of the work. The gap keeps those
 * variables clear of the part of the stack that is used after the jump. */
static __attribute__((noinline)) void run_below_gap(void (*work)(void *), void *context) {
    volatile char gap[512 << 10];
    gap[0] = 0;
    work(context);
    (void)gap[0];
}

static bool runs_to_its_end(void (*work)(void *), void *context) {
    if (setjmp(way_out) != 0)
        return false;
    run_below_gap(work, context);
    return true;
}

static rt_status describe_failure(void) {
    char text[MPI_MAX_ERROR_STRING] = "";
    int length;
    int error_class;
    if (error_code == MPI_SUCCESS)
        return RT_FAIL(RT_FAILURE, "the audit could not finish, as MPI failed on another rank");
    PMPI_Error_class(error_code, &error_class);
    PMPI_Error_string(error_class, text, &length);
    return RT_FAIL(RT_FAILURE, "the audit could not finish, as MPI failed (%.200s)", text);
}

rt_status rt_run_or_give_up(void (*work)(void *), void *context) {
    MPI_Errhandler handler;
    PMPI_Comm_create_errhandler(on_error, &handler);
    PMPI_Comm_set_errhandler(rt_audit.comm, handler);
    PMPI_Errhandler_free(&handler);
    error_code = MPI_SUCCESS;
    rt_between_naps = follow_if_told;
    bool has_finished = runs_to_its_end(work, context);
    rt_between_naps = NULL;
    PMPI_Comm_set_errhandler(rt_audit.comm, MPI_ERRORS_RETURN);
    if (has_finished)
        return RT_OK;
    rt_keep_own_stack();
    tell_other_ranks();
    return describe_failure();
}
