/* Reduction trees. A tree is the order of a sum's additions: its k leaves are the inputs 0 to k-1,
 * each used once, and each of its k-1 other nodes adds two operands.
 *
 * A tree never changes, and is kept in one canonical form: its additions stand in postorder, and
 * the left operand is the one that holds the lowest-numbered leaf. Swapping two operands does not
 * change a sum, so ((3,1),(2,0)) and ((0,2),(1,3)) are the same tree. No function here recurses, so
 * a chain of RT_MAX_LEAVES leaves is safe. */
#ifndef ROUNDTREE_TREE_H
#define ROUNDTREE_TREE_H

#include <roundtree/status.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define RT_MAX_LEAVES ((size_t)100000000)

typedef struct rt_tree rt_tree;

/* The two nodes that an addition adds. In a tree of k leaves, node i < k is leaf i, and node k + j
 * is the result of addition j. So ((0,2),(1,3)) is the additions {0,2}, {1,3} and {4,5}. */
typedef struct rt_addition {
    uint32_t left, right;
} rt_addition;

/* Λ2 grows as k³/3 and passes 2^63 near three million leaves. */
__extension__ typedef unsigned __int128 rt_uint128;

/* L(v) is the set of leaves under the addition v. A sum's expected squared error grows with Λ1 if
 * its inputs average zero, and with Λ2 if they have one sign. */
typedef struct rt_tree_stats {
    uint64_t lambda1;   /* Λ1 = Σ_v |L(v)|, which is also the total depth of the leaves */
    rt_uint128 lambda2; /* Λ2 = Σ_v |L(v)|² */
    uint32_t height;    /* the most additions that any leaf passes through */
} rt_tree_stats;

/* Makes a tree of `leaves - 1` additions, in any order in which each follows its operands. The tree
 * has its own copy of them, in canonical form. */
RT_API rt_status rt_tree_from_additions(size_t leaves, const rt_addition *additions,
                                        rt_tree **tree);

/* Makes a tree of a named family: sequential:K, pairwise:K, blocked:K:B, stages:AxBxC[:K], numpy:K,
 * ring:P, binomial:P, recursive-doubling:P or rabenseifner:P. */
RT_API rt_status rt_tree_from_spec(const char *spec, rt_tree **tree);

/* Reads Newick text, such as "((0,1),2);". Whitespace, comments, branch lengths and names of inner
 * nodes are ignored. Leaves are the numbers 0 to k-1, or else all names, which are numbered as they
 * come. */
RT_API rt_status rt_tree_from_newick(const char *text, rt_tree **tree);

/* Hangs a copy of `local` under each leaf of `outer`: leaf i of copy r is r·|local| + i. */
RT_API rt_status rt_tree_compose(const rt_tree *outer, const rt_tree *local, rt_tree **tree);

RT_API void rt_tree_free(rt_tree *tree);

RT_API size_t rt_tree_leaves(const rt_tree *tree);

/* The `leaves - 1` additions, the root last. They belong to the tree. */
RT_API const rt_addition *rt_tree_additions(const rt_tree *tree);

RT_API rt_tree_stats rt_tree_statistics(const rt_tree *tree);

/* sqrt(Λ1/Λ2), or NaN for one leaf. For independent inputs that all have the mean μ and the
 * standard deviation τ, Λ2 dominates the error when |μ|/τ is above this. */
RT_API double rt_tree_threshold(const rt_tree *tree);

/* Whether two trees make the same additions, and so give the same bits for all inputs. */
RT_API bool rt_tree_equal(const rt_tree *a, const rt_tree *b);

/* Canonical Newick, such as "((0,1),2);". Release the text with free(). */
RT_API rt_status rt_tree_to_newick(const rt_tree *tree, char **text);

#endif
