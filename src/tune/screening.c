/* Rules out the candidates that are unsound on the workload, or would harm the job's other calls.
 */
#include "quirks/algorithms.h"
#include "recover/observe.h"
#include "recover/size_map.h"
#include "tune/tuner.h"

static bool promises_exactness(const rt_measured_size *entry) {
    return entry->recovered.correctly_rounded != RT_UNSET;
}

static bool has_one_tree_throughout(const rt_tuner *t, size_t candidate) {
    const char *first = rt_first_tree(&rt_tuner_entry(t, 0, candidate)->recovered.forest);
    bool same = true;
    for (size_t size = 0; size < t->load_count; size++) {
        const rt_recovered *found = &rt_tuner_entry(t, size, candidate)->recovered;
        same &= found->verdict == RT_VERIFIED && found->forest.distinct_trees <= 1 &&
                strcmp(rt_first_tree(&found->forest), first) == 0;
    }
    return same;
}

/* The measured sizes may all be too short to show a second tree. */
static rt_status check_reproducible(rt_tuner *t, size_t candidate, bool *holds) {
    const rt_call *call = &t->loads[0].call;
    RT_SCOPED_RECOVERY recovery = {0};
    RT_SCOPED_RECORD(rt_analyzed, lengths);
    *holds = has_one_tree_throughout(t, candidate);
    if (!*holds || promises_exactness(rt_tuner_entry(t, 0, candidate)))
        return RT_OK;
    RT_TRY(rt_runner_select(t->runner, call->collective, &t->algorithms[candidate]));
    RT_TRY(rt_recover_quickly(t->runner, call, t->tuning->method, &recovery));
    if (recovery.forest)
        RT_TRY(rt_try_other_counts(t->runner, call, recovery.forest, rt_long_element_count(call),
                                   &lengths));
    *holds = recovery.forest && lengths.other_tree_counts.count == 0;
    return RT_OK;
}

/* A rule applies to every op and every root. So this checks that the candidate keeps the ranks'
 * order for an op that does not commute, on a short and a long vector and at several roots. */
static rt_status check_order(rt_tuner *t, size_t candidate, bool *kept) {
    rt_call call = t->loads[0].call;
    call.in_place = false;
    RT_TRY(rt_runner_select(t->runner, call.collective, &t->algorithms[candidate]));
    const int counts[] = {1, rt_long_element_count(&call)};
    const int roots[] = {0, call.ranks / 2, call.ranks - 1};
    size_t root_count = call.collective == RT_REDUCE ? RT_LENGTH(roots) : 1;
    *kept = true;
    for (size_t root = 0; root < root_count && *kept; root++)
        for (size_t i = 0; i < RT_LENGTH(counts) && *kept; i++) {
            call.count = counts[i];
            call.root = call.reader = roots[root];
            RT_TRY(rt_check_rank_order(t->runner, &call, kept));
        }
    return RT_OK;
}

/* A candidate that is unsound at one size is not trusted at any. */
static rt_status screen_on_workload(rt_tuner *t, size_t candidate, rt_tuned *result) {
    bool *sound = &t->sound[candidate];
    *sound = true;
    if (t->tuning->reproducible) {
        RT_TRY(check_reproducible(t, candidate, sound));
        result->reproducible = rt_flag_of(*sound);
        if (!*sound)
            rt_add_note(
                &result->notes,
                "Ruled out by --reproducible: its tree changes with the size or the position.");
    }
    for (size_t size = 0; size < t->load_count; size++)
        *sound &= t->measurements[size * t->candidates + candidate].eligible;
    return RT_OK;
}

/* A setting reaches every reduction of the job. So a candidate that fails on some `kind` of call
 * is withheld, unless the job is known to make none. `flag` is how the user can say so. */
static void withhold_unless_absent(rt_tuner *t, size_t candidate, rt_tuned *result,
                                   rt_presence presence, const char *fault, const char *kind,
                                   const char *flag) {
    if (presence == RT_ABSENT)
        return;
    t->allowed[candidate] = false;
    if (presence == RT_PRESENT)
        rt_add_note(&result->notes,
                    "Withheld: it %s %s, and the audit shows that the job has some. Only a job "
                    "without them can use it.",
                    fault, kind);
    else
        rt_add_note(
            &result->notes,
            "Withheld: it %s %s, and nothing shows that the job has none. If it has none, tune "
            "from a new and complete audit, or pass %s.",
            fault, kind, flag);
}

bool rt_tuner_keeps_han(const rt_tuner *t) {
    return strcmp(t->available->component.name, "han") == 0 &&
           rt_han_takes_rules(t->tuning->release);
}

/* Why Open MPI's han stands in the way of a rule for this forced algorithm; NULL if it does not. */
static const char *conflict_with_han(const rt_tuner *t, const rt_algorithm *algorithm) {
    if (!rt_tuner_keeps_han(t))
        return algorithm->index >= RT_HAN_VALUES ? "han's rules are untested in this release"
                                                 : NULL;
    if (strcmp(algorithm->forced, "nonoverlapping") == 0)
        return "it calls a reduce, which under the settings han would serve with another tree";
    return NULL;
}

static rt_status screen_setting(rt_tuner *t, size_t candidate, rt_tuned *result) {
    const rt_tuning *tuning = t->tuning;
    const char *name = rt_after_prefix(t->algorithms[candidate].name, "library:");
    t->allowed[candidate] = t->sound[candidate];
    if (!t->sound[candidate] || !name)
        return RT_OK;
    bool keeps_order;
    RT_TRY(check_order(t, candidate, &keeps_order));
    if (!keeps_order)
        withhold_unless_absent(t, candidate, result, tuning->non_commutative_ops,
                               "gives wrong results for", "non-commutative ops",
                               "--commutative-only");
    rt_soundness on_types =
        rt_soundness_on_derived_types(tuning->release, t->loads[0].call.collective, name);
    if (on_types != RT_SOUND)
        withhold_unless_absent(t, candidate, result, tuning->derived_types,
                               on_types == RT_FAULTY ? "can corrupt memory on"
                                                     : "is untested in this release on",
                               "derived datatypes", "--predefined-types-only");
    const char *conflict = conflict_with_han(t, &t->algorithms[candidate]);
    if (conflict) {
        t->allowed[candidate] = false;
        rt_add_note(&result->notes, "Withheld: %s.", conflict);
    }
    for (size_t size = 0; size < t->load_count; size++) {
        rt_measured_size *entry = rt_tuner_entry(t, size, candidate);
        entry->safe_for_non_commutative_ops = rt_flag_of(keeps_order);
        if (on_types != RT_UNTESTED)
            entry->safe_for_derived_types = rt_flag_of(on_types == RT_SOUND);
        entry->withheld = rt_flag_of(!t->allowed[candidate]);
    }
    return RT_OK;
}

rt_status rt_screen_candidate(rt_tuner *t, size_t candidate, rt_tuned *result) {
    RT_TRY(screen_on_workload(t, candidate, result));
    return screen_setting(t, candidate, result);
}
