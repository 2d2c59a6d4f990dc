/* Whether the order of a job's reductions changes what it prints and writes. docs/sensitivity.md is
 * the user's view. A study has these steps, which share the state in study.h:
 *
 *     making runs   runs.c makes two plain runs, one with exact sums, and several varied ones.
 *                   variation.c has their commands, process.c starts them, folder.c keeps them.
 *                   input.c and copies.c give each the same start, and course.c checks that it had.
 *     reading       written.c keeps the files that a run wrote. output.c loads those and what it
 *                   printed, and printed.c and arrays.c find the values in them.
 *     judging       evidence.c weighs what the runs show of each value, and verdicts.c makes more
 * runs until that is enough. values.c makes the tables, and answer.c sums them up. locating
 * locate.c finds the sites that cause a change.
 *
 * conclusions/sensitivity.c then puts the result into words. */
#ifndef RT_SENSITIVITY_SENSITIVITY_H
#define RT_SENSITIVITY_SENSITIVITY_H

#include "result/sensitivity.h"

typedef struct rt_text_list {
    const char *const *items;
    size_t count;
} rt_text_list;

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
    uint64_t variations;      /* how many runs have random orders or errors */
    uint64_t at_ranks;        /* give sums the errors forecast for this rank count; 0 to shuffle */
    rt_forecast_tree tree;    /* the order of additions that such a forecast assumes */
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
