/* random_program FIRST_SEED [PROGRAMS]: plays legal MPI programs, one for each seed.
 *
 * The first seed also chooses how MPI starts and ends. Rank 0 prints a line for each call that MPI
 * refused, and then what tally.c describes. */
#include "programs/launch.h"
#include "programs/program.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#ifdef OPEN_MPI
enum { STEPS = 60 };
#else
enum { STEPS = 24 }; /* MPICH's ranks spin, so a step can cost several time slices */
#endif

typedef struct roots {
    MPI_Comm world, self;
} roots;

int job_rank = -1;             /* until MPI has started */
static MPI_Comm current_world; /* the session's or the predefined one */

void *allocate(size_t bytes) {
    void *memory = calloc(bytes ? bytes : 1, 1);
    if (!memory)
        give_up("out of memory");
    return memory;
}

int job_rank_of(MPI_Group group, int rank) {
    MPI_Group job;
    int translated;
    MPI_Comm_group(current_world, &job);
    MPI_Group_translate_ranks(group, 1, &rank, job, &translated);
    MPI_Group_free(&job);
    return translated;
}

#ifdef HAVE_MPI_Session_init
static MPI_Session session;

static MPI_Comm communicator_of_set(const char *name) {
    MPI_Group group;
    MPI_Comm comm;
    MPI_Group_from_session_pset(session, name, &group);
    MPI_Comm_create_from_group(group, name, MPI_INFO_NULL, MPI_ERRORS_ARE_FATAL, &comm);
    MPI_Group_free(&group);
    return comm;
}

static roots open_session(void) {
    MPI_Session_init(MPI_INFO_NULL, MPI_ERRORS_ARE_FATAL, &session);
    MPI_Comm world = communicator_of_set("mpi://WORLD");
    return (roots){world, communicator_of_set("mpi://SELF")};
}

static void close_session(roots *of_session) {
    MPI_Comm_free(&of_session->self);
    MPI_Comm_free(&of_session->world);
    MPI_Session_finalize(&session);
}
#endif

static int sum_at_the_end(MPI_Comm comm, int key, void *value, void *state) {
    const dice *d = value;
    for (int i = 0; i < 3; i++)
        reduce_blocking(i == 1 ? MPI_COMM_SELF : MPI_COMM_WORLD, dice_for(d, i));
    return MPI_SUCCESS;
}

static int release_the_others(MPI_Comm comm, int key, void *value, void *state) {
    for (int rank = 1; rank < size_of(MPI_COMM_WORLD); rank++)
        MPI_Send(NULL, 0, MPI_BYTE, rank, 0, MPI_COMM_WORLD);
    return MPI_SUCCESS;
}

static int gather_at_the_end(MPI_Comm comm, int key, void *value, void *state) {
    tally_gather(MPI_COMM_WORLD);
    return MPI_SUCCESS;
}

/* MPI_Finalize runs these first, the latest one first. */
static void at_finalize(MPI_Comm_delete_attr_function *callback, void *value) {
    int key;
    MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, callback, &key, NULL);
    MPI_Comm_set_attr(MPI_COMM_SELF, key, value);
    MPI_Comm_free_keyval(&key);
}

static void finalize(dice d) {
    current_world = MPI_COMM_WORLD;
    if (one_in(&d, 2)) {
        tally_gather(MPI_COMM_WORLD);
        MPI_Finalize();
        return;
    }
    at_finalize(gather_at_the_end, NULL);
    at_finalize(sum_at_the_end, &d);
    bool others_wait = one_in(&d, 2);
    /* Without this, a slower rank's last wildcard receive could take rank 0's message. */
    if (others_wait)
        MPI_Barrier(MPI_COMM_WORLD);
    if (others_wait && job_rank == 0)
        at_finalize(release_the_others, NULL);
    else if (others_wait)
        MPI_Recv(NULL, 0, MPI_BYTE, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Finalize();
}

/* Gives the level of thread support. If a session is opened, it fills `of_session`. */
static int start_mpi(start how, roots *of_session) {
    int thread_level = MPI_THREAD_SINGLE;
#ifdef HAVE_MPI_Session_init
    if (how == SESSION_THEN_THREADED || how == SESSION_ALONE)
        *of_session = open_session();
#endif
    if (how == PLAIN)
        MPI_Init(NULL, NULL);
    else if (how != SESSION_ALONE)
        MPI_Init_thread(NULL, NULL, MPI_THREAD_MULTIPLE, &thread_level);
#ifdef HAVE_MPI_Session_init
    if (how == THREADED_THEN_SESSION)
        *of_session = open_session();
#endif
    return thread_level;
}

typedef struct seeds {
    uint64_t first, count;
} seeds;

static bool lives_on_small_stack(uint64_t first_seed) {
    return first_seed % 7 < 3;
}

/* Starts MPI, plays the programs and ends MPI, all on one thread. */
static void *live(void *argument) {
    const seeds *chosen = argument;
    begin_stage("the start");
    start how = start_of(chosen->first);
    if (how == SESSION_THEN_THREADED && SESSION_CANNOT_PRECEDE_INIT)
        how = THREADED_THEN_SESSION;
    bool has_session = how >= THREADED_THEN_SESSION;
    const roots predefined = {MPI_COMM_WORLD, MPI_COMM_SELF};
    roots of_session = predefined;
    int thread_level = start_mpi(how, &of_session);
    job_rank = rank_in(of_session.world);
    if (size_of(of_session.world) > MOST_RANKS)
        give_up("too many ranks for the sums to stay exact");

    attributes_open();
    make_user_op();
    for (uint64_t seed = chosen->first; seed < chosen->first + chosen->count; seed++) {
        char name[32];
        snprintf(name, sizeof name, "seed %" PRIu64, seed);
        begin_stage(name);
        /* No call may mix a session's objects with others, so a program keeps to one kind. */
        player p = {.in_session = how == SESSION_ALONE || (has_session && seed % 3 == 0)};
        p.may_start_threads = thread_level == MPI_THREAD_MULTIPLE && !p.in_session;
        p.library_locks = how != PLAIN;
        p.half_started =
            LONE_SESSION_IS_HALF_STARTED && how == SESSION_ALONE && size_of(of_session.world) == 1;
        const roots *from = p.in_session ? &of_session : &predefined;
        current_world = from->world;
        play(&p, from->world, from->self, (dice){seed}, STEPS);
    }
    attributes_close();

    begin_stage("the end");
    if (how == SESSION_ALONE)
        tally_gather(of_session.world);
#ifdef HAVE_MPI_Session_init
    if (has_session)
        close_session(&of_session);
#endif
    if (how != SESSION_ALONE)
        finalize((dice){chosen->first});
    return NULL;
}

int main(int argc, char **argv) {
    if (argc < 2)
        give_up("Usage: random_program FIRST_SEED [PROGRAMS]");
    seeds chosen = {strtoull(argv[1], NULL, 10), argc > 2 ? strtoull(argv[2], NULL, 10) : 1};
    if (TREEMATCH_MAY_HANG)
        setenv("OMPI_MCA_topo", "basic", 1);
    if (lives_on_small_stack(chosen.first))
        pthread_join(start_thread(live, &chosen, SMALL_STACK), NULL);
    else
        live(&chosen);
    /* Only rank 0 fails, since a launcher would otherwise kill it before it has printed. */
    if (job_rank != 0)
        return 0;
    tally_print();
    return exit_status_of(chosen.first);
}
