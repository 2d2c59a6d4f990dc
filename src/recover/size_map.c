#include "recover/size_map.h"

#include "base/progress.h"
#include "recover/observe.h"

typedef struct search {
    rt_runner *runner;
    rt_call call;
    rt_method method;
} search;

static rt_status recover_at(const search *s, int count, rt_recovery *recovery) {
    rt_call call = s->call;
    call.count = count;
    rt_progress_task("%s at count %d", rt_runner_subject(s->runner).name, count);
    rt_recovery_clear(recovery);
    return rt_recover(s->runner, &call, s->method, recovery);
}

static bool same_tree(const rt_forest *a, const rt_forest *b, size_t kind) {
    return !a->kinds[kind].tree || !b->kinds[kind].tree ||
           rt_tree_equal(a->kinds[kind].tree, b->kinds[kind].tree);
}

/* The bounds of a ring's chunks move with every count, and a short vector has too few elements to
 * show all its trees. Neither is a change of tree. */
static bool same_trees(const search *s, const rt_recovery *x, const rt_recovery *y) {
    const rt_forest *a = x->forest;
    const rt_forest *b = y->forest;
    if (x->verdict != y->verdict || x->verdict == RT_NONDETERMINISTIC || !a || !b)
        return x->verdict == y->verdict;
    size_t components = rt_call_components(&s->call);
    if (a->kind_count != b->kind_count)
        return a->kind_count > 1 && b->kind_count > a->kind_count &&
               a->kind_count * components == a->elements && same_tree(a, b, 0);
    for (size_t kind = 0; kind < a->kind_count; kind++)
        if (!same_tree(a, b, kind))
            return false;
    return true;
}

/* The grid is 1, 2, ..., 8, 12, 16, 24, 32, 48 and so on. It is dense at first because
 * algorithms test whether there are fewer elements than ranks. */
static int next_grid_count(int count, int last) {
    int step = count < 8 ? 1 : (1 << (31 - __builtin_clz((unsigned)count))) / 2;
    return RT_MIN(count - count % step + step, last);
}

/* `at` is the recovery at *count elements. This moves both up to the last element count before
 * the trees change, or to `last`. It walks the grid until the trees differ, and then bisects.
 * `changed` is the lowest element count known to differ. */
static rt_status extend(const search *s, rt_recovery *at, int *count, int last) {
    RT_SCOPED_RECOVERY tried = {0};
    for (int changed = last + 1; *count + 1 < changed;) {
        int next = changed > last ? next_grid_count(*count, last) : *count + (changed - *count) / 2;
        RT_TRY(recover_at(s, next, &tried));
        if (!same_trees(s, at, &tried)) {
            changed = next;
            continue;
        }
        rt_recovery before = *at;
        *at = tried;
        tried = before;
        *count = next;
    }
    return RT_OK;
}

/* Gives the last range a letter. Ranges with the same trees share one, so that a reader sees
 * when a tree comes back. */
static void label_last(rt_size_range *map, size_t last) {
    size_t labels = 0;
    for (const rt_size_range *earlier = map; earlier < map + last; earlier++) {
        if (!earlier->label || !earlier->newick || !map[last].newick)
            continue;
        if (strcmp(earlier->newick, map[last].newick) == 0 &&
            earlier->recovered.forest.distinct_trees == map[last].recovered.forest.distinct_trees) {
            rt_set_text(&map[last].label, earlier->label);
            return;
        }
        labels += earlier->label[0] == (char)('A' + labels % 26);
    }
    rt_set_text(&map[last].label, (char[]){(char)('A' + labels % 26), '\0'});
}

static rt_status add_range(const search *s, const rt_recovery *at, int first, int last,
                           rt_analyzed *result) {
    uint64_t bytes = rt_call_element_bytes(&s->call);
    rt_size_range *range;
    RT_TRY(RT_APPEND_RECORD(rt_size_range, result->size_map, range));
    range->counts = (rt_index_range){(uint64_t)first, (uint64_t)last};
    range->bytes = (rt_index_range){range->counts.first * bytes, range->counts.last * bytes};
    range->leaves = rt_call_leaves(&s->call);
    range->count = range->counts.last;
    RT_TRY(rt_summarize_recovery(&s->call, at, &range->recovered, &range->notes));
    if (at->forest) {
        rt_set_text(&range->newick, rt_first_tree(&range->recovered.forest));
        label_last(result->size_map.items, result->size_map.count - 1);
    }
    rt_drop_trees(&range->recovered.forest);
    if (at->verdict != RT_VERIFIED)
        rt_add_note(&result->notes, "At counts %d to %d the verdict is %s.", first, last,
                    rt_verdict_names[at->verdict]);
    return RT_OK;
}

static rt_phrase danger_at(const search *s, int count) {
    rt_call call = s->call;
    call.count = count;
    return rt_runner_danger(s->runner, &call);
}

