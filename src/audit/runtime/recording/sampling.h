/* Copying pieces of a call's input and result into samples. priority.h says which calls get any. */
#ifndef RT_AUDIT_RUNTIME_RECORDING_SAMPLING_H
#define RT_AUDIT_RUNTIME_RECORDING_SAMPLING_H

#include "audit/runtime/interception/plan.h"
#include "audit/runtime/recording/sites.h"

/* The samples of a call that is under way. They have its inputs, and wait for its results. */
typedef struct rt_open_samples {
    rt_sample *items; /* NULL if the call is not sampled; release it with free() */
    size_t count;
} rt_open_samples;

/* Copies the pieces of the input whose priority is below `limit`, if there are any. */
void rt_take_samples(const rt_plan *plan, const rt_site_call *call, uint64_t earlier_calls,
                     double limit, rt_open_samples *samples);

/* Adds the results that this rank has received, and stores the samples in the spool. */
void rt_finish_samples(const rt_plan *plan, const rt_site_call *call, rt_open_samples *samples);

/* Copies `count` numbers from the slot `first` on, in the form that samples have. */
void rt_copy_numbers(const rt_plan *plan, const void *buffer, uint64_t first, size_t count,
                     uint64_t *words);

#endif
