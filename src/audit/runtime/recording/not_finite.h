/* Finding the first NaN and the first infinity in each site's inputs and results. */
#ifndef RT_AUDIT_RUNTIME_RECORDING_NOT_FINITE_H
#define RT_AUDIT_RUNTIME_RECORDING_NOT_FINITE_H

#include "audit/runtime/interception/plan.h"
#include "audit/runtime/recording/sites.h"

/* Looks at `count` numbers of the buffer, from the slot `first` on. It ignores integers, and
 * leaves maxima and minima to extrema.h. */
void rt_check_finite(const rt_plan *plan, const rt_site_call *call, rt_buffer_side side,
                     const void *buffer, uint64_t first, size_t count);

/* Notes at the site what was found, once one of the numbers is known not to be finite. */
void rt_record_not_finite(rt_number_type type, const rt_site_call *call, rt_buffer_side side,
                          const void *numbers, size_t count);

/* Notes that this call had one, unless an earlier call of the site did. */
void rt_record_sighting(const rt_site_call *call, rt_finiteness what, rt_buffer_side side);

#endif
