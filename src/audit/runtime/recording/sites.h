/* The table of this rank's sites. A site is a call path together with the kind of call that is made
 * there: its collective, its type of number and its communicator's rank count. */
#ifndef RT_AUDIT_RUNTIME_RECORDING_SITES_H
#define RT_AUDIT_RUNTIME_RECORDING_SITES_H

#include "audit/runtime/audit.h"

/* A site in this process. Its counters are in the spool, where they survive a crash. */
typedef struct rt_local_site {
    uint64_t path, kind; /* the table's key; `kind` is a packed rt_site_kind */
    rt_site_entry *site;
    rt_details_entry *details;  /* NULL until rt_add_details */
    rt_size_entry *latest_size; /* the counter for the latest call's element count, or NULL */
    uint32_t size_count;        /* how many element counts have such a counter */
    uint32_t suspect_calls;     /* integer sums that looked as if they had overflowed */
    const void *readable_input, *readable_result; /* the latest buffers found in host memory */
} rt_local_site;

/* One call at a site. */
typedef struct rt_site_call {
    rt_local_site *local;
    uint64_t number;   /* among the site's calls, from 1 */
    uint64_t sequence; /* among all of this rank's calls, from 1 */
    uint64_t key;      /* from rt_key_on_communicator */
} rt_site_call;

/* Finds or adds the site. Returns NULL if there is no room. The caller holds the audit's lock. */
rt_local_site *rt_site_at(uint64_t path, rt_site_kind kind);

/* Gives the site its details at its first call. Returns false if there is no room for them. The
 * caller holds the audit's lock. */
bool rt_add_details(rt_local_site *local, const char *datatype);

/* Counts a call, and returns whether it is the site's first with this many elements. The caller
 * holds the audit's lock. */
bool rt_site_count_call(rt_local_site *local, uint64_t elements);

/* Counts a call that is not audited. Unless `path` is 0, the report also lists that call path under
 * "Not examined". This takes the audit's lock itself. */
void rt_count_skipped(rt_skip_reason reason, uint64_t path);

void rt_sites_finish(void);

#endif
