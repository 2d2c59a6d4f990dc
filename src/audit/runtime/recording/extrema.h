/* Checking the maxima and minima of floating-point numbers, which we call extrema.
 *
 * They do not round, so there is no error to measure. But MPI leaves open what becomes of a NaN.
 * Libraries compare two numbers and keep one, so the NaN is dropped or kept by the order of the
 * operands, and that order differs between ranks. We therefore look for NaN in each rank's input
 * and result, and keep the balances of rt_details_entry, which show whether the ranks' results
 * agree. Infinity is a usual start for an extremum, and is not noted. */
#ifndef RT_AUDIT_RUNTIME_RECORDING_EXTREMA_H
#define RT_AUDIT_RUNTIME_RECORDING_EXTREMA_H

#include "audit/runtime/interception/plan.h"
#include "audit/runtime/recording/sites.h"

/* Call the first before the library's call, and the second once its result is there. */
void rt_check_extremum_input(const rt_plan *plan, const rt_site_call *call);
void rt_check_extremum_result(const rt_plan *plan, const rt_site_call *call);

/* The same for an allreduce of up to RT_ALWAYS_CHECKED doubles, which needs no plan. `draw` comes
 * from priority.h. */
void rt_check_short_result(const rt_communicator *c, const rt_site_call *call, uint64_t draw,
                           const void *result, size_t count);

/* `count` is at least 1. */
bool rt_doubles_have_nan(const void *numbers, size_t count);

#endif
