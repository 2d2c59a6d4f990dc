#include "tree/schedules.h"

#include "base/map.h"
#include "base/memory.h"

#include <inttypes.h>
#include <math.h>

/* α_τ = (1 + 1/L)/2 */
double rt_geometric_exponent(size_t stages) {
    return (1 + 1 / (double)stages) / 2;
}

/* α_μ = (2^(L+1) − 1)/(2^(L+1) − 2) */
double rt_doubling_gap_exponent(size_t stages) {
    return (ldexp(2, (int)stages) - 1) / (ldexp(2, (int)stages) - 2);
}

/* The ratios multiply to about `leaves`, and each one's logarithm is `shrink` times the one
 * before. */
static void stages_with_shrink(uint64_t leaves, size_t stages, double shrink, uint64_t *ratios) {
    double total = 0;
    for (size_t stage = 0; stage < stages; stage++)
        total += pow(shrink, (double)stage);
    uint64_t remaining = leaves;
    for (size_t stage = 0; stage < stages; stage++) {
        uint64_t ideal = (uint64_t)llround(pow((double)leaves, pow(shrink, (double)stage) / total));
        ratios[stage] = stage + 1 < stages ? RT_MAX(RT_MIN(ideal, remaining), 1) : remaining;
        remaining = RT_CEIL_DIV(remaining, ratios[stage]);
    }
}

void rt_geometric_stages(uint64_t leaves, size_t stages, uint64_t *ratios) {
    stages_with_shrink(leaves, stages, 1, ratios);
}

void rt_doubling_gap_stages(uint64_t leaves, size_t stages, uint64_t *ratios) {
    stages_with_shrink(leaves, stages, 0.5, ratios);
}

typedef struct problem {
    uint64_t leaves;
    size_t stages;
    uint64_t max_height; /* UINT64_MAX for no limit */
    double variance, mean_squared;
} problem;

/* τ²Λ1 + μ²Λ2 of a chain over n blocks of s leaves, whose partial sums hold 2s, 3s, ..., ns
 * leaves. */
static double chain_cost(const problem *p, uint64_t blocks, uint64_t block_size) {
    double n = (double)blocks;
    double s = (double)block_size;
    if (blocks < 2)
        return 0;
    return p->variance * s * (n * (n + 1) / 2 - 1) +
           p->mean_squared * s * s * (n * (n + 1) * (2 * n + 1) / 6 - 1);
}

/* The cost of the stage that chains `ratio` blocks of `size` leaves. The very last block may be
 * short. */
static double stage_cost(const problem *p, uint64_t size, uint64_t ratio) {
    uint64_t full_chains = p->leaves / (size * ratio);
    uint64_t rest = p->leaves % (size * ratio);
    bool adds_short_block = rest > size && rest % size != 0;
    return (double)full_chains * chain_cost(p, ratio, size) + chain_cost(p, rest / size, size) +
           (adds_short_block ? (double)rest * (p->variance + p->mean_squared * (double)rest) : 0);
}

/* The cost is infinite if the tree is too high. The height is the first leaf's depth, since that
 * leaf passes through a whole chain in every stage. */
static double schedule_cost(const problem *p, const uint64_t *ratios) {
    double cost = 0;
    uint64_t height = 0;
    for (uint64_t stage = 0, size = 1; stage < p->stages; size *= ratios[stage++]) {
        cost += stage_cost(p, size, ratios[stage]);
        height += ratios[stage] - 1;
    }
    return height <= p->max_height ? cost : INFINITY;
}

/* The cheapest known stages that lead to blocks of some size and, under a limit, of some height. */
typedef struct path {
    double cost;
    uint32_t size, height; /* of a block: its number of leaves, and its height */
    uint32_t ratio;        /* of the last stage */
    size_t previous;       /* the index of the path without that stage */
} path;

typedef struct search {
    path *paths; /* stage after stage */
    size_t count, capacity;
    rt_map in_stage; /* the paths of the stage in hand */
    double bound;    /* the cost of the best schedule known */
} search;

static void search_clear(search *s) {
    free(s->paths);
    rt_map_clear(&s->in_stage);
}

/* Tries each ratio as the next stage after the path `from`. The new stage's paths start at the
 * index `stage_start`. Full chains hold at least half the leaves, which bounds the stage's cost
 * from below for this ratio and all larger ones. So the loop stops once that bound is past the best
 * schedule. */
