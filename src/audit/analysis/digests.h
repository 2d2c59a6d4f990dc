/* What an audit keeps of each sampled call, so that `diff` can compare two runs.
 *
 * An audit file has no room for the numbers themselves. It keeps hashes of them, which tell whether
 * two calls differ, and one sum of the results, which tells by about how much. Each call becomes
 * one line of its site's `call_digests`; docs/formats.md lists the fields. */
#ifndef RT_AUDIT_ANALYSIS_DIGESTS_H
#define RT_AUDIT_ANALYSIS_DIGESTS_H

#include "audit/analysis/samples.h"
#include "audit/analysis/summary.h"
#include "base/text.h"

/* The digest of one sample. A long call has several samples, whose digests add up to the call's in
 * any order. */
rt_call_digest rt_digest_of(rt_view_set views);

rt_phrase rt_digest_line(const rt_call_digest *digest);

/* A line that was read back. */
typedef struct rt_saved_digest {
    uint64_t call;        /* its number among the site's calls, from 1 */
    uint64_t nanoseconds; /* since MPI started */
    uint64_t key;       /* a hash of its communicator, and of its position among the calls there */
    uint64_t arguments; /* a hash of its collective, type, element count and rank count */
    uint64_t coverage;  /* a hash of which elements were sampled */
    uint64_t inputs;    /* a hash of all ranks' inputs at those elements */
    uint64_t results;   /* a hash of all ranks' results there */

    /* The first release's lines end here. For those `has_outcome` is false, and the rest is 0. */
    bool has_outcome;
    uint64_t outcome;  /* a hash of one result for each element, whatever the rank count */
    uint64_t elements; /* the call's element count */
    uint64_t leader;   /* the job's rank that is rank 0 of the call's communicator */
    double magnitude;  /* of the largest result; infinite if a result is not finite */
    /* The sum of the results, each with a random sign that is the same in every run. It is split
     * into a double and the remainder, so that a change in one last bit still shows. */
    double projection[2];

    /* The second release's lines end here, and have `has_terms` false. */
    bool has_terms;
    double terms;     /* the largest of the elements' sums of their terms' magnitudes */
    uint64_t members; /* a hash of the job's ranks that are in the call's communicator */
    uint64_t looks;   /* the rt_term_looks that every term has */
} rt_saved_digest;

rt_status rt_read_digest(const char *line, rt_saved_digest *digest);

/* One word that stands for a number's bits. All NaNs give the same word, whatever their bits. */
uint64_t rt_comparable_word(rt_number_type type, const uint64_t *words);

#endif
