#include "tree/families.h"

#include "base/hash.h"

/* NumPy sums one buffer of numbers at a time. It halves a buffer down to blocks, and sums a block
 * in interleaved chains, its lanes. */
enum { NUMPY_LANES = 8, NUMPY_BLOCK = 128, NUMPY_BUFFER = 8192 };

/* Adds leaves first, first + step, ... below `end` onto the node `total`. */
static uint32_t extend_chain(rt_builder *builder, uint32_t total, uint32_t first, uint32_t end,
                             uint32_t step) {
    for (uint32_t leaf = first; leaf < end; leaf += step)
        total = rt_builder_add(builder, total, leaf);
    return total;
}

/* Replaces each group of `ratio` nodes by its chain's total. Returns how many remain. */
static uint32_t chain_groups(rt_builder *builder, uint32_t *nodes, uint32_t count, uint64_t ratio) {
    uint32_t totals = 0;
    for (uint64_t first = 0; first < count; first += ratio) {
        uint32_t total = nodes[first];
        for (uint64_t i = first + 1; i < RT_MIN(first + ratio, count); i++)
            total = rt_builder_add(builder, total, nodes[i]);
        nodes[totals++] = total;
    }
    return totals;
}

static uint32_t pair_up(rt_builder *builder, uint32_t *nodes, uint32_t count) {
    while (count > 1)
        count = chain_groups(builder, nodes, count, 2);
    return nodes[0];
}

static rt_status start_with_leaves(rt_builder *builder, uint64_t leaves, uint32_t **nodes) {
    RT_TRY(rt_builder_start(builder, leaves));
    RT_TRY(RT_NEW(*nodes, leaves));
    for (uint32_t leaf = 0; leaf < leaves; leaf++)
        (*nodes)[leaf] = leaf;
    return RT_OK;
}

rt_status rt_tree_sequential(uint64_t leaves, rt_tree **tree) {
    RT_SCOPED_BUILDER builder = {0};
    RT_TRY(rt_builder_start(&builder, leaves));
    extend_chain(&builder, 0, 1, builder.leaves, 1);
    return rt_builder_finish(&builder, tree);
}

rt_status rt_tree_stages(uint64_t leaves, const uint64_t *ratios, size_t stages, rt_tree **tree) {
    RT_SCOPED_BUILDER builder = {0};
    RT_OWNED uint32_t *nodes = NULL;
    RT_TRY(start_with_leaves(&builder, leaves, &nodes));
    uint32_t count = builder.leaves;
    for (size_t stage = 0; stage < stages; stage++) {
        RT_REQUIRE(ratios[stage] >= 1, "a block holds at least one leaf");
        count = chain_groups(&builder, nodes, count, RT_MIN(ratios[stage], count));
    }
    chain_groups(&builder, nodes, count, count);
    return rt_builder_finish(&builder, tree);
}

rt_status rt_tree_binomial(uint64_t leaves, rt_tree **tree) {
    RT_SCOPED_BUILDER builder = {0};
    RT_OWNED uint32_t *nodes = NULL;
    RT_TRY(start_with_leaves(&builder, leaves, &nodes));
    pair_up(&builder, nodes, builder.leaves);
    return rt_builder_finish(&builder, tree);
}

rt_status rt_tree_recursive_doubling(uint64_t leaves, rt_tree **tree) {
    RT_SCOPED_BUILDER builder = {0};
    RT_OWNED uint32_t *nodes = NULL;
    RT_TRY(start_with_leaves(&builder, leaves, &nodes));
    uint32_t power_of_two = 1U << (31 - __builtin_clz(builder.leaves));
    uint32_t pairs = builder.leaves - power_of_two;
    chain_groups(&builder, nodes, 2 * pairs, 2);
    for (uint32_t i = pairs; i < power_of_two; i++)
        nodes[i] = i + pairs;
    pair_up(&builder, nodes, power_of_two);
    return rt_builder_finish(&builder, tree);
}

/* How a pairwise sum splits a range of leaves. A size here is a number of leaves. */
typedef struct halving_rule {
    uint32_t block; /* ranges up to this size are not split */
    uint32_t (*left_size)(uint32_t size);
    uint32_t (*add_block)(rt_builder *builder, uint32_t first, uint32_t size);
} halving_rule;

/* Sums a range of leaves by the rule, and returns the node of the total. This is the recursion
 * sum(left half) + sum(right half), with `pending` as its stack. It goes down the left halves to a
 * block, adds up every range that this block completes, and then starts on the next right half. */