rt_status rt_map_sizes(rt_runner *runner, const rt_call *call, rt_method method, int first,
                       int last, rt_analyzed *result, rt_verdict *worst) {
    const search s = {runner, *call, method};
    /* Two neighbours are tried, since some crashes spare the multiples of a segment's length. */
    rt_phrase danger = danger_at(&s, last);
    if (!danger.text[0])
        danger = danger_at(&s, RT_MAX(last - 1, first));
    if (danger.text[0]) {
        rt_add_note(&result->notes, "Its sizes were not mapped, as on some %s.", danger.text);
        return RT_OK;
    }
    RT_SCOPED_RECOVERY at = {0};
    for (int count = first; count <= last; first = ++count) {
        RT_TRY(recover_at(&s, count, &at));
        RT_TRY(extend(&s, &at, &count, last));
        RT_TRY(add_range(&s, &at, first, count, result));
        *worst = RT_MAX(*worst, at.verdict);
    }
    return RT_OK;
}

int rt_long_element_count(const rt_call *call) {
    enum { VALUES = 1 << 21, LONGEST = 1 << 17 };
    bool per_rank = rt_blocking_form(call->collective) == RT_REDUCE_SCATTER_BLOCK;
    int count = RT_MAX(RT_MIN(VALUES / call->ranks, LONGEST), call->ranks);
    return per_rank ? count / call->ranks : count;
}

static rt_status holds_at(rt_runner *runner, const rt_call *call, const rt_forest *forest,
                          bool *holds, bool *is_wrong) {
    /* More ranks round more often, so fewer sums suffice to tell their trees apart. */
    enum { TERMS_IN_ALL = 4096, MOST_SUMS = 48, LEAST_SUMS = 6 };
    uint64_t trials = (uint64_t)RT_MAX(RT_MIN(TERMS_IN_ALL / call->ranks, MOST_SUMS), LEAST_SUMS);
    RT_OWNED_BY(rt_forest) *resized = NULL;
    RT_OWNED rt_tally *tally = NULL;
    if (forest) /* one tree must add the new elements too */
        RT_TRY(forest->kind_count == 1 ? rt_forest_of_tree(forest->kinds[0].tree, &resized)
                                       : rt_forest_resize(forest, rt_call_slots(call), &resized));
    RT_TRY(RT_NEW(tally, 1));
    RT_TRY(rt_observe(runner, call, NULL, resized, trials, 0, tally));
    *holds = tally->mismatched.count == 0;
    *is_wrong = tally->unexplained.count > 0;
    return RT_OK;
}

/* Calls of many ranks are dear, and under SimGrid they decide the run time. */
static int next_count_to_try(const rt_call *call, int count, int last) {
    enum { SMALL_JOB_RANKS = 64, LARGE_JOB_RANKS = 1024 };
    if (call->ranks <= SMALL_JOB_RANKS)
        return next_grid_count(count, last);
    int factor = call->ranks <= LARGE_JOB_RANKS ? 4 : 64;
    return RT_MIN(count * factor, last);
}

static rt_status try_count(rt_runner *runner, const rt_call *call, const rt_forest *forest,
                           int count, rt_analyzed *result) {
    rt_call other = *call;
    bool holds = true;
    bool is_wrong = false;
    other.count = count;
    rt_progress_task("%s at count %d", rt_runner_subject(runner).name, count);
    rt_add_number(&result->counts_tried, count);
    if (count != call->count)
        RT_TRY(holds_at(runner, &other, forest, &holds, &is_wrong));
    if (is_wrong && result->recovered.verdict != RT_WRONG_RESULT) {
        result->recovered.verdict = RT_WRONG_RESULT;
        rt_add_note(&result->notes,
                    "At count %d it gave a sum that no order of additions explains. The trees and "
                    "errors are those of count %d, where its sums were right.",
                    count, call->count);
    }
    if (!holds && !is_wrong)
        rt_add_number(&result->other_tree_counts, count);
    return RT_OK;
}

rt_status rt_try_other_counts(rt_runner *runner, const rt_call *call, const rt_forest *forest,
                              int longest, rt_analyzed *result) {
    const search s = {.runner = runner, .call = *call};
    int last = RT_MIN(rt_long_element_count(call), longest);
    bool has_skipped = false;
    for (int count = 1;; count = next_count_to_try(call, count, last)) {
        rt_phrase danger = danger_at(&s, count);
        if (!danger.text[0])
            RT_TRY(try_count(runner, call, forest, count, result));
        else if (!has_skipped)
            rt_add_note(&result->notes, "Some counts were not tried, the first being %d, as %s.",
                        count, danger.text);
        has_skipped |= danger.text[0] != '\0';
        if (count == last)
            return rt_records_status();
    }
}
