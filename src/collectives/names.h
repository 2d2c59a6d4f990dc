/* The one list of roundtree's allreduce algorithms. It needs no MPI, so that help texts can use it.
 *
 * To add one, write rt_schedule_NAME and rt_tree_of_NAME in a file of this folder, as ring.c does,
 * and add a line. */
#ifndef RT_COLLECTIVES_NAMES_H
#define RT_COLLECTIVES_NAMES_H

/* Those that add along a tree. LAST is for the last, so that a sentence can list them. */
#define RT_TREE_ALGORITHMS(EACH, LAST)                                                             \
    EACH(ring, "ring")                                                                             \
    EACH(binomial, "binomial")                                                                     \
    EACH(recursive_doubling, "recursive-doubling")                                                 \
    EACH(rabenseifner, "rabenseifner")                                                             \
    LAST(hierarchical, "hierarchical")

#define RT_OWN_ALGORITHMS(EACH) RT_TREE_ALGORITHMS(EACH, EACH) EACH(exact, "exact")

#endif