static rt_status extend(const problem *p, search *s, size_t from, size_t stage_start) {
    path before = s->paths[from];
    for (uint32_t ratio = 1; ratio == 1 || (uint64_t)before.size * ratio < p->leaves; ratio++) {
        uint32_t size = before.size * ratio;
        path next = {before.cost + stage_cost(p, before.size, ratio), size,
                     before.height + ratio - 1, ratio, from};
        if (next.height > p->max_height ||
            before.cost + (double)p->leaves / (2.0 * size) * chain_cost(p, ratio, before.size) >
                s->bound)
            break;
        size_t index;
        RT_TRY(RT_RESERVE(s->paths, s->capacity, s->count + 1));
        uint64_t key = p->max_height == UINT64_MAX ? size : (uint64_t)next.height << 32 | size;
        RT_TRY(rt_map_intern(&s->in_stage, key, &index));
        if (stage_start + index == s->count)
            s->paths[s->count++] = next;
        else if (next.cost < s->paths[stage_start + index].cost)
            s->paths[stage_start + index] = next;
    }
    return RT_OK;
}

/* What is left to do after some stages depends only on the product of their ratios, which is the
 * number of leaves in a block. So this is a search for a shortest path:
 *
 * 1. The paper's two schedules give a cost to beat.
 * 2. Each stage but the last extends all the paths, and keeps the cheapest to each size of block.
 * 3. The last stage has no choice: it chains all the blocks that are left.
 * 4. The ratios are read off the cheapest path, from its end. */
static rt_status find_schedule(const problem *p, uint64_t *ratios) {
    __attribute__((cleanup(search_clear))) search s = {.count = 1};
    rt_doubling_gap_stages(p->leaves, p->stages, ratios);
    s.bound = schedule_cost(p, ratios);
    rt_geometric_stages(p->leaves, p->stages, ratios);
    s.bound = fmin(s.bound, schedule_cost(p, ratios));
    RT_TRY(RT_RESERVE(s.paths, s.capacity, 1));
    s.paths[0] = (path){.size = 1};

    size_t first = 0;
    for (size_t stage = 1, end = 1; stage < p->stages; stage++, first = end, end = s.count) {
        rt_map_clear(&s.in_stage);
        for (size_t from = first; from < end; from++)
            RT_TRY(extend(p, &s, from, end));
    }
    size_t best = 0;
    double least = INFINITY;
    for (size_t i = first; i < s.count; i++) {
        uint64_t last_ratio = RT_CEIL_DIV(p->leaves, s.paths[i].size);
        double cost = s.paths[i].cost + stage_cost(p, s.paths[i].size, last_ratio);
        if (cost < least && s.paths[i].height + last_ratio - 1 <= p->max_height) {
            best = i;
            least = cost;
        }
    }
    RT_REQUIRE(isfinite(least), "no schedule of %zu stages is within a height of %" PRIu64,
               p->stages, p->max_height);
    ratios[p->stages - 1] = RT_CEIL_DIV(p->leaves, s.paths[best].size);
    for (size_t stage = p->stages - 1; stage-- > 0; best = s.paths[best].previous)
        ratios[stage] = s.paths[best].ratio;
    return RT_OK;
}

rt_status rt_best_stages(uint64_t leaves, size_t stages, size_t max_height, double variance,
                         double mean_squared, uint64_t *ratios) {
    RT_REQUIRE(leaves >= 1 && leaves <= RT_MAX_DESIGN_LEAVES,
               "a schedule has 1 to %zu leaves, not %" PRIu64, RT_MAX_DESIGN_LEAVES, leaves);
    RT_REQUIRE(stages >= 1 && stages <= RT_MAX_STAGES, "a schedule has 1 to %d stages, not %zu",
               RT_MAX_STAGES, stages);
    RT_REQUIRE(variance >= 0 && mean_squared >= 0 && isfinite(variance + mean_squared),
               "the moments must be finite and not negative");
    double scale = variance + mean_squared;
    problem p = {leaves, stages, UINT64_MAX, scale > 0 ? variance / scale : 1,
                 scale > 0 ? mean_squared / scale : 0};
    /* Telling heights apart multiplies the work, so the limit is applied only if it binds. */
    RT_TRY(find_schedule(&p, ratios));
    p.max_height = max_height ? max_height : UINT64_MAX;
    return isfinite(schedule_cost(&p, ratios)) ? RT_OK : find_schedule(&p, ratios);
}
