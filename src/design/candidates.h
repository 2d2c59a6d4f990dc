/* The candidate trees of `design`, with their costs. */
#ifndef RT_DESIGN_CANDIDATES_H
#define RT_DESIGN_CANDIDATES_H

#include "report/result.h"

typedef struct rt_design_brief {
    const rt_experiment *experiment;
    size_t leaves;
    size_t stages;        /* 0, or the tree must be a schedule of at most this many */
    size_t max_height;    /* 0 for no limit */
    const rt_tree *shape; /* NULL, or the tree must be this one with its leaves moved */
} rt_design_brief;

/* Adds a result for each candidate, the cheapest that meets the brief first, and the conclusion. */
rt_status rt_describe_designs(const rt_design_brief *brief, json_t *document, rt_tree **chosen);

#endif
