/* All that the audit notes of one reduction, from just before the library's call until its result
 * is there. Every call is counted at its site. Some are also timed (timing.h), sampled
 * (sampling.h), checked for NaN (not_finite.h) or checked for integer overflow (overflow.h).
 * Maxima and minima have checks of their own (extrema.h). */
#ifndef RT_AUDIT_RUNTIME_RECORDING_RECORDING_H
#define RT_AUDIT_RUNTIME_RECORDING_RECORDING_H

#include "audit/runtime/recording/overflow.h"
#include "audit/runtime/recording/timing.h"

typedef struct rt_recording {
    rt_site_call call; /* its `local` is NULL if the call was skipped */
    rt_call_clock clock;
    rt_open_samples samples;
    bool checks_result; /* whether the whole result is to be checked for NaN and infinity */
    bool keeps_integers;
    rt_kept_integers integers; /* last, as it is left unset unless it is used */
} rt_recording;

/* Whether rt_recording_end has work to do, so that a nonblocking call's request must be tracked. */
static inline bool rt_recording_needs_result(const rt_recording *recording) {
    return recording->samples.items || recording->checks_result || recording->keeps_integers;
}

/* Call this just before the library's call, or before each start of a persistent one. */
void rt_recording_begin(rt_plan *plan, rt_recording *recording);

/* Call this when the library's call returns, which for a nonblocking one is before it is complete.
 */
void rt_recording_stop_clock(const rt_recording *recording);

/* Call this when the reduction is complete. Unless it `succeeded`, no buffer is read and the
 * samples are dropped. A second call does nothing. */
void rt_recording_end(const rt_plan *plan, rt_recording *recording, bool succeeded);

/* Under --replace, a call counts as not replaced from its beginning until this is called. */
void rt_count_replaced(const rt_recording *recording);

#endif
