#include "finder/confirming.h"

#include "model/probe_values.h"
#include "model/replay.h"

enum {
    MOST_LEVELS = 128,
    LEAST_WEIGHTS = 4,
    MOST_WEIGHTS = 1 << 20,
    SURE_ODDS = 1 << 12,
    UNMARKED = -1
};

typedef struct check {
    rt_asker *asker;
    const rt_tree *tree;
    rt_span *spans;
    /* A node's level is twice its depth, plus 1 if it is a right operand. Two siblings must not be
     * probed together, or neither would have a weight by which to see the other's bounds. */
    int *levels;
    bool *is_probed; /* the node is, or lies under, one that the current sum probes */
    double *nodes;
} check;

static void check_clear(check *c) {
    free(c->spans);
    free(c->levels);
    free(c->is_probed);
    free(c->nodes);
}

static bool has_surprised(const check *c) {
    return c->asker->surprises > 0;
}

static rt_status start(check *c) {
    c->asker->surprises = 0;
    RT_TRY(rt_tree_spans(c->tree, &c->spans));
    RT_TRY(RT_NEW(c->levels, rt_tree_nodes(c->tree)));
    RT_TRY(RT_NEW(c->is_probed, rt_tree_nodes(c->tree)));
    return RT_NEW(c->nodes, rt_tree_nodes(c->tree));
}

/* An addition is new if its right operand has only new leaves. Those and their operands keep their
 * levels, and the others are unmarked. */
static void mark_levels(check *c, size_t first_new) {
    const rt_tree *tree = c->tree;
    bool *is_marked = c->is_probed;
    for (size_t i = tree->leaves - 1; i-- > 0;) {
        rt_addition addition = tree->additions[i];
        size_t node = tree->leaves + i;
        bool is_new = c->spans[addition.right].lowest >= first_new;
        c->levels[addition.left] = c->levels[node] / 2 * 2 + 2;
        c->levels[addition.right] = c->levels[addition.left] + 1;
        is_marked[addition.left] = is_marked[addition.right] = is_new;
        if (!is_new && !is_marked[node])
            c->levels[node] = UNMARKED;
    }
}

/* The least level of a marked addition above this one; UNMARKED if there is none. */
static int level_after(const check *c, int level) {
    int least = UNMARKED;
    for (size_t node = c->tree->leaves; node < rt_tree_nodes(c->tree); node++)
        if (c->levels[node] > level && (least == UNMARKED || c->levels[node] < least))
            least = c->levels[node];
    return least;
}

/* Puts +M into the left operand of each addition of the level, and −M into its right one. */
static void place_probes(check *c, int level) {
    const rt_tree *tree = c->tree;
    c->is_probed[rt_tree_root(tree)] = false;
    for (size_t i = tree->leaves - 1; i-- > 0;) {
        rt_addition addition = tree->additions[i];
        bool is_of_level = c->levels[tree->leaves + i] == level;
        c->is_probed[addition.left] = c->is_probed[addition.right] =
            is_of_level || c->is_probed[tree->leaves + i];
        if (!is_of_level)
            continue;
        c->asker->values[c->spans[addition.left].highest] = rt_probe_huge(c->asker->format);
        c->asker->values[c->spans[addition.right].highest] = -rt_probe_huge(c->asker->format);
    }
}

static size_t count_weights(const check *c) {
    return RT_MIN(RT_MAX(rt_countable(c->asker) / c->tree->leaves, LEAST_WEIGHTS), MOST_WEIGHTS);
}

/* A narrow format cannot count all the weights at once, so they are given in parts. */
static rt_status probe_level(check *c, int level) {
    rt_asker *a = c->asker;
    size_t leaves = c->tree->leaves;
    size_t weights = count_weights(c);
    size_t at_once = rt_countable(a) / weights;
    for (size_t first = 0; first < leaves; first += at_once) {
        double outside = 0;
        place_probes(c, level);
        for (size_t leaf = first; leaf < RT_MIN(leaves, first + at_once); leaf++) {
            if (a->values[leaf] != 0)
                continue;
            a->values[leaf] =
                RT_PROBE_UNIT * (double)(1 + ((rt_draw_bits(a) >> 32) * weights >> 32));
            outside += c->is_probed[leaf] ? 0 : a->values[leaf];
        }
        RT_TRY(rt_expect(a, outside));
    }
    return RT_OK;
}

static double draw_fraction(rt_asker *a) {
    return (double)(rt_draw_bits(a) >> 11) * 0x1p-53;
}

/* Each sum is cut at random into two operands, all between −2 and 2, from the root down. A subtree
 * of up to `whole` leaves gives all its sum to one operand. It then comes out of a single leaf,
 * with all its bits, so that the additions above it round. */
static rt_status try_rounding(check *c, size_t whole) {
    rt_asker *a = c->asker;
    const rt_tree *tree = c->tree;
    c->nodes[rt_tree_root(tree)] = 1 + draw_fraction(a);
    for (size_t i = tree->leaves - 1; i-- > 0;) {
        double sum = c->nodes[tree->leaves + i];
        double left = sum * (double)(rt_draw_bits(a) & 1);
        if (c->spans[tree->leaves + i].leaves > whole)
            left = sum / 2 + (2 * draw_fraction(a) - 1) * (2 - fabs(sum) / 2);
        c->nodes[tree->additions[i].left] = left;
        c->nodes[tree->additions[i].right] = sum - left;
    }
    /* Without some noise, the operands would add up to their sum exactly. */
    double noise = 32 * rt_unit_roundoff(a->format);
    for (size_t leaf = 0; leaf < tree->leaves; leaf++)
        a->values[leaf] = c->nodes[leaf] =
            rt_round(a->format, c->nodes[leaf] + c->nodes[leaf] * noise * (draw_fraction(a) - 0.5));
    rt_replay_nodes(tree, a->format, c->nodes);
    return rt_expect(a, c->nodes[rt_tree_root(tree)]);
}

static rt_status conclude(check *c, bool *holds) {
    RT_TRY(rt_hear_answers(c->asker));
    *holds = !has_surprised(c);
    return RT_OK;
}

rt_status rt_confirm_tree(rt_asker *asker, const rt_tree *tree, size_t first_new, size_t trials,
                          bool *holds) {
    __attribute__((cleanup(check_clear))) check c = {.asker = asker, .tree = tree};
    RT_TRY(start(&c));
    mark_levels(&c, first_new);
    int level = level_after(&c, UNMARKED);
    for (size_t done = 0; level != UNMARKED && done < MOST_LEVELS && !has_surprised(&c); done++) {
        /* Two leaves that have changed places go unseen if their weights are equal. So where there
         * are few weights, a whole tree is probed several times. */
        for (size_t odds = 1; odds < (first_new == 0 ? SURE_ODDS : 2); odds *= count_weights(&c))
            RT_TRY(probe_level(&c, level));
        level = level_after(&c, level);
    }
    for (size_t whole = 1; level != UNMARKED && whole < tree->leaves; whole *= 2)
        for (size_t trial = 0; trial < trials && !has_surprised(&c); trial++)
            RT_TRY(try_rounding(&c, whole));
    return conclude(&c, holds);
}

rt_status rt_confirm_rounding(rt_asker *asker, const rt_tree *tree, size_t trials, bool *holds) {
    __attribute__((cleanup(check_clear))) check c = {.asker = asker, .tree = tree};
    RT_TRY(start(&c));
    for (size_t trial = 0; trial < trials && !has_surprised(&c); trial++)
        RT_TRY(try_rounding(&c, 1));
    return conclude(&c, holds);
}
