/* Reading the argument of `--replace`, which says what becomes of an audited job's sums. This needs
 * no MPI, so that the command line can be checked before the job starts. */
#ifndef RT_SENSITIVITY_REPLACEMENT_H
#define RT_SENSITIVITY_REPLACEMENT_H

#include "base/check.h"
#include "model/forecast.h"

typedef enum rt_replacement_kind {
    RT_KEEP_LIBRARY,  /* "library": the sums stay as they are */
    RT_RUN_ALGORITHM, /* "ring", "exact" or another name in collectives/names.h */
    RT_SHUFFLE,       /* "shuffle:SEED": a random tree for each call */
    RT_PERTURB,       /* "TREE:RANKS:SEED": the exact sum, with a random error as it is forecast */
    RT_LOCAL_NOISE,   /* "local:SIZE:SEED": the exact sum, with a random error in each term */
} rt_replacement_kind;

typedef struct rt_replacement {
    rt_replacement_kind kind;
    int algorithm;         /* for RT_RUN_ALGORITHM: its index in RT_OWN_ALGORITHMS */
    uint64_t seed;         /* for the three random kinds */
    uint64_t ranks;        /* for RT_PERTURB: the rank count of the job that is forecast */
    rt_forecast_tree tree; /* for RT_PERTURB: the order in which that job would add */
    double noise; /* for RT_LOCAL_NOISE: a term's RMS error, in unit roundoffs of that term */
} rt_replacement;

enum { RT_MOST_FORECAST_RANKS = 1 << 30, RT_LONGEST_REPLACEMENT = 63 /* characters */ };

/* Enough for a loop of 10^13 terms, and far too little to change a term's sign. */
#define RT_MOST_LOCAL_NOISE 1e6

/* If the text names nothing, this fails and sets the kind to RT_KEEP_LIBRARY. */
rt_status rt_read_replacement(const char *text, rt_replacement *replacement);

#endif
