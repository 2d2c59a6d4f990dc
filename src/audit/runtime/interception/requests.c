#include "audit/runtime/interception/requests.h"

#include "audit/runtime/interception/handles.h"
#include "audit/runtime/recording/unwind.h"
#include "base/hash.h"

typedef struct rt_tracked rt_tracked;
struct rt_tracked {
    rt_tracked *next;
    MPI_Request request;
    bool persistent;
    rt_plan plan;
    rt_recording recording;
    rt_gathering *gathering;
    bool outlives_audit;
    /* These hold while a call has claimed it. */
    rt_call_mark claimed_by;
    int index; /* among the call's handles */
    bool is_starting;
};

enum { BUCKETS = 1024 };

static rt_tracked *buckets[BUCKETS];
static atomic_size_t tracked_count;

/* A request leaves the table while a call has it. So if the library frees its handle and gives that
 * to another thread, the two cannot be confused. This list has the thread's claimed requests,
 * those of its innermost call first. */
static _Thread_local rt_tracked *claimed;

static rt_tracked **bucket_of(MPI_Request request) {
    return &buckets[rt_mix((uintptr_t)request) % BUCKETS];
}

static void insert(rt_tracked *tracked) {
    rt_audit_lock();
    tracked->next = *bucket_of(tracked->request);
    *bucket_of(tracked->request) = tracked;
    rt_audit_unlock();
}

static rt_tracked *take(MPI_Request request) {
    rt_audit_lock();
    rt_tracked **link = bucket_of(request);
    while (*link && (*link)->request != request)
        link = &(*link)->next;
    rt_tracked *found = *link;
    if (found)
        *link = found->next;
    rt_audit_unlock();
    return found;
}

/* This reads none of its buffers, which the program may have freed. */
static void discard(rt_tracked *tracked) {
    rt_recording_end(&tracked->plan, &tracked->recording, false);
    if (tracked->plan.communicator)
        rt_communicator_release(tracked->plan.communicator);
    rt_gathering_free(tracked->gathering);
    tracked_count--;
    free(tracked);
}

static void conclude(rt_tracked *t, bool succeeded) {
    if (rt_gathering_is_pending(t->gathering) && rt_gathering_finish(t->gathering, &t->plan) &&
        !t->outlives_audit)
        rt_count_replaced(&t->recording);
    rt_recording_end(&t->plan, &t->recording, succeeded);
}

static _Thread_local rt_tracked *reserved;

bool rt_requests_reserve(void) {
    return reserved || RT_NEW(reserved, 1) == RT_OK;
}

/* A call that is complete at once may get a handle that all such calls share, so it cannot go into
 * the table. Its results are read right away instead. */
void rt_requests_add(MPI_Request request, const rt_plan *plan, rt_recording *recording,
                     rt_gathering *gathering, bool persistent) {
    rt_tracked *stale = take(request);
    if (stale)
        discard(stale);
    rt_tracked made = {.request = request,
                       .persistent = persistent,
                       .plan = *plan,
                       .recording = *recording,
                       .gathering = gathering};
    bool complete = !persistent && rt_is_finished_request(request);
    RT_OWNED rt_tracked *room = rt_requests_reserve() ? RT_TAKE(reserved) : NULL;
    if (complete || !room) {
        conclude(&made, complete);
        rt_gathering_free(gathering);
        return;
    }
    rt_tracked *tracked = RT_TAKE(room);
    *tracked = made;
    if (plan->communicator)
        plan->communicator->users++;
    tracked_count++;
    insert(tracked);
}

static void begin_start(rt_tracked *t) {
    rt_recording_end(&t->plan, &t->recording, false);
    t->is_starting = !t->outlives_audit;
    if (t->is_starting)
        rt_recording_begin(&t->plan, &t->recording);
    if (t->gathering && !rt_gathering_is_pending(t->gathering))
        rt_gathering_load(t->gathering, &t->plan);
}

/* The other ranks may not have made the start that was refused here. */
static void cancel_start(rt_tracked *t) {
    rt_recording_end(&t->plan, &t->recording, false);
    if (t->plan.communicator)
        t->plan.starts--;
}

/* An exception took the first claimed request past its wrapper, so we cannot know what became of
 * it. Its buffers may be gone, and its samples are dropped. */
