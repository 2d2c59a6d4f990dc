/* Catching the overflow of a short integer allreduce in a call that was not chosen as a sample.
 *
 * A growing sum that overflows wraps round into the outer half of its type's range. Every rank sees
 * that in the result, so all of them can decide afterwards to sample the call. By then a call in
 * place has overwritten its input, so we keep a copy of that until the result is known. */
#ifndef RT_AUDIT_RUNTIME_RECORDING_OVERFLOW_H
#define RT_AUDIT_RUNTIME_RECORDING_OVERFLOW_H

#include "audit/runtime/recording/sampling.h"

enum { RT_MOST_KEPT_INTEGERS = 8 };

typedef struct rt_kept_integers {
    uint64_t inputs[RT_MOST_KEPT_INTEGERS];
} rt_kept_integers;

/* Copies the input if the call is such an allreduce, and returns whether it is. */
bool rt_keep_integers(const rt_plan *plan, rt_kept_integers *kept);

/* Once the result is there, this samples the call if the result may have wrapped round. */
void rt_sample_if_overflow_is_likely(const rt_plan *plan, const rt_site_call *call,
                                     const rt_kept_integers *kept, rt_open_samples *samples);

#endif
