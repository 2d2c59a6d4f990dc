/* A summary is what a review has learnt so far, from some ranks' spool entries and some share of
 * the samples.
 *
 * It is a few tables of items, and each item starts with a key that means the same on every rank.
 * Two summaries merge table by table. An item with a new key is copied. Two items with one key are
 * combined field by field, as for this site:
 *
 *                      summary A   summary B   merged
 *     calls               100          98        100     the maximum, as all ranks count the same
 *     checked sums         30          34         64     the total
 *     worst sum          2 ulps      7 ulps     7 ulps   the greater, or the earlier of equals
 *
 * Every such rule gives the same bits in any order and grouping, which is why squares are summed as
 * rt_binned and not as doubles. So an audit does not depend on how its review was split among the
 * ranks. A new field must keep that property. */
#ifndef RT_AUDIT_ANALYSIS_SUMMARY_H
#define RT_AUDIT_ANALYSIS_SUMMARY_H

#include "arith/binned.h"
#include "audit/analysis/type_clues.h"
#include "audit/spool/spool.h"
#include "base/keyed.h"
#include "result/audited_site.h"

enum { RT_TIME_BINS = 32 };

/* The one sum of a site that is the most extreme by some score, such as its error. */
typedef struct rt_extreme_sum {
    uint64_t call;       /* of the site, from 1; 0 if there is no such sum */
    uint64_t slot;       /* within the call */
    uint64_t sample_key; /* see rt_sample_key */
    uint64_t variant;    /* see rt_variant_of */
    double score;        /* the sum with the greatest is kept */
    double exact, computed;
    double error;     /* the magnitude of their difference */
    double terms;     /* the sum of the terms' magnitudes */
    double condition; /* `terms` over the magnitude of `exact`; 1 if the sum is 0 */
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

    rt_type_clues type_clues;

    /* Sums of squares: of the errors, of the scaled errors, and of the exact sums. */
    rt_binned error_squares, scaled_squares, value_squares;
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

/* A fingerprint of a sampled call, by which `diff` compares two runs. Each hash is a sum over the
 * call's samples, so the parts that different judges saw add up. */
typedef struct rt_call_digest {
    uint64_t key, site, call;
    uint64_t count;           /* the element count */
    uint64_t leader;          /* the job's rank that is rank 0 of the call's communicator */
    uint64_t arguments;       /* hashes the element count, rank count, collective and type */
    double seconds;           /* since the start of MPI */
    uint64_t coverage;        /* hashes which slots were sampled */
    uint64_t inputs, results; /* hash each rank's numbers */
    uint64_t outcome;         /* hashes one result for each slot, whatever the rank count */
    double magnitude;         /* of the largest result */
    rt_binned projection;     /* the results, added with random signs */
    double terms;             /* the largest of the slots' sums of their terms' magnitudes */
    uint64_t members;         /* hashes the job's ranks that are in the call's communicator */
    uint64_t looks;           /* the rt_term_looks that every term has */
} rt_call_digest;

/* How many calls of a site were sampled on the communicators that one rank leads. */
typedef struct rt_sampled_calls {
    uint64_t key, site, calls;
} rt_sampled_calls;

/* Ranks can enter one collective from different places, as in
 *
 *     if (rank == 0) MPI_Reduce(MPI_IN_PLACE, x, ...); else MPI_Reduce(x, NULL, ...);
 *
 * The call is judged under the site of its communicator's rank 0. The other site is an alias. */
typedef struct rt_alias {
    uint64_t key;     /* the alias's */
    uint64_t same_as; /* the key of rank 0's site */
    bool has_several; /* it joins the calls of several such sites, of which `same_as` is one */
} rt_alias;

/* A summary has a table for each rt_entry_kind, and then these. */
enum {
    RT_ERRORS = RT_ENTRY_KINDS, /* of rt_site_errors */
    RT_DIGESTS,                 /* of rt_call_digest */
    RT_OVERFLOW_DIGESTS,        /* the same, for the samples of integer sums that overflowed */
    RT_SAMPLED_CALLS,           /* of rt_sampled_calls */
    RT_ALIASES,                 /* of rt_alias */
    RT_SUMMARY_TABLES,
};

typedef struct rt_summary {
    rt_keyed tables[RT_SUMMARY_TABLES];
} rt_summary;

#define RT_SCOPED_SUMMARY(name)                                                                    \
    __attribute__((cleanup(rt_summary_clear))) rt_summary name = rt_summary_new()

rt_summary rt_summary_new(void);
void rt_summary_clear(rt_summary *summary);

/* Adds an item to a table, or merges it into the one with its key. */
rt_status rt_summary_add(rt_summary *summary, size_t table, const void *item);

/* Turns a summary into bytes for another rank. Release them with free(). */
rt_status rt_summary_pack(const rt_summary *summary, rt_buffer *packed);

/* Adds every item of a packed summary. */
rt_status rt_summary_merge(rt_summary *summary, const char *packed);

/* Keeps the sighting in the earlier call, or else on the lower rank, with the lower sequence number
 * of the two. */
void rt_merge_sighting(rt_sighting *kept, const rt_sighting *other);

/* Adds the details of one site to those of the same site on other ranks, or of its alias. */
void rt_merge_details(void *into, const void *from);

/* Keeps the one with the greater score, and returns whether that is `other`. */
bool rt_merge_extreme_sum(rt_extreme_sum *kept, const rt_extreme_sum *other);

/* Joins the parts of a text. Release it with free(). It is "?" if the summary lacks the text, and
 * NULL if memory runs out. */
char *rt_summary_text(const rt_summary *summary, uint64_t key);

#endif
