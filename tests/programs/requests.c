/* Every way to complete a request. Buffers are checked, overwritten and freed straight after. */
#include "programs/program.h"

#include <sched.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_IN_ARRAY = 6 };

typedef enum quantifier { ONE, ALL, ANY, SOME, QUANTIFIERS } quantifier;
/* MPI_Request_get_status and its kin inspect: they report completion and leave the request. */
typedef enum action { WAIT, TEST, INSPECT, ACTIONS } action;

typedef struct array {
    int count;
    operation *operations[MOST_IN_ARRAY]; /* NULL for MPI_REQUEST_NULL */
    MPI_Request requests[MOST_IN_ARRAY];
    MPI_Status *statuses;
    int done[MOST_IN_ARRAY];
} array;

operation *operation_new(int index) {
    operation *o = allocate(sizeof *o);
    o->slot = index;
    return o;
}

void add_pending(player *p, operation *o) {
    o->was_started = o->pending = o->owns_buffers = true;
    p->pending[p->pending_count++] = o;
}

static bool is_persistent(const operation *o) {
    return o->reduction && o->reduction->mode == PERSISTENT;
}

static void take_buffers_back(operation *o) {
    if (!o->owns_buffers)
        return;
    o->owns_buffers = false;
    if (o->message && *o->message != o->expected_message) {
        char why[80];
        snprintf(why, sizeof why, "a wildcard receive took %d, not %d", *o->message,
                 o->expected_message);
        give_up(why);
    }
    free(o->message);
    if (o->reduction)
        reduction_check(o->reduction);
    if (o->reduction && !is_persistent(o)) {
        reduction_free(o->reduction);
        o->reduction = NULL;
    }
}

static void retire(player *p, operation *o) {
    o->pending = false;
    for (int i = 0; i < p->pending_count; i++)
        if (p->pending[i] == o)
            p->pending[i] = p->pending[--p->pending_count];
    if (!is_persistent(o))
        free(o);
}

/* These four make one call. They give how many requests it reports, and list them in `done`. */
static int complete_one(action how, array *a) {
    int flag = 1;
    MPI_Status *status = a->statuses == MPI_STATUSES_IGNORE ? MPI_STATUS_IGNORE : a->statuses;
    if (how == WAIT)
        MPI_Wait(a->requests, status);
    else if (how == TEST)
        MPI_Test(a->requests, &flag, status);
    else
        MPI_Request_get_status(a->requests[0], &flag, status);
    a->done[0] = 0;
    return flag != 0;
}

static int complete_all(action how, array *a) {
    int flag = 1;
    if (how == WAIT)
        MPI_Waitall(a->count, a->requests, a->statuses);
#ifdef HAVE_MPI_Request_get_status_all
    else if (how == INSPECT)
        MPI_Request_get_status_all(a->count, a->requests, &flag, a->statuses);
#endif
    else
        MPI_Testall(a->count, a->requests, &flag, a->statuses);
    for (int i = 0; i < a->count; i++)
        a->done[i] = i;
    return flag ? a->count : 0;
}

static int complete_any(action how, array *a) {
    int flag = 1;
    MPI_Status *status = a->statuses == MPI_STATUSES_IGNORE ? MPI_STATUS_IGNORE : a->statuses;
    if (how == WAIT)
        MPI_Waitany(a->count, a->requests, a->done, status);
#ifdef HAVE_MPI_Request_get_status_all
    else if (how == INSPECT)
        MPI_Request_get_status_any(a->count, a->requests, a->done, &flag, status);
#endif
    else
        MPI_Testany(a->count, a->requests, a->done, &flag, status);
    return flag && a->done[0] == MPI_UNDEFINED ? MPI_UNDEFINED : flag != 0;
}

static int complete_some(action how, array *a) {
    int count;
    if (how == WAIT)
        MPI_Waitsome(a->count, a->requests, &count, a->done, a->statuses);
#ifdef HAVE_MPI_Request_get_status_all
    else if (how == INSPECT)
        MPI_Request_get_status_some(a->count, a->requests, &count, a->done, a->statuses);
#endif
    else
        MPI_Testsome(a->count, a->requests, &count, a->done, a->statuses);
    return count;
}

