/* Which sampled call of run A stands for which call of run B.
 *
 * Pairing looks at where a call was made, and never at its numbers. */
#ifndef RT_COMPARE_PAIRING_H
#define RT_COMPARE_PAIRING_H

#include "audit/analysis/digests.h"
#include "result/audit.h"

/* A site of one run, with its sampled calls. */
typedef struct rt_sampled_site {
    const rt_audited_site *audited;
    uint64_t path;                         /* a hash that is the same in any run of the program */
    RT_LIST_OF(rt_saved_digest) calls;     /* in the order in which they were made */
    const struct rt_sampled_site *partner; /* the other run's site on the same path, or NULL */
    bool is_regrouped;                     /* its communicator holds other ranks in the other run */
    int64_t shift; /* after a restart, call n of this site is call n - shift of the partner */
} rt_sampled_site;

typedef RT_LIST_OF(rt_sampled_site) rt_sampled_sites;

typedef enum rt_pairing_rule {
    /* The n-th call on a communicator pairs with the n-th call on that communicator. This needs no
     * call paths, so it also compares two builds, or the audits of two releases. */
    RT_BY_POSITION,
    /* The n-th call of a site pairs with the n-th call of its partner. This still works when the
     * runs have other communicators, or one makes more calls in between. */
    RT_BY_PATH,
} rt_pairing_rule;

typedef struct rt_pairing {
    rt_sampled_sites a, b;
    rt_pairing_rule rule;
    bool same_rank_count;
    bool same_split;    /* and no site is regrouped, so each rank has the same share of the work */
    rt_keyed positions; /* B's calls, by their digests' keys */
} rt_pairing;

#define RT_SCOPED_PAIRING __attribute__((cleanup(rt_pairing_clear))) rt_pairing

/* It is 0 if the audit does not say. */
uint64_t rt_rank_count_of(const rt_audit_result *audit);

/* The pairing points into both audits. Clear it even if this fails. */
rt_status rt_pair_audits(const rt_audit_result *a, const rt_audit_result *b, rt_pairing *pairing);
void rt_pairing_clear(rt_pairing *pairing);

/* The call of B that can be compared with this call of one of A's sites; NULL if there is none. */
const rt_saved_digest *rt_counterpart(const rt_pairing *pairing, const rt_sampled_site *site,
                                      const rt_saved_digest *call);

#endif
