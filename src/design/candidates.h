/* The candidate trees of `design`, with their costs. */
#ifndef RT_DESIGN_CANDIDATES_H
#define RT_DESIGN_CANDIDATES_H

#include "result/design.h"

typedef struct rt_design_request {
    const rt_experiment *experiment;
    size_t leaves;
    size_t stages;        /* 0, or the tree must be a schedule of at most this many */
    size_t max_height;    /* 0 for no limit */
    const rt_tree *shape; /* NULL, or the tree must be this one with its leaves moved */
} rt_design_request;

/* `chosen` is the cheapest that meets the request. */
rt_status rt_compare_designs(const rt_design_request *request, rt_design_result *result,
                             rt_tree **chosen);

#endif
