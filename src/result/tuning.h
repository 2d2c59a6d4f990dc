/* The results of `tune`. It measures each algorithm at each message size, joins neighbouring sizes
 * into ranges, and decides for each range. A size's decision repeats that of its range. The choice
 * may be one of roundtree's own algorithms, so a decision also has a setting: the best of the
 * library's own, if that beats the default. */
#ifndef RT_RESULT_TUNING_H
#define RT_RESULT_TUNING_H

#include "base/named_enum.h"
#include "model/call.h"
#include "result/recovery.h"

/* If the collective causes less than this share of the squared error, and the ranks' local sums the
 * rest, then no change of collective is worth making. */
#define RT_NEGLIGIBLE_SHARE 0.1

/* What `tune` decided for a range. A document calls both of the last two "unmet". */
#define RT_EACH_OUTCOME(X)                                                                         \
    X(RT_SWITCH, "switch")     /* another algorithm serves the goal better than the default */     \
    X(RT_KEEP_NO_GAIN, "keep") /* none is clearly better */                                        \
    X(RT_KEEP_LOCAL_DOMINATES, "keep-local") /* the local sums cause nearly all the error */       \
    X(RT_KEEP_FEW_ROWS, "keep-few-rows")     /* too few sums are known to compare errors */        \
    X(RT_UNMET, "unmet")                     /* no algorithm meets the goal */                     \
    X(RT_NONE_ELIGIBLE, "unmet")             /* all are ruled out, the default too */
RT_NAMED_ENUM(rt_outcome, RT_EACH_OUTCOME, RT_OUTCOMES)

static inline bool rt_is_unmet(rt_outcome outcome) {
    return outcome == RT_UNMET || outcome == RT_NONE_ELIGIBLE;
}

/* Where a figure for an error comes from; see tune/estimate.h. */
#define RT_EACH_BASIS(X) X(RT_MEASURED, "measured") X(RT_MODELLED, "modelled")
RT_NAMED_ENUM(rt_basis, RT_EACH_BASIS, RT_BASES)

// clang-format off
#define RT_LOAD_SUMMARY_FIELDS(F)                                                                  \
    F(CHOICE, collective, rt_collective, "the MPI call")                                           \
    F(COUNT, ranks, "its communicator's rank count")                                               \
    F(TEXT, type, "its elements' type")                                                            \
    F(COUNT, count, "the elements in a call")                                                      \
    F(COUNT, bytes, "the same in bytes")                                                           \
    F(NUMBER, calls, "how often one rank of the audited job made it")                              \
    F(NUMBER, root, "of a reduce")                                                                 \
    F(MARK, in_place, "it passes `MPI_IN_PLACE`")
RT_RECORD(rt_load_summary, RT_LOAD_SUMMARY_FIELDS, "A tuned call")

#define RT_MEASURED_SIZE_FIELDS(F)                                                                 \
    F(GROUP, load, rt_load_summary)                                                                \
    F(COUNT, leaves, "the ranks that a result sums")                                               \
    F(GROUP, recovered, rt_recovered)                                                              \
    F(GROUP, accuracy, rt_accuracy_summary)                                                        \
    F(TEXT, newick, "element 0's tree")                                                            \
    F(NUMBER, error_ratio, "its absolute RMS error over the default's, if rows are enough")                 \
    F(INTERVAL, error_ratio_interval, "the paired 95% interval of that")                           \
    F(TEXT, name, "the algorithm")                                                                 \
    F(GROUP, forcing, rt_forcing)                                                                  \
    F(TEXT, same_as, "an earlier algorithm that does the same work here, and whose time it shares") \
    F(NUMBER, latency, "the median seconds of a call")                                             \
    F(INTERVAL, latency_interval, "its 95% interval")                                              \
    F(NUMBER, time_ratio, "its latency over the default's")                                        \
    F(FLAG, pareto, "whether no other is both faster and more accurate")                           \
    F(FLAG, safe_for_non_commutative_ops,                                                          \
      "whether, forced, it kept the ranks' order for such an op")                                  \
    F(FLAG, safe_for_derived_types, "whether it is known to handle them; left out if untested")    \
    F(FLAG, withheld, "whether it could harm the job's other reductions, and so is never advised")
RT_RECORD(rt_measured_size, RT_MEASURED_SIZE_FIELDS, "An algorithm at one message size")

#define RT_TUNED_FIELDS(F)                                                                         \
    F(TEXT, name, "the algorithm")                                                                 \
    F(FLAG, reproducible, "under `--reproducible`: whether it has one tree throughout")            \
    F(LIST, sizes, rt_measured_size, "without their `trees`")                                      \
    F(TEXTS, notes, "sentences on this algorithm")
