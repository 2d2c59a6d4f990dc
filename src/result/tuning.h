/* The results of `tune`. It measures each algorithm at each message size, and makes one decision
 * for each message size. The decision's choice may be one of roundtree's own algorithms, so it
 * also has a setting: the best of the library's own, if that beats the default. */
#ifndef RT_RESULT_TUNING_H
#define RT_RESULT_TUNING_H

#include "base/named_enum.h"
#include "model/call.h"
#include "result/recovery.h"

/* If the collective causes less than this share of the squared error, and the ranks' local sums the
 * rest, then no change of collective is worth making. */
#define RT_NEGLIGIBLE_SHARE 0.1

/* What `tune` decided for one message size. A document calls both of the last two "unmet". */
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
    F(NUMBER, error_ratio, "its RMS error over the default's, on the same inputs")                 \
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
    F(NUMBER, error_ratio, "its RMS error over the default's")
RT_RECORD(rt_setting, RT_SETTING_FIELDS, "A setting of the library")

#define RT_SIZE_DECISION_FIELDS(F)                                                                 \
    F(GROUP, load, rt_load_summary)                                                                \
    F(CHOICE, outcome, rt_outcome,                                                                 \
      "`keep-local`: the ranks' own sums cause nearly all the error; `keep-few-rows`: no telling") \
    F(TEXT, too_few_rows, "why the rows cannot show that one algorithm beats another")             \
    F(TEXT, component, "the part of Open MPI that serves the call by default")                     \
    F(TEXT, choice, "the algorithm to use")                                                        \
    F(TEXT, nearest, "the one nearest to a goal that none meets")                                  \
    F(NUMBER, time_ratio, "its latency over the default's")                                        \
    F(NUMBER, error_ratio, "its RMS error over the default's")                                     \
    F(MARK, better_withheld, "an algorithm that is withheld would have been chosen")               \
    F(INTERVAL, error_ratio_interval, "the paired 95% interval of that")                           \
    F(TEXT, rows_from, "of the audited sites whose numbers were used, the one that errs most")     \
    F(NONZERO, recorded_rows, "the different sums that were recorded at this size")                \
    F(TEXT, newick, "the tree that element 0 should have under the settings")                      \
    F(FLAG, holds, "under `--verify`: whether it has")                                             \
    F(TEXT, found_newick, "the tree that it has instead")                                          \
    F(OBJECT, setting, rt_setting, "the same decision among the library's own algorithms")         \
    F(TEXT, library_choice, "that algorithm's name")
RT_RECORD(rt_size_decision, RT_SIZE_DECISION_FIELDS, "A decision")

#define RT_FORCED_VARIABLE_FIELDS(F)                                                               \
    F(CHOICE, collective, rt_collective, "the MPI call")                                           \
    F(TEXT, variable, "the control variable")                                                      \
    F(FLAG, ignored, "whether Open MPI ignores it, for want of dynamic rules")
RT_RECORD(rt_forced_variable, RT_FORCED_VARIABLE_FIELDS, "An algorithm that the user has forced")

#define RT_TUNING_RESULT_FIELDS(F)                                                                 \
    F(LIST, results, rt_tuned, "one for each algorithm")                                           \
    F(LIST, forced_variables, rt_forced_variable, "Open MPI's, as `tune` found them")              \
    F(LIST, decisions, rt_size_decision, "one for each size")                                      \
    F(LIST, front, rt_measured_size, "at each size the default, the choice and the Pareto front")
RT_RECORD(rt_tuning_result, RT_TUNING_RESULT_FIELDS, "The document of `tune`")
// clang-format on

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
