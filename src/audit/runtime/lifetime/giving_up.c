#include "audit/runtime/lifetime/giving_up.h"

#include "audit/runtime/lifetime/patience.h"
#include "base/stack.h"
#include "mpi/library.h"
#include "mpi/waiting.h"

#include <setjmp.h>
#include <sys/mman.h>

/* A reason is also the tag of the message that passes it on. The review's own have the tag 0. */
typedef enum reason { MPI_HAS_FAILED = 1, MEMORY_IS_SHORT, RANKS_ARE_MISSING } reason;

static jmp_buf way_out;
static struct {
    reason reason;
    bool was_told;  /* by another rank, which gave up first */
    int error_code; /* if MPI failed on this rank */
} failure;
static rt_patience patience;
static bool has_left_messages; /* on the audit's present communicator */

static _Noreturn void give_up(reason why, bool was_told) {
    failure.reason = why;
    failure.was_told = was_told;
    longjmp(way_out, 1);
}

#ifdef OMPI_HAVE_MPI_EXT_FTMPI
extern const bool ompi_ftmpi_enabled __attribute__((weak, visibility("default")));

static bool tolerates_lost_ranks(void) {
    return &ompi_ftmpi_enabled && ompi_ftmpi_enabled;
}

/* This makes every call on the communicator fail, on all ranks. Returns whether it could. */
static bool revoke_communicator(MPI_Comm comm) {
    return tolerates_lost_ranks() && PMPIX_Comm_revoke(comm) == MPI_SUCCESS;
}

static bool is_lowest_survivor(void) {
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

static bool is_lowest_survivor(void) {
    return rt_audit.rank == 0;
}
#endif

/* When ranks are missing, nobody knows which. The first rank that tires of waiting warns. */
bool rt_must_warn_of_giving_up(void) {
    return failure.reason == RANKS_ARE_MISSING ? !failure.was_told : is_lowest_survivor();
}

/* Communicators that the review makes from the audit's inherit this handler. */
/* NOLINTNEXTLINE(readability-non-const-parameter): MPI sets the handler's type */
static void on_error(MPI_Comm *comm, int *code, ...) {
    failure.error_code = *code;
    if (*comm != rt_audit.comm)
        revoke_communicator(*comm);
    give_up(MPI_HAS_FAILED, false);
}

static void follow_if_told(void) {
    for (reason why = MPI_HAS_FAILED; why <= RANKS_ARE_MISSING; why++) {
        int is_told = 0;
        PMPI_Iprobe(MPI_ANY_SOURCE, (int)why, rt_audit.comm, &is_told, MPI_STATUS_IGNORE);
        if (is_told)
            give_up(why, true);
    }
}

static void follow_or_lose_patience(void) {
    follow_if_told();
    if (rt_patience_has_run_out(&patience))
        give_up(RANKS_ARE_MISSING, false);
}

/* A rank that is only slow then costs the audit file, but its spools still tell everything. */
static void require_all_ranks(void) {
    patience = rt_patience_of("ROUNDTREE_FINISH_TIMEOUT", rt_audit.rank, (int)rt_audit.ranks);
    rt_between_naps = follow_or_lose_patience;
    rt_wait_for_all_politely(rt_audit.comm);
}

/* The pages are never touched, so this asks only whether the process is near its limits. */
static void require_memory(void) {
    enum { ENOUGH_BYTES = 32 << 20 };
    void *room =
        mmap(NULL, ENOUGH_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (room == MAP_FAILED)
        give_up(MEMORY_IS_SHORT, false);
    munmap(room, ENOUGH_BYTES);
}

/* Each rank that is told passes it on, so all hear within log2(ranks) steps. */
static void tell_other_ranks(void) {
    if (revoke_communicator(rt_audit.comm))
        return;
    for (uint64_t distance = 1; distance < rt_audit.ranks; distance *= 2) {
        int peer = (int)(((uint64_t)rt_audit.rank + distance) % rt_audit.ranks);
        MPI_Request request;
        if (PMPI_Isend(NULL, 0, MPI_BYTE, peer, (int)failure.reason, rt_audit.comm, &request) ==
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
    require_memory();
    if (rt_library_hides_lost_ranks())
        require_all_ranks();
    rt_between_naps = follow_if_told;
    run_below_gap(work, context);
    return true;
}

static rt_phrase describe_mpi_error(void) {
    char text[MPI_MAX_ERROR_STRING] = "";
    int length;
    int error_class;
    if (failure.was_told)
        return rt_phrase_of("MPI failed on another rank");
    PMPI_Error_class(failure.error_code, &error_class);
    PMPI_Error_string(error_class, text, &length);
    return rt_phrase_of("MPI failed (%.200s)", text);
}

static rt_phrase describe_failure(void) {
    switch (failure.reason) {
    case MPI_HAS_FAILED: break;
    case MEMORY_IS_SHORT: return rt_phrase_of("a rank has too little memory left");
    case RANKS_ARE_MISSING:
        return rt_phrase_of(
            "some ranks had not reached the end of MPI after %.0f s, and may be dead "
            "(if they are only slow, set ROUNDTREE_FINISH_TIMEOUT to more seconds)",
            patience.limit);
    }
    return describe_mpi_error();
}

rt_status rt_run_or_give_up(void (*work)(void *), void *context) {
    MPI_Errhandler handler;
    PMPI_Comm_create_errhandler(on_error, &handler);
    PMPI_Comm_set_errhandler(rt_audit.comm, handler);
    PMPI_Errhandler_free(&handler);
    bool has_finished = runs_to_its_end(work, context);
    rt_between_naps = NULL;
    PMPI_Comm_set_errhandler(rt_audit.comm, MPI_ERRORS_RETURN);
    if (has_finished)
        return RT_OK;
    has_left_messages = true;
    rt_keep_own_stack();
    tell_other_ranks();
    return RT_FAIL(RT_FAILURE, "the audit could not finish, as %s", describe_failure().text);
}

void rt_free_audits_communicator(void) {
    if (!has_left_messages)
        PMPI_Comm_free(&rt_audit.comm);
    rt_audit.comm = MPI_COMM_NULL;
    has_left_messages = false;
}
