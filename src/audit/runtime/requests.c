#include "audit/runtime/requests.h"

#include "base/hash.h"

struct rt_tracked {
    rt_tracked *next;
    MPI_Request request;
    int index; /* while it is claimed: its place among the call's handles */
    bool persistent;
    rt_plan plan;
    rt_sampling sampling;
    rt_gathering *gathering;
    bool outlives_audit;
};

enum { BUCKETS = 1024 };

static rt_tracked *buckets[BUCKETS];
static atomic_size_t tracked_count;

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

/* Without a look at its buffers. */
static void discard(rt_tracked *tracked) {
    rt_sampling_end(&tracked->plan, &tracked->sampling, false);
    if (tracked->plan.communicator)
        rt_communicator_release(tracked->plan.communicator);
    rt_gathering_free(tracked->gathering);
    tracked_count--;
    free(tracked);
}

static bool is_complete(MPI_Request request) {
    int complete = 0;
    return PMPI_Request_get_status(request, &complete, MPI_STATUS_IGNORE) == MPI_SUCCESS &&
           complete;
}

static void conclude(rt_tracked *t, bool succeeded) {
    if (rt_gathering_is_pending(t->gathering) && rt_gathering_finish(t->gathering, &t->plan) &&
        !t->outlives_audit)
        rt_count_replaced(&t->sampling);
    rt_sampling_end(&t->plan, &t->sampling, succeeded);
}

/* Libraries give one handle to all the calls that are complete as they return, so those are read at
 * once. A call that is still under way must have a handle of its own. */
void rt_requests_add(MPI_Request request, const rt_plan *plan, rt_sampling *sampling,
                     rt_gathering *gathering, bool persistent) {
    rt_tracked *stale = take(request);
    if (stale)
        discard(stale);
    rt_tracked made = {.request = request,
                       .persistent = persistent,
                       .plan = *plan,
                       .sampling = *sampling,
                       .gathering = gathering};
    bool complete = !persistent && is_complete(request);
    rt_tracked *tracked;
    if (complete || RT_NEW(tracked, 1) != RT_OK) {
        if (!complete && gathering)
            rt_abort_for_memory();
        conclude(&made, complete);
        rt_gathering_free(gathering);
        return;
    }
    *tracked = made;
    if (plan->communicator)
        plan->communicator->users++;
    tracked_count++;
    insert(tracked);
}

/* Claimed requests leave the table. So a handle that the library reuses for another thread cannot
 * be mistaken for them, and a tool that brings the call round again finds none. */
rt_tracked *rt_requests_claim(const MPI_Request *handles, int count, rt_request_use use) {
    rt_tracked *claimed = NULL;
    for (int i = 0; tracked_count > 0 && handles && i < count; i++) {
        rt_tracked *found = take(handles[i]);
        if (!found)
            continue;
        found->next = claimed;
        found->index = i;
        claimed = found;
        if (!found->persistent || use != RT_STARTS)
            continue;
        rt_sampling_end(&found->plan, &found->sampling, false);
        if (!found->outlives_audit)
            rt_sampling_begin(&found->plan, &found->sampling);
        if (found->gathering)
            rt_gathering_load(found->gathering, &found->plan);
    }
    return claimed;
}

void rt_requests_settle(rt_tracked *claimed, const MPI_Request *handles, rt_request_use use,
                        int code) {
    for (rt_tracked *next; claimed; claimed = next) {
        next = claimed->next;
        rt_sampling *sampling = &claimed->sampling;
        bool gone = handles[claimed->index] == MPI_REQUEST_NULL;
        bool may_be_complete = use == RT_INSPECTS || (use == RT_COMPLETES && claimed->persistent);
        if (use == RT_STARTS)
            rt_sampling_stop_clock(sampling);
        bool awaited =
            rt_sampling_needs_result(sampling) || rt_gathering_is_pending(claimed->gathering);
        if (use != RT_FREES &&
            (gone || (may_be_complete && awaited && is_complete(claimed->request))))
            conclude(claimed, code == MPI_SUCCESS);
        if (gone)
            discard(claimed);
        else
            insert(claimed);
    }
}

void rt_requests_finish(void) {
    for (size_t i = 0; i < BUCKETS; i++) {
        rt_tracked *left = RT_TAKE(buckets[i]);
        for (rt_tracked *next; left; left = next) {
            next = left->next;
            if (!left->gathering) {
                discard(left);
                continue;
            }
            rt_sampling_end(&left->plan, &left->sampling, false);
            left->sampling = (rt_sampling){0};
            left->outlives_audit = true;
            insert(left);
        }
    }
}
