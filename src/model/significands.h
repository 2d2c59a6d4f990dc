/* The significand law, which explains ν: if roundoff is uniform within a spacing h, a result with
 * significand z in [1, 2) has the relative mean square error u²/(3z²). */
#ifndef RT_MODEL_SIGNIFICANDS_H
#define RT_MODEL_SIGNIFICANDS_H

#include <roundtree/model.h>

enum { RT_SIGNIFICAND_BINS = 4 };

typedef struct rt_significands {
    struct {
        double share;            /* of the additions */
        double normalised;       /* E[ξ²]/(h²/12), which the law has at 1 */
        double nu, law_nu;       /* E[ξ²/(u·x)²], and E[1/(3z²)] */
    } bins[RT_SIGNIFICAND_BINS]; /* equal parts of [1, 2), by the significand of the result */
} rt_significands;

/* With rounding to nearest, on the experiment's inputs and without its local tree. */
rt_status rt_study_significands(const rt_tree *tree, const rt_experiment *experiment,
                                rt_significands *found);

#endif
