/* The results of `sensitivity`. */
#ifndef RT_RESULT_SENSITIVITY_H
#define RT_RESULT_SENSITIVITY_H

#include "base/named_enum.h"
#include "result/audit.h"

/* How a printed value responds to the order of the sums. Values are listed in this order. */
#define RT_EACH_RESPONSE(X)                                                                        \
    X(RT_SENSITIVE, "sensitive")         /* it changes with the sums, and only with them */        \
    X(RT_UNAFFECTED, "unaffected")       /* no run changed a printed digit */                      \
    X(RT_VARIES_ANYWAY, "varies-anyway") /* it changes between runs with the same sums */
RT_NAMED_ENUM(rt_response, RT_EACH_RESPONSE, RT_RESPONSES)

// clang-format off
#define RT_WATCHED_VALUE_FIELDS(F)                                                                 \
    F(TEXT, name, "the regular expression; or the words before the number, and its line")          \
    F(NUMBER, baseline, "in the first plain run")                                                  \
    F(NUMBER, spread, "the largest finite value of any run, less the smallest")                    \
    F(NUMBER, relative_move, "the farthest from the baseline, over that; null if infinite")        \
    F(COUNT, stable_digits, "those that the spread leaves, and no more than were printed")         \
    F(COUNT, printed_digits, "the most significant digits that a run printed")                     \
    F(CHOICE, verdict, rt_response, "see [the verdicts](sensitivity.md#reading-the-result)")       \
    F(MARK, within_tolerance, "it is sensitive, but by no more than `--tolerance`")                \
    F(NUMBERS, values, "in the plain runs, the exact one and each variation; null if not finite")  \
    F(TEXTS, notes, "sentences on this value")
RT_RECORD(rt_watched_value, RT_WATCHED_VALUE_FIELDS, "A result of `sensitivity`")

#define RT_LOGGED_RUN_FIELDS(F)                                                                    \
    F(TEXT, name, "such as `plain`, `exact` or `shuffle:3`")                                       \
    F(NONZERO, seed, "of its shuffle or its errors")                                               \
    F(TEXT, folder, "with its output and its audit")                                               \
    F(COUNT, status, "its launcher's exit status")                                                 \
    F(MARK, hung, "it was stopped at the time-out")                                                \
    F(NUMBER, seconds, "that it took")                                                             \
    F(MARK, resumed, "it was made before an interruption")                                         \
    F(TEXT, command, "the line that repeats it")
RT_RECORD(rt_logged_run, RT_LOGGED_RUN_FIELDS, "A run of the job")

#define RT_CULPRIT_FIELDS(F)                                                                       \
    F(GROUP, call, rt_call_path)                                                                   \
    F(TEXT, path, "for `--only path:…`")                                                           \
    F(COUNT, calls, "by one rank")                                                                 \
    F(NUMBER, effect, "the relative move in the run that showed it; null if infinite or a failure")
RT_RECORD(rt_culprit, RT_CULPRIT_FIELDS, "A site that moves the answer")

#define RT_SENSITIVITY_RESULT_FIELDS(F)                                                            \
    F(TABLE, results, rt_watched_value,                                                            \
      "in the order asked; without `--watch`, up to 1000, the least stable first")                 \
    F(COUNT, values_compared, "also those that are not listed")                                    \
    F(COUNT, sensitive_values, "among them")                                                       \
    F(COUNT, varying_values, "those that vary anyway")                                             \
    F(COUNT, runs, "how many were made")                                                           \
    F(LIST, run_log, rt_logged_run, "each of them")                                                \
    F(TABLE, failures, rt_logged_run, "the runs that failed or hung, but for `--locate`'s")        \
    F(TABLE, culprits, rt_culprit, "under `--locate`, the largest effect first")                   \
    F(FLAG, cured, "whether the answer held still with those exact and the others varied")         \
    F(NUMBER, replaced_calls, "in the exact run, by one rank")                                     \
    F(NUMBER, unreplaced_calls, "the other calls that may add floating-point numbers")             \
    F(TEXT, conclusion, "the answer")                                                              \
    F(TEXTS, notes, "what the runs can and cannot show")                                           \
    F(TEXTS, commands, "lines that repeat a failure, or apply the cure")
RT_RECORD(rt_sensitivity_result, RT_SENSITIVITY_RESULT_FIELDS, "The document of `sensitivity`")
// clang-format on

/* All that a study found, and what it was asked. Start with a blank `document` and zeros. */
typedef struct rt_study_result {
    rt_sensitivity_result document; /* the part that is saved; the rest is for its wording */

    /* These repeat the settings in sensitivity/sensitivity.h. */
    bool has_patterns, locates;
    uint64_t variations, at_ranks;
    rt_forecast_tree tree;
    double tolerance;

    bool has_finding; /* a value moved past the tolerance, or a run failed or hung */
    bool exact_run_failed;
    uint64_t most_ranks;    /* the largest rank count of a sum that was replaced */
    size_t assumed_timings; /* how many values were taken for timings by their looks alone */
    char *folder;           /* that holds the runs' output; owned */
    char *cure; /* the command that runs the job with the culprits exact, or NULL; owned */
} rt_study_result;

static inline void rt_study_result_clear(rt_study_result *result) {
    rt_sensitivity_result_clear(&result->document);
    free(result->folder);
    free(result->cure);
}

#define RT_SCOPED_STUDY_RESULT(name)                                                               \
    __attribute__((cleanup(rt_study_result_clear)))                                                \
    rt_study_result name = {.document = rt_sensitivity_result_blank()}

/* The fewest ranks on which a variation can change a sum. Two terms can be added in only one order,
 * so a shuffle needs three. The errors of --at-ranks need two. */
static inline uint64_t rt_least_ranks_to_vary(uint64_t at_ranks) {
    return at_ranks ? 2 : 3;
}

#endif
