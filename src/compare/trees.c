#include "compare/trees.h"

#include <string.h>

/* A range of elements or of element counts, and what holds all over it. */
typedef struct stretch {
    rt_index_range range;
    const char *newick; /* NULL if it was not saved */
    bool has_verdict;
    rt_verdict verdict;
    bool has_several_trees;
} stretch;

typedef RT_LIST_OF(stretch) stretches;

#define SCOPED_STRETCHES __attribute__((cleanup(stretches_clear))) stretches

static void stretches_clear(stretches *list) {
    free(list->items);
}

static rt_status add_stretch(stretches *list, stretch found, const char *key) {
    RT_REQUIRE(found.range.first <= found.range.last, "a saved range of %s is malformed", key);
    RT_TRY(RT_RESERVE(list->items, list->capacity, list->count + 1));
    list->items[list->count++] = found;
    return RT_OK;
}

static rt_status list_elements(const rt_saved_result *result, stretches *list) {
    for (size_t i = 0; i < result->trees.count; i++) {
        const rt_vector_tree *tree = &result->trees.items[i];
        RT_REQUIRE(tree->elements.count > 0, "a saved range of %s is malformed", RT_KEY(elements));
        for (size_t range = 0; range < tree->elements.count; range++) {
            stretch found = {.range = tree->elements.items[range], .newick = tree->newick};
            RT_TRY(add_stretch(list, found, RT_KEY(elements)));
        }
    }
    return RT_OK;
}

static rt_status list_mapped_counts(const rt_saved_result *result, stretches *list) {
    for (size_t i = 0; i < result->size_map.count; i++) {
        const rt_size_range *mapped = &result->size_map.items[i];
        stretch found = {.range = mapped->counts,
                         .newick = mapped->newick,
                         .has_verdict = rt_is_chosen(mapped->recovered.verdict),
                         .verdict = mapped->recovered.verdict,
                         .has_several_trees = mapped->recovered.forest.distinct_trees > 1};
        RT_TRY(add_stretch(list, found, RT_KEY(counts)));
    }
    return RT_OK;
}

static int by_first(const void *a, const void *b) {
    return RT_COMPARE(((const stretch *)a)->range.first, ((const stretch *)b)->range.first);
}

/* What only one of them saved is no difference. */
static bool stretches_differ(const stretch *a, const stretch *b) {
    return (a->newick && b->newick && strcmp(a->newick, b->newick) != 0) ||
           (a->has_verdict && b->has_verdict && a->verdict != b->verdict) ||
           a->has_several_trees != b->has_several_trees;
}

/* Sorts both lists, walks along them at once, and adds each overlap on which they differ.
 *
 *     A:         0-3 chain      4-9 balanced
 *     B:         0-5 chain           6-7 balanced
 *     changed:                  4-5                    (8-9 are in A alone) */
static void add_differing_overlaps(stretches *a, stretches *b, rt_index_ranges *changed) {
    if (a->count == 0 || b->count == 0)
        return;
    qsort(a->items, a->count, sizeof *a->items, by_first);
    qsort(b->items, b->count, sizeof *b->items, by_first);
    for (size_t i = 0, j = 0; i < a->count && j < b->count;) {
        const stretch *x = &a->items[i];
        const stretch *y = &b->items[j];
        uint64_t first = RT_MAX(x->range.first, y->range.first);
        uint64_t last = RT_MIN(x->range.last, y->range.last);
        if (first <= last && stretches_differ(x, y))
            rt_add_range(changed, first, last);
        i += x->range.last == last;
        j += y->range.last == last;
    }
}

rt_status rt_find_changed_elements(const rt_saved_result *a, const rt_saved_result *b,
                                   rt_index_ranges *changed) {
    SCOPED_STRETCHES of_a = {0};
    SCOPED_STRETCHES of_b = {0};
    RT_TRY(list_elements(a, &of_a));
    RT_TRY(list_elements(b, &of_b));
    add_differing_overlaps(&of_a, &of_b, changed);
    return rt_records_status();
}

