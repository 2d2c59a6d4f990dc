/* Rank 0 receives from the other three, whose messages arrive in the opposite order to their ranks.
 * It prints the sources in the order in which it got them. The arguments name the scenes. */
#include <mpi.h>

#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#define WORLD MPI_COMM_WORLD
#define require(condition)                                                                         \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fprintf(stderr, "line %d: %s\n", __LINE__, #condition);                                \
            MPI_Abort(WORLD, 9);                                                                   \
        }                                                                                          \
    } while (0)

enum { RANKS = 4, SENDERS = RANKS - 1, ROOM = 8 };
enum { DATA, GO, OTHER };
typedef enum form { WAITANY, WAITSOME, TESTANY, TESTSOME, FORMS } form;

static int rank;
static const int source_at[SENDERS] = {2, 3, 1}; /* neither the order of arrival nor of rank */

typedef struct outputs {
    int code, count;
    int indices[ROOM];
    MPI_Status statuses[ROOM];
} outputs;

static outputs call_once(form how, int n, MPI_Request *requests, bool wants_status) {
    outputs o = {.count = 1};
    MPI_Status *one = wants_status ? o.statuses : MPI_STATUS_IGNORE;
    MPI_Status *many = wants_status ? o.statuses : MPI_STATUSES_IGNORE;
    if (how == WAITANY)
        o.code = MPI_Waitany(n, requests, o.indices, one);
    else if (how == TESTANY)
        o.code = MPI_Testany(n, requests, o.indices, &o.count, one);
    else if (how == WAITSOME)
        o.code = MPI_Waitsome(n, requests, &o.count, o.indices, many);
    else
        o.code = MPI_Testsome(n, requests, &o.count, o.indices, many);
    if ((how == WAITANY || how == TESTANY) && o.count && o.indices[0] == MPI_UNDEFINED)
        o.count = MPI_UNDEFINED;
    return o;
}

static outputs complete(form how, int n, MPI_Request *requests, bool wants_status) {
    outputs o;
    do
        o = call_once(how, n, requests, wants_status);
    while (o.count == 0);
    return o;
}

static void signal_to(int other, MPI_Comm comm) {
    MPI_Send(NULL, 0, MPI_INT, other, GO, comm);
}

static void await_signal(int other, MPI_Comm comm) {
    MPI_Recv(NULL, 0, MPI_INT, other, GO, comm, MPI_STATUS_IGNORE);
}

/* A rank sends only once the message of the rank above it has been matched. */
static void send_in_reverse(MPI_Comm comm) {
    await_signal((rank + 1) % RANKS, comm);
    MPI_Ssend(&rank, 1, MPI_INT, 0, DATA, comm);
    if (rank > 1)
        signal_to(rank - 1, comm);
}

/* Completes all the requests. The first are the receives, whose senders go into `order`. */
static void drain(form how, int n, MPI_Request *requests, const int *values, bool wants_status,
                  char *order) {
    for (outputs o; (o = complete(how, n, requests, wants_status)).count != MPI_UNDEFINED;)
        for (int i = 0; i < o.count; i++) {
            if (o.indices[i] >= SENDERS)
                continue;
            require(!wants_status || o.statuses[i].MPI_SOURCE == values[o.indices[i]]);
            *order++ = (char)('0' + values[o.indices[i]]);
        }
    *order = '\0';
}

typedef enum kind { PLAIN, WILDCARD, PERSISTENT, MIXED, KINDS } kind;

/* A send, a receive of nothing, and a persistent receive that is never started. */
static void add_other_requests(MPI_Comm comm, MPI_Request *requests) {
    MPI_Issend(&rank, 1, MPI_INT, RANKS - 1, OTHER, comm, &requests[0]);
    MPI_Irecv(NULL, 0, MPI_INT, MPI_PROC_NULL, DATA, comm, &requests[2]);
    MPI_Recv_init(NULL, 0, MPI_INT, 1, OTHER, comm, &requests[3]);
}