RT_RECORD(rt_tuned, RT_TUNED_FIELDS, "A result of `tune`, which also has the keys of its last size, or of its first that is not verified")

#define RT_SETTING_FIELDS(F)                                                                       \
    F(TEXT, algorithm, "the library's name for it")                                                \
    F(TEXT, component, "the part of Open MPI that has it")                                         \
    F(FLAG, forced_ran, "whether it ran when `tune` forced it; left out if there is no telling")   \
    F(TEXT, variable, "the control variable that forces it")                                       \
    F(COUNT, value, "that variable's value")                                                       \
    F(COUNT, fanout, "its fan-out")                                                                \
    F(COUNT, segment_bytes, "its segment size")                                                    \
    F(NONZERO, tree_type, "of MPICH's `tree`")                                                     \
    F(TEXT, newick, "the tree that it gave element 0")                                             \
    F(NUMBER, error_ratio, "its error over the default's, in the decision's range")
RT_RECORD(rt_setting, RT_SETTING_FIELDS, "A setting of the library")

#define RT_ADVICE_FIELDS(F)                                                                        \
    F(CHOICE, outcome, rt_outcome,                                                                 \
      "`keep-local`: the ranks' own sums cause nearly all the error; `keep-few-rows`: no telling") \
    F(TEXT, too_few_rows, "why the rows cannot show that one algorithm beats another")             \
    F(TEXT, choice, "the algorithm to use")                                                        \
    F(TEXT, nearest, "the one nearest to a goal that none meets")                                  \
    F(NUMBER, time_ratio, "its time over the default's")                                           \
    F(NUMBER, error_ratio, "its RMS error over the default's; from an audit, of the scaled errors") \
    F(INTERVAL, error_ratio_interval, "the 95% interval of that")                                  \
    F(CHOICE, basis, rt_basis, "where that figure comes from")                                     \
    F(MARK, better_withheld, "an algorithm that is withheld would have been chosen")               \
    F(TEXT, library_choice, "the choice among the library's own algorithms, unless the default")
RT_RECORD(rt_advice, RT_ADVICE_FIELDS, "The advice for a range")

#define RT_RANGE_CANDIDATE_FIELDS(F)                                                               \
    F(TEXT, name, "the algorithm")                                                                 \
    F(NUMBER, scaled_rms, "from an audit: the RMS of its scaled errors; in the whole job, without exact sums") \
    F(NUMBER, error_ratio, "its error over the default's, on the range's `basis`")                 \
    F(INTERVAL, error_ratio_interval, "the 95% interval of that")                                  \
    F(NUMBER, modelled_error_ratio, "from an audit: that ratio by the model")                      \
    F(NUMBER, measured_error_ratio, "and by the real errors of the rows")                          \
    F(INTERVAL, measured_error_ratio_interval, "its 95% interval, if the rows are enough for one") \
    F(NUMBER, measured_rms, "its absolute RMS error at the worst size, which `--max-error` limits") \
    F(NUMBER, seconds, "that all the range's calls would take; without an audit, one call")        \
    F(INTERVAL, seconds_interval, "the 95% interval of that")                                      \
    F(NUMBER, time_ratio, "those seconds over the default's")                                      \
    F(FLAG, pareto, "whether no other is both faster and more accurate")                           \
    F(MARK, ruled_out, "it is unsound or withheld")
RT_RECORD(rt_range_candidate, RT_RANGE_CANDIDATE_FIELDS, "An algorithm in one range, or in the whole job")

#define RT_TUNED_RANGE_FIELDS(F)                                                                   \
    F(CHOICE, collective, rt_collective, "the MPI call")                                           \
    F(COUNT, ranks, "its communicator's rank count")                                               \
    F(RANGE, byte_range, "the least and the greatest message size")                                \
    F(COUNT, size_count, "how many of the `decisions` lie in it")                                  \
    F(NUMBER, calls, "by one rank of the audited job")                                             \
    F(NUMBER, weight, "of its sums in the whole job's error; their number, if all count alike")    \
    F(NUMBER, exact_share, "of that weight, in sums that are exact in every order")                \
    F(NONZERO, recorded_rows, "the sums that its errors were found from")                          \
    F(GROUP, advice, rt_advice)                                                                    \
    F(LIST, candidates, rt_range_candidate, "the default first")
RT_RECORD(rt_tuned_range, RT_TUNED_RANGE_FIELDS, "A tuned range of message sizes")

