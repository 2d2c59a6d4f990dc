/* Every rank sends to every rank, and takes the messages as they come: by MPI_Waitany, MPI_Waitsome
 * and their test forms. Some of these exchanges cannot be taken in the order of their ranks. */
#include "programs/program.h"

#include <sched.h>
#include <stdlib.h>

enum { DATA = 200, QUESTION, ANSWER, NEVER_SENT }; /* tags, above those of messages.c */
enum { MOST_REQUESTS = 2 * MOST_RANKS + 6 };

typedef struct transfer {
    int tag, value;
    bool is_receive, is_persistent, is_pending;
} transfer;

typedef struct exchange {
    MPI_Comm comm;
    int rank, ranks;
    int places[MOST_REQUESTS], used; /* requests stand at shuffled places, among null ones */
    MPI_Request requests[MOST_REQUESTS];
    transfer transfers[MOST_REQUESTS];
    unsigned heard; /* a bit for each rank whose data has come */
    int pending;
    int never_matched; /* the place of a receive that is cancelled at the end, or -1 */
} exchange;

static int add_transfer(exchange *e, transfer t) {
    int place = e->places[e->used++];
    e->transfers[place] = t;
    e->pending += t.is_pending;
    return place;
}

static void post_send(exchange *e, int target, int tag, dice *own) {
    int place = add_transfer(e, (transfer){.tag = tag, .value = e->rank, .is_pending = true});
    int *value = &e->transfers[place].value;
    if (one_in(own, 2))
        MPI_Issend(value, 1, MPI_INT, target, tag, e->comm, &e->requests[place]);
    else
        MPI_Isend(value, 1, MPI_INT, target, tag, e->comm, &e->requests[place]);
}

static int post_receive(exchange *e, int source, int tag, bool is_persistent) {
    int place = add_transfer(e, (transfer){tag, -1, true, is_persistent, true});
    int *value = &e->transfers[place].value;
    if (!is_persistent) {
        MPI_Irecv(value, 1, MPI_INT, source, tag, e->comm, &e->requests[place]);
        return place;
    }
    MPI_Recv_init(value, 1, MPI_INT, source, tag, e->comm, &e->requests[place]);
    MPI_Start(&e->requests[place]);
    return place;
}

static void check_receive(exchange *e, const transfer *t, const MPI_Status *status) {
    if (t->value < 0 || t->value >= e->ranks)
        give_up("a receive was handed back without its data");
    if (status && (status->MPI_SOURCE != t->value || status->MPI_TAG != t->tag))
        give_up("a receive was handed back with the status of another");
    if (t->tag == DATA)
        e->heard |= 1U << t->value;
}

static void take(exchange *e, int place, const MPI_Status *status, dice *own) {
    transfer *t = &e->transfers[place];
    if (!t->is_pending || (e->requests[place] != MPI_REQUEST_NULL) != t->is_persistent)
        give_up("a request was handed back twice, or with the wrong handle");
    t->is_pending = false;
    e->pending--;
    if (!t->is_receive || t->tag == NEVER_SENT)
        return;
    check_receive(e, t, status);
    if (t->tag == QUESTION)
        post_send(e, t->value, ANSWER, own);
}

static void take_what_comes(exchange *e, dice *own) {
    MPI_Status room[MOST_REQUESTS];
    bool wants_status = one_in(own, 2);
    MPI_Status *one = wants_status ? room : MPI_STATUS_IGNORE;
    MPI_Status *many = wants_status ? room : MPI_STATUSES_IGNORE;
    int done[MOST_REQUESTS];
    int count = 0;
    for (int form = roll(own, 4); count == 0; sched_yield()) {
        if (form == 0)
            count = MPI_Waitany(MOST_REQUESTS, e->requests, done, one) == MPI_SUCCESS;
        else if (form == 1)
            MPI_Testany(MOST_REQUESTS, e->requests, done, &count, one);
        else if (form == 2)
            MPI_Waitsome(MOST_REQUESTS, e->requests, &count, done, many);
        else
            MPI_Testsome(MOST_REQUESTS, e->requests, &count, done, many);
    }
    if (count == MPI_UNDEFINED || done[0] == MPI_UNDEFINED)
        give_up("an active request was taken for an inactive one");
    for (int i = 0; i < count; i++)
        take(e, done[i], wants_status ? &room[i] : NULL, own);
}

/* A rank asks its left neighbour a question, and gets the answer only once that one has taken it.
 * So no rank may wait for its answer while it holds a question back. */
static void post_question(exchange *e, dice *own) {
    int left = (e->rank + e->ranks - 1) % e->ranks;
    post_receive(e, left, ANSWER, one_in(own, 3));
    post_receive(e, (e->rank + 1) % e->ranks, QUESTION, one_in(own, 3));
    post_send(e, left, QUESTION, own);
}

static void post_all(exchange *e, dice d, dice *own) {
    int order[MOST_RANKS];
    bool by_wildcards = one_in(own, 3) && !ANY_SOURCE_MAY_END_EMPTY;
    roll_order(own, e->ranks, order);
    for (int i = 0; i < e->ranks; i++) {
        post_receive(e, by_wildcards ? MPI_ANY_SOURCE : order[i], DATA, one_in(own, 3));
        post_send(e, order[i], DATA, own);
    }
    if (one_in(&d, 4))
        post_question(e, own);
    if (one_in(own, 6))
        e->never_matched = post_receive(e, roll(own, e->ranks), NEVER_SENT, false);
}

void exchange_messages(MPI_Comm comm, dice d, dice *own) {
    exchange *e = allocate(sizeof *e);
    *e = (exchange){comm, rank_in(comm), size_of(comm), .never_matched = -1};
    roll_order(own, MOST_REQUESTS, e->places);
    for (int i = 0; i < MOST_REQUESTS; i++)
        e->requests[i] = MPI_REQUEST_NULL;
    post_all(e, d, own);
    while (e->pending > (e->never_matched >= 0))
        take_what_comes(e, own);
    if (e->never_matched >= 0) {
        MPI_Cancel(&e->requests[e->never_matched]);
        take_what_comes(e, own);
    }
    if (e->heard != (1U << e->ranks) - 1)
        give_up("a message of an exchange was lost");
    for (int i = 0; i < MOST_REQUESTS; i++)
        if (e->transfers[i].is_persistent)
            MPI_Request_free(&e->requests[i]);
    free(e);
}