static bool same_text(const char *a, const char *b) {
    return a && b ? strcmp(a, b) == 0 : a == b;
}

static bool same_number(long double a, long double b) {
    return a == b || (isnan(a) && isnan(b));
}

static bool same_vector_tree(const rt_vector_tree *a, const rt_vector_tree *b) {
    bool same = same_text(a->newick, b->newick) && a->elements.count == b->elements.count &&
                a->shares.count == b->shares.count && a->levels.count == b->levels.count;
    for (size_t i = 0; same && i < a->elements.count; i++)
        same = a->elements.items[i].first == b->elements.items[i].first &&
               a->elements.items[i].last == b->elements.items[i].last;
    for (size_t i = 0; same && i < a->shares.count; i++)
        same = same_number(a->shares.items[i], b->shares.items[i]);
    for (size_t i = 0; same && i < a->levels.count; i++)
        same = same_text(a->levels.items[i], b->levels.items[i]);
    return same;
}

/* Whether both results have one and the same tree for all elements, or equal lists of trees. */
static bool have_same_trees(const rt_saved_result *a, const rt_saved_result *b) {
    if (a->distinct_trees == 1 && b->distinct_trees == 1 &&
        strcmp(rt_first_saved_tree(a), rt_first_saved_tree(b)) == 0)
        return true;
    bool same = a->trees.count == b->trees.count;
    for (size_t i = 0; same && i < a->trees.count; i++)
        same = same_vector_tree(&a->trees.items[i], &b->trees.items[i]);
    return same;
}

static bool contains(const rt_numbers *numbers, double wanted) {
    for (size_t i = 0; i < numbers->count; i++)
        if (numbers->items[i] == wanted)
            return true;
    return false;
}

/* Without a size map, a result only says at which other element counts its trees held. If both
 * results have the same trees, and at some count they held in just one run, then the runs have
 * different trees there. */
static void add_changed_tried_counts(const rt_saved_result *a, const rt_saved_result *b,
                                     rt_index_ranges *changed) {
    if (!have_same_trees(a, b))
        return;
    for (size_t i = 0; i < a->counts_tried.count; i++) {
        double elements = a->counts_tried.items[i];
        bool is_sound = elements >= 1 && elements < (double)INT64_MAX;
        if (is_sound && contains(&b->counts_tried, elements) &&
            contains(&a->other_tree_counts, elements) != contains(&b->other_tree_counts, elements))
            rt_add_range(changed, (uint64_t)elements, (uint64_t)elements);
    }
}

rt_status rt_find_changed_counts(const rt_saved_result *a, const rt_saved_result *b,
                                 rt_index_ranges *changed) {
    SCOPED_STRETCHES of_a = {0};
    SCOPED_STRETCHES of_b = {0};
    RT_TRY(list_mapped_counts(a, &of_a));
    RT_TRY(list_mapped_counts(b, &of_b));
    add_differing_overlaps(&of_a, &of_b, changed);
    add_changed_tried_counts(a, b, changed);
    return rt_records_status();
}

static bool same_tree_summary(const rt_tree_summary *a, const rt_tree_summary *b) {
    return same_text(a->newick, b->newick) && same_text(a->shape, b->shape) &&
           same_number(a->lambda1, b->lambda1) && same_number(a->lambda2, b->lambda2) &&
           same_text(a->lambda2_exact, b->lambda2_exact) && same_number(a->height, b->height);
}

bool rt_same_rank_trees(const rt_saved_result *a, const rt_saved_result *b) {
    bool same = a->rank_trees.count == b->rank_trees.count;
    for (size_t i = 0; same && i < a->rank_trees.count; i++)
        same = a->rank_trees.items[i].rank == b->rank_trees.items[i].rank &&
               same_tree_summary(&a->rank_trees.items[i].tree, &b->rank_trees.items[i].tree);
    return same;
}
