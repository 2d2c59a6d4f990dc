/* The method is like quicksort. A subtree is open if its leaves are known but its shape is not. At
 * first the whole tree is open. In each round, every open subtree goes through these steps:
 *
 * 1. One of its leaves is picked as the pivot, and is probed against each of the others.
 * 2. The others are sorted by their answers. On its way up to the subtree's root, the pivot's
 *    partial sum is added to one sibling after another, and grows each time. So the leaves with the
 *    same answer are exactly one sibling, and the answers give the siblings' order.
 * 3. Each sibling gives one addition. A sibling of one or two leaves has only one shape, and a
 *    larger one is open in the next round.
 *
 * For example, with the tree (((0,1),(2,3)),((4,5),6)) and the pivot 0:
 *
 *     other leaf    1      2  3     4  5  6
 *     answer        2      4  4     7  7  7
 *     sibling       1      (2,3)    open
 *
 * The pivot is picked by a hash. That is as good as a random choice, which keeps the rounds few for
 * any shape, and yet every run makes the same probes. */
#include "tree/probe.h"

#include "base/hash.h"

/* A subtree, as the positions of its leaves in the prober's `order`: from `first` to before
 * `end`. */
typedef struct segment {
    uint32_t first, end;
} segment;

/* An addition of two neighbouring segments, of which the second starts at `middle`. */
typedef struct split {
    uint32_t first, middle, end;
} split;

struct rt_prober {
    uint32_t leaves;
    uint32_t *order; /* the leaves, arranged so that those of every known subtree stand together */
    segment *open, *next_open; /* the open subtrees of this round, and of the next */
    size_t open_count, next_open_count;
    rt_probe *probes; /* this round's, for one open subtree after another */
    size_t probe_count;
    split *splits; /* the additions found so far */
    size_t split_count;
};

void rt_prober_free(rt_prober *prober) {
    if (!prober)
        return;
    free(prober->order);
    free(prober->open);
    free(prober->next_open);
    free(prober->probes);
    free(prober->splits);
    free(prober);
}

/* Takes in a subtree that was just found: a pair is an addition, and more leaves need a round. */
static void open_segment(rt_prober *p, segment s) {
    if (s.end - s.first == 2)
        p->splits[p->split_count++] = (split){s.first, s.first + 1, s.end};
    if (s.end - s.first > 2)
        p->next_open[p->next_open_count++] = s;
}

/* Step 1. Each pivot moves to the front of its segment. */
static void start_round(rt_prober *p) {
    segment *spare = p->open;
    p->open = p->next_open;
    p->next_open = spare;
    p->open_count = p->next_open_count;
    p->next_open_count = p->probe_count = 0;
    for (size_t i = 0; i < p->open_count; i++) {
        segment s = p->open[i];
        uint32_t chosen = s.first + (uint32_t)(rt_hash(s.first, s.end) % (s.end - s.first));
        uint32_t pivot = p->order[chosen];
        p->order[chosen] = p->order[s.first];
        p->order[s.first] = pivot;
        for (uint32_t at = s.first + 1; at < s.end; at++)
            p->probes[p->probe_count++] = (rt_probe){pivot, p->order[at], 0};
    }
}

rt_status rt_prober_new(size_t leaves, rt_prober **prober) {
    RT_OWNED_BY(rt_prober) *p = NULL;
    RT_TRY(RT_NEW(p, 1));
    RT_TRY(RT_NEW(p->order, leaves));
    /* An open subtree has at least three leaves. */
    RT_TRY(RT_NEW(p->open, leaves / 3 + 1));
    RT_TRY(RT_NEW(p->next_open, leaves / 3 + 1));
    RT_TRY(RT_NEW(p->probes, leaves));
    RT_TRY(RT_NEW(p->splits, leaves));
    for (; p->leaves < leaves; p->leaves++)
        p->order[p->leaves] = p->leaves;
    open_segment(p, (segment){0, p->leaves});
    start_round(p);
    *prober = RT_TAKE(p);
    return RT_OK;
}

size_t rt_prober_round(rt_prober *prober, rt_probe **probes) {
    *probes = prober->probes;
    return prober->probe_count;
}

static int by_answer(const void *a, const void *b) {
    const rt_probe *x = a;
    const rt_probe *y = b;
    if (x->answer != y->answer)
        return x->answer > y->answer ? 1 : -1;
    return RT_COMPARE(x->other, y->other);
}

/* Steps 2 and 3, for one open subtree. A sibling's answer must be the number of leaves in the
 * pivot, the earlier siblings and itself. If it is not, the sum follows no binary tree. */
static rt_status resolve(rt_prober *p, segment s, rt_probe *probes) {
    uint32_t count = s.end - s.first - 1;
    qsort(probes, count, sizeof *probes, by_answer);
    for (uint32_t start = 0, end = 0; start < count; start = end) {
        for (; end < count && probes[end].answer == probes[start].answer; end++)
            p->order[s.first + 1 + end] = probes[end].other;
        RT_REQUIRE_FIT(probes[start].answer == end + 1,
                       "the probes of ranks %u and %u fit no binary tree", probes[start].pivot,
                       probes[start].other);
        segment sibling = {s.first + 1 + start, s.first + 1 + end};
        p->splits[p->split_count++] = (split){s.first, sibling.first, sibling.end};
        open_segment(p, sibling);
    }
    return RT_OK;
}

rt_status rt_prober_advance(rt_prober *prober) {
    rt_probe *probes = prober->probes;
    for (size_t i = 0; i < prober->open_count; i++) {
        RT_TRY(resolve(prober, prober->open[i], probes));
        probes += prober->open[i].end - prober->open[i].first - 1;
    }
    start_round(prober);
    return RT_OK;
}

static int by_leaf_count(const void *a, const void *b) {
    uint32_t x = ((const split *)a)->end - ((const split *)a)->first;
    uint32_t y = ((const split *)b)->end - ((const split *)b)->first;
    return RT_COMPARE(x, y);
}

/* The additions were found from the root down, but the builder needs operands before their sum. An
 * operand has fewer leaves than its sum, so sorting by leaf count gives such an order. */
rt_status rt_prober_tree(rt_prober *prober, rt_tree **tree) {
    RT_SCOPED_BUILDER builder = {0};
    RT_TRY(rt_builder_start(&builder, prober->leaves));
    qsort(prober->splits, prober->split_count, sizeof *prober->splits, by_leaf_count);
    uint32_t *node_at = prober->order; /* the largest subtree so far that starts at each position */
    for (size_t i = 0; i < prober->split_count; i++) {
        split s = prober->splits[i];
        node_at[s.first] = rt_builder_add(&builder, node_at[s.first], node_at[s.middle]);
    }
    return rt_builder_finish(&builder, tree);
}
