#include "finder/guessing.h"

#include "finder/confirming.h"

enum {
    /* Guessing goes on while it has taken fewer sums than these. The prober takes 3 to 10 a leaf.
     */
    FREE_SUMS = 200,
    SUMS_PER_LEAF = 3,
    TALL_TRIALS = 8,
};

#define NO_NODE UINT32_MAX

typedef struct place {
    uint32_t back, above;
} place;

typedef struct guesser {
    rt_asker *asker;
    place *places; /* of each leaf but the first; past `known`, they are guesses */
    size_t known;  /* leaves */
    /* A tree while it grows. Its nodes are the leaves, and then the addition that each leaf made.
     */
    uint32_t *parents;
    rt_addition *operands; /* of the addition that each leaf made */
    uint32_t *scratch;     /* for three numbers a leaf */
} guesser;

static void guesser_clear(guesser *g) {
    free(g->places);
    free(g->parents);
    free(g->operands);
    free(g->scratch);
}

/* Grows the tree up to `end` leaves, or until a guessed place does not exist. Returns how far. */
static size_t grow(guesser *g, size_t end) {
    uint32_t additions = (uint32_t)g->asker->leaves;
    g->parents[0] = NO_NODE;
    for (uint32_t leaf = 1; leaf < end; leaf++) {
        uint32_t joined = leaf - g->places[leaf].back;
        for (uint32_t step = 0; step < g->places[leaf].above && joined != NO_NODE; step++)
            joined = g->parents[joined];
        if (joined == NO_NODE)
            return leaf;
        uint32_t parent = g->parents[additions + leaf] = g->parents[joined];
        if (parent != NO_NODE) {
            rt_addition *above = &g->operands[parent - additions];
            *(above->left == joined ? &above->left : &above->right) = additions + leaf;
        }
        g->operands[leaf] = (rt_addition){joined, leaf};
        g->parents[joined] = g->parents[leaf] = additions + leaf;
    }
    return end;
}

/* The builder needs operands before their sum, so the additions are listed from the root down, and
 * then taken backwards. */
static rt_status tree_of_first(guesser *g, size_t leaves, rt_tree **tree) {
    uint32_t additions = (uint32_t)g->asker->leaves;
    uint32_t *listed = g->scratch;
    uint32_t *built = g->scratch + additions; /* each node's number in the builder */
    size_t count = 0;
    grow(g, leaves);
    for (uint32_t leaf = 0; leaf < leaves; leaf++) {
        built[leaf] = leaf;
        if (leaf > 0 && g->parents[additions + leaf] == NO_NODE)
            listed[count++] = leaf;
    }
    for (size_t i = 0; i < count; i++) {
        rt_addition operands = g->operands[listed[i]];
        if (operands.left >= additions)
            listed[count++] = operands.left - additions;
        if (operands.right >= additions)
            listed[count++] = operands.right - additions;
    }
    RT_SCOPED_BUILDER builder = {0};
    RT_TRY(rt_builder_start(&builder, leaves));
    while (count-- > 0) {
        rt_addition operands = g->operands[listed[count]];
        built[additions + listed[count]] =
            rt_builder_add(&builder, built[operands.left], built[operands.right]);
    }
    return rt_builder_finish(&builder, tree);
}

/* Step 1. A probe of the new leaf and an old one names a node above the old one. The new leaf
 * either joins that node, or lies within its other operand, which the next probe decides. */
static rt_status probe_next_place(guesser *g) {
    uint32_t leaf = (uint32_t)g->known;
    RT_OWNED_BY(rt_tree) *tree = NULL;
    RT_OWNED rt_span *spans = NULL;
    RT_TRY(tree_of_first(g, leaf, &tree));
    RT_TRY(rt_tree_spans(tree, &spans));
    uint32_t *parents = g->scratch;
    parents[rt_tree_root(tree)] = NO_NODE;
    for (uint32_t i = 0; i + 1 < leaf; i++)
        parents[tree->additions[i].left] = parents[tree->additions[i].right] = leaf + i;
    uint32_t joined = NO_NODE;
    for (uint32_t within = rt_tree_root(tree);;) {
        rt_probe probe = {leaf, spans[within].highest, 0};
        RT_TRY(rt_answer_probes(g->asker, leaf + 1, &probe, 1));
        uint32_t node = probe.other;
        uint32_t below = NO_NODE;
        for (; node != NO_NODE && spans[node].leaves + 1 < probe.answer; node = parents[node])
            below = node;
        RT_REQUIRE_FIT(node != NO_NODE && spans[node].leaves + 1 == probe.answer &&
                           (node == joined || spans[node].leaves <= spans[within].leaves),
                       "the probes of leaves %u and %u fit no binary tree", leaf, probe.other);
        bool is_settled = node == joined || below == NO_NODE;
        joined = node;
        if (is_settled)
            break;
        rt_addition operands = tree->additions[node - leaf];
        within = operands.left == below ? operands.right : operands.left;
    }
    place *found = &g->places[g->known++];
    *found = (place){leaf - spans[joined].highest, 0};
    for (uint32_t node = spans[joined].highest; node != joined; node = parents[node])
        found->above++;
    return RT_OK;
}