static void gather(form how, kind what, MPI_Comm comm, char *order) {
    int values[SENDERS];
    MPI_Request requests[ROOM];
#if defined(MPICH_NUMVERSION) && MPICH_NUMVERSION >= 40100000
    /* Those are not ordered there. The generated programs check that they come to no harm. */
    if (what == PERSISTENT)
        what = PLAIN;
#endif
    if (rank == RANKS - 1 && what == MIXED)
        MPI_Recv(values, 1, MPI_INT, 0, OTHER, comm, MPI_STATUS_IGNORE);
    if (rank > 0) {
        send_in_reverse(comm);
        return;
    }
    for (int i = 0; i < ROOM; i++)
        requests[i] = MPI_REQUEST_NULL;
    for (int i = 0; i < SENDERS; i++) {
        int source = what == WILDCARD ? MPI_ANY_SOURCE : source_at[i];
        if (what == PERSISTENT)
            MPI_Recv_init(&values[i], 1, MPI_INT, source, DATA, comm, &requests[i]);
        else
            MPI_Irecv(&values[i], 1, MPI_INT, source, DATA, comm, &requests[i]);
    }
    if (what == PERSISTENT)
        MPI_Startall(SENDERS, requests);
    if (what == MIXED)
        add_other_requests(comm, &requests[SENDERS]);
    signal_to(RANKS - 1, comm);
    drain(how, ROOM, requests, values, what != PLAIN, order);
    for (int i = 0; i < ROOM; i++)
        if (requests[i] != MPI_REQUEST_NULL)
            MPI_Request_free(&requests[i]);
}

static void *gather_in_every_way(void *comm) {
    for (int i = 0; i < FORMS * KINDS; i++) {
        char order[ROOM];
        gather((form)(i / KINDS), (kind)(i % KINDS), *(MPI_Comm *)comm, order);
        if (rank == 0)
            puts(order);
    }
    return NULL;
}

static void every_way(void) {
    gather_in_every_way(&(MPI_Comm){WORLD});
}

static void threads(void) {
    MPI_Comm comms[2];
    pthread_t second;
    MPI_Comm_dup(WORLD, &comms[0]);
    MPI_Comm_dup(WORLD, &comms[1]);
    pthread_create(&second, NULL, gather_in_every_way, &comms[1]);
    gather_in_every_way(&comms[0]);
    pthread_join(second, NULL);
    MPI_Comm_free(&comms[0]);
    MPI_Comm_free(&comms[1]);
}

/* The terms give 1 in the order of their ranks, and 0 in that of their arrival. The ranks' totals
 * then give 2 only if they are added exactly. */
static void sum(void) {
    static const double terms[RANKS] = {0, 0x1p60, -0x1p60, 1};
    char order[ROOM] = "";
    double own = terms[rank];
    double total;
    gather(WAITANY, PLAIN, WORLD, order);
    for (const char *source = order; *source; source++)
        own += terms[*source - '0'];
    MPI_Allreduce(&own, &total, 1, MPI_DOUBLE, MPI_SUM, WORLD);
    if (rank == 0)
        printf("%s %g %g\n", order, own, total);
}

/* The last rank gets rank 1's message only after it has answered rank 2's. */
static void reply(form how) {
    int values[2];
    MPI_Request requests[2];
    if (rank == 1)
        await_signal(RANKS - 1, WORLD);
    if (rank == 1 || rank == 2)
        MPI_Ssend(&rank, 1, MPI_INT, RANKS - 1, DATA, WORLD);
    if (rank != RANKS - 1)
        return;
    for (int i = 0; i < 2; i++)
        MPI_Irecv(&values[i], 1, MPI_INT, 1 + i, DATA, WORLD, &requests[i]);
    outputs o = complete(how, 2, requests, true);
    require(o.count == 1 && o.indices[0] == 1 && o.statuses[0].MPI_SOURCE == 2 && values[1] == 2);
    signal_to(1, WORLD);
    require(complete(how, 2, requests, false).indices[0] == 0 && values[0] == 1);
}

static void each_reply(void) {
    for (form how = 0; how < FORMS; how++)
        reply(how);
}

static void many_replies(void) {
    for (int i = 0; i < 200; i++)
        reply((form)(i % FORMS));
}

/* Returns true on rank 0, once rank 2's message is there. Rank 1 sends its own on a signal. */
static bool start_with_second(MPI_Request *requests, int *values) {
    if (rank == 1)
        await_signal(0, WORLD);
    if (rank == 1 || rank == 2)
        MPI_Ssend(&rank, 1, MPI_INT, 0, DATA, WORLD);
    if (rank == 2)
        signal_to(0, WORLD);
    if (rank != 0)
        return false;
    for (int i = 0; i < 2; i++)
        MPI_Irecv(&values[i], 1, MPI_INT, 2 - i, DATA, WORLD, &requests[i]);
    await_signal(2, WORLD);
    return true;
}

/* A test that waited for rank 1 would never return. */
static void poll_first(form how) {
    int values[SENDERS];
    char order[ROOM];
    MPI_Request requests[2];
    if (!start_with_second(requests, values))
        return;
    for (int i = 0; i < 10; i++)
        require(call_once(how, 2, requests, true).count == 0);
    signal_to(1, WORLD);
    drain(how, 2, requests, values, true, order);
    puts(order);
}

