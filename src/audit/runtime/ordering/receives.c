#include "audit/runtime/ordering/receives.h"

#include "audit/runtime/interception/handles.h"
#include "base/keyed.h"
#include "mpi/library.h"

typedef struct handle_entry {
    uint64_t key;
    rt_receive *receive;
} handle_entry;

/* Libraries use their handles again and again, so an entry is kept for the handle's next receive.
 * The table then grows no larger than the library's own pool of requests. */
static rt_keyed entries = {.item_size = sizeof(handle_entry)};
static atomic_uint_least64_t postings;

static void activate(rt_receive *receive) {
    const rt_turn turn = {
        .source = receive->given_source, .tag = receive->turn.tag, .posting = ++postings};
    *receive = (rt_receive){.handle = receive->handle,
                            .is_known = receive->is_known,
                            .is_persistent = receive->is_persistent,
                            .is_active = true,
                            .given_source = receive->given_source,
                            .turn = turn};
}

/* In MPICH 4.2, MPI_Request_get_status makes a complete persistent request inactive, so the program
 * would never get it. Only 4.0 is known not to do that. With any other release we must not look at
 * such a receive, and so leave it to the library. */
static bool can_look_at_persistent(void) {
#ifdef MPICH_NUMVERSION
    static atomic_int known = RT_UNSET;
    if (known == RT_UNSET) {
        rt_mpi_release release = rt_library_release();
        known = rt_flag_of(release.major == 4 && release.minor == 0);
    }
    return known == RT_YES;
#else
    return true;
#endif
}

/* A receive from MPI_PROC_NULL has no data, and may have a handle that other requests share. */
void rt_receives_add(MPI_Request handle, int source, int tag, bool is_persistent) {
    if (source == MPI_PROC_NULL || rt_is_finished_request(handle))
        return;
    bool is_followed = !is_persistent || can_look_at_persistent();
    rt_audit_lock();
    handle_entry *entry = rt_keyed_intern(&entries, (uintptr_t)handle);
    if (entry && (entry->receive || RT_NEW(entry->receive, 1) == RT_OK)) {
        *entry->receive = (rt_receive){.handle = handle,
                                       .is_known = is_followed,
                                       .is_persistent = is_persistent,
                                       .given_source = source,
                                       .turn.tag = tag};
        if (!is_persistent)
            activate(entry->receive);
    }
    rt_audit_unlock();
}

/* Once the library frees a handle, it may give that to another thread's send. So a receive is
 * unknown for as long as a call has it, and only those that survive the call become known again. */
static rt_receive *take(MPI_Request handle) {
    if (handle == MPI_REQUEST_NULL)
        return NULL;
    const handle_entry *entry = rt_keyed_find(&entries, (uintptr_t)handle);
    if (!entry || !entry->receive || !entry->receive->is_known)
        return NULL;
    entry->receive->is_known = false;
    return entry->receive;
}

static bool make_room(rt_claimed_receives *claimed, int most) {
    if (claimed->items != claimed->few || claimed->count < (int)RT_LENGTH(claimed->few))
        return true;
    rt_claimed_receive *items = malloc((size_t)most * sizeof *items);
    if (items)
        claimed->items = memcpy(items, claimed->few, sizeof claimed->few);
    return items != NULL;
}

static bool claim_range(const rt_request_call *call, int first, int end,
                        rt_claimed_receives *claimed) {
    claimed->items = claimed->few;
    claimed->count = 0;
    rt_audit_lock();
    for (int i = first; call->handles && i < end; i++) {
        rt_receive *receive = take(call->handles[i]);
        if (!receive || !make_room(claimed, call->count))
            continue;
        claimed->items[claimed->count].receive = receive;
        claimed->items[claimed->count++].index = i;
    }
    rt_audit_unlock();
    return claimed->count > 0;
}

bool rt_receives_claim(const rt_request_call *call, rt_claimed_receives *claimed) {
    return claim_range(call, 0, call->count, claimed);
}

bool rt_receives_claim_at(const rt_request_call *call, int index, rt_claimed_receives *claimed) {
    return claim_range(call, index, index + 1, claimed);
}

void rt_receives_put_back(const rt_claimed_receives *claimed) {
    rt_audit_lock();
    claimed->items[0].receive->is_known = true;
    rt_audit_unlock();
}

/* After a failure we cannot tell what became of a persistent receive. It then counts as inactive,
 * and so is left to the library until its next start. */
static void settle(rt_receive *receive, const rt_request_call *call, int index, int code) {
    if (call->handles[index] == MPI_REQUEST_NULL || call->handles[index] != receive->handle)
        return;
    receive->is_known = true;
    if (code != MPI_SUCCESS)
        receive->is_active &= !receive->is_persistent;
    else if (call->use == RT_STARTS)
        activate(receive);
    else if (call->only_looks)
        receive->was_reported |= rt_call_reports_complete(call, index);
    else if (receive->is_persistent && rt_call_reports_complete(call, index))
        receive->is_active = false;
}

void rt_receives_settle(const rt_request_call *call, rt_claimed_receives *claimed, int code) {
    rt_audit_lock();
    for (int i = 0; i < claimed->count; i++)
        settle(claimed->items[i].receive, call, claimed->items[i].index, code);
    rt_audit_unlock();
    if (claimed->items != claimed->few)
        free(claimed->items);
}

uint64_t rt_receives_posted(void) {
    return postings;
}

int rt_compare_turns(const rt_turn *a, const rt_turn *b) {
    if (a->round != b->round)
        return RT_COMPARE(a->round, b->round);
    if (a->source != b->source)
        return RT_COMPARE(a->source, b->source);
    if (a->tag != b->tag)
        return RT_COMPARE(a->tag, b->tag);
    return RT_COMPARE(a->posting, b->posting);
}

void rt_receives_finish(void) {
    for (size_t i = 0; i < entries.count; i++)
        free(((handle_entry *)rt_keyed_at(&entries, i))->receive);
    rt_keyed_clear(&entries);
}
