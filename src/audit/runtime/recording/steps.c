#include "audit/runtime/recording/steps.h"

#include "audit/runtime/recording/spool_writer.h"

/* A job that makes ever new communicators must not fill the disk. Beyond this many entries, those
 * of freed communicators are used again. */
enum { MOST_ENTRIES = 128 };

static rt_steps_entry *entries[MOST_ENTRIES];
static size_t entry_count, next_to_reuse;
static unsigned current_audit = 1;

static rt_steps_entry *find_room(void) {
    static const rt_steps_entry blank;
    if (entry_count < MOST_ENTRIES) {
        rt_steps_entry *entry = rt_spool_add(RT_STEPS_ENTRY, &blank);
        if (entry)
            entries[entry_count++] = entry;
        return entry;
    }
    for (size_t tried = 0; tried < MOST_ENTRIES; tried++) {
        rt_steps_entry *entry = entries[next_to_reuse++ % MOST_ENTRIES];
        if (__atomic_load_n(&entry->departure, __ATOMIC_ACQUIRE) == RT_FREED_IT)
            return entry;
    }
    return NULL;
}

/* The rank count marks the entry as whole, so it goes in last, in case we are killed. */
static __attribute__((noinline)) rt_steps_entry *new_entry(uint64_t communicator, int ranks) {
    rt_audit_lock();
    rt_steps_entry *entry = find_room();
    if (entry) {
        entry->ranks = 0;
        atomic_signal_fence(memory_order_seq_cst);
        memset(entry, 0, offsetof(rt_steps_entry, latest));
        entry->communicator = communicator;
        entry->world_rank = (uint32_t)rt_audit.rank;
        atomic_signal_fence(memory_order_seq_cst);
        entry->ranks = (uint32_t)ranks;
    }
    rt_audit_unlock();
    return entry;
}

void rt_open_steps(rt_step_log *log, uint64_t communicator, int ranks) {
    log->audit = current_audit;
    if (ranks > 1 && rt_audit.job && !rt_audit.records_nothing)
        log->entry = new_entry(communicator, ranks);
}

static rt_steps_entry *entry_of(const rt_step_log *log) {
    return log->audit == current_audit ? log->entry : NULL;
}

/* A call that failed may or may not have met the other ranks' calls. If the rank goes on after one,
 * we take that step back and count no more. If it dies at once, the step is the evidence. */
static bool can_go_on(rt_steps_entry *entry) {
    if (entry->begun != entry->returned) {
        entry->is_abandoned = true;
        entry->begun = entry->returned;
    }
    return !entry->is_abandoned;
}

/* MPI forbids two threads to make collective calls on one communicator at once, so this needs no
 * lock. */
void rt_begin_step(const rt_step_log *log, rt_step step) {
    rt_steps_entry *entry = entry_of(log);
    if (!entry || !can_go_on(entry))
        return;
    step.index = entry->begun;
    entry->latest[entry->begun % RT_KEPT_STEPS] = step;
    atomic_signal_fence(memory_order_seq_cst);
    entry->begun++;
}

void rt_end_step(const rt_step_log *log) {
    rt_steps_entry *entry = entry_of(log);
    if (entry)
        entry->returned = entry->begun;
}

void rt_close_steps(const rt_step_log *log) {
    rt_steps_entry *entry = entry_of(log);
    if (!entry)
        return;
    can_go_on(entry);
    __atomic_store_n(&entry->departure, RT_FREED_IT, __ATOMIC_RELEASE);
}

void rt_steps_finish(void) {
    for (size_t i = 0; i < entry_count; i++) {
        can_go_on(entries[i]);
        atomic_signal_fence(memory_order_seq_cst);
        if (entries[i]->departure == RT_STILL_THERE)
            entries[i]->departure = RT_ENDED_MPI;
    }
    entry_count = 0;
    current_audit++;
}
