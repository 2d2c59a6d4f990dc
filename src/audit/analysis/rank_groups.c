#include "audit/analysis/rank_groups.h"

#include "audit/analysis/names.h"
#include "result/audited_site.h"

#include <ctype.h>

enum { MOST_GROUPS = 8 };

/* To leave a communicator is no call on it, but here it stands in the place of one. */
enum { FREEING = 254, FINALIZING = 255 };

static bool is_leaving(rt_step step) {
    return step.collective >= FREEING;
}

bool rt_step_of(const rt_steps_entry *entry, uint64_t step, rt_step *taken) {
    if (step < entry->begun) {
        *taken = entry->latest[step % RT_KEPT_STEPS];
        return entry->begun - step <= RT_TRUSTED_STEPS && taken->index == step;
    }
    *taken = (rt_step){.collective = entry->departure == RT_FREED_IT ? FREEING : FINALIZING};
    return entry->departure != RT_STILL_THERE && !entry->is_abandoned;
}

bool rt_steps_match(rt_step a, rt_step b) {
    if (is_leaving(a) && is_leaving(b))
        return true;
    return a.collective == b.collective && a.count == b.count && a.root == b.root && a.op == b.op &&
           a.number == b.number && a.flags == b.flags;
}

typedef struct named_path {
    uint64_t key;
    rt_call_path path;
} named_path;

void rt_step_names_clear(rt_step_names *names) {
    for (size_t i = 0; i < names->count; i++)
        rt_call_path_clear(&((named_path *)rt_keyed_at(names, i))->path);
    rt_keyed_clear(names);
}

static rt_status list_paths(const rt_steps_entry *entry, rt_step_names *names) {
    for (uint64_t age = 1; age <= RT_MIN(entry->begun, (uint64_t)RT_TRUSTED_STEPS); age++) {
        uint64_t key = entry->latest[(entry->begun - age) % RT_KEPT_STEPS].path;
        named_path *named;
        if (key == 0)
            continue;
        RT_TRY(RT_INTERN(named, names, key));
        named->path = rt_call_path_blank();
    }
    return RT_OK;
}

/* A name leads with what tells its path from the others, so all paths are named together. */
rt_status rt_name_steps(rt_members members, const rt_summary *summary, rt_step_names *names) {
    RT_OWNED rt_wanted_path *wanted = NULL;
    *names = RT_KEYED(named_path);
    for (size_t i = 0; i < members.count; i++)
        RT_TRY(list_paths(&members.of[i], names));
    RT_TRY(RT_NEW(wanted, names->count));
    for (size_t i = 0; i < names->count; i++) {
        named_path *named = rt_keyed_at(names, i);
        wanted[i] = (rt_wanted_path){named->key, &named->path, ""};
    }
    RT_TRY(rt_resolve_stacks(summary, wanted, names->count));
    return rt_name_paths(wanted, names->count);
}

/* A damaged spool may hold any number here. */
static rt_phrase function_of(rt_step step) {
    const char *name = "(unknown)";
    if (step.collective < RT_COLLECTIVES)
        name = rt_collective_names[step.collective];
    else if (is_leaving(step))
        name = step.collective == FREEING ? "comm_free" : "finalize";
    else if ((unsigned)step.collective - RT_FIRST_OTHER_STEP < RT_OTHER_COLLECTIVES)
        name = rt_other_collective_names[step.collective - RT_FIRST_OTHER_STEP];
    return rt_phrase_of("MPI_%c%s", toupper(*name), name + 1);
}

static void describe_arguments(rt_step step, rt_rank_group *group) {
    rt_collective form = rt_blocking_form((rt_collective)step.collective);
    if (form != RT_REDUCE_SCATTER)
        group->count = (double)(int64_t)step.count;
    if (form == RT_REDUCE)
        group->root = (int32_t)step.root;
    rt_set_text(&group->op, step.op < RT_PREDEFINED_OPS ? rt_predefined_op_names[step.op] : "own");
    if (step.number < RT_NUMBER_TYPES)
        rt_set_text(&group->type,
                    rt_type_name_of((rt_number_type)step.number, step.flags & RT_IS_COMPLEX).text);
}

static bool are_alike(rt_step a, rt_step b) {
    return rt_steps_match(a, b) && a.collective == b.collective && a.path == b.path;
}

/* One thing that was done at the step, and by how many ranks. */
typedef struct variant {
    rt_step step;
    size_t ranks;
} variant;

/* Returns how many there are. The last place is kept for one that conflicts with the first, so that
 * ranks which merely come from many places cannot crowd it out. */
static size_t find_variants(rt_members members, uint64_t step, variant *variants) {
    size_t count = 0;
    for (size_t i = 0; i < members.count; i++) {
        rt_step taken;
        size_t at = 0;
        if (!rt_step_of(&members.of[i], step, &taken))
            continue;
        while (at < count && !are_alike(variants[at].step, taken))
            at++;
        if (at < count)
            variants[at].ranks++;
        else if (count < MOST_GROUPS - 1 ||
                 (count < MOST_GROUPS && !rt_steps_match(variants[0].step, taken)))
            variants[count++] = (variant){taken, 1};
    }
    return count;
}

static int by_size(const void *a, const void *b) {
    const variant *x = a;
    const variant *y = b;
    if (x->ranks != y->ranks)
        return RT_COMPARE(x->ranks, y->ranks);
    return RT_COMPARE(x->step.collective, y->step.collective);
}

static rt_status describe_group(rt_members members, uint64_t step, rt_step done,
                                const rt_step_names *names, rt_rank_group *group) {
    for (size_t i = 0; i < members.count; i++) {
        rt_step taken;
        if (rt_step_of(&members.of[i], step, &taken) && are_alike(taken, done))
            rt_add_range(&group->world_ranks, members.of[i].world_rank, members.of[i].world_rank);
    }
    rt_set_text(&group->mpi_function, function_of(done).text);
    if (done.collective < RT_COLLECTIVES)
        describe_arguments(done, group);
    const named_path *named = rt_keyed_find(names, done.path);
    return named ? rt_record_copy(rt_call_path_schema(), &named->path, &group->call) : RT_OK;
}

rt_status rt_group_ranks(rt_members members, uint64_t step, const rt_step_names *names,
                         void *list) {
    variant variants[MOST_GROUPS];
    size_t count = find_variants(members, step, variants);
    qsort(variants, count, sizeof *variants, by_size);
    for (size_t i = 0; i < count; i++) {
        rt_rank_group *group = rt_list_append(rt_rank_group_schema(), list);
        if (!group)
            return RT_FAILURE;
        RT_TRY(describe_group(members, step, variants[i].step, names, group));
    }
    return RT_OK;
}
