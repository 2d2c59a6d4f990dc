/* Recovers a sum's tree when only its results can be seen, after FPRev (Xie et al., 2025).
 *
 * A probe names two leaves. Its answer is the number of leaves in the smallest subtree that holds
 * both. The caller gets that from one sum: with a huge +M at one leaf, -M at the other and ones
 * elsewhere, every one that meets +M or -M before they cancel is lost, so the sum counts the leaves
 * outside that subtree.
 *
 * This file only chooses the probes and interprets the answers. They come in rounds, and a round's
 * probes do not depend on each other, so one call of a collective can carry many:
 *
 *     while ((count = rt_prober_round(prober, &probes)) > 0) {
 *         ...set the answer of each probe...
 *         RT_TRY(rt_prober_advance(prober));
 *     }
 *     RT_TRY(rt_prober_tree(prober, &tree));
 *
 * A tree of k leaves takes O(k log k) probes in O(log k) rounds on average. */
#ifndef RT_TREE_PROBE_H
#define RT_TREE_PROBE_H

#include "tree/tree.h"

typedef struct rt_probe {
    uint32_t pivot, other; /* the two leaves */
    uint32_t answer;       /* for the caller to fill in */
} rt_probe;

typedef struct rt_prober rt_prober;

rt_status rt_prober_new(size_t leaves, rt_prober **prober);
void rt_prober_free(rt_prober *prober);
RT_DEFINE_RELEASE(rt_prober, rt_prober_free)

/* Points to this round's probes, which belong to the prober, and returns their number. That is 0
 * once the tree is known. */
size_t rt_prober_round(rt_prober *prober, rt_probe **probes);

/* Takes in the round's answers, and starts the next round. It returns RT_NO_TREE if no tree would
 * give those answers. */
rt_status rt_prober_advance(rt_prober *prober);

/* Builds the tree. Call it once, after the last round. */
rt_status rt_prober_tree(rt_prober *prober, rt_tree **tree);

#endif
