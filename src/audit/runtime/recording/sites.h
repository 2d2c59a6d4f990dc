/* Counting calls by their path and kind. The callers hold the audit's lock. */
#ifndef RT_AUDIT_RUNTIME_RECORDING_SITES_H
#define RT_AUDIT_RUNTIME_RECORDING_SITES_H

#include "audit/runtime/audit.h"

/* What this process alone needs to know of a site. */
typedef struct rt_local_site {
    uint64_t path, kind;
    rt_site_entry *site;
    rt_size_entry *latest_size;
    uint32_t size_count;
    uint32_t suspect_calls;  /* integer sums that looked as if they had overflowed */
    const void *readable[2]; /* the latest input and result buffers that the host could read */
} rt_local_site;

/* NULL if the tables are full. */
rt_local_site *rt_site_at(uint64_t path, rt_site_kind kind);

/* Counts a call, and returns whether it is the site's first with this count. */
bool rt_site_count_call(rt_local_site *local, uint64_t count);

void rt_sites_finish(void);

#endif
