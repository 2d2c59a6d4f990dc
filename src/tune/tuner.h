/* What the steps of tuning share: measuring.c fills the tables, screening.c rules candidates out,
 * and tuning.c decides. */
#ifndef RT_TUNE_TUNER_H
#define RT_TUNE_TUNER_H

#include "tune/tuning.h"

typedef struct rt_tuner {
    rt_runner *runner;
    const rt_tuning *tuning;
    const rt_available_algorithms *available;
    const rt_load *loads;
    const rt_algorithm *algorithms;
    size_t load_count, candidates;
    rt_measurement *measurements; /* [size][candidate] */
    rt_measured_size *entries;    /* the same, as results */
    rt_texts *notes;              /* on each of those */
    rt_tally *tallies;            /* the default's, and the latest candidate's */
    rt_phrase *why_too_few_rows;  /* [size]: of rows */
    uint64_t *work_digests;       /* [candidate]: a digest of what it does at the size in hand */
    size_t *same_work_as;         /* the first candidate that does the same there */
    bool *sound;                  /* [candidate]: it passed every check on the workload itself */
    bool *allowed;                /* and would not harm the job's other reductions */
    rt_tuning_result *result;
} rt_tuner;

static inline rt_measured_size *rt_tuner_entry(const rt_tuner *t, size_t size, size_t candidate) {
    return &t->entries[size * t->candidates + candidate];
}

void rt_summarize_load(const rt_load *load, rt_load_summary *summary);

/* Every candidate's tree, error and time at that size. */
rt_status rt_measure_size(rt_tuner *t, size_t size);

/* Sets the candidate's `sound` and `allowed`, once all sizes are measured, and notes why. */
rt_status rt_screen_candidate(rt_tuner *t, size_t candidate, rt_tuned *result);

/* Whether the settings leave han in charge of the other calls. */
bool rt_tuner_keeps_han(const rt_tuner *t);

#endif
