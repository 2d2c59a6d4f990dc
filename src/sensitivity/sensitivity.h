/* What changes a job's results, and whether that is rounding. docs/sensitivity.md is the user's
 * view. A study has these steps, which share the state in study.h:
 *
 *     planning     movers.c lists the runs: two plain, one with exact sums, and the varied ones.
 *                  variation.c has their commands, and rank_count.c puts a rank count into those.
 *     making runs  runs.c and process.c start them, and folder.c keeps them. input.c and copies.c
 *                  give each the same start, and course.c checks that it had.
 *     reading      written.c keeps the files that a run wrote. output.c loads those and what it
 *                  printed, and printed.c and arrays.c find the values in them.
 *     judging      evidence.c weighs what the runs show of each value, and verdicts.c makes more
 *                  runs until that is enough. split.c excuses numbers such as the rank count.
 *     explaining   attribution.c says what moved each value, wandering.c why plain runs differ,
 *                  parting.c and outrunning.c whether it is rounding, and locate.c where.
 *     summing up   values.c makes the tables, and answer.c the study's answer.
 *
 * conclusions/sensitivity.c then puts the result into words. */
#ifndef RT_SENSITIVITY_SENSITIVITY_H
#define RT_SENSITIVITY_SENSITIVITY_H

#include "result/sensitivity.h"

typedef struct rt_text_list {
    const char *const *items;
    size_t count;
} rt_text_list;

enum { RT_MOST_COUNTS = 32 };

/* Counts of ranks or of threads. The first is the baseline's. With none, the job has its own. */
typedef struct rt_counts {
    uint64_t items[RT_MOST_COUNTS];
    size_t count;
} rt_counts;

typedef struct rt_sensitivity {
    const char *launch;       /* the words that start a job, such as "mpirun -n 4" */
    const char *auditor;      /* the path of `roundtree` */
    char *const *program;     /* the job's program and its arguments, up to a NULL */
    rt_text_list before;      /* commands to run before each run */
    rt_text_list patterns;    /* of --watch; with none, every printed number is compared */
    const char *watched_file; /* a file of the job's to read in place of its output, or NULL */
    const char *folder;       /* for the runs; a number is added if it is taken */
    bool fresh;               /* whether each run gets a copy of the working folder */
    uint64_t jobs;            /* how many runs are made at once */
    uint64_t variations;      /* how many runs have random orders, and how many random errors */
    rt_counts ranks, threads;
    const char *local;     /* the argument of --local, or NULL */
    double local_noise;    /* the RMS error of that tree's sum, in its unit roundoffs */
    uint64_t at_ranks;     /* give sums the errors forecast for this rank count; 0 to shuffle */
    rt_forecast_tree tree; /* the order of additions that such a forecast assumes */
    double tolerance, abs_tolerance; /* the moves that are still no finding; NaN for none */
    rt_text_list own_tolerances;     /* the arguments of --tolerance-for */
    double timeout; /* for each run, in seconds; NaN to take it from the plain runs */
    bool locates;   /* whether to search for the sites that cause a finding */
    /* The caller supplies these, since JSON and the terminal belong to later layers. */
    rt_status (*read_audit)(const char *path, rt_audit_result *audit);
    void (*tell)(const char *progress);
} rt_sensitivity;

/* Makes the runs, and fills in all of `result` but its sentences, which are rt_word_study's. */
rt_status rt_study_sensitivity(const rt_sensitivity *settings, rt_study_result *result);

#endif
