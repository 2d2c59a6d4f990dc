#include "audit/runtime/requests.h"

#include "base/hash.h"

struct rt_tracked {
    rt_tracked *next;
    MPI_Request request;
    int index; /* while it is claimed: its place among the call's handles */
    bool persistent;
    rt_plan plan;
    rt_sampling sampling;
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
    tracked_count--;
    free(tracked);
}

static bool is_complete(MPI_Request request) {
    int complete = 0;
    return PMPI_Request_get_status(request, &complete, MPI_STATUS_IGNORE) == MPI_SUCCESS &&
           complete;
}

/* Libraries give one handle to all the calls that are complete as they return, so those are read at
 * once. A call that is still under way must have a handle of its own. */
void rt_requests_add(MPI_Request request, const rt_plan *plan, rt_sampling *sampling,
                     bool persistent) {
    rt_tracked *stale = take(request);
    if (stale)
        discard(stale);
    bool complete = !persistent && is_complete(request);
    rt_tracked *tracked;
    if (complete || RT_NEW(tracked, 1) != RT_OK) {
        rt_sampling_end(plan, sampling, complete);
        return;
    }
    *tracked = (rt_tracked){
        .request = request, .persistent = persistent, .plan = *plan, .sampling = *sampling};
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
        if (found->persistent && use == RT_STARTS) {
            rt_sampling_end(&found->plan, &found->sampling, false);
            rt_sampling_begin(&found->plan, &found->sampling);
        }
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
        if (gone || (may_be_complete && rt_sampling_needs_result(sampling) &&
                     is_complete(claimed->request)))
            rt_sampling_end(&claimed->plan, sampling, code == MPI_SUCCESS && use != RT_FREES);
        if (gone)
            discard(claimed);
        else
            insert(claimed);
    }
}

void rt_requests_finish(void) {
    for (size_t i = 0; i < BUCKETS; i++)
        while (buckets[i])
            discard(take(buckets[i]->request));
}
