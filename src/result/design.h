/* The results of `design`: the candidate trees, each with its predicted error. */
#ifndef RT_RESULT_DESIGN_H
#define RT_RESULT_DESIGN_H

#include "result/trees.h"

// clang-format off
#define RT_DESIGNED_FIELDS(F)                                                                      \
    F(TEXT, name, "the kind of design")                                                            \
    F(COUNT, leaves, "the numbers that it sums")                                                   \
    F(GROUP, forest, rt_forest_summary)                                                            \
    F(NUMBER, expected_cost, "<K,M>")                                                              \
    F(NUMBER, predicted_rms_constant_nu, "its predicted RMS error")                                \
    F(FLAG, meets_limits, "whether `--stages`, `--max-depth` and `--tree` allow it")               \
    F(TEXT, spec, "the TREE argument that makes it")                                               \
    F(NONZERO, block, "of two stages: the leaves in a block")                                      \
    F(NUMBER, exponent, "of a schedule: its RMS error grows as this power of the leaves")          \
    F(NUMBERS, placement, "under `--tree`: the input at each leaf")                                \
    F(NUMBER, cost_over_entropy_bound,                                                             \
      "its cost over the least that the variances' entropy allows")                                \
    F(INTERVAL, entropy_bracket, "the bounds on the least cost that this entropy gives")           \
    F(MARK, recommended, "the cheapest that meets the limits, which comes first")                  \
    F(NUMBER, error_ratio, "its predicted error over that one's")                                  \
    F(TEXTS, notes, "sentences on this design")
RT_RECORD(rt_designed, RT_DESIGNED_FIELDS, "A result of `design`")

#define RT_DESIGN_RESULT_FIELDS(F)                                                                 \
    F(LIST, results, rt_designed, "one for each candidate")                                        \
    F(TEXT, conclusion, "the recommendation")                                                      \
    F(TEXTS, notes, "sentences on all of them")
RT_RECORD(rt_design_result, RT_DESIGN_RESULT_FIELDS, "The document of `design`")
// clang-format on

#endif