static uint32_t halve(rt_builder *builder, const halving_rule *rule, uint32_t first,
                      uint32_t size) {
    /* The right halves still to do; each level roughly halves a size below 2^32. */
    struct {
        uint32_t size, left_total;
        bool started; /* the left half is done, and `left_total` is its node */
    } pending[64];
    size_t depth = 0;
    for (;;) {
        for (; size > rule->block; size = rule->left_size(size)) {
            pending[depth].size = size - rule->left_size(size);
            pending[depth++].started = false;
        }
        uint32_t total = rule->add_block(builder, first, size);
        first += size;
        while (depth > 0 && pending[depth - 1].started)
            total = rt_builder_add(builder, pending[--depth].left_total, total);
        if (depth == 0)
            return total;
        pending[depth - 1].left_total = total;
        pending[depth - 1].started = true;
        size = pending[depth - 1].size;
    }
}

static uint32_t larger_half(uint32_t size) {
    return size - size / 2;
}

static uint32_t add_chain(rt_builder *builder, uint32_t first, uint32_t size) {
    return extend_chain(builder, first, first + 1, first + size, 1);
}

rt_status rt_tree_pairwise(uint64_t leaves, rt_tree **tree) {
    static const halving_rule rule = {2, larger_half, add_chain};
    RT_SCOPED_BUILDER builder = {0};
    RT_TRY(rt_builder_start(&builder, leaves));
    halve(&builder, &rule, 0, builder.leaves);
    return rt_builder_finish(&builder, tree);
}

static uint32_t half_in_whole_lanes(uint32_t size) {
    return size / 2 / NUMPY_LANES * NUMPY_LANES;
}

static uint32_t add_numpy_block(rt_builder *builder, uint32_t first, uint32_t size) {
    if (size < NUMPY_LANES)
        return add_chain(builder, first, size);
    uint32_t tail = first + size - size % NUMPY_LANES;
    uint32_t lanes[NUMPY_LANES];
    for (uint32_t i = 0; i < NUMPY_LANES; i++)
        lanes[i] = extend_chain(builder, first + i, first + i + NUMPY_LANES, tail, NUMPY_LANES);
    return extend_chain(builder, pair_up(builder, lanes, NUMPY_LANES), tail, first + size, 1);
}

rt_status rt_tree_numpy(uint64_t leaves, rt_tree **tree) {
    static const halving_rule rule = {NUMPY_BLOCK, half_in_whole_lanes, add_numpy_block};
    RT_SCOPED_BUILDER builder = {0};
    RT_TRY(rt_builder_start(&builder, leaves));
    uint32_t total = 0;
    for (uint32_t first = 0; first < builder.leaves; first += NUMPY_BUFFER) {
        uint32_t buffer =
            halve(&builder, &rule, first, RT_MIN(builder.leaves - first, NUMPY_BUFFER));
        total = first == 0 ? buffer : rt_builder_add(&builder, total, buffer);
    }
    return rt_builder_finish(&builder, tree);
}

rt_status rt_tree_random(uint64_t leaves, uint64_t seed, rt_tree **tree) {
    RT_SCOPED_BUILDER builder = {0};
    RT_OWNED uint32_t *parts = NULL;
    RT_TRY(rt_builder_start(&builder, leaves));
    RT_TRY(RT_NEW(parts, leaves));
    for (uint32_t leaf = 0; leaf < leaves; leaf++)
        parts[leaf] = leaf;
    for (size_t left = leaves; left > 1; left--) {
        uint32_t *taken = &parts[rt_hash(seed, 2 * left) % left];
        uint32_t part = *taken;
        *taken = parts[left - 1];
        uint32_t *joined = &parts[rt_hash(seed, 2 * left + 1) % (left - 1)];
        *joined = rt_builder_add(&builder, *joined, part);
    }
    return rt_builder_finish(&builder, tree);
}

rt_status rt_tree_ring(uint64_t leaves, uint64_t first, rt_tree **tree) {
    RT_SCOPED_BUILDER builder = {0};
    RT_TRY(rt_builder_start(&builder, leaves));
    for (uint32_t step = 1, total = (uint32_t)first; step < leaves; step++)
        total = rt_builder_add(&builder, total, (uint32_t)((first + step) % leaves));
    return rt_builder_finish(&builder, tree);
}

uint64_t rt_ring_chunk(uint64_t ranks, uint64_t elements, uint64_t element) {
    uint64_t short_length = elements / ranks;
    uint64_t long_chunks = elements % ranks;
    if (element < long_chunks * (short_length + 1))
        return element / (short_length + 1);
    return (element - long_chunks) / RT_MAX(short_length, 1);
}
