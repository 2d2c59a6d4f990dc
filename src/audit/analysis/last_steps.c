#include "audit/analysis/last_steps.h"

#include "audit/analysis/rank_groups.h"

enum { MOST_WAITING = 3 };

static int by_communicator_and_rank(const void *a, const void *b) {
    const rt_steps_entry *x = a;
    const rt_steps_entry *y = b;
    if (x->communicator != y->communicator)
        return RT_COMPARE(x->communicator, y->communicator);
    if (x->ranks != y->ranks)
        return RT_COMPARE(x->ranks, y->ranks);
    return RT_COMPARE(x->world_rank, y->world_rank);
}

/* The entries from `first` on that are of one communicator. */
static rt_members members_from(const rt_steps_entries *entries, size_t first) {
    rt_members members = {entries->items + first, 1};
    while (first + members.count < entries->count &&
           members.of[members.count].communicator == members.of[0].communicator &&
           members.of[members.count].ranks == members.of[0].ranks)
        members.count++;
    return members;
}

/* Two ranks that did different things at one step. */
typedef struct conflict {
    uint64_t step; /* from 0 */
    const rt_steps_entry *one, *other;
} conflict;

static bool find_conflict_at(rt_members members, uint64_t step, conflict *found) {
    rt_step first = {0};
    *found = (conflict){.step = step};
    for (size_t i = 0; i < members.count && !found->other; i++) {
        rt_step taken;
        if (!rt_step_of(&members.of[i], step, &taken))
            continue;
        if (!found->one) {
            found->one = &members.of[i];
            first = taken;
        } else if (!rt_steps_match(first, taken)) {
            found->other = &members.of[i];
        }
    }
    return found->other != NULL;
}

static uint64_t oldest_kept(uint64_t begun) {
    return begun - RT_MIN(begun, (uint64_t)RT_TRUSTED_STEPS);
}

static bool find_conflict_up_to(rt_members members, uint64_t begun, conflict *found) {
    for (uint64_t step = oldest_kept(begun); step < begun; step++)
        if (find_conflict_at(members, step, found))
            return true;
    return false;
}

/* A rank can run far ahead in calls that wait for nobody, such as MPI_Reduce. So we look at the
 * kept steps of both the slowest rank and the fastest. */
static bool find_conflict(rt_members members, conflict *found) {
    uint64_t least = UINT64_MAX;
    uint64_t most = 0;
    for (size_t i = 0; i < members.count; i++) {
        least = RT_MIN(least, members.of[i].begun);
        most = RT_MAX(most, members.of[i].begun);
    }
    return find_conflict_up_to(members, least, found) || find_conflict_up_to(members, most, found);
}

/* An extra sum often meets the other ranks' next sum unnoticed, and the job hangs only later. The
 * ranks then came from different places before the conflict. */
static rt_status add_earlier_parting(const conflict *found, const rt_step_names *names,
                                     rt_last_step *result) {
    for (uint64_t step = oldest_kept(found->step); step < found->step; step++) {
        rt_step one;
        rt_step other;
        if (!rt_step_of(found->one, step, &one) || !rt_step_of(found->other, step, &other) ||
            one.path == other.path)
            continue;
        RT_TRY(rt_group_ranks((rt_members){found->one, 1}, step, names, &result->earlier));
        return rt_group_ranks((rt_members){found->other, 1}, step, names, &result->earlier);
    }
    return RT_OK;
}

static bool is_behind(const rt_steps_entry *entry, uint64_t step) {
    return entry->begun <= step && entry->departure == RT_STILL_THERE && !entry->is_abandoned;
}

static rt_status describe_step(rt_members members, uint64_t step, const rt_step_names *names,
                               rt_last_step *result) {
    result->leaves = members.of[0].ranks;
    result->is_world = members.of[0].communicator == 0;
    result->step = step + 1;
    for (size_t i = 0; i < members.count; i++)
        if (is_behind(&members.of[i], step))
            rt_add_range(&result->behind, members.of[i].world_rank, members.of[i].world_rank);
    return rt_group_ranks(members, step, names, &result->groups);
}

static rt_status report_conflict(rt_members members, const conflict *found,
                                 const rt_summary *summary, rt_audit_result *audit) {
    RT_SCOPED_STEP_NAMES names = {0};
    RT_TRY(rt_name_steps(members, summary, &names));
    RT_TRY(RT_NEW_RECORD(rt_last_step, audit->out_of_step));
    RT_TRY(describe_step(members, found->step, &names, audit->out_of_step));
    return add_earlier_parting(found, &names, audit->out_of_step);
}

/* Finds the earliest step that some rank was inside, and says whether another had not reached it.
 * A rank that has made no call on a communicator has no entry for it. */
static bool find_wait(rt_members members, bool has_all_spools, uint64_t *step) {
    *step = UINT64_MAX;
    for (size_t i = 0; i < members.count; i++)
        if (members.of[i].begun > members.of[i].returned)
            *step = RT_MIN(*step, members.of[i].begun - 1);
    bool lacks_one = has_all_spools && members.count < members.of[0].ranks;
    for (size_t i = 0; i < members.count; i++)
        lacks_one |= is_behind(&members.of[i], *step);
    return *step != UINT64_MAX && lacks_one;
}

static rt_status report_wait(rt_members members, const rt_summary *summary,
                             rt_audit_result *audit) {
    RT_SCOPED_STEP_NAMES names = {0};
    uint64_t step;
    rt_last_step *result;
    if (!find_wait(members, audit->missing_ranks.count == 0, &step))
        return RT_OK;
    RT_TRY(rt_name_steps(members, summary, &names));
    RT_TRY(RT_APPEND_RECORD(rt_last_step, audit->waiting, result));
    return describe_step(members, step, &names, result);
}

rt_status rt_review_last_steps(rt_steps_entries *entries, const rt_summary *summary,
                               rt_audit_result *audit) {
    const rt_job_entry *job = rt_keyed_find(&summary->tables[RT_JOB_ENTRY], 0);
    /* If some ranks' calls went past the audit, their steps are not numbered alike. */
    if (entries->count == 0 || job->skipped[RT_HIDDEN_BINDING] > 0)
        return RT_OK;
    qsort(entries->items, entries->count, sizeof *entries->items, by_communicator_and_rank);
    for (size_t i = 0; i < entries->count; i += members_from(entries, i).count) {
        conflict found;
        if (find_conflict(members_from(entries, i), &found))
            return report_conflict(members_from(entries, i), &found, summary, audit);
    }
    for (size_t i = 0; i < entries->count && audit->waiting.count < MOST_WAITING;
         i += members_from(entries, i).count)
        RT_TRY(report_wait(members_from(entries, i), summary, audit));
    return RT_OK;
}
