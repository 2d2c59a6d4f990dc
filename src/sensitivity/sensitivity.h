/* Whether the order of a job's reductions changes what it prints. docs/sensitivity.md has the
 * method. */
#ifndef RT_SENSITIVITY_SENSITIVITY_H
#define RT_SENSITIVITY_SENSITIVITY_H

#include "result/sensitivity.h"

typedef struct rt_sensitivity {
    const char *launch;   /* words, such as "mpirun -n 4" */
    const char *auditor;  /* the path of `roundtree` */
    char *const *program; /* and its arguments, up to a NULL */
    const char *const *patterns;
    size_t pattern_count;
    const char *watched_file; /* NULL for the output */
    const char *folder;       /* for the runs; a number is added if it is taken */
    uint64_t variations;
    uint64_t at_ranks; /* 0 to shuffle */
    rt_forecast_tree tree;
    double tolerance, timeout; /* NaN for none, and for the default */
    bool locates;
    rt_status (*read_audit)(const char *path, rt_audit_result *audit);
    void (*tell)(const char *progress);
} rt_sensitivity;

/* Makes the runs, and fills in all of `result` but its sentences, which are rt_word_study's. */
rt_status rt_study_sensitivity(const rt_sensitivity *settings, rt_study_result *result);

#endif
