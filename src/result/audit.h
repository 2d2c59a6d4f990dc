/* The results of an audit, and of comparing two. */
#ifndef RT_RESULT_AUDIT_H
#define RT_RESULT_AUDIT_H

#include "arith/number.h"
#include "io/spool.h"
#include "result/recovery.h"

typedef enum rt_cause {
    RT_CAUSE_NONE,
    RT_CAUSE_ROUNDING,
    RT_CAUSE_UNSAMPLED,
    RT_CAUSE_CANCELLATION, /* from here on, the site lost accuracy */
    RT_CAUSE_POOR_TREE,
    RT_CAUSE_ACCUMULATION,
    RT_CAUSE_UNDERFLOW,
    RT_CAUSE_NOT_FINITE_INPUT,
    RT_CAUSE_OVERFLOW,
    RT_CAUSE_DISAGREEMENT,
    RT_CAUSE_WRONG_RESULT,
    RT_CAUSES,
} rt_cause;

typedef enum rt_buffer_side { RT_IN_RESULT, RT_IN_INPUT } rt_buffer_side;

typedef enum rt_difference {
    RT_DIFFERS_IN_ARGUMENTS,
    RT_DIFFERS_IN_INPUTS,
    RT_DIFFERS_IN_RESULT,
    RT_DIFFERENCES,
} rt_difference;

extern const char *const rt_cause_names[RT_CAUSES];
extern const char *const rt_finiteness_names[2];
extern const char *const rt_buffer_side_names[2];
extern const char *const rt_difference_names[RT_DIFFERENCES];
extern const char *const rt_skip_reason_names[RT_SKIP_REASONS];

// clang-format off
#define RT_CODE_LOCATION_FIELDS(F)                                                                 \
    F(TEXT, name, "the function and the location")                                                 \
    F(TEXT, location, "the file and line, or else the module and offset")                          \
    F(TEXT, function, "without its parameters")                                                    \
    F(TEXT, file, "the source file")                                                               \
    F(NUMBER, line, "in that file")                                                                \
    F(TEXT, module, "the program or library")                                                      \
    F(COUNT, offset, "of the return address in it")
RT_RECORD(rt_code_location, RT_CODE_LOCATION_FIELDS, "A place in the code")

#define RT_COUNT_CALLS_FIELDS(F)                                                                   \
    F(COUNT, count, "the elements in a call")                                                      \
    F(COUNT, calls, "by one rank")
RT_RECORD(rt_count_calls, RT_COUNT_CALLS_FIELDS, "The calls of a site with one count")

#define RT_FIRST_NOT_FINITE_FIELDS(F)                                                              \
    F(CHOICE, value, rt_finiteness, "which it was")                                                \
    F(CHOICE, in, rt_buffer_side, "where it was seen")                                             \
    F(COUNT, rank, "in the job")                                                                   \
    F(COUNT, call, "of the site, from 1")
RT_RECORD(rt_first_not_finite, RT_FIRST_NOT_FINITE_FIELDS, "The first NaN or infinity")

#define RT_AUDITED_SITE_FIELDS(F)                                                                  \
    F(COUNT, site, "its place in the report, from 1")                                              \
    F(CHOICE, collective, rt_collective, "the MPI call; a persistent one shows as nonblocking")    \
    F(TEXT, type, "its elements' type")                                                            \
    F(COUNT, leaves, "its communicator's size")                                                    \
    F(COUNT, calls, "by one rank")                                                                 \
    F(LIST, counts, rt_count_calls, "for its first 64 counts")                                     \
    F(RANGES, count_ranges, "those counts")                                                        \
    F(NUMBER, time_share, "of the run, spent in its calls")                                        \
    F(COUNT, sampled, "the elements that were checked")                                            \
    F(COUNT, calls_sampled, "the calls that they were in")                                         \
    F(COUNT, nan_sums, "checked sums that gave NaN")                                               \
    F(COUNT, infinite_sums, "those that gave infinity")                                            \
    F(FLAG, ranks_agree, "whether all ranks of an allreduce received the same bits")               \
    F(NONZERO, unexplained_sums, "sums that err by more than any order of additions can")          \
    F(NONZERO, flushed_sums, "tiny sums that were flushed to zero")                                \
    F(NUMBER, measured_rms, "the RMS of the exact errors")                                         \
    F(NUMBER, max_abs_error, "the largest error")                                                  \
    F(NUMBER, rms_ulps, "the RMS error in units of the last place of each exact sum")              \
    F(NUMBER, max_ulps, "the largest such error")                                                  \
    F(NUMBER, condition_number,                                                                    \
      "of the sum with the most ulps: the sum of the terms' sizes over its own")                   \
    F(NUMBER, digits_lost, "by that sum: log10 of twice its ulps")                                 \
    F(NUMBER, worst_call, "that sum's call, from 1")                                               \
    F(NUMBER, worst_element, "its element, from 0")                                                \
    F(NUMBERS, max_ulps_over_time, "in 32 equal parts of the run; null where nothing was sampled") \
    F(OBJECT, first_not_finite, rt_first_not_finite, "if there was one")                           \
    F(NUMBER, count, "top sites: the count of the call with the worst sum")                        \
    F(NUMBER, root, "top sites: its root")                                                         \
    F(FLAG, in_place, "top sites: whether it was in place")                                        \
    F(NONZERO, recorded_rows, "top sites: the sums of such calls that are kept")                   \
    F(GROUP, recovered, rt_recovered)                                                              \
    F(NUMBER, recorded_rms, "the RMS error that the job had on those rows")                        \
    F(NUMBER, expected_cost, "<K,M> of the library's tree on them")                                \
    F(NUMBER, predicted_rms, "the model's RMS error for them")                                     \
    F(NUMBER, predicted_rms_constant_nu, "the same with the constant ν")                           \
    F(NUMBER, ring_rms, "the RMS error that a ring would have had on them")                        \
    F(NUMBER, binomial_rms, "that of a binomial tree")                                             \
    F(NUMBER, recursive_doubling_rms, "that of recursive doubling")                                \
    F(NUMBER, best_tree_rms, "that of the best tree")                                              \
    F(NUMBER, exact_rms, "that of correctly rounded sums")                                         \
    F(OBJECT, best_tree, rt_tree_summary, "a tree fitted to those rows")                           \
    F(TEXTS, recorded, "**the job's data**: for each row, the ranks' inputs as one string")        \
    F(CHOICE, cause, rt_cause, "see [the causes](audit.md#reading-a-site)")                        \
    F(GROUP, call, rt_code_location)                                                               \
    F(LIST, other_locations, rt_code_location, "where other ranks make the same calls")            \
    F(TEXTS, call_digests,                                                                         \
      "for `diff`: a call's number and nanoseconds, then hex digests of its position, "            \
      "arguments, sampled elements, inputs and results")                                           \
    F(TEXTS, notes, "sentences on this site")
