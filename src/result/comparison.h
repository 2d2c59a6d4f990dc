/* The results of comparing two runs, A and B. The engine in src/compare/ fills them in, and
 * conclusions/diff.c puts them into words. */
#ifndef RT_RESULT_COMPARISON_H
#define RT_RESULT_COMPARISON_H

#include "base/named_enum.h"
#include "result/audit.h"
#include "result/audited_site.h"
#include "result/divergence.h"

/* Two audits. */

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
      "of the first results that differ, over their magnitude; for a vector, an estimate")         \
    F(NUMBER, largest_difference, "the largest such difference")                                   \
    F(NUMBER, largest_at_call, "its call")                                                         \
    F(NUMBER, last_difference, "that of the last call that was compared")                          \
    F(NUMBER, last_call, "that call")                                                              \
    F(CHOICE, set_aside, rt_aside_reason, "why `divergence` does not count it, if so")
RT_RECORD(rt_diverging_site, RT_DIVERGING_SITE_FIELDS, "A site whose calls differ between two audits")

#define RT_DIFF_RESULT_FIELDS(F)                                                                    \
    F(OBJECT, divergence, rt_divergence, "whether they differ by rounding or by more")             \
    F(LIST, results, rt_diverging_site, "the first site to differ")                                \
    F(TABLE, sites, rt_diverging_site, "all that differ, in that order")                           \
    F(COUNT, calls_compared, "at all sites")                                                       \
    F(NONZERO, restart_call,                                                                       \
      "if one run repeats the end of the other: the call of that other at which it starts")        \
    F(NONZERO, ignored_sites, "those that `--ignore` left out")                                    \
    F(TEXTS, suggested_ignores, "patterns for the sites that look like timers")                    \
    F(TEXT, conclusion, "where the runs part")                                                     \
    F(TEXTS, notes, "what was not compared, and what to ignore")
RT_RECORD(rt_diff_result, RT_DIFF_RESULT_FIELDS, "The document of `diff` on two audits")
// clang-format on

/* Whether one run is a restart of the other, and so repeats its end. */
typedef enum rt_restart { RT_NO_RESTART, RT_B_REPEATS_A, RT_A_REPEATS_B } rt_restart;

/* What a comparison of audits could not look at. */
typedef struct rt_comparison_gaps {
    double unpaired_calls;   /* A's calls that have no sampled counterpart in B */
    size_t unpaired_sites;   /* A's sites at which no call has one */
    double unexamined_calls; /* A's unchecked calls that may add floating-point numbers */
    const char *shortfall_of_a, *shortfall_of_b; /* why that audit is incomplete, or NULL */
} rt_comparison_gaps;

/* The first integer sum that overflowed and came out differently. It points into the audits. */
typedef struct rt_overflow_difference {
    const rt_audited_site *a, *b; /* one is NULL if only the other run overflowed there */
    uint64_t call;                /* of the site; 0 if there is no such sum */
    bool decides;                 /* without it, the runs would not be beyond rounding */
} rt_overflow_difference;

/* All that a comparison of two audits found. Start with a blank `document` and zeros. */
typedef struct rt_audit_comparison {
    rt_diff_result document; /* the part that is saved; the rest is for wording the conclusion */
    uint64_t ranks_of_a, ranks_of_b;
    bool same_rank_count;
    double calls_of_a, calls_of_b; /* the floating-point sums of one rank, sampled or not */
    bool lengths_differ;           /* those two differ, and no restart explains it */
    rt_restart restart;
    const char *restart_site;  /* the name of the site that shows the restart; it belongs to A */
    bool agrees_after_parting; /* a call that comes after the first difference is the same again */
    rt_comparison_gaps gaps;
    rt_divergence_facts facts;
    rt_overflow_difference overflow;
} rt_audit_comparison;

static inline void rt_audit_comparison_clear(rt_audit_comparison *comparison) {
    rt_diff_result_clear(&comparison->document);
}

#define RT_SCOPED_AUDIT_COMPARISON(name)                                                           \
    __attribute__((cleanup(rt_audit_comparison_clear)))                                            \
    rt_audit_comparison name = {.document = rt_diff_result_blank()}

static inline bool rt_audits_differ(const rt_audit_comparison *comparison) {
    return comparison->document.sites.count > 0 || comparison->lengths_differ ||
           comparison->document.divergence->reason == RT_FAULTY_EXTREMUM;
}

/* Two saved results of any other command. */

/* What `diff` reads of a result, whichever command made it. Each field may be missing. */
// clang-format off
#define RT_SAVED_RESULT_FIELDS(F)                                                                  \
    F(TEXT, name, "by which it is paired with a result of the other document")                     \
    F(TEXT, verdict, "as text, since each command has its own verdicts")                           \
    F(NUMBER, leaves, "the numbers that it sums")                                                  \
    F(NUMBER, count, "the element count of a collective")                                          \
    F(WIDE, lambda1, "Λ1")                                                                         \
    F(WIDE, lambda2, "Λ2")                                                                         \
    F(NUMBER, distinct_trees, "how many different trees add its elements")                         \
    F(LIST, trees, rt_vector_tree, "those trees, element 0's first")                               \
    F(LIST, rank_trees, rt_rank_tree, "the trees of other ranks")                                  \
    F(LIST, size_map, rt_size_range, "the trees at each element count, under `--sizes`")           \
    F(NUMBERS, counts_tried, "without `--sizes`: the element counts at which `trees` were tried")  \
    F(NUMBERS, other_tree_counts, "those at which they did not hold")                              \
    F(NUMBER, computed, "of `sum`: the tree's sum")                                                \
    F(TEXT, computed_text, "the same as text")                                                     \
    F(TEXT, exact_text, "of `sum`: the exact sum as text")                                         \
    F(NUMBER, predicted_rms_constant_nu, "its predicted RMS error")                                \
    F(NUMBER, measured_rms, "its measured RMS error")                                              \
    F(NUMBER, max_abs_error, "its largest measured error")
