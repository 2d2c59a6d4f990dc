/* The results of comparing two runs. */
#ifndef RT_RESULT_COMPARISON_H
#define RT_RESULT_COMPARISON_H

#include "result/audit.h"

typedef enum rt_difference {
    RT_DIFFERS_IN_ARGUMENTS,
    RT_DIFFERS_IN_INPUTS,
    RT_DIFFERS_IN_RESULT,
    RT_DIFFERENCES,
} rt_difference;

extern const char *const rt_difference_names[RT_DIFFERENCES];

// clang-format off
#define RT_DIVERGING_SITE_FIELDS(F)                                                                \
    F(TEXT, name, "in A")                                                                          \
    F(COUNT, first_call, "the first that differs, from 1")                                         \
    F(NUMBER, seconds, "into the run of A")                                                        \
    F(CHOICE, differs_in, rt_difference, "what differs in that call")                              \
    F(COUNT, calls_compared, "those that both runs sampled")                                       \
    F(COUNT, calls_differing, "among them")                                                        \
    F(NUMBER, first_difference,                                                                    \
      "of the first results that differ, over their size; for a vector, an estimate")              \
    F(NUMBER, largest_difference, "the largest such difference")                                   \
    F(NUMBER, largest_at_call, "its call")                                                         \
    F(NUMBER, last_difference, "that of the last call that was compared")                          \
    F(NUMBER, last_call, "that call")
RT_RECORD(rt_diverging_site, RT_DIVERGING_SITE_FIELDS, "A site whose calls differ between two audits")

#define RT_DIVERGENCE_FIELDS(F)                                                                    \
    F(LIST, results, rt_diverging_site, "the first site to differ")                                \
    F(TABLE, sites, rt_diverging_site, "all that differ, in that order")                           \
    F(COUNT, calls_compared, "at all sites")                                                       \
    F(NONZERO, restart_call,                                                                       \
      "if one run repeats the end of the other: the call of that other at which it starts")        \
    F(NONZERO, ignored_sites, "those that `--ignore` left out")                                    \
    F(TEXTS, suggested_ignores, "patterns for the sites that look like timers") \
    F(TEXT, conclusion, "where the runs part")                                                     \
    F(TEXTS, notes, "what was not compared, and what to ignore")
RT_RECORD(rt_divergence, RT_DIVERGENCE_FIELDS, "The document of `diff` on two audits")
// clang-format on

#endif
