/* Finds a regular tree with far fewer sums than tree/probe.h needs, by guessing that it goes on as
 * it has.
 *
 * The tree is grown one leaf at a time. Each new leaf joins some node of the tree so far, which is
 * its "place": so many additions above the leaf so many places back. A loop that adds in any fixed
 * pattern repeats its places. In a chain, every leaf joins one addition above the leaf before it;
 * with eight running sums, one addition above the eighth before it.
 *
 * 1. Probe the place of the next leaf.
 * 2. Find the earlier stretch of places that is most like the latest ones, and guess that what
 *    followed it follows again.
 * 3. Find how far the guess holds (confirming.h), keep that much, and go back to step 1. */
#ifndef RT_FINDER_GUESSING_H
#define RT_FINDER_GUESSING_H

#include "finder/asking.h"

/* Leaves *tree NULL if guessing does not pay, as for an irregular tree, or has gone astray. */
rt_status rt_guess_tree(rt_asker *asker, rt_tree **tree);

#endif