static void polls(void) {
    poll_first(TESTANY);
    poll_first(TESTSOME);
}

/* The first receive is cancelled once the second is known to be complete, which a test must then
 * admit. */
static void cancel(void) {
    int values[2];
    MPI_Request requests[2];
    if (rank == 2)
        MPI_Send(&rank, 1, MPI_INT, 0, DATA, WORLD);
    if (rank != 0)
        return;
    MPI_Irecv(&values[0], 1, MPI_INT, MPI_ANY_SOURCE, OTHER, WORLD, &requests[0]);
    MPI_Irecv(&values[1], 1, MPI_INT, 2, DATA, WORLD, &requests[1]);
    for (int is_complete = 0; !is_complete;)
        MPI_Request_get_status(requests[1], &is_complete, MPI_STATUS_IGNORE);
    require(call_once(TESTANY, 2, requests, true).indices[0] == 1);
    MPI_Irecv(&values[1], 1, MPI_INT, 2, DATA, WORLD, &requests[1]);
    MPI_Cancel(&requests[0]);
    MPI_Cancel(&requests[1]);
    for (int i = 0, was_cancelled; i < 2; i++) {
        MPI_Test_cancelled(complete(WAITANY, 2, requests, true).statuses, &was_cancelled);
        printf("%d", was_cancelled);
    }
    puts("");
}

/* Rank 0 posts rank 1's receive anew whenever it completes, and stops on rank 2's one message. */
static void stream(void) {
    enum { MESSAGES = 20 };
    int values[2];
    MPI_Request requests[2];
    for (int i = 0; i < MESSAGES && rank == 1; i++)
        MPI_Send(&rank, 1, MPI_INT, 0, DATA, WORLD);
    if (rank == 2)
        MPI_Send(&rank, 1, MPI_INT, 0, DATA, WORLD);
    if (rank != 0)
        return;
    int taken = 0;
    MPI_Irecv(&values[0], 1, MPI_INT, 2, DATA, WORLD, &requests[0]);
    for (int index = 1; index == 1 && taken < MESSAGES; taken++) {
        MPI_Irecv(&values[1], 1, MPI_INT, 1, DATA, WORLD, &requests[1]);
        index = complete(WAITANY, 2, requests, false).indices[0];
        printf("%d", values[index]);
    }
    puts("");
    MPI_Wait(&requests[0], MPI_STATUS_IGNORE);
    MPI_Wait(&requests[1], MPI_STATUS_IGNORE);
    for (; taken < MESSAGES; taken++)
        MPI_Recv(values, 1, MPI_INT, 1, DATA, WORLD, MPI_STATUS_IGNORE);
}

/* The job replaces the clock, for the audit too. So it can let minutes pass without taking them. */
static time_t skipped_seconds;

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): libc's are reserved */
__attribute__((visibility("default"))) int clock_gettime(clockid_t clock, struct timespec *now) {
    int code = (int)syscall(SYS_clock_gettime, clock, now);
    now->tv_sec += skipped_seconds;
    return code;
}

/* Rank 1's message comes 100 s after rank 2's. A master then posts a receive for its worker's next
 * answer, before it takes the other message. */
static void slow_step(form how, bool is_master) {
    int values[SENDERS];
    char order[ROOM];
    MPI_Request requests[2];
    if (!start_with_second(requests, values))
        return;
    outputs o = call_once(how, 2, requests, false);
    skipped_seconds += 100;
    if (o.count == 0)
        o = call_once(how, 2, requests, false);
    signal_to(1, WORLD);
    if (o.count == 0)
        o = complete(how, 2, requests, false);
    if (is_master) {
        MPI_Request next;
        MPI_Irecv(NULL, 0, MPI_INT, 1, OTHER, WORLD, &next);
        MPI_Cancel(&next);
        MPI_Wait(&next, MPI_STATUS_IGNORE);
    }
    drain(how, 2, requests, values, false, order);
    printf("%d\n", values[o.indices[0]]);
}

/* Rank 2's message is held back, and then taken by MPI_Wait. Long after, nothing else has come. */
static void bypass(void) {
    int values[SENDERS];
    MPI_Request requests[2];
    if (!start_with_second(requests, values))
        return;
    require(call_once(TESTANY, 2, requests, false).count == 0);
    MPI_Wait(&requests[0], MPI_STATUS_IGNORE);
    MPI_Irecv(NULL, 0, MPI_INT, 2, OTHER, WORLD, &requests[0]);
    skipped_seconds += 1000;
    require(call_once(TESTANY, 2, requests, false).count == 0);
    signal_to(1, WORLD);
    printf("%d\n", values[complete(WAITANY, 2, requests, false).indices[0]]);
    MPI_Cancel(&requests[0]);
    MPI_Wait(&requests[0], MPI_STATUS_IGNORE);
}

