/* Choosing an algorithm from measured times and errors. */
#ifndef RT_TUNE_DECISION_H
#define RT_TUNE_DECISION_H

#include "result/tuning.h"

/* One candidate at one message size. */
typedef struct rt_measurement {
    bool eligible;
    double seconds, seconds_interval[2];
    double rms;
    double ratio_interval[2]; /* of its RMS error over the default's, paired; NaN if unknown */
    double collective_share;  /* of the squared error, where local sums make the rest; else NaN */
    bool too_few_rows;        /* to tell anything from its error */
} rt_measurement;

/* measurements[size·candidates + candidate]. Candidate 0 is the library's default. */
typedef struct rt_candidate_table {
    const rt_measurement *measurements;
    size_t message_sizes, candidates;
    const bool *allowed; /* for each candidate */
} rt_candidate_table;

typedef struct rt_goal {
    double max_slowdown; /* the most accurate within this fraction more time than the default, */
    double max_error;    /* or, unless this is NaN, the fastest within this RMS error */
} rt_goal;

typedef struct rt_decision {
    rt_outcome outcome;
    size_t candidate; /* under RT_UNMET, the nearest */
} rt_decision;

/* One candidate for all the table's sizes, which must meet the goal at each. */
rt_decision rt_decide(const rt_candidate_table *table, rt_goal goal);

/* Whether no eligible candidate of one size is at least as fast and as accurate, and better in one.
 * Of equally accurate ones whose times cannot be told apart, the first stands for all. */
bool rt_is_on_front(const rt_measurement *measurements, size_t candidates, size_t candidate);

/* The median and its 95% interval, from the order statistics. Sorts the values. */
double rt_median(double *values, size_t count, double interval[2]);

#endif
