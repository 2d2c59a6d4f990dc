/* The results of `sensitivity`. */
#ifndef RT_RESULT_SENSITIVITY_H
#define RT_RESULT_SENSITIVITY_H

#include "base/named_enum.h"
#include "result/audit.h"
#include "result/divergence.h"

/* What can move a job's result. sensitivity/movers.c says how a study varies each. */
#define RT_EACH_MOVER(X)                                                                           \
    X(RT_RERUN, "rerun")     /* nothing that we changed */                                         \
    X(RT_ORDER, "order")     /* of the additions in MPI's reductions */                            \
    X(RT_LOCAL, "local")     /* the rounding of the ranks' own loops */                            \
    X(RT_RANKS, "ranks")     /* their number */                                                    \
    X(RT_THREADS, "threads") /* their number, or the order in which they add */                    \
    X(RT_ARRIVAL, "arrival") /* the order in which messages arrive */
RT_NAMED_ENUM(rt_mover, RT_EACH_MOVER, RT_MOVERS)

/* These change how the work is split. The others only change roundings. */
#define RT_SPLITTING_MOVERS (RT_CHOICE(RT_RANKS) | RT_CHOICE(RT_THREADS))

static inline bool rt_changes_split(rt_mover mover) {
    return RT_CHOICE(mover) & RT_SPLITTING_MOVERS;
}

/* How a printed value responds to what a study varies. Values are listed in this order. */
#define RT_EACH_RESPONSE(X)                                                                        \
    X(RT_SENSITIVE, "sensitive")         /* it changes with what was varied */                     \
    X(RT_CANNOT_TELL, "cannot-tell")     /* the runs do not show whether it does */                \
    X(RT_UNAFFECTED, "unaffected")       /* no run changed a printed digit */                      \
    X(RT_VARIES_ANYWAY, "varies-anyway") /* it changes between runs with the same sums */
RT_NAMED_ENUM(rt_response, RT_EACH_RESPONSE, RT_RESPONSES)

/* How a file is compared: number by number on its lines, as one array, or only as a whole. */
#define RT_EACH_FILE_FORM(X)                                                                       \
    X(RT_BY_LINES, "numbers") X(RT_AS_ARRAY, "values") X(RT_BY_BYTES, "bytes")
RT_NAMED_ENUM(rt_file_form, RT_EACH_FILE_FORM, RT_FILE_FORMS)

// clang-format off
#define RT_WATCHED_VALUE_FIELDS(F)                                                                 \
    F(TEXT, name, "the regular expression; or the words before the number, and its line")          \
    F(NUMBER, baseline, "in the first plain run")                                                  \
    F(TEXT, text, "the same as text, for a checksum or a word, which has no `baseline`")           \
    F(NUMBER, spread, "the largest finite value of any run, less the smallest")                    \
    F(NUMBER, relative_move, "the farthest from the baseline, over that; null if infinite")        \
    F(NUMBER, stable_digits,                                                                       \
      "those that the spread leaves, and no more than were printed; none for text or `cannot-tell`") \
    F(NONZERO, printed_digits, "the most significant digits that a run printed")                   \
    F(CHOICE, verdict, rt_response, "see [the verdicts](sensitivity.md#reading-the-result)")       \
    F(CHOICES, moved_by, rt_mover, "what was shown to change it")                                  \
    F(MARK, within_tolerance, "it is sensitive, but by no more than its tolerance")                \
    F(NUMBERS, values, "in the plain runs, the exact one and each variation; null if not finite")  \
    F(TEXTS, notes, "sentences on this value")
RT_RECORD(rt_watched_value, RT_WATCHED_VALUE_FIELDS, "A result of `sensitivity`")

#define RT_WRITTEN_FILE_FIELDS(F)                                                                  \
    F(TEXT, name, "from the working folder")                                                       \
    F(CHOICE, verdict, rt_response, "`sensitive` if any value in it is; else `varies-anyway` if any does")\
    F(CHOICES, moved_by, rt_mover, "what was shown to change its values")                          \
    F(CHOICE, compared_by, rt_file_form, "see [what is compared](sensitivity.md#what-is-compared)")\
    F(NUMBER, relative_move, "the largest of its sensitive values' moves; null if infinite")       \
    F(MARK, appended, "each run adds to it, so only `--fresh` can compare it")                     \
    F(MARK, within_tolerance, "it is sensitive, but by no more than its tolerance")
