/* The errors that an audit's sites would have on more ranks. */
#ifndef RT_AUDIT_ANALYSIS_FORECAST_H
#define RT_AUDIT_ANALYSIS_FORECAST_H

#include "result/audit.h"

/* Sets each site's `forecast` or `forecast_note`, and the audit's `forecast_notes`. */
rt_status rt_forecast_audit(rt_audit_result *audit, uint64_t ranks);

#endif