static bool holds(operation *const *operations, int count, const operation *o) {
    for (int i = 0; i < count; i++)
        if (operations[i] == o)
            return true;
    return false;
}

/* The call must be able to return before any later step. */
static bool may_join(const operation *o, const operation *wanted, quantifier form) {
    if (o->unmatched)
        return form != ALL && !(STARTED_MAY_SEEM_INACTIVE && is_persistent(wanted));
    return o->was_started || !UNSTARTED_NEVER_COMPLETES;
}

/* `wanted`, among pending, inactive and null requests. */
static void roll_array(player *p, operation *wanted, quantifier form, array *a) {
    a->count = form == ONE ? 1 : 1 + roll(&p->own, MOST_IN_ARRAY);
    a->operations[roll(&p->own, a->count)] = wanted;
    for (int i = 0; i < a->count; i++) {
        operation *other = one_in(&p->own, 4) ? p->persistent[roll(&p->own, PERSISTENT_PLACES)]
                                              : p->pending[roll(&p->own, p->pending_count)];
        if (!a->operations[i] && other && !holds(a->operations, a->count, other) &&
            may_join(other, wanted, form))
            a->operations[i] = other;
        a->requests[i] = a->operations[i] ? a->operations[i]->request : MPI_REQUEST_NULL;
    }
}

static bool has_persistent(const array *a) {
    for (int i = 0; i < a->count; i++)
        if (a->operations[i] && is_persistent(a->operations[i]))
            return true;
    return false;
}

/* Calls one function until it reports something. True once `wanted` is no longer pending. */
static bool complete_in_some_way(player *p, operation *wanted) {
    static int (*const calls[QUANTIFIERS])(action, array *) = {complete_one, complete_all,
                                                               complete_any, complete_some};
    quantifier form = (quantifier)roll(&p->own, QUANTIFIERS);
    action how = (action)roll(&p->own, ACTIONS);
#ifndef HAVE_MPI_Request_get_status_all
    if (how == INSPECT)
        form = ONE;
#endif
    MPI_Status statuses[MOST_IN_ARRAY];
    array a = {.statuses = one_in(&p->own, 2) ? statuses : MPI_STATUSES_IGNORE};
    roll_array(p, wanted, form, &a);
    if (TESTALL_FAILS_ON_PERSISTENT && form == ALL && has_persistent(&a))
        how = WAIT;
    int count;
    while ((count = calls[form](how, &a)) == 0)
        sched_yield();
    if (count == MPI_UNDEFINED && !(STARTED_MAY_SEEM_INACTIVE && is_persistent(wanted)))
        give_up("an active request was taken for an inactive one");
    if (count == MPI_UNDEFINED)
        return false;
    bool finished = false;
    for (int i = 0; i < count; i++) {
        operation *o = a.operations[a.done[i]];
        if (!o || !o->pending)
            continue;
        take_buffers_back(o);
        if (how == INSPECT)
            continue;
        if (a.requests[a.done[i]] != (is_persistent(o) ? o->request : MPI_REQUEST_NULL))
            give_up("a completed request has the wrong handle");
        finished |= o == wanted;
        retire(p, o);
    }
    return finished;
}

void finish(player *p, operation *wanted) {
    for (bool finished = !wanted->pending; !finished;)
        finished = complete_in_some_way(p, wanted);
}

void advance(player *p) {
    operation *o = p->pending_count > 0 ? p->pending[roll(&p->own, p->pending_count)] : NULL;
    if (o && !o->unmatched)
        complete_in_some_way(p, o);
}

void finish_slot(player *p, int index) {
    for (int i = 0; i < p->pending_count; i++)
        if (p->pending[i]->slot == index) {
            finish(p, p->pending[i]);
            i = -1; /* any of the others may have gone with it */
        }
}

void free_persistent(player *p, int place) {
    operation *o = p->persistent[place];
    if (!o)
        return;
    finish(p, o);
    p->persistent[place] = NULL;
    MPI_Request_free(&o->request);
    reduction_free(o->reduction);
    free(o);
}
