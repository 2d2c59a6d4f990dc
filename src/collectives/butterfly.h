/* The pattern of recursive doubling and halving. It needs a power of two of ranks, so the first
 * ranks pair up beforehand: the even one of a pair hands over its input, and waits for the sum. */
#ifndef RT_COLLECTIVES_BUTTERFLY_H
#define RT_COLLECTIVES_BUTTERFLY_H

#include "collectives/exchange.h"

enum { RT_MOST_BUTTERFLY_STEPS = 31 };

typedef struct rt_butterfly {
    int members;     /* the power of two */
    int extra_ranks; /* how many ranks wait */
    int index;   /* of this rank among those that do not; below `extra_ranks` if it has a partner */
    int partner; /* the other rank of its pair, or MPI_PROC_NULL */
    bool waits;
} rt_butterfly;

rt_butterfly rt_butterfly_of(const rt_channel *channel);

/* The rank that this one meets in a step. */
int rt_butterfly_peer(rt_butterfly b, int step);

/* The halves of its elements that a rank keeps and gives away in a step. */
typedef struct rt_halves {
    rt_range kept, given;
} rt_halves;

/* Fills in each step's halves, and returns the number of steps. */
int rt_butterfly_halve(rt_butterfly b, int count, rt_halves *steps);

/* After halving, gives each rank's part of the result to all the ranks that do not wait. */
int rt_butterfly_gather(rt_exchange *x, rt_butterfly b, const rt_halves *steps, int step_count);

/* Recursive doubling or, with `halving`, Rabenseifner's algorithm. */
int rt_exchange_butterfly(rt_exchange *x, bool halving);

#endif
