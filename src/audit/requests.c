#include "audit/requests.h"

#include "base/hash.h"

struct rt_tracked {
    rt_tracked *next;
    MPI_Request request;
    int index; /* while it is claimed: its place among the call's handles */
    bool persistent;
    rt_interception interception;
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

void rt_requests_add(MPI_Request request, rt_interception *interception, bool persistent) {
    rt_tracked *tracked;
    if (RT_NEW(tracked, 1) != RT_OK) {
        rt_watch_end(&interception->plan, &interception->watch, false);
        return;
    }
    *tracked =
        (rt_tracked){.request = request, .persistent = persistent, .interception = *interception};
    interception->plan.communicator->users++;
    tracked_count++;
    insert(tracked);
}

static MPI_Request handle_at(rt_handles handles, int index) {
    return handles.fortran ? PMPI_Request_f2c(((const MPI_Fint *)handles.array)[index])
                           : ((const MPI_Request *)handles.array)[index];
}

/* Claimed requests leave the table. So a handle that the library reuses for another thread cannot
 * be mistaken for them, and a Fortran wrapper hides them from the C wrapper under it. */
rt_tracked *rt_requests_claim(rt_handles handles, rt_request_use use) {
    rt_tracked *claimed = NULL;
    for (int i = 0; tracked_count > 0 && rt_audit.active && handles.array && i < handles.count;
         i++) {
        MPI_Request request = handle_at(handles, i);
        rt_audit_lock();
        rt_tracked **link = bucket_of(request);
        while (*link && (*link)->request != request)
            link = &(*link)->next;
        rt_tracked *found = *link;
        if (found) {
            *link = found->next;
            found->next = claimed;
            found->index = i;
            claimed = found;
        }
        rt_audit_unlock();
        if (found && found->persistent && use == RT_STARTS) {
            rt_watch_end(&found->interception.plan, &found->interception.watch, false);
            rt_watch_begin(&found->interception.plan, &found->interception.watch);
        }
    }
    return claimed;
}

static bool is_complete(const rt_tracked *tracked) {
    int complete = 0;
    return rt_watch_needs_result(&tracked->interception.watch) &&
           PMPI_Request_get_status(tracked->request, &complete, MPI_STATUS_IGNORE) == MPI_SUCCESS &&
           complete;
}

void rt_requests_settle(rt_tracked *claimed, rt_handles handles, rt_request_use use, int code) {
    for (rt_tracked *next; claimed; claimed = next) {
        next = claimed->next;
        rt_plan *plan = &claimed->interception.plan;
        rt_watch *watch = &claimed->interception.watch;
        bool gone = handle_at(handles, claimed->index) == MPI_REQUEST_NULL;
        bool ask = use == RT_INSPECTS || (use == RT_COMPLETES && claimed->persistent);
        if (use == RT_STARTS)
            rt_watch_stop_clock(watch);
        if (gone || (ask && is_complete(claimed)))
            rt_watch_end(plan, watch, code == MPI_SUCCESS && use != RT_FREES);
        if (!gone) {
            insert(claimed);
            continue;
        }
        rt_communicator_release(plan->communicator);
        tracked_count--;
        free(claimed);
    }
}