RT_RECORD(rt_audited_site, RT_AUDITED_SITE_FIELDS, "A site of an audit")

#define RT_SKIPPED_CALLS_FIELDS(F)                                                                 \
    F(CHOICE, reason, rt_skip_reason, "why not")                                                   \
    F(TEXT, description, "the same in words")                                                      \
    F(COUNT, calls, "by one rank")
RT_RECORD(rt_skipped_calls, RT_SKIPPED_CALLS_FIELDS, "Calls that were not audited")

#define RT_JOB_SUMMARY_FIELDS(F)                                                                   \
    F(TEXT, mpi_library, "its name and version")                                                   \
    F(TEXT, program, "the program's name")                                                         \
    F(COUNT, ranks, "in the job")                                                                  \
    F(NUMBER, seconds, "from the start of MPI to its end, or to the last call that was timed")     \
    F(TEXT, sample, "`bounded` or `all`")                                                          \
    F(TEXT, replace, "the algorithm of `--replace`")
RT_RECORD(rt_job_summary, RT_JOB_SUMMARY_FIELDS, "The environment of an audit")

#define RT_AUDIT_RESULT_FIELDS(F)                                                                  \
    F(OBJECT, environment, rt_job_summary, "the job")                                              \
    F(TABLE, results, rt_audited_site, "the worst first")                                          \
    F(FLAG, complete, "whether the job reached the end of MPI")                                    \
    F(TEXT, title, "the job in a line")                                                            \
    F(TEXT, conclusion, "what was found")                                                          \
    F(TABLE, not_audited, rt_skipped_calls, "by their reason")                                     \
    F(NUMBER, non_commutative_calls, "reductions with such an op, by one rank")                    \
    F(NUMBER, derived_type_calls, "reductions of a derived datatype under any op, by one rank")    \
    F(MARK, ran_out_of_room, "fewer calls were sampled than were asked for")                       \
    F(TEXTS, notes, "sentences on the job")
RT_RECORD(rt_audit_result, RT_AUDIT_RESULT_FIELDS, "The document of an audit")

#define RT_DIVERGING_SITE_FIELDS(F)                                                                \
    F(TEXT, name, "in A")                                                                          \
    F(COUNT, first_call, "the first that differs, from 1")                                         \
    F(NUMBER, seconds, "into the run of A")                                                        \
    F(CHOICE, differs_in, rt_difference, "what differs in that call")                              \
    F(COUNT, calls_compared, "those that both runs sampled")                                       \
    F(COUNT, calls_differing, "among them")
RT_RECORD(rt_diverging_site, RT_DIVERGING_SITE_FIELDS, "A site whose calls differ between two audits")

#define RT_DIVERGENCE_FIELDS(F)                                                                    \
    F(LIST, results, rt_diverging_site, "the first site to differ")                                \
    F(TABLE, sites, rt_diverging_site, "all that differ, in that order")                           \
    F(COUNT, calls_compared, "at all sites")                                                       \
    F(TEXT, conclusion, "where the runs part")
RT_RECORD(rt_divergence, RT_DIVERGENCE_FIELDS, "The document of `diff` on two audits")
// clang-format on

#endif