static void master(void) {
    for (int i = 0; i < 16; i++)
        slow_step(TESTANY, true);
}

static void steps(void) {
    for (int i = 0; i < 60; i++)
        slow_step(i < 30 ? TESTANY : TESTSOME, false);
}

/* Rank 0 takes many receives, which it keeps packed at the start of the array every other time. It
 * prints how many came in their turn. */
static void crowd(void) {
    enum { EACH = 100, ALL = SENDERS * EACH };
    int values[ALL];
    int slots[ALL];
    MPI_Request requests[ALL];
    for (int i = 0; i < EACH && rank > 0; i++)
        MPI_Send(&(int){(rank - 1) * EACH + i}, 1, MPI_INT, 0, DATA, WORLD);
    if (rank > 0)
        return;
    for (int i = 0; i < ALL; i++) {
        slots[i] = i;
        MPI_Irecv(&values[i], 1, MPI_INT, source_at[i % SENDERS], DATA, WORLD, &requests[i]);
    }
    int in_turn = 0;
    for (int taken = 0, count = ALL; taken < ALL; taken++) {
        int index = complete(taken % 3 ? WAITANY : TESTANY, count, requests, false).indices[0];
        in_turn += values[slots[index]] == taken;
        if (taken % 2 == 0) {
            requests[index] = requests[--count];
            slots[index] = slots[count];
        }
    }
    printf("%d\n", in_turn);
}

static int errors_handled;

/* NOLINTNEXTLINE(readability-non-const-parameter): MPI sets the handler's type */
static void count_error(MPI_Comm *comm, int *code, ...) {
    (void)comm, (void)code;
    errors_handled++;
}

/* Rank 2's message is too long. Its source is printed with a mark. */
static void truncate_one(form how) {
    int values[SENDERS] = {0};
    MPI_Request requests[SENDERS];
    if (rank > 0) {
        MPI_Send(values, rank == 2 ? 2 : 1, MPI_INT, 0, DATA, WORLD);
        return;
    }
    for (int i = 0; i < SENDERS; i++)
        MPI_Irecv(&values[i], 1, MPI_INT, source_at[i], DATA, WORLD, &requests[i]);
    errors_handled = 0;
    for (outputs o; (o = complete(how, SENDERS, requests, true)).count != MPI_UNDEFINED;)
        for (int i = 0; i < o.count; i++) {
            int error_class;
            MPI_Error_class(o.code, &error_class);
            if (error_class == MPI_ERR_IN_STATUS)
                MPI_Error_class(o.statuses[i].MPI_ERROR, &error_class);
            printf("%d%s", source_at[o.indices[i]], error_class == MPI_ERR_TRUNCATE ? "!" : "");
        }
    printf(" %d\n", errors_handled);
}

static void errors(void) {
    MPI_Errhandler handler;
    MPI_Comm_create_errhandler(count_error, &handler);
    MPI_Comm_set_errhandler(WORLD, handler);
    MPI_Comm_set_errhandler(MPI_COMM_SELF, handler);
    MPI_Errhandler_free(&handler);
    for (form how = 0; how < FORMS; how++)
        truncate_one(how);
}

static void product(void) {
    MPI_Allreduce(MPI_IN_PLACE, &(double){2}, 1, MPI_DOUBLE, MPI_PROD, WORLD);
}

static const struct {
    const char *name;
    void (*play)(void);
} scenes[] = {{"every_way", every_way},
              {"threads", threads},
              {"sum", sum},
              {"each_reply", each_reply},
              {"many_replies", many_replies},
              {"polls", polls},
              {"cancel", cancel},
              {"stream", stream},
              {"master", master},
              {"steps", steps},
              {"errors", errors},
              {"crowd", crowd},
              {"bypass", bypass},
              {"product", product}};

int main(int argc, char **argv) {
    int provided;
    bool has_threads = argc > 1 && strcmp(argv[1], "threads") == 0;
    MPI_Init_thread(&argc, &argv, has_threads ? MPI_THREAD_MULTIPLE : MPI_THREAD_SINGLE, &provided);
    MPI_Comm_rank(WORLD, &rank);
    for (int i = 1; i < argc; i++) {
        for (size_t s = 0; s < sizeof scenes / sizeof *scenes; s++)
            if (strcmp(argv[i], scenes[s].name) == 0)
                scenes[s].play();
        MPI_Barrier(WORLD);
    }
    return MPI_Finalize();
}
