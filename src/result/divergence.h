/* Whether two runs differ by rounding or by more, and where. `diff` and `sensitivity` share this.
 * compare/divergence.h fills it in, and conclusions/divergence.h puts it into words. */
#ifndef RT_RESULT_DIVERGENCE_H
#define RT_RESULT_DIVERGENCE_H

#include "base/named_enum.h"
#include "result/call_path.h"

/* From the most harmless to the gravest. */
#define RT_EACH_DIVERGENCE_KIND(X)                                                                 \
    X(RT_SAME_SUMS, "same")                                                                        \
    X(RT_ROUNDING, "rounding")                                                                     \
    X(RT_UNDECIDED, "cannot-tell")                                                                 \
    X(RT_BEYOND_ROUNDING, "beyond-rounding")
RT_NAMED_ENUM(rt_divergence_kind, RT_EACH_DIVERGENCE_KIND, RT_DIVERGENCE_KINDS)

/* What was seen. The third column is the kind that follows from it. */
// clang-format off
#define RT_EACH_DIVERGENCE_REASON(X)                                                               \
    X(RT_NO_DIFFERENCE,       "no-difference",      RT_SAME_SUMS)                                  \
    X(RT_EVEN_GROWTH,         "even-growth",        RT_ROUNDING)                                   \
    X(RT_JUMP,                "jump",               RT_BEYOND_ROUNDING)                            \
    X(RT_OUTGROWS_YARDSTICK,  "outgrows-rounding",  RT_BEYOND_ROUNDING)                            \
    X(RT_ANOTHER_CALL,        "another-call",       RT_BEYOND_ROUNDING)                            \
    X(RT_TOO_FEW_SUMS,        "too-few-sums",       RT_UNDECIDED)                                  \
    X(RT_TOO_FEW_SAMPLES,     "too-few-samples",    RT_UNDECIDED)                                  \
    X(RT_MAY_CANCEL,          "may-cancel",         RT_UNDECIDED)                                  \
    X(RT_OUT_OF_STEP,         "out-of-step",        RT_UNDECIDED)                                  \
    X(RT_OTHER_LENGTHS,       "other-lengths",      RT_UNDECIDED)                                  \
    X(RT_INCOMPLETE_AUDIT,    "incomplete-audit",   RT_UNDECIDED)                                  \
    X(RT_OLDER_AUDIT,         "older-audit",        RT_UNDECIDED)                                  \
    X(RT_NO_COMMON_SUM,       "no-common-sum",      RT_UNDECIDED)                                  \
    X(RT_NOT_IN_THE_SUMS,     "not-in-the-sums",    RT_UNDECIDED)                                  \
    X(RT_ONLY_BYTES,          "only-bytes",         RT_UNDECIDED)                                  \
    X(RT_FAULTY_EXTREMUM,     "faulty-extremum",    RT_UNDECIDED)
RT_NAMED_ENUM(rt_divergence_reason, RT_EACH_DIVERGENCE_REASON, RT_DIVERGENCE_REASONS)

/* Why a site's differences say nothing about the job's answer. */
#define RT_EACH_ASIDE_REASON(X)                                                                    \
    X(RT_TIMINGS, "timings") X(RT_COUNTS, "counts") X(RT_REPORT_OF_COSTS, "report-of-costs")       \
    X(RT_WANDERING_REPORT, "wandering") X(RT_ZERO_SUM, "zero") X(RT_INTERMEDIATE, "intermediate")
RT_NAMED_ENUM(rt_aside_reason, RT_EACH_ASIDE_REASON, RT_ASIDE_REASONS)

#define RT_SITE_ASIDE_FIELDS(F)                                                                    \
    F(TEXT, name, "the site's")                                                                    \
    F(CHOICE, reason, rt_aside_reason, "see [what is set aside](divergence.md#what-is-set-aside)")
RT_RECORD(rt_site_aside, RT_SITE_ASIDE_FIELDS, "A site that was set aside")

