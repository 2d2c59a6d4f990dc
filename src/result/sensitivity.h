/* The results of `sensitivity`. */
#ifndef RT_RESULT_SENSITIVITY_H
#define RT_RESULT_SENSITIVITY_H

#include "result/audit.h"

typedef enum rt_response {
    RT_SENSITIVE,
    RT_UNAFFECTED,
    RT_VARIES_ANYWAY,
    RT_RESPONSES
} rt_response;

extern const char *const rt_response_names[RT_RESPONSES];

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

#endif
