/* The state that the steps of rt_tune share. measuring.c measures every candidate on every load,
 * screening.c rules candidates out, ranges.c joins the loads into ranges, and tuning.c decides.
 *
 * The loads differ in their message size or datatype. A parameter called `size` is the index of
 * one. */
#ifndef RT_TUNE_TUNER_H
#define RT_TUNE_TUNER_H

#include "tune/estimate.h"
#include "tune/tuning.h"

/* The loads from `first` up to, but without, `end`. */
typedef struct rt_tuner_range {
    size_t first, end;
} rt_tuner_range;

typedef struct rt_tuner {
    rt_runner *runner;
    const rt_tuning *tuning;
    const rt_available_algorithms *available;
    const rt_load *loads;
    const rt_algorithm *algorithms;
    size_t load_count, candidates;

    /* These three have the index size * candidates + candidate. */
    rt_measurement *measurements; /* with absolute errors */
    rt_measured_size *entries;    /* what the result reports */
    rt_texts *notes;

    rt_tally *tallies; /* two, on the current load: the default's and the latest candidate's */
    rt_phrase *why_too_few_rows; /* to measure each load's absolute error; empty if enough */

    /* The rows of all loads are numbered in turn. first_rows[size] is the number of that load's
     * first, and first_rows[load_count] their total. */
    size_t *first_rows;
    rt_row_error *row_errors; /* see rt_tuner_row_errors */

    rt_tuner_range *ranges;
    size_t range_count;
    rt_measurement
        *range_measurements; /* what the decision needs: range * candidates + candidate */

    /* These four have one item for each candidate. The first two are for the current load. */
    uint64_t *work_digests; /* a hash of every rank's additions; 0 if they are not known */
    size_t *same_work_as;   /* the first candidate with that hash, or else itself */
    bool *sound;            /* it passed every check on the workload itself */
    bool *allowed;          /* it is sound, and would not harm the job's other reductions */

    rt_tuning_result *result;
} rt_tuner;

static inline rt_measured_size *rt_tuner_entry(const rt_tuner *t, size_t size, size_t candidate) {
    return &t->entries[size * t->candidates + candidate];
}

/* The candidate's errors on the rows of this load, followed by those of the later loads. */
static inline rt_row_error *rt_tuner_row_errors(const rt_tuner *t, size_t size, size_t candidate) {
    return &t->row_errors[candidate * t->first_rows[t->load_count] + t->first_rows[size]];
}

void rt_summarize_load(const rt_load *load, rt_load_summary *summary);

/* Finds every candidate's tree, error and time on that load. */
rt_status rt_measure_size(rt_tuner *t, size_t size);

/* Sets the candidate's `sound` and `allowed`, and adds the reasons to the result's notes. All
 * loads must have been measured. */
rt_status rt_screen_candidate(rt_tuner *t, size_t candidate, rt_tuned *result);

/* Whether Open MPI's han serves these calls, and will under our settings still serve those that
 * have no rule. */
bool rt_tuner_keeps_han(const rt_tuner *t);

#endif