RT_RECORD(rt_written_file, RT_WRITTEN_FILE_FIELDS, "A file that the job wrote")

#define RT_LOGGED_RUN_FIELDS(F)                                                                    \
    F(TEXT, name, "such as `plain`, `exact`, `shuffle:3` or `ranks:8`")                            \
    F(CHOICE, varies, rt_mover, "what it changes; none if it holds something still, to explain reruns") \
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
      "in the order asked; without `--watch`, up to 1000, those that moved first")                 \
    F(TABLE, files, rt_written_file, "what the first plain run wrote; under `--watch`, just the `--watch-file`")\
    F(CHOICE, verdict, rt_response, "of the whole study")                                          \
    F(OBJECT, divergence, rt_divergence,                                                           \
      "of the run that differs most gravely from the baseline")                                    \
    F(CHOICES, varied, rt_mover, "what the runs did vary; every verdict is about these alone")     \
    F(NONZERO, ranks, "in the baseline")                                                           \
    F(NUMBERS, rank_counts, "of `--ranks`")                                                        \
    F(NUMBERS, thread_counts, "of `--threads`")                                                    \
    F(TEXT, local, "the tree of `--local`")                                                        \
    F(NONZERO, at_ranks, "of `--at-ranks`")                                                        \
    F(COUNT, values_compared, "also those that are not listed")                                    \
    F(COUNT, sensitive_values, "among them")                                                       \
    F(COUNT, varying_values, "those that vary anyway")                                             \
    F(COUNT, undecided_values, "those with the verdict `cannot-tell`")                             \
    F(TEXTS, state_files, "files that one run probably passes on to the next")                     \
    F(COUNT, runs, "how many were made")                                                           \
    F(LIST, run_log, rt_logged_run, "each of them")                                                \
    F(TABLE, failures, rt_logged_run, "the runs that failed or hung, but for `--locate`'s")        \
    F(TABLE, culprits, rt_culprit, "under `--locate`, the largest effect first")                   \
    F(FLAG, cured, "whether the answer held still with those exact and the others varied")         \
    F(NUMBER, replaced_calls, "in the exact run, by one rank")                                     \
    F(NUMBER, unreplaced_calls, "the other calls that may add floating-point numbers")             \
    F(MARK, mpi4py_objects, "the job used mpi4py's lower-case reductions, which cannot be varied") \
    F(TEXT, conclusion, "the answer")                                                              \
    F(TEXTS, notes, "what the runs can and cannot show")                                           \
    F(TEXTS, commands, "lines that repeat a failure, or apply the cure")
RT_RECORD(rt_sensitivity_result, RT_SENSITIVITY_RESULT_FIELDS, "The document of `sensitivity`")
// clang-format on

/* What a study as a whole shows. */
typedef enum rt_answer {
    RT_STEADY,
    RT_MOVED_WITHIN_TOLERANCE,
    RT_MOVED,
    RT_ORDER_BREAKS_IT, /* varied runs fail or hang, and do so again with the same seed */
    /* In the rest, the study cannot tell. */
    RT_RUNS_START_APART,
    RT_CHANGED_WHILE_INTERRUPTED,
    RT_FAILS_BY_CHANCE,
    RT_FAILS_ON_ANOTHER_SPLIT, /* which may also be the launcher's refusal */
    RT_NO_SUM_REPLACED,
    RT_TOO_FEW_RANKS,
    RT_SUMS_PART, /* no value moved, but another split changes the sums by more than rounding */
    RT_RESULTS_ARE_APPENDED,
    RT_CHANGE_IS_UNPROVEN,
    RT_NOTHING_TO_COMPARE,
    RT_RESULTS_VARY_ANYWAY,
} rt_answer;

static inline rt_response rt_verdict_of_answer(rt_answer answer) {
    if (answer == RT_STEADY)
        return RT_UNAFFECTED;
    return answer < RT_RUNS_START_APART ? RT_SENSITIVE : RT_CANNOT_TELL;
}

