/* The engine of `design`. It builds the best tree of each kind for the inputs, predicts their
 * errors, and recommends one. */
#ifndef RT_DESIGN_CANDIDATES_H
#define RT_DESIGN_CANDIDATES_H

#include "result/design.h"

typedef struct rt_design_request {
    const rt_experiment *experiment;
    size_t leaves;
    /* The limits that the recommended tree must meet. */
    size_t stages;        /* unless this is 0, it must be a schedule of at most this many stages */
    size_t max_height;    /* unless this is 0, no leaf may pass more additions */
    const rt_tree *shape; /* unless this is NULL, it must be this tree with its leaves moved */
} rt_design_request;

/* Fills the blank result with every candidate, and with the conclusion. The recommended one
 * comes first: the cheapest that meets the limits. The caller gets its tree in *chosen, and
 * frees it. */
rt_status rt_compare_designs(const rt_design_request *request, rt_design_result *result,
                             rt_tree **chosen);

#endif