static void recover_next(void) {
    rt_tracked *t = claimed;
    claimed = t->next;
    if (t->is_starting)
        cancel_start(t);
    rt_recording_end(&t->plan, &t->recording, false);
    rt_tracked *successor = take(t->request); /* if the library has reused the handle */
    if (successor)
        insert(successor);
    if (successor || (!t->persistent && !t->gathering))
        discard(t);
    else
        insert(t);
}

/* Asking the library makes progress, which a plain audit must not do. It has no gatherings. */
static bool has_gathered(const rt_tracked *t) {
    int complete = 0;
    return rt_gathering_is_pending(t->gathering) &&
           (PMPI_Request_get_status(t->request, &complete, MPI_STATUS_IGNORE) != MPI_SUCCESS ||
            complete);
}

/* The call may complete our request and then throw an exception over another. So a replaced sum is
 * delivered beforehand, as far as that can be done without waiting longer than the call would. */
static void deliver_early(rt_tracked *t, const rt_request_call *call) {
    bool must_wait = call->use == RT_WAITS_FOR_ALL && call->count > 1;
    do {
        if (call->count > 1 && has_gathered(t))
            conclude(t, true);
    } while (must_wait && rt_gathering_is_pending(t->gathering));
}

bool rt_requests_claim(const rt_request_call *call) {
    if (tracked_count == 0 || !call->handles)
        return false;
    while (claimed && rt_call_has_ended(claimed->claimed_by, call->mark.position))
        recover_next();
    bool has_any = false;
    for (int i = 0; i < call->count; i++) {
        rt_tracked *t = take(call->handles[i]);
        if (!t)
            continue;
        t->is_starting = false;
        if (call->use != RT_STARTS)
            deliver_early(t, call);
        else if (t->persistent)
            begin_start(t);
        t->claimed_by = call->mark;
        t->index = i;
        t->next = claimed;
        claimed = t;
        has_any = true;
    }
    return has_any;
}

bool rt_call_reports_complete(const rt_request_call *call, int index) {
    if (call->flag && !*call->flag)
        return false;
    if (call->index)
        return *call->index == index;
    if (!call->done)
        return true;
    for (int i = 0; *call->done != MPI_UNDEFINED && i < *call->done; i++)
        if (call->which[i] == index)
            return true;
    return false;
}

static void settle(rt_tracked *t, const rt_request_call *call, int code) {
    bool is_gone = call->handles[t->index] == MPI_REQUEST_NULL;
    bool succeeded = code == MPI_SUCCESS;
    switch (call->use) {
    case RT_STARTS:
        if (t->is_starting && succeeded)
            rt_recording_stop_clock(&t->recording);
        else if (t->is_starting)
            cancel_start(t);
        break;
    case RT_WAITS_FOR_ALL:
    case RT_MAY_COMPLETE:
        if (is_gone || (succeeded && rt_call_reports_complete(call, t->index)) ||
            (!succeeded && has_gathered(t)))
            conclude(t, succeeded);
        else if (!succeeded && t->persistent) /* it may be complete, and its buffers be freed */
            rt_recording_end(&t->plan, &t->recording, false);
        break;
    case RT_FREES: break;
    }
    if (is_gone)
        discard(t);
    else
        insert(t);
}

void rt_requests_settle(const rt_request_call *call, int code) {
    /* Claims of calls that were nested in this one were abandoned by an exception. */
    while (claimed && claimed->claimed_by.position < call->mark.position)
        recover_next();
    while (claimed && claimed->claimed_by.position == call->mark.position) {
        rt_tracked *t = claimed;
        claimed = t->next;
        settle(t, call, code);
    }
}

void rt_requests_finish(void) {
    while (claimed)
        recover_next();
    for (size_t i = 0; i < BUCKETS; i++) {
        rt_tracked *left = RT_TAKE(buckets[i]);
        for (rt_tracked *next; left; left = next) {
            next = left->next;
            if (!left->gathering) {
                discard(left);
                continue;
            }
            rt_recording_end(&left->plan, &left->recording, false);
            left->recording = (rt_recording){0};
            left->outlives_audit = true;
            insert(left);
        }
    }
}
