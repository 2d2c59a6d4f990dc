/* The butterfly: the pattern of messages in recursive doubling, in Rabenseifner's algorithm and
 * in our exact sums. It takes about log2(ranks) steps.
 *
 * 1. The pattern needs a power of two of ranks, its "members". If there are e ranks too many,
 *    the first 2e pair up. The even rank of each pair sends its input to the odd one, and waits.
 * 2. In step s, each member meets the one whose index differs from its own in bit s, and they
 *    add their partial sums. After the last step, every rank's input has been added.
 * 3. Each odd rank of a pair sends the result to its waiting partner.
 *
 * With 6 ranks:
 *
 *     rank      0 --> 1     2 --> 3     4     5
 *     index           0           1     2     3
 *     step 0          0 <-------> 1     2 <-> 3
 *     step 1          0 <-------------> 2
 *                                 1 <-------> 3
 *     rank      0 <-- 1     2 <-- 3
 *
 * In recursive doubling, two members swap their whole vectors, and both add all of it. That
 * takes the fewest messages, and so suits short vectors.
 *
 * With halving, as in Rabenseifner's algorithm, each of the two takes charge of half of the
 * elements that it still has, and sends the other half. So each member ends with its own part of
 * the result. The steps are then run backwards to gather the parts. That takes twice the
 * messages but far fewer bytes, and so suits long vectors. Both ways add along the same tree. */
#ifndef RT_COLLECTIVES_BUTTERFLY_H
#define RT_COLLECTIVES_BUTTERFLY_H

#include "collectives/exchange.h"

enum { RT_MOST_BUTTERFLY_STEPS = 31 };

/* One rank's place in the pattern. */
typedef struct rt_butterfly {
    int members;     /* the largest power of two that is not above the rank count */
    int extra_ranks; /* the rank count less that, which is the number of pairs */
    int index;       /* among the members; below `extra_ranks` if it has a partner */
    int partner;     /* the other rank of its pair, or MPI_PROC_NULL */
    bool waits;      /* it is the even rank of a pair, and no member */
} rt_butterfly;

rt_butterfly rt_butterfly_of(const rt_channel *channel);

/* The rank that this one meets in a step. */
int rt_butterfly_peer(rt_butterfly b, int step);

/* The halves of its elements that a rank keeps and gives away in a step. */
typedef struct rt_halves {
    rt_range kept, given;
} rt_halves;

/* Plans the halving of `count` elements, and sends nothing. It fills in the halves of each step,
 * and returns the number of steps. */
int rt_butterfly_halve(rt_butterfly b, int count, rt_halves *steps);

/* Runs the first `step_count` steps of a halving backwards, which gives each member's part of
 * the result to all members. */
int rt_butterfly_gather(rt_exchange *x, rt_butterfly b, const rt_halves *steps, int step_count);

/* A whole allreduce: recursive doubling or, with `halving`, Rabenseifner's algorithm. */
int rt_exchange_butterfly(rt_exchange *x, bool halving);

#endif
