/* Turns call paths into stacks that a person can read.
 *
 * A summary has a path as a linked list of frames, each with a module and an offset. Here each gets
 * its function, file and line. Inlined functions add frames, and those of the C library and of
 * MPI's bindings are dropped. */
#ifndef RT_AUDIT_ANALYSIS_STACKS_H
#define RT_AUDIT_ANALYSIS_STACKS_H

#include "audit/analysis/summary.h"
#include "result/audit.h"

typedef struct rt_wanted_path {
    uint64_t key;       /* of its outermost frame */
    rt_call_path *path; /* the blank record to fill */
    char kind[64];      /* goes into the name if another site has the same path */
} rt_wanted_path;

/* Fills each path's `stack`, `innermost` and `location`. */
rt_status rt_resolve_stacks(const rt_summary *summary, const rt_wanted_path *paths, size_t count);

#endif
