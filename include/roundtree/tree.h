/* Reduction trees: full binary trees whose leaves are the inputs 0 to k-1, each used once.
 *
 * A tree is immutable and canonical: its additions stand in postorder, and the operand that holds
 * the smaller leaf comes first. Nothing recurses, so a tree may be as deep as it is large. */
#ifndef ROUNDTREE_TREE_H
#define ROUNDTREE_TREE_H

#include <roundtree/status.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define RT_MAX_LEAVES ((size_t)100000000)

typedef struct rt_tree rt_tree;

/* In a tree of k leaves, node i < k is leaf i and node k + j is the result of addition j. */
typedef struct rt_addition {
    uint32_t left, right;
} rt_addition;

/* Λ2 grows as k³/3 and passes 2^63 near three million leaves. */
__extension__ typedef unsigned __int128 rt_uint128;

typedef struct rt_tree_stats {
    uint64_t lambda1;   /* Λ1 = Σ_v |L(v)| over the additions v: the total depth of the leaves */
    rt_uint128 lambda2; /* Λ2 = Σ_v |L(v)|² */
    uint32_t height;
} rt_tree_stats;

/* From `leaves - 1` additions in any order in which each follows its operands. */
RT_API rt_status rt_tree_from_additions(size_t leaves, const rt_addition *additions,
                                        rt_tree **tree);

/* From a family: sequential:K, pairwise:K, blocked:K:B, stages:AxBxC[:K], numpy:K, ring:P,
 * binomial:P, recursive-doubling:P or rabenseifner:P. */
RT_API rt_status rt_tree_from_spec(const char *spec, rt_tree **tree);

/* From Newick text. Whitespace, comments, branch lengths and names of inner nodes are ignored.
 * Leaves are the numbers 0 to k-1, or else all names, which are numbered as they come. */
RT_API rt_status rt_tree_from_newick(const char *text, rt_tree **tree);

/* Hangs a copy of `local` under each leaf of `outer`: leaf i of copy r is r·|local| + i. */
RT_API rt_status rt_tree_compose(const rt_tree *outer, const rt_tree *local, rt_tree **tree);

RT_API void rt_tree_free(rt_tree *tree);

RT_API size_t rt_tree_leaves(const rt_tree *tree);

/* The `leaves - 1` additions, the root last. They belong to the tree. */
RT_API const rt_addition *rt_tree_additions(const rt_tree *tree);

RT_API rt_tree_stats rt_tree_statistics(const rt_tree *tree);

/* sqrt(Λ1/Λ2). For i.i.d. inputs, Λ2 dominates the error when |μ|/τ is above it. NaN for one leaf.
 */
RT_API double rt_tree_threshold(const rt_tree *tree);

/* Whether two trees make the same additions, and so give the same bits for all inputs. */
RT_API bool rt_tree_equal(const rt_tree *a, const rt_tree *b);

/* Canonical Newick, such as "((0,1),2);". Release the text with free(). */
RT_API rt_status rt_tree_to_newick(const rt_tree *tree, char **text);

#endif
