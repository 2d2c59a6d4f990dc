/* Recovering a tree from a black box, after FPRev (Xie et al., 2025).
 *
 * A probe names two leaves, and its answer is the size of the smallest subtree that holds both.
 * Probing one pivot against the rest of its subtree gives every subtree that hangs off the pivot's
 * path, and those are resolved in the next round. Pivots are random, so a tree of k leaves takes
 * O(k log k) probes in O(log k) rounds on average, and a round's probes are independent. */
#ifndef RT_TREE_PROBE_H
#define RT_TREE_PROBE_H

#include "tree/tree.h"

typedef struct rt_probe {
    uint32_t pivot, other;
    uint32_t answer; /* for the caller to fill in */
} rt_probe;

typedef struct rt_prober rt_prober;

rt_status rt_prober_new(size_t leaves, rt_prober **prober);
void rt_prober_free(rt_prober *prober);
RT_DEFINE_RELEASE(rt_prober, rt_prober_free)

/* The probes of this round, which belong to the prober. None means that the tree is known. */
size_t rt_prober_round(rt_prober *prober, rt_probe **probes);

/* Takes in the round's answers. RT_NO_TREE if no tree would give them. */
rt_status rt_prober_advance(rt_prober *prober);

rt_status rt_prober_tree(rt_prober *prober, rt_tree **tree);

#endif