RT_RECORD(rt_saved_result, RT_SAVED_RESULT_FIELDS, "A result that `diff` compares")
// clang-format on

/* A setting of a saved run, such as its MPI library. */
typedef struct rt_saved_setting {
    const char *name;
    char *value; /* as the document spells it, with the quotes of a string; NULL if it has none */
} rt_saved_setting;

typedef struct rt_saved_run {
    RT_LIST_OF(rt_saved_result) results;
    RT_LIST_OF(rt_saved_setting) settings; /* the same names in the same order for every run */
} rt_saved_run;

void rt_saved_run_clear(rt_saved_run *run);

#define RT_SCOPED_SAVED_RUN __attribute__((cleanup(rt_saved_run_clear))) rt_saved_run

#define RT_EACH_CHANGE(X)                                                                          \
    X(RT_NO_CHANGE, "none")                                                                        \
    X(RT_TREE_CHANGED, "tree")                                                                     \
    X(RT_VERDICT_CHANGED, "verdict")                                                               \
    X(RT_SUM_CHANGED, "sum")                                                                       \
    X(RT_ONLY_IN_A, "only in A")                                                                   \
    X(RT_ONLY_IN_B, "only in B")
RT_NAMED_ENUM(rt_change, RT_EACH_CHANGE, RT_CHANGES)

/* The fields of a result that are compared as a whole. Each entry has the field's key, the key
 * under which `diff` shows both values, and the kind of change that a difference is. If several
 * differ, the first one names the change. */
#define RT_EACH_COMPARED_FIELD(X)                                                                  \
    X(RT_COMPARED_VERDICT, "verdict", verdict_change, RT_VERDICT_CHANGED)                          \
    X(RT_COMPARED_LEAVES, "leaves", leaves_change, RT_TREE_CHANGED)                                \
    X(RT_COMPARED_LAMBDA1, "lambda1", lambda1_change, RT_TREE_CHANGED)                             \
    X(RT_COMPARED_LAMBDA2, "lambda2", lambda2_change, RT_TREE_CHANGED)                             \
    X(RT_COMPARED_DISTINCT_TREES, "distinct_trees", distinct_trees_change, RT_TREE_CHANGED)        \
    X(RT_COMPARED_RANK_TREES, "rank_trees", rank_trees_change, RT_TREE_CHANGED)                    \
    X(RT_COMPARED_COMPUTED_SUM, "computed_text", computed_text_change, RT_SUM_CHANGED)             \
    X(RT_COMPARED_EXACT_SUM, "exact_text", exact_text_change, RT_SUM_CHANGED)
RT_NAMED_ENUM(rt_compared_field, RT_EACH_COMPARED_FIELD, RT_COMPARED_FIELDS)

/* How one result changed from A to B. */
typedef struct rt_result_change {
    const char *name;
    const rt_saved_result *a, *b; /* one is NULL if only the other run has this result */
    rt_change change;
    bool field_differs[RT_COMPARED_FIELDS];
    bool first_tree_differs;                /* element 0's */
    rt_index_ranges changed_elements;       /* those whose tree changed */
    rt_index_ranges changed_counts;         /* the element counts at which the trees changed */
    double predicted_ratio, measured_ratio; /* B's error over A's; NaN if one is not known */
} rt_result_change;

typedef struct rt_setting_change {
    const char *name, *from, *to; /* a value is NULL if that run has none */
} rt_setting_change;

/* Of two collectives, the element counts that were compared, and so what "no change" covers. */
typedef struct rt_compared_counts {
    bool are_known;        /* false if the results are not those of a collective */
    double of_a, of_b;     /* at which each run found its trees */
    bool are_mapped;       /* both runs also mapped a range of element counts, */
    rt_index_range mapped; /* which is this one */
} rt_compared_counts;

/* All that a comparison of two saved runs found. It points into both. Zero-initialise it. */
typedef struct rt_run_comparison {
    RT_LIST_OF(rt_result_change) results; /* A's in their order, then those that only B has */
    RT_LIST_OF(rt_setting_change) settings;
    rt_compared_counts element_counts;
} rt_run_comparison;

void rt_run_comparison_clear(rt_run_comparison *comparison);

#define RT_SCOPED_RUN_COMPARISON __attribute__((cleanup(rt_run_comparison_clear))) rt_run_comparison

/* Whether any result changed. Other settings alone are no difference. */
bool rt_runs_differ(const rt_run_comparison *comparison);

/* Element 0's tree; "" if there is none. */
const char *rt_first_saved_tree(const rt_saved_result *result);

#endif