/* Whether the study lets a check pass. "Cannot tell" does not. */
static inline bool rt_answer_passes(rt_answer answer) {
    return answer == RT_STEADY || answer == RT_MOVED_WITHIN_TOLERANCE;
}

/* What the second plain run did, after the first had left its files behind. */
typedef enum rt_start {
    RT_STARTS_ALIKE,
    RT_MAKES_OTHER_REDUCTIONS,
    RT_TAKES_ANOTHER_COURSE,
    RT_FAILS_THE_SECOND_TIME,
} rt_start;

/* Whether the study knows which files the job writes. */
typedef enum rt_file_watch {
    RT_FILES_ARE_WATCHED,
    RT_TOO_MANY_FILES,
    RT_FILES_WERE_NOT_KEPT, /* by the release that began the study */
} rt_file_watch;

/* Why results differ between plain runs. */
typedef struct rt_wandering {
    char *name;          /* of such a result; NULL if there is none, or it was not looked into */
    rt_choices suspects; /* the movers that were held still in turn */
    rt_choices causes;   /* those whose holding still made it repeat */
    char *cure;          /* the command that holds those still, or NULL */
    bool is_undecided;   /* it did repeat, but plain runs do so too often for that to count */
} rt_wandering;

/* All that a study found, and what it was asked. It owns its texts. */
typedef struct rt_study_result {
    rt_sensitivity_result document; /* the part that is saved; the rest is for its wording */

    /* These repeat the settings in sensitivity/sensitivity.h. */
    bool has_patterns, has_watched_file, is_fresh, locates;
    uint64_t variations;
    rt_forecast_tree tree;

    rt_answer answer;
    rt_choices movers;            /* of the values that moved past their tolerance */
    rt_mover diverging_by;        /* what the two runs of the document's `divergence` differ in */
    uint64_t diverging_counts[2]; /* their counts of ranks or threads, if it is that */
    rt_divergence_facts facts;
    rt_texts unjudged_runs; /* those with another split that share no sum with the baseline */
    rt_wandering wandering;
    size_t split_values; /* the values that were taken to describe the split itself */
    char *split_value;   /* the name of one of them, or NULL */
    rt_start start;
    rt_file_watch file_watch;
    bool state_is_shared; /* a file that is to blame for that lies outside the folder, or behind a
                             link */
    bool exact_run_failed;
    bool fails_by_chance;   /* two runs with the same command did not both end well, or both fail */
    bool terms_vary;        /* reruns differ in the last digits of what the ranks put into a sum */
    uint64_t most_ranks;    /* the largest rank count of a sum that was replaced */
    size_t assumed_costs;   /* the values that were taken for timings or memory by their looks */
    rt_texts created_files; /* if the runs start apart: those that the first run made */
    rt_texts changed_originals; /* under --fresh: the user's own files that changed all the same */
    char *unsteady_answer;      /* the name of a result whose last digits vary anyway, or NULL */
    char *folder;               /* that holds the runs' output */
    char *cure;                 /* the command that runs the job with the culprits exact, or NULL */
} rt_study_result;

static inline rt_study_result rt_blank_study_result(void) {
    return (rt_study_result){.document = rt_sensitivity_result_blank()};
}

static inline void rt_study_result_clear(rt_study_result *result) {
    rt_sensitivity_result_clear(&result->document);
    rt_texts_clear(&result->created_files);
    rt_texts_clear(&result->changed_originals);
    rt_texts_clear(&result->unjudged_runs);
    free(result->wandering.name);
    free(result->wandering.cure);
    free(result->split_value);
    free(result->unsteady_answer);
    free(result->folder);
    free(result->cure);
}

#define RT_SCOPED_STUDY_RESULT(name)                                                               \
    __attribute__((cleanup(rt_study_result_clear))) rt_study_result name = rt_blank_study_result()

/* The fewest ranks on which a variation can change a sum. Two terms can be added in only one order,
 * so a shuffle needs three. The errors of --at-ranks need two. */
static inline uint64_t rt_least_ranks_to_vary(uint64_t at_ranks) {
    return at_ranks ? 2 : 3;
}

#endif