static bool are_same(place a, place b) {
    return a.back == b.back && a.above == b.above;
}

/* Step 2. Returns the distance back to the nearest of the longest matches, or 0 if nothing matches.
 * This is the Z algorithm, read backwards: lengths[d] places match those that end d earlier. */
static size_t find_period(guesser *g) {
    const place *last = &g->places[g->known - 1];
    uint32_t *lengths = g->scratch;
    size_t count = g->known - 1;
    size_t best = 0;
    lengths[0] = 0;
    for (size_t distance = 1, start = 0, end = 0; distance < count; distance++) {
        size_t length = distance < end ? RT_MIN(end - distance, lengths[distance - start]) : 0;
        while (distance + length < count && are_same(*(last - length), *(last - distance - length)))
            length++;
        lengths[distance] = (uint32_t)length;
        if (distance + length > end) {
            start = distance;
            end = distance + length;
        }
        best = length > lengths[best] ? distance : best;
    }
    return best;
}

/* A glance checks only the last leaf's place, in a sum or two. It nearly always shows an earlier
 * wrong guess too, since that moves what follows. */
static rt_status holds_up_to(guesser *g, size_t end, bool is_glance, bool *holds) {
    RT_OWNED_BY(rt_tree) *tree = NULL;
    RT_TRY(tree_of_first(g, end, &tree));
    return rt_confirm_tree(g->asker, tree, is_glance ? end - 1 : g->known, TALL_TRIALS, holds);
}

/* Lowers *end to where the guess stops holding. The steps grow until one fails, and then shrink.
 * What more than a glance has confirmed is known. */
static rt_status find_end(guesser *g, bool is_glance, size_t *end) {
    size_t good = g->known;
    size_t bad = *end + 1;
    for (size_t step = 1; good + 1 < bad; step *= step < *end ? 3 : 1) {
        size_t tried = bad > *end ? RT_MIN(good + step, *end) : good + (bad - good) / 2;
        bool holds;
        RT_TRY(holds_up_to(g, tried, is_glance, &holds));
        *(holds ? &good : &bad) = tried;
        g->known = is_glance ? g->known : good;
    }
    *end = good;
    return RT_OK;
}

/* Step 3. */
static rt_status guess_onwards(guesser *g) {
    size_t period = find_period(g);
    if (period == 0)
        return RT_OK;
    for (size_t leaf = g->known; leaf < g->asker->leaves; leaf++)
        g->places[leaf] = g->places[leaf - period];
    size_t end = grow(g, g->asker->leaves);
    bool holds = true;
    RT_TRY(find_end(g, true, &end));
    if (end > g->known + 1)
        RT_TRY(holds_up_to(g, end, false, &holds));
    if (!holds) {
        end--;
        RT_TRY(find_end(g, false, &end));
    }
    g->known = end;
    return RT_OK;
}

static bool pays(const guesser *g, uint64_t sums_before) {
    size_t parts = RT_CEIL_DIV(4 * g->known, rt_countable(g->asker));
    return g->asker->sums - sums_before < (FREE_SUMS + SUMS_PER_LEAF * g->known) * parts;
}

rt_status rt_guess_tree(rt_asker *asker, rt_tree **tree) {
    __attribute__((cleanup(guesser_clear))) guesser g = {.asker = asker, .known = 1};
    uint64_t sums_before = asker->sums;
    RT_TRY(RT_NEW(g.places, asker->leaves));
    RT_TRY(RT_NEW(g.parents, 2 * asker->leaves));
    RT_TRY(RT_NEW(g.operands, asker->leaves));
    RT_TRY(RT_NEW(g.scratch, 3 * asker->leaves));
    while (g.known < asker->leaves) {
        if (!pays(&g, sums_before))
            return RT_OK;
        rt_status status = probe_next_place(&g);
        if (status != RT_OK) /* An answer that does not fit may be the fault of an earlier guess. */
            return status == RT_NO_TREE ? RT_OK : status;
        RT_TRY(guess_onwards(&g));
    }
    return tree_of_first(&g, g.known, tree);
}
