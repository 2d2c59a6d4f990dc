#include "audit/runtime/ordering/completion.h"

#include "audit/runtime/interception/handles.h"
#include "audit/runtime/interception/interpose.h"

bool rt_completion_has_arguments(const rt_completion *call) {
    bool needs_done = call->takes_some || !call->blocks;
    if (!call->handles || !call->indices || (needs_done && !call->done))
        return false;
    return call->statuses || call->statuses == MPI_STATUS_IGNORE;
}

bool rt_completion_has_valid_handles(const rt_completion *call) {
    for (int i = 0; i < call->count; i++)
        if (call->handles[i] != MPI_REQUEST_NULL && !rt_is_request(call->handles[i]))
            return false;
    return true;
}

int rt_complete_freely(const rt_completion *call) {
    const rt_arrival *arrival = call->arrival;
    int n = call->count;
    int code;
    if (call->takes_some && call->blocks)
        RT_FORWARD(MPI_Waitsome, (n, call->handles, call->done, call->indices, call->statuses));
    else if (call->takes_some)
        RT_FORWARD(MPI_Testsome, (n, call->handles, call->done, call->indices, call->statuses));
    else if (call->blocks)
        RT_FORWARD(MPI_Waitany, (n, call->handles, call->indices, call->statuses));
    else
        RT_FORWARD(MPI_Testany, (n, call->handles, call->indices, call->done, call->statuses));
    return code;
}

/* The program's index is set beforehand, since an error handler may never return to us. */
int rt_complete_one(const rt_completion *call, int index) {
    int unused;
    rt_completion single = *call;
    single.count = 1;
    single.handles = &call->handles[index];
    single.indices = &unused;
    call->indices[0] = index;
    return rt_complete_freely(&single);
}

/* One of the requests that a `some` form has completed. */
typedef struct completed {
    rt_turn turn;
    int index;
    MPI_Status status;
} completed;

static int by_turn(const void *a, const void *b) {
    return rt_compare_turns(&((const completed *)a)->turn, &((const completed *)b)->turn);
}

static int by_index(const void *index, const void *claimed) {
    return RT_COMPARE(*(const int *)index, ((const rt_claimed_receive *)claimed)->index);
}

/* Requests that are no receives come last, in the order of their indices. */
static rt_turn turn_at(const rt_claimed_receives *receives, int index) {
    const rt_claimed_receive *found =
        bsearch(&index, receives->items, (size_t)receives->count, sizeof *found, by_index);
    return found ? found->turn : (rt_turn){.round = UINT64_MAX, .posting = (uint64_t)index};
}

static void sort_outputs(const rt_completion *call, const rt_claimed_receives *receives) {
    bool has_statuses = call->statuses != MPI_STATUSES_IGNORE;
    int count = *call->done;
    RT_OWNED completed *list = NULL;
    if (count == MPI_UNDEFINED || count < 2 || RT_NEW(list, (size_t)count) != RT_OK)
        return;
    for (int i = 0; i < count; i++) {
        list[i].turn = turn_at(receives, call->indices[i]);
        list[i].index = call->indices[i];
        if (has_statuses)
            list[i].status = call->statuses[i];
    }
    qsort(list, (size_t)count, sizeof *list, by_turn);
    for (int i = 0; i < count; i++) {
        call->indices[i] = list[i].index;
        if (has_statuses)
            call->statuses[i] = list[i].status;
    }
}

/* After any other error, the outputs mean nothing. */
static bool has_outputs(int code) {
    int error_class = code;
    if (code != MPI_SUCCESS)
        PMPI_Error_class(code, &error_class);
    return error_class == MPI_SUCCESS || error_class == MPI_ERR_IN_STATUS;
}

int rt_complete_sorted(const rt_completion *call, rt_claimed_receives *receives) {
    for (int i = 0; i < receives->count; i++)
        receives->items[i].turn = receives->items[i].receive->turn;
    int code = rt_complete_freely(call);
    if (has_outputs(code))
        sort_outputs(call, receives);
    return code;
}

/* Tests the handles from `first` up to `end`, and returns whether that has answered the call. */
static bool test_range(const rt_completion *call, int first, int end, int *code) {
    while (first < end && call->handles[first] == MPI_REQUEST_NULL)
        first++;
    if (first == end)
        return false;
    MPI_Request *handles = &call->handles[first];
    int done = 0;
    if (call->takes_some) {
        *code = PMPI_Testsome(end - first, handles, &done, call->indices, call->statuses);
    } else {
        int unused;
        call->indices[0] = MPI_UNDEFINED;
        *code = PMPI_Testany(end - first, handles, call->indices, &unused, call->statuses);
        done = call->indices[0] != MPI_UNDEFINED;
    }
    if (done == MPI_UNDEFINED)
        done = 0;
    for (int i = 0; i < done; i++)
        call->indices[i] += first;
    if (call->done)
        *call->done = done;
    return done > 0 || *code != MPI_SUCCESS;
}

/* The library must not see the receives that we hold back, so it gets each range between them. */
bool rt_complete_other(const rt_completion *call, const rt_claimed_receives *receives, int *code) {
    int first = 0;
    for (int i = 0; i < receives->count; i++) {
        const rt_claimed_receive *claimed = &receives->items[i];
        if (!claimed->receive->is_active)
            continue;
        if (test_range(call, first, claimed->index, code))
            return true;
        first = claimed->index + 1;
    }
    return test_range(call, first, call->count, code);
}

int rt_complete_nothing(const rt_completion *call) {
    *call->done = 0;
    if (!call->takes_some)
        call->indices[0] = MPI_UNDEFINED;
    return MPI_SUCCESS;
}
