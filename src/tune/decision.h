/* Chooses an algorithm from measured times and errors. The algorithms that compete are called
 * candidates, and candidate 0 is always the library's default. Nothing here needs MPI. */
#ifndef RT_TUNE_DECISION_H
#define RT_TUNE_DECISION_H

#include "result/tuning.h"

/* One candidate at one message size. */
typedef struct rt_measurement {
    bool eligible; /* its sums are right, the same on every rank, and the same in every run */
    double seconds, seconds_interval[2]; /* the median time of a call, and its 95% interval */
    double rms;                          /* its RMS error */
    /* The 95% interval of that error over the default's, on the same inputs; NaN if unknown. */
    double ratio_interval[2];
    double collective_share; /* of the squared error, if local sums cause the rest; else NaN */
    bool too_few_rows;       /* too few sums were measured for its error to show anything */
} rt_measurement;

/* The measurements of all candidates at one message size or more. */
typedef struct rt_candidate_table {
    const rt_measurement *measurements; /* a row of `candidates` for each message size */
    size_t message_sizes, candidates;
    const bool *allowed; /* for each candidate, whether it may be chosen */
} rt_candidate_table;

/* If `max_error` is NaN, the goal is the most accurate candidate that takes at most the fraction
 * `max_slowdown` longer than the default. Otherwise it is the fastest whose RMS error is at most
 * `max_error`. */
typedef struct rt_goal {
    double max_slowdown;
    double max_error;
} rt_goal;

typedef struct rt_decision {
    rt_outcome outcome;
    size_t candidate; /* the choice; under RT_UNMET, the one that comes nearest to the goal */
} rt_decision;

/* Chooses one candidate for all the table's message sizes, which must meet the goal at each. A
 * default that meets the goal stays unless another candidate is clearly better. */
rt_decision rt_decide(const rt_candidate_table *table, rt_goal goal);

/* Whether a candidate is on the Pareto front of one message size: it is eligible, and no other
 * eligible one is both more accurate and at least as fast. Of equally accurate ones whose times
 * cannot be told apart, only the first is on the front. */
bool rt_is_on_front(const rt_measurement *measurements, size_t candidates, size_t candidate);

/* Returns the median, and sets its 95% interval from the order statistics. This sorts the
 * values. */
double rt_median(double *values, size_t count, double interval[2]);

#endif
