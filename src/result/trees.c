#include "result/trees.h"

#include "tree/shape.h"

#include <inttypes.h>

/* Many JSON readers stop at 2^63, so past that the digits are given as text beside a double. */
static void set_lambda2(rt_tree_summary *summary, rt_uint128 lambda2) {
    const uint64_t split = UINT64_C(1000000000000000000);
    summary->lambda2 = (long double)lambda2;
    if (lambda2 > INT64_MAX)
        rt_set_text(&summary->lambda2_exact,
                    rt_phrase_of("%" PRIu64 "%018" PRIu64, (uint64_t)(lambda2 / split),
                                 (uint64_t)(lambda2 % split))
                        .text);
}

rt_status rt_summarize_statistics(const rt_tree *tree, rt_tree_summary *summary) {
    const char *shape;
    RT_TRY(rt_tree_shape(tree, &shape));
    rt_set_text(&summary->shape, shape);
    summary->lambda1 = tree->stats.lambda1;
    set_lambda2(summary, tree->stats.lambda2);
    summary->height = tree->stats.height;
    return RT_OK;
}

rt_status rt_summarize_tree(const rt_tree *tree, rt_tree_summary *summary) {
    if (tree->leaves <= RT_MAX_SAVED_LEAVES)
        RT_TRY(rt_tree_to_newick(tree, &summary->newick));
    return rt_summarize_statistics(tree, summary);
}

static rt_status set_means(const rt_forest *forest, rt_forest_summary *summary) {
    const rt_tree_stats first = forest->kinds[0].tree->stats;
    long double lambda1 = 0;
    long double lambda2 = 0;
    long double height = 0;
    long double elements = 0;
    bool differ = false;
    for (size_t i = 0; i < forest->kind_count; i++) {
        const rt_kind *kind = &forest->kinds[i];
        if (!kind->tree)
            continue;
        const rt_tree_stats stats = kind->tree->stats;
        differ |= stats.lambda1 != first.lambda1 || stats.lambda2 != first.lambda2 ||
                  stats.height != first.height;
        lambda1 += (long double)stats.lambda1 * kind->elements;
        lambda2 += (long double)stats.lambda2 * kind->elements;
        height += (long double)stats.height * kind->elements;
        elements += kind->elements;
    }
    rt_tree_summary *mean = &summary->mean;
    RT_TRY(rt_summarize_statistics(forest->kinds[0].tree, mean));
    if (differ) {
        rt_set_text(&mean->shape, "mixed");
        mean->lambda1 = (double)(lambda1 / elements);
        mean->lambda2 = (double)(lambda2 / elements);
        mean->height = (double)(height / elements);
        rt_release(&mean->lambda2_exact);
    }
    summary->threshold = (double)sqrtl(lambda1 / lambda2);
    return RT_OK;
}

static rt_status list_trees(const rt_forest *forest, size_t components,
                            rt_forest_summary *summary) {
    RT_OWNED size_t *place_of_kind = NULL;
    RT_TRY(RT_NEW(place_of_kind, forest->kind_count));
    for (size_t i = 0; i < forest->kind_count; i++) {
        rt_vector_tree *listed;
        place_of_kind[i] = summary->trees.count;
        if (!forest->kinds[i].tree)
            continue;
        RT_TRY(RT_APPEND_RECORD(rt_vector_tree, summary->trees, listed));
        RT_TRY(rt_tree_to_newick(forest->kinds[i].tree, &listed->newick));
    }
    for (size_t i = 0; i < forest->run_count; i++) {
        rt_run run = forest->runs[i];
        if (forest->kinds[run.kind].tree)
            rt_add_range(&summary->trees.items[place_of_kind[run.kind]].elements,
                         run.first / components, run.last / components);
    }
    return RT_OK;
}

rt_status rt_summarize_forest(const rt_forest *forest, size_t components,
                              rt_forest_summary *summary, rt_texts *notes) {
    size_t kept = rt_forest_tree_count(forest);
    RT_TRY(set_means(forest, summary));
    summary->distinct_trees = forest->kind_count;
    if (kept < forest->kind_count) {
        summary->trees_kept = kept;
        rt_add_note(notes,
                    "Kept %zu of its %zu trees, spread evenly; the statistics are theirs. "
                    "--max-trees keeps more.",
                    kept, forest->kind_count);
    }
    return forest->kinds[0].tree->leaves <= RT_MAX_SAVED_LEAVES
               ? list_trees(forest, components, summary)
               : RT_OK;
}

const char *rt_first_tree(const rt_forest_summary *summary) {
    return summary->trees.count > 0 && summary->trees.items[0].newick
               ? summary->trees.items[0].newick
               : "";
}

void rt_drop_trees(rt_forest_summary *summary) {
    while (summary->trees.count > 0)
        rt_vector_tree_clear(&summary->trees.items[--summary->trees.count]);
}

static int by_first_element(const void *a, const void *b) {
    uint32_t x = ((const rt_run *)a)->first;
    uint32_t y = ((const rt_run *)b)->first;
    return RT_COMPARE(x, y);
}

static rt_status list_runs(const rt_forest_summary *summary, rt_run **runs, size_t *count) {
    size_t capacity = 0;
    for (size_t tree = 0; tree < summary->trees.count; tree++) {
        const rt_index_ranges *ranges = &summary->trees.items[tree].elements;
        for (size_t i = 0; i < ranges->count; i++) {
            rt_index_range range = ranges->items[i];
            RT_REQUIRE(range.first <= range.last && range.last < UINT32_MAX,
                       "tree %zu has a malformed range of elements", tree + 1);
            RT_TRY(RT_RESERVE(*runs, capacity, *count + 1));
            (*runs)[(*count)++] =
                (rt_run){(uint32_t)range.first, (uint32_t)range.last, (uint32_t)tree};
        }
    }
    RT_REQUIRE(*count > 0, "no tree has any elements");
    qsort(*runs, *count, sizeof **runs, by_first_element);
    return RT_OK;
}

static rt_status fill_forest(const rt_forest_summary *summary, rt_forest *forest) {
    RT_OWNED rt_run *runs = NULL;
    size_t count = 0;
    RT_TRY(list_runs(summary, &runs, &count));
    RT_REQUIRE(runs[0].first == 0, "element 0 has no tree");
    for (size_t i = 0; i < count; i++) {
        RT_REQUIRE(runs[i].first >= forest->elements, "element %u has two trees", runs[i].first);
        if (runs[i].first > forest->elements)
            RT_TRY(rt_forest_append(forest, UINT64_MAX, runs[i].first - forest->elements));
        RT_TRY(rt_forest_append(forest, runs[i].kind, runs[i].last - runs[i].first + 1));
    }
    for (size_t i = 0; i < forest->kind_count; i++) {
        rt_kind *kind = &forest->kinds[i];
        if (kind->label == UINT64_MAX)
            continue;
        const char *newick = summary->trees.items[kind->label].newick;
        RT_TRY(rt_tree_from_newick(newick ? newick : "", &kind->tree));
        RT_REQUIRE(kind->tree->leaves == forest->kinds[0].tree->leaves, "its trees differ in size");
    }
    return RT_OK;
}

rt_status rt_forest_of_summary(const rt_forest_summary *summary, rt_forest **forest) {
    RT_OWNED_BY(rt_forest) *read = NULL;
    RT_TRY(rt_forest_new(&read));
    RT_TRY(fill_forest(summary, read));
    *forest = RT_TAKE(read);
    return RT_OK;
}