#define RT_CURVE_POINT_FIELDS(F)                                                                   \
    F(COUNT, sum, "its place among the compared sums, from 1, in the order in which they were made") \
    F(TEXT, name, "its site")                                                                      \
    F(COUNT, call, "of that site, from 1")                                                         \
    F(NUMBER, difference, "over the size of its terms; none if it is not finite")                  \
    F(INTERVAL, rounding, "the least and the greatest difference that the rounding runs had there") \
    F(MARK, is_named, "it is the call that `divergence` names")
RT_RECORD(rt_curve_point, RT_CURVE_POINT_FIELDS, "A point of a difference's curve")

#define RT_DIVERGENCE_FIELDS(F)                                                                    \
    F(CHOICE, kind, rt_divergence_kind, "see [Rounding or a bug?](divergence.md)")                 \
    F(CHOICE, reason, rt_divergence_reason, "what was seen that gives this kind")                  \
    F(TEXTS, between, "the two runs, such as `2 ranks` and `4 ranks`")                             \
    F(GROUP, site, rt_call_path)                                                                   \
    F(NONZERO, call, "of that site, from 1: the first that rounding does not explain, else the first to differ") \
    F(NUMBER, difference, "at that call, over the size of its terms; none if it is not finite")    \
    F(TEXT, agreed_name, "the site of the last call that agreed; the same site, if it had one shortly before")    \
    F(NONZERO, agreed_call, "that call")                                                           \
    F(NUMBER, first_difference, "of the first result that differs by rounding")                    \
    F(NUMBER, largest_difference, "of the calls that rounding explains")                           \
    F(NUMBER, calls_per_tenfold, "how many calls of one site it takes to grow tenfold")            \
    F(NUMBER, grows_to, "that site's largest difference")                                          \
    F(TEXT, growth_name, "that site")                                                              \
    F(TEXT, value, "of a study: the value whose change the sums do not explain")                   \
    F(COUNT, sums_compared, "without those that were set aside")                                   \
    F(NONZERO, regrouped_calls, "the first run's sums over groups of ranks that the other lacks, which are left out") \
    F(NONZERO, rounding_runs, "the runs with varied rounding that served as a yardstick")          \
    F(LIST, set_aside, rt_site_aside, "the sites that differ, but do not count")                   \
    F(LIST, curve, rt_curve_point, "at most 400 sums; each is the one that differs most in its stretch of the run")
RT_RECORD(rt_divergence, RT_DIVERGENCE_FIELDS, "How two runs diverge")
// clang-format on

/* What the wording needs to know beyond the record. */
typedef struct rt_divergence_facts {
    bool same_split;      /* each rank has the same share of the work in both runs */
    bool has_same_inputs; /* at the call that is named; known only if the split is the same */
    bool has_same_inputs_throughout;
    bool is_first_sum;      /* no compared sum came before it */
    bool later_sums_agree;  /* no other site goes beyond rounding after it */
    bool is_last_report;    /* its site makes just that call, and no compared sum follows */
    bool has_other_lengths; /* the runs make different numbers of sums */
    bool is_single_precision;
    bool cause_is_known; /* the runs differ in one thing that the caller chose, such as threads */
    uint64_t calls_of_a, calls_of_b; /* of the site that is named */
} rt_divergence_facts;

static inline rt_divergence_kind rt_kind_of_reason(rt_divergence_reason reason) {
#define RT_KIND_COLUMN(value, name, kind) kind,
    static const rt_divergence_kind kinds[] = {RT_EACH_DIVERGENCE_REASON(RT_KIND_COLUMN)};
#undef RT_KIND_COLUMN
    return kinds[reason];
}

/* Sets the kind too, which follows from the reason. */
static inline void rt_set_reason(rt_divergence *divergence, rt_divergence_reason reason) {
    divergence->reason = reason;
    divergence->kind = rt_kind_of_reason(reason);
}

/* Whether `diff --beyond-rounding` lets the runs pass. */
static inline bool rt_is_within_rounding(const rt_divergence *divergence) {
    return divergence->kind == RT_SAME_SUMS || divergence->kind == RT_ROUNDING;
}

#endif