#define RT_SIZE_DECISION_FIELDS(F)                                                                 \
    F(GROUP, load, rt_load_summary)                                                                \
    F(NONZERO, range, "its place among the `ranges`, from 1")                                      \
    F(GROUP, advice, rt_advice)                                                                    \
    F(TEXT, component, "the part of Open MPI that serves the call by default")                     \
    F(TEXT, rows_from, "of the audited sites whose numbers were used, the one that errs most")     \
    F(NONZERO, recorded_rows, "the different sums that were recorded at this size")                \
    F(TEXT, newick, "the tree that element 0 should have under the settings")                      \
    F(FLAG, holds, "under `--verify`: whether it has")                                             \
    F(TEXT, found_newick, "the tree that it has instead")                                          \
    F(OBJECT, setting, rt_setting, "the same decision among the library's own algorithms")
RT_RECORD(rt_size_decision, RT_SIZE_DECISION_FIELDS, "A decision")

#define RT_FORCED_VARIABLE_FIELDS(F)                                                               \
    F(CHOICE, collective, rt_collective, "the MPI call")                                           \
    F(TEXT, variable, "the control variable")                                                      \
    F(FLAG, ignored, "whether Open MPI ignores it, for want of dynamic rules")
RT_RECORD(rt_forced_variable, RT_FORCED_VARIABLE_FIELDS, "An algorithm that the user has forced")

#define RT_JOB_WORTH_FIELDS(F)                                                                     \
    F(OBJECT, by_default, rt_range_candidate, "all the ranges together, as the job runs now")      \
    F(OBJECT, with_settings, rt_range_candidate, "with the library's settings, if there are any")  \
    F(OBJECT, with_replacement, rt_range_candidate,                                                \
      "with one of roundtree's own algorithms for all allreduces, if that helps")                  \
    F(MARK, replacement_is_too_slow, "it helps, but takes more time than `--max-slowdown` allows") \
    F(NUMBER, seconds, "that the whole audited job ran")                                           \
    F(NONZERO, other_calls, "the job's sums of floating-point numbers that are not in these figures") \
    F(NONZERO, chosen_sites, "under `--only` or `--study`, how many sites' errors count")
RT_RECORD(rt_job_worth, RT_JOB_WORTH_FIELDS, "What the advice is worth to an audited job")

#define RT_TUNING_RESULT_FIELDS(F)                                                                 \
    F(NUMBER, max_slowdown, "the share by which the time may grow; left out under `--max-error`")  \
    F(NUMBER, max_error, "the limit of `--max-error`")                                             \
    F(MARK, oversubscribed, "there were more ranks than cores, so the times mean little")          \
    F(OBJECT, whole_job, rt_job_worth, "under `--workload`")                                       \
    F(LIST, results, rt_tuned, "one for each algorithm")                                           \
    F(LIST, forced_variables, rt_forced_variable, "Open MPI's, as `tune` found them")              \
    F(LIST, ranges, rt_tuned_range, "of neighbouring sizes, which share one decision")              \
    F(LIST, decisions, rt_size_decision, "one for each size")                                      \
    F(LIST, front, rt_measured_size, "at each size the default, the choice and the Pareto front")
RT_RECORD(rt_tuning_result, RT_TUNING_RESULT_FIELDS, "The document of `tune`")
// clang-format on

/* The other names that --algorithm takes are "library", "library:NAME" and "tree:TREE". */
static inline bool rt_is_own_algorithm(const char *name) {
    return !rt_after_prefix(name, "library") && !rt_after_prefix(name, "tree:");
}

/* A NULL name gives the default. So does one that the range lacks, as of roundtree's own only
 * `exact` has a reduce. */
static inline const rt_range_candidate *rt_candidate_named(const rt_tuned_range *range,
                                                           const char *name) {
    for (size_t i = 0; name && i < range->candidates.count; i++)
        if (strcmp(range->candidates.items[i].name, name) == 0)
            return &range->candidates.items[i];
    return &range->candidates.items[0];
}

/* The number of decisions that change a setting of the library. */
static inline size_t rt_count_settings(const rt_tuning_result *tuning) {
    size_t settings = 0;
    for (size_t i = 0; i < tuning->decisions.count; i++)
        settings += tuning->decisions.items[i].setting != NULL;
    return settings;
}

static inline bool rt_has_setting_for(const rt_tuning_result *tuning, rt_collective collective) {
    for (size_t i = 0; i < tuning->decisions.count; i++) {
        const rt_size_decision *decision = &tuning->decisions.items[i];
        if (decision->setting && decision->load.collective == collective)
            return true;
    }
    return false;
}

#endif
