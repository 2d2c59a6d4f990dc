/* The conclusion of `tune` and the commands that it tells the user to run next, and the conclusion
 * of `tune --verify`. */
#ifndef RT_CONCLUSIONS_TUNE_H
#define RT_CONCLUSIONS_TUNE_H

#include "conclusions/conclusion.h"
#include "result/tuning.h"

/* Says whether to switch or to keep the default, and what that is worth. Adds a note if some
 * message sizes had too few rows to judge. */
rt_conclusion rt_conclude_tuning(const rt_tuning_result *tuning, rt_texts *notes);

/* The algorithm of roundtree's own that the user is shown how to try, or NULL. */
const char *rt_advised_replacement(const rt_tuning_result *tuning);

/* How a job can get the settings that `tune` chose. */
typedef struct rt_tuned_launch {
    const char *launcher;    /* an mpirun line without its program; NULL if there is none */
    bool reads_file;         /* that line has the library read the settings from a file */
    uint64_t job_ranks;      /* the rank count of the job */
    const char *rules_path;  /* the argument of --rules, or NULL */
    bool skips_file;         /* that file would change nothing, and was not written */
    const char *result_path; /* the argument of --json, or NULL */
} rt_tuned_launch;

/* Adds the command lines that apply the decisions and check them, and the notes on those lines. */
rt_status rt_list_tuning_steps(const rt_tuning_result *tuning, const rt_tuned_launch *launch,
                               rt_texts *commands, rt_texts *notes);

/* Says whether the promised trees were found, from each decision's `holds`. Adds a note for each
 * that was not. */
rt_conclusion rt_conclude_verification(const rt_tuning_result *tuning, rt_texts *notes);

#endif
