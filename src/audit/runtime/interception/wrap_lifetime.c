/* The wrappers of the calls that start and end MPI, which decide when the audit starts and ends.
 *
 * With MPI_Init it lives until MPI_COMM_SELF is freed. Otherwise it has a session of its own, from
 * the program's first session until the last is finalized. */
#include "audit/monitor/start_monitor.h"
#include "audit/runtime/interception/communicators.h"
#include "audit/runtime/interception/interpose.h"
#include "audit/runtime/interception/unaudited.h"
#include "audit/runtime/lifetime/handshake.h"
#include "audit/runtime/lifetime/lifetime.h"
#include "base/stack.h"

/* Sessions may come and go in any thread. */
static pthread_mutex_t lifetime = PTHREAD_MUTEX_INITIALIZER;
static bool has_world, had_world;

/* Starting and ending take far more stack than the job's thread may have. */
static void exclusively(int (*change)(void *context), void *context) {
    pthread_mutex_lock(&lifetime);
    rt_call_on_own_stack(change, context);
    pthread_mutex_unlock(&lifetime);
}

#ifdef RT_HAVE_MPI_SESSION_INIT
static MPI_Session own_session = MPI_SESSION_NULL;
static int open_sessions; /* the program's */

static void close_own_session(void) {
    if (own_session != MPI_SESSION_NULL)
        PMPI_Session_finalize(&own_session);
}

/* The program's hints are given to our session too, so that it asks the library for nothing new. */
static int session_opened(void *info) {
    rt_audit.threaded = true;
    if (open_sessions++ > 0 || has_world)
        return 0;
    rt_dismiss_start_monitor();
    MPI_Comm comm = MPI_COMM_NULL;
    if (PMPI_Session_init(*(const MPI_Info *)info, MPI_ERRORS_RETURN, &own_session) != MPI_SUCCESS)
        own_session = MPI_SESSION_NULL;
    else
        comm = rt_handshake_in_session(own_session);
    if (comm != MPI_COMM_NULL)
        rt_audit_start(comm);
    else
        rt_warn_unaudited("no audit is made: MPI gave it no communicator of mpi://WORLD");
    return 0;
}

static int session_closed(void *unused) {
    (void)unused;
    if (--open_sessions > 0 || has_world)
        return 0;
    rt_audit_finish();
    close_own_session();
    return 0;
}

RT_WRAP(, MPI_Session_init, (MPI_Info info, MPI_Errhandler handler, MPI_Session *session), {
    RT_FORWARD(MPI_Session_init, (info, handler, session));
    if (code == MPI_SUCCESS && !rt_is_nested(arrival))
        exclusively(session_opened, &info);
})

RT_WRAP(, MPI_Session_finalize, (MPI_Session * session), {
    RT_FORWARD(MPI_Session_finalize, (session));
    if (code == MPI_SUCCESS && !rt_is_nested(arrival))
        exclusively(session_closed, NULL);
})
#else
static void close_own_session(void) {
}
#endif

static int world_ended(void *unused) {
    (void)unused;
    rt_audit_finish();
    has_world = false;
    return 0;
}

static int on_freeing_self(MPI_Comm comm, int key, void *attribute, void *state) {
    (void)comm, (void)key, (void)attribute, (void)state;
    exclusively(world_ended, NULL);
    return MPI_SUCCESS;
}

static int world_started(void *unused) {
    (void)unused;
    /* A tool behind us may bring the call round again, and a stand-in may not start MPI at all. */
    int initialized;
    PMPI_Initialized(&initialized);
    if (had_world || !initialized)
        return 0;
    has_world = had_world = true;
    rt_dismiss_start_monitor();
    int threading;
    PMPI_Query_thread(&threading);
    rt_audit.threaded |= threading == MPI_THREAD_MULTIPLE;
    if (rt_audit.active) {
        /* While a session of ours is open, MPICH would put off MPI_Finalize's work. */
        PMPI_Comm_free(&rt_audit.comm);
        PMPI_Comm_dup(MPI_COMM_WORLD, &rt_audit.comm);
        PMPI_Comm_set_errhandler(rt_audit.comm, MPI_ERRORS_RETURN);
    } else {
        rt_audit_start(rt_handshake_in_world());
    }
    close_own_session();
    if (rt_audit.active)
        rt_record_predefined();
    /* MPI_Finalize deletes these in reverse, so the review follows the program's own callbacks. */
    int key;
    PMPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, on_freeing_self, &key, NULL);
    PMPI_Comm_set_attr(MPI_COMM_SELF, key, NULL);
    PMPI_Comm_free_keyval(&key);
    return 0;
}

#define STARTS_WORLD(name, parameters, arguments)                                                  \
    RT_WRAP(, name, parameters, {                                                                  \
        RT_FORWARD(name, arguments);                                                               \
        if (code == MPI_SUCCESS)                                                                   \
            exclusively(world_started, NULL);                                                      \
    })

STARTS_WORLD(MPI_Init, (int *argc, char ***argv), (argc, argv))
STARTS_WORLD(MPI_Init_thread, (int *argc, char ***argv, int required, int *provided),
             (argc, argv, required, provided))

/* Some tools take a region's name after the level, so two more words are passed on. */
RT_WRAP(, MPI_Pcontrol, (int level, void *first, void *second), {
    rt_audit.switched_on = level != 0;
    RT_FORWARD(MPI_Pcontrol, (level, first, second));
})
