/* Which sampled call of one run stands for which of another. */
#ifndef RT_COMPARE_PAIRING_H
#define RT_COMPARE_PAIRING_H

#include "audit/analysis/digests.h"
#include "result/comparison.h"

/* The sampled calls of a site, in their order. */
typedef struct rt_track {
    const rt_audited_site *site;
    uint64_t path; /* the same for this site in any run of the program */
    rt_saved_digest *calls;
    size_t count;
    const struct rt_track *partner; /* the other run's, on the same path; NULL if none */
    int64_t shift;                  /* after a restart: its call n is the partner's n - shift */
} rt_track;

typedef RT_LIST_OF(rt_track) rt_tracks;

typedef enum rt_pairing_rule {
    RT_BY_POSITION, /* among the calls on a communicator, so another build or release compares too
                     */
    RT_BY_PATH,     /* and by the call's number there */
} rt_pairing_rule;

typedef struct rt_pairing {
    rt_tracks a, b;
    rt_pairing_rule rule;
    bool same_ranks;
    rt_keyed positions; /* of B's calls */
} rt_pairing;

#define RT_SCOPED_PAIRING __attribute__((cleanup(rt_pairing_clear))) rt_pairing

rt_status rt_pair_audits(const rt_audit_result *a, const rt_audit_result *b, rt_pairing *pairing);
void rt_pairing_clear(rt_pairing *pairing);

/* B's call that can be compared with this one of A; NULL if there is none. */
const rt_saved_digest *rt_counterpart(const rt_pairing *pairing, const rt_track *track,
                                      const rt_saved_digest *call);

/* RT_DIFFERENCES for none. At other rank counts, only the results can be compared. */
rt_difference rt_difference_of(const rt_pairing *pairing, const rt_saved_digest *a,
                               const rt_saved_digest *b);

/* If one run starts with calls that the other makes later, pairs them so, and sets `anchor` to the
 * track that shows it best. Else that is NULL, and the pairing stays. */
rt_status rt_align_restart(rt_pairing *pairing, const rt_track **anchor);

#endif
