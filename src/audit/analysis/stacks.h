/* From the frames in a summary to named call paths. */
#ifndef RT_AUDIT_ANALYSIS_STACKS_H
#define RT_AUDIT_ANALYSIS_STACKS_H

#include "audit/analysis/summary.h"
#include "result/audit.h"

typedef struct rt_wanted_path {
    uint64_t key; /* its outermost frame */
    rt_call_path *path;
    char kind[64]; /* what tells its site from another on the same path */
} rt_wanted_path;

/* Fills each path's stack, and its first frame's fields. */
rt_status rt_resolve_stacks(const rt_summary *summary, const rt_wanted_path *paths, size_t count);

#endif
