/* The results of comparing two runs, A and B. The engine in src/compare/ fills them in, and
 * conclusions/diff.c puts them into words. */
#ifndef RT_RESULT_COMPARISON_H
#define RT_RESULT_COMPARISON_H

#include "base/named_enum.h"
#include "result/audit.h"

/* The first thing that differs between two calls, in the order in which one leads to the next. */
#define RT_EACH_DIFFERENCE(X)                                                                      \
    X(RT_DIFFERS_IN_ARGUMENTS, "arguments")                                                        \
    X(RT_DIFFERS_IN_INPUTS, "inputs")                                                              \
    X(RT_DIFFERS_IN_RESULT, "result")
RT_NAMED_ENUM(rt_difference, RT_EACH_DIFFERENCE, RT_DIFFERENCES)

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

/* Whether one run is a restart of the other, and so repeats its end. */
typedef enum rt_restart { RT_NO_RESTART, RT_B_REPEATS_A, RT_A_REPEATS_B } rt_restart;

/* What a comparison of audits could not look at. */
typedef struct rt_comparison_gaps {
    double unpaired_calls; /* A's calls that have no sampled counterpart in B */
    size_t unpaired_sites; /* A's sites at which no call has one */
    double
        unexamined_calls; /* A's calls that may add floating-point numbers, and were not checked */
    const char *shortfall_of_a, *shortfall_of_b; /* why that audit is incomplete, or NULL */
} rt_comparison_gaps;

/* All that a comparison of two audits found. Start with a blank `document` and zeros. */
typedef struct rt_audit_comparison {
    rt_divergence document; /* the part that is saved; the rest is for wording the conclusion */
    bool same_rank_count;
    double calls_of_a, calls_of_b; /* the floating-point sums of one rank, sampled or not */
    bool lengths_differ;           /* those two differ, and no restart explains it */
    rt_restart restart;
    const char *restart_site;  /* the name of the site that shows the restart; it belongs to A */
    bool agrees_after_parting; /* a call that comes after the first difference is the same again */
    rt_comparison_gaps gaps;
} rt_audit_comparison;

static inline void rt_audit_comparison_clear(rt_audit_comparison *comparison) {
    rt_divergence_clear(&comparison->document);
}

#define RT_SCOPED_AUDIT_COMPARISON(name)                                                           \
    __attribute__((cleanup(rt_audit_comparison_clear)))                                            \
    rt_audit_comparison name = {.document = rt_divergence_blank()}

static inline bool rt_audits_differ(const rt_audit_comparison *comparison) {
    return comparison->document.sites.count > 0 || comparison->lengths_differ;
}

#endif
