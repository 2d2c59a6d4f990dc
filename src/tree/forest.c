#include "tree/forest.h"

#include "base/map.h"

void rt_forest_free(rt_forest *forest) {
    if (!forest)
        return;
    for (size_t i = 0; i < forest->kind_count; i++)
        rt_tree_free(forest->kinds[i].tree);
    if (forest->kind_of_label)
        rt_map_clear(forest->kind_of_label);
    free(forest->kind_of_label);
    free(forest->kinds);
    free(forest->runs);
    free(forest);
}

rt_status rt_forest_new(rt_forest **forest) {
    RT_OWNED_BY(rt_forest) *empty = NULL;
    RT_TRY(RT_NEW(empty, 1));
    RT_TRY(RT_NEW(empty->kind_of_label, 1));
    *forest = RT_TAKE(empty);
    return RT_OK;
}

rt_status rt_forest_append(rt_forest *forest, uint64_t label, size_t elements) {
    RT_REQUIRE(elements >= 1 && elements <= UINT32_MAX - forest->elements,
               "a vector has at most %u elements, in runs of at least one", UINT32_MAX);
    uint32_t first = (uint32_t)forest->elements;
    size_t kind;
    RT_TRY(RT_RESERVE(forest->kinds, forest->kind_capacity, forest->kind_count + 1));
    RT_TRY(RT_RESERVE(forest->runs, forest->run_capacity, forest->run_count + 1));
    RT_TRY(rt_map_intern(forest->kind_of_label, label, &kind));
    if (kind == forest->kind_count)
        forest->kinds[forest->kind_count++] = (rt_kind){.label = label, .example = first};
    if (forest->run_count == 0 || forest->runs[forest->run_count - 1].kind != kind)
        forest->runs[forest->run_count++] = (rt_run){.first = first, .kind = (uint32_t)kind};
    forest->elements += elements;
    forest->kinds[kind].elements += (uint32_t)elements;
    forest->runs[forest->run_count - 1].last = (uint32_t)(forest->elements - 1);
    return RT_OK;
}

rt_status rt_forest_from_labels(const uint64_t *labels, size_t elements, rt_forest **forest) {
    RT_OWNED_BY(rt_forest) *grouped = NULL;
    RT_TRY(rt_forest_new(&grouped));
    for (size_t first = 0, end = 0; first < elements; first = end) {
        while (end < elements && labels[end] == labels[first])
            end++;
        RT_TRY(rt_forest_append(grouped, labels[first], end - first));
    }
    *forest = RT_TAKE(grouped);
    return RT_OK;
}

rt_status rt_forest_of_tree(const rt_tree *tree, rt_forest **forest) {
    RT_OWNED_BY(rt_forest) *single = NULL;
    RT_TRY(rt_forest_new(&single));
    RT_TRY(rt_forest_append(single, 0, 1));
    RT_TRY(rt_tree_copy(tree, &single->kinds[0].tree));
    *forest = RT_TAKE(single);
    return RT_OK;
}

bool rt_forest_keeps(const rt_forest *forest, size_t kind, size_t limit) {
    return forest->kind_count <= limit || kind * limit % forest->kind_count < limit;
}

size_t rt_forest_tree_count(const rt_forest *forest) {
    size_t count = 0;
    for (size_t i = 0; i < forest->kind_count; i++)
        count += forest->kinds[i].tree != NULL;
    return count;
}

double rt_forest_weight(const rt_forest *forest, size_t kind) {
    size_t known = 0;
    for (size_t i = 0; i < forest->kind_count; i++)
        known += forest->kinds[i].tree ? forest->kinds[i].elements : 0;
    return (double)forest->kinds[kind].elements / (double)known;
}

const rt_run *rt_forest_run_at(const rt_forest *forest, size_t element) {
    size_t low = 0;
    size_t high = forest->run_count - 1;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (forest->runs[middle].last < element)
            low = middle + 1;
        else
            high = middle;
    }
    return &forest->runs[low];
}

bool rt_forest_equal(const rt_forest *a, const rt_forest *b) {
    if (a->run_count != b->run_count || a->kind_count != b->kind_count)
        return false;
    for (size_t i = 0; i < a->run_count; i++)
        if (a->runs[i].last != b->runs[i].last || a->runs[i].kind != b->runs[i].kind)
            return false;
    for (size_t i = 0; i < a->kind_count; i++)
        if (a->kinds[i].tree && b->kinds[i].tree &&
            !rt_tree_equal(a->kinds[i].tree, b->kinds[i].tree))
            return false;
    return true;
}

/* Each label in `forest` is the index of a kind in `vector`, or vector->kind_count for none. */
static rt_status copy_trees(const rt_forest *vector, rt_forest *forest) {
    for (rt_kind *kind = forest->kinds; kind < RT_END(forest->kinds, forest->kind_count); kind++)
        if (kind->label < vector->kind_count && vector->kinds[kind->label].tree)
            RT_TRY(rt_tree_copy(vector->kinds[kind->label].tree, &kind->tree));
    return RT_OK;
}

rt_status rt_forest_select(const rt_forest *vector, const uint64_t *elements, size_t count,
                           rt_forest **forest) {
    RT_TRY(rt_forest_new(forest));
    for (size_t i = 0; i < count; i++) {
        bool is_inside = elements[i] < vector->elements;
        size_t kind = is_inside ? rt_forest_run_at(vector, elements[i])->kind : vector->kind_count;
        RT_TRY(rt_forest_append(*forest, kind, 1));
    }
    return copy_trees(vector, *forest);
}

rt_status rt_forest_resize(const rt_forest *vector, size_t elements, rt_forest **forest) {
    RT_TRY(rt_forest_new(forest));
    for (const rt_run *run = vector->runs;
         run < RT_END(vector->runs, vector->run_count) && run->first < elements; run++)
        RT_TRY(rt_forest_append(*forest, run->kind, RT_MIN(run->last + 1, elements) - run->first));
    if (elements > vector->elements)
        RT_TRY(rt_forest_append(*forest, vector->kind_count, elements - vector->elements));
    return copy_trees(vector, *forest);
}
