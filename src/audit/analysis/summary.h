/* What a review has learnt so far, from some ranks' entries and some share of the samples.
 *
 * Summaries merge to the same bits in any order and grouping, so an audit does not depend on how
 * its review was split. */
#ifndef RT_AUDIT_ANALYSIS_SUMMARY_H
#define RT_AUDIT_ANALYSIS_SUMMARY_H

#include "arith/binned.h"
#include "audit/spool/spool.h"
#include "base/keyed.h"
#include "result/audited_site.h"

enum { RT_TIME_BINS = 32 };

/* A sum that stands out among a site's. */
typedef struct rt_extreme_sum {
    uint64_t call; /* 0 if there is none */
    uint64_t slot, sample_key;
    uint64_t variant; /* see rt_variant_of */
    double score;     /* the greater, the more it stands out */
    double exact, computed, error, terms, condition;
} rt_extreme_sum;

#define RT_COUNTER_MEMBER(field, test, heading) uint64_t field;

/* The exact errors of a site's checked sums. */
typedef struct rt_site_errors {
    uint64_t key;   /* the site's */
    uint64_t slots; /* that were checked; a slot of a scan holds a sum for each rank */
    uint64_t sums;  /* those with a finite error, which the figures below cover */
    RT_EACH_COUNTER(RT_COUNTER_MEMBER)
    uint64_t disagreements;   /* results whose bits differ from those of the call's first result */
    uint64_t unlike_any_term; /* results of a user's op that equal no input, unlike a maximum's */

    /* Sums of squares: of the errors, and of the exact sums. */
    rt_binned error_squares, value_squares;
    /* The next three leave out the zero sums, whose relative errors mean nothing. They square the
     * errors, the errors in ulps, and the summed magnitudes of each sum's terms. */
    rt_binned loss_squares, ulp_squares, term_squares;
    double max_abs, max_ulps;

    rt_extreme_sum worst;  /* has the most ulps, among those that are no zero sums */
    rt_extreme_sum zero;   /* the zero sum with the largest error */
    rt_extreme_sum faulty; /* the first that is unexplained or, failing that, overflowed */

    /* The most ulps in each equal part of the run. FLT_MIN is added, so that 0 means no sample. */
    float ulps_by_time[RT_TIME_BINS];
} rt_site_errors;

/* A sampled call, for comparing runs. The digests are sums over its samples. */
typedef struct rt_call_digest {
    uint64_t key, site, call, count, leader, arguments;
    double seconds;
    uint64_t coverage, inputs, results;
    uint64_t outcome;     /* of the results, whatever the number of ranks */
    double size;          /* of the largest result */
    rt_binned projection; /* the results, added with random signs */
} rt_call_digest;

/* The sampled calls of a site on the communicators that one rank leads. */
typedef struct rt_sampled_calls {
    uint64_t key, site, calls;
} rt_sampled_calls;

/* A site from which some ranks join calls that their communicator's rank 0 makes at another. */
typedef struct rt_alias {
    uint64_t key, same_as;
    bool has_several; /* such other sites, of which `same_as` is one */
} rt_alias;

enum { RT_ERRORS = RT_ENTRY_KINDS, RT_DIGESTS, RT_SAMPLED_CALLS, RT_ALIASES, RT_SUMMARY_TABLES };

typedef struct rt_summary {
    rt_keyed tables[RT_SUMMARY_TABLES]; /* the first are by rt_entry_kind */
} rt_summary;

#define RT_SCOPED_SUMMARY(name)                                                                    \
    __attribute__((cleanup(rt_summary_clear))) rt_summary name = rt_summary_new()

rt_summary rt_summary_new(void);
void rt_summary_clear(rt_summary *summary);

/* Adds an item to a table, or merges it into the one with its key. */
rt_status rt_summary_add(rt_summary *summary, size_t table, const void *item);

/* Release the bytes with free(). */
rt_status rt_summary_pack(const rt_summary *summary, rt_buffer *packed);
rt_status rt_summary_merge(rt_summary *summary, const char *packed);

/* Keeps the earlier. */
void rt_merge_sighting(rt_sighting *kept, const rt_sighting *other);

/* Keeps the one that stands out more, and returns whether that is `other`. */
bool rt_merge_extreme_sum(rt_extreme_sum *kept, const rt_extreme_sum *other);

/* Release it with free(). "?" if the text is not there; NULL if memory runs out. */
char *rt_summary_text(const rt_summary *summary, uint64_t key);

#endif
