/* What `--replace` can name. It needs no MPI, so that the command line can be checked. */
#ifndef RT_SENSITIVITY_REPLACEMENT_H
#define RT_SENSITIVITY_REPLACEMENT_H

#include "base/check.h"
#include "model/forecast.h"

typedef enum rt_replacement_kind {
    RT_KEEP_LIBRARY,
    RT_RUN_ALGORITHM, /* one of collectives/names.h */
    RT_SHUFFLE,       /* a random tree for each call */
    RT_PERTURB,       /* the exact sum, and a random error of the size that is forecast */
} rt_replacement_kind;

typedef struct rt_replacement {
    rt_replacement_kind kind;
    int algorithm; /* its place in that list */
    uint64_t seed;
    uint64_t ranks;        /* of the job that is forecast, */
    rt_forecast_tree tree; /* and its algorithm's tree */
} rt_replacement;

enum { RT_MOST_FORECAST_RANKS = 1 << 30, RT_LONGEST_REPLACEMENT = 63 };

/* In --only, this and the `path` of sites, between commas, stand for just those sites. */
#define RT_PATH_PREFIX "path:"

rt_status rt_read_replacement(const char *text, rt_replacement *replacement);

#endif
