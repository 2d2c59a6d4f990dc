#include "tree/probe.h"

#include "base/hash.h"

/* Positions in `order`. A subtree's leaves end up as neighbours there. */
typedef struct segment {
    uint32_t first, end;
} segment;

typedef struct split {
    uint32_t first, middle, end;
} split;

struct rt_prober {
    uint32_t leaves;
    uint32_t *order;
    segment *open, *next_open; /* subtrees whose insides are unknown */
    size_t open_count, next_open_count;
    rt_probe *probes;
    size_t probe_count;
    split *splits; /* one for each addition found */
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

static void open_segment(rt_prober *p, segment s) {
    if (s.end - s.first == 2)
        p->splits[p->split_count++] = (split){s.first, s.first + 1, s.end};
    if (s.end - s.first > 2)
        p->next_open[p->next_open_count++] = s;
}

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

/* The leaves with one answer n are the sibling that brings the pivot's subtree up to n leaves. */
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
