/* The results of an audit. */
#ifndef RT_RESULT_AUDIT_H
#define RT_RESULT_AUDIT_H

#include "result/audited_site.h"
#include "result/last_steps.h"

// clang-format off
#define RT_SKIPPED_CALLS_FIELDS(F)                                                                 \
    F(CHOICE, reason, rt_skip_reason, "why not")                                                   \
    F(TEXT, description, "the same in words")                                                      \
    F(COUNT, calls, "by one rank")
RT_RECORD(rt_skipped_calls, RT_SKIPPED_CALLS_FIELDS, "Calls that were not audited")

#define RT_UNEXAMINED_FIELDS(F)                                                                    \
    F(CHOICE, kind, rt_skip_reason, "why not")                                                     \
    F(TEXT, description, "the same in words")                                                      \
    F(COUNT, calls, "by one rank")                                                                 \
    F(GROUP, call, rt_call_path)
RT_RECORD(rt_unexamined, RT_UNEXAMINED_FIELDS, "Calls that may add floating-point numbers and were not checked")

#define RT_JOB_SUMMARY_FIELDS(F)                                                                   \
    F(TEXT, mpi_library, "its name and version")                                                   \
    F(TEXT, program, "the program's name")                                                         \
    F(COUNT, ranks, "in the job")                                                                  \
    F(NUMBER, seconds, "from the start of MPI to its end, or to the last call that was timed")     \
    F(TEXT, sample, "`bounded` or `all`")                                                          \
    F(TEXT, replace, "the algorithm of `--replace`")                                               \
    F(TEXTS, only, "the patterns of `--only`")                                                     \
    F(TEXT, otherwise, "the algorithm of `--otherwise`")                                           \
    F(MARK, fix_order, "the job ran under `--fix-order`")                                          \
    F(NONZERO, arrival_waits,                                                                      \
      "calls of `MPI_Waitany`, `MPI_Waitsome` and their test forms with several requests, by all ranks") \
    F(NONZERO, ordered_waits, "those in which `--fix-order` chose among several receives")         \
    F(NONZERO, order_timeouts, "how often it gave up waiting for a receive, on all ranks")         \
    F(MARK, mpi4py, "the job made calls through mpi4py")                                           \
    F(MARK, mpi4py_objects, "it used the lower-case reductions of objects, which the audit cannot see")
RT_RECORD(rt_job_summary, RT_JOB_SUMMARY_FIELDS, "The environment of an audit")

#define RT_AUDIT_RESULT_FIELDS(F)                                                                  \
    F(OBJECT, environment, rt_job_summary, "the job")                                              \
    F(TABLE, results, rt_audited_site,                                                             \
      "faults first, then by their typical loss; an integer sum, a maximum or a minimum only if something is wrong with it")           \
    F(FLAG, complete, "whether the job reached the end of MPI")                                    \
    F(RANGES, missing_ranks, "those whose spools could not be read")                               \
    F(OBJECT, out_of_step, rt_last_step, "from spools: a call in which the ranks did not all do the same") \
    F(LIST, waiting, rt_last_step, "otherwise: calls that some ranks were in, and others had not reached") \
    F(TEXT, title, "the job in a line")                                                            \
    F(TEXT, conclusion, "what was found")                                                          \
    F(TABLE, not_audited, rt_skipped_calls, "by their reason")                                     \
    F(TABLE, unexamined, rt_unexamined, "by their path, the most calls first")                     \
    F(NUMBER, non_commutative_calls, "reductions with such an op, by one rank")                    \
    F(NUMBER, derived_type_calls, "reductions of a derived datatype under any op, by one rank")    \
    F(NUMBER, replaced_calls, "under `--replace`: the sums that it made, by one rank")             \
    F(NUMBER, unreplaced_calls, "the other calls that may add floating-point numbers")             \
    F(TEXTS, forecast_notes, "under `--forecast`: its assumptions")                                \
    F(MARK, ran_out_of_room, "fewer calls were sampled than were asked for")                       \
    F(NONZERO, ignored_sites, "those that `--ignore` left out")                                    \
    F(TEXTS, notes, "sentences on the job")
RT_RECORD(rt_audit_result, RT_AUDIT_RESULT_FIELDS, "The document of an audit")
// clang-format on

/* Sets a site's cause and advice from its other fields; causes.c has the rules. The review calls it
 * again for a top site, once that has its rows. */
void rt_diagnose_site(const rt_audit_result *audit, rt_audited_site *site);

/* Leaves out the sites and unexamined calls on whose paths the glob matches. */
void rt_ignore_sites(rt_audit_result *audit, const char *pattern);

/* The first maximum or minimum with a fault, such as a NaN; NULL if there is none. */
const rt_audited_site *rt_faulty_extremum(const rt_audit_result *audit);

/* Leaves out the sites of maxima and minima, for those who compare or vary a job's sums. */
void rt_keep_only_sums(rt_audit_result *audit);

/* A clause that says why the audit does not cover all that it was asked to; NULL if it does. */
const char *rt_audit_shortfall(const rt_audit_result *audit);

/* The calls of one rank that may add floating-point numbers and were not checked. */
double rt_unexamined_calls(const rt_audit_result *audit);

#endif
