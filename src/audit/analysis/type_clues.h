/* Telling from a site's sampled inputs that its buffer holds another type than its datatype says.
 *
 * MPI cannot check that, and reduces whatever bits it finds. But numbers of one type, read as
 * another, have a look that real data hardly ever has:
 *
 *     the buffer   is read as   and the terms are
 *     integers     any float    all among the very smallest subnormals, or NaN if negative
 *     doubles      floats       by turns a double's low half, which is noise, and its high half
 *     floats       doubles      two numbers of ordinary size side by side, with no noise at all
 *     doubles      integers     all near 2^62
 *
 * A false alarm costs the user more than it saves, so one term that speaks against a guess rules it
 * out. The clues merge to the same bits in any order, as summary.h requires. */
#ifndef RT_AUDIT_ANALYSIS_TYPE_CLUES_H
#define RT_AUDIT_ANALYSIS_TYPE_CLUES_H

#include "audit/analysis/samples.h"
#include "result/audited_site.h"

typedef struct rt_type_clues {
    uint64_t seen; /* a bit for each kind of term that occurred; type_clues.c lists them */
    /* Each different number sets one bit of these, by a hash, so that repeats count once. */
    uint64_t low_halves, high_halves;
    uint64_t terms, huge, tiny, negative; /* among the floats that would be low halves */
} rt_type_clues;

void rt_gather_type_clues(rt_view_set views, rt_type_clues *clues);
void rt_merge_type_clues(rt_type_clues *kept, const rt_type_clues *other);

/* Sets `likely` if the clues betray a mismatch, and otherwise leaves it alone. */
void rt_guess_buffer(const rt_type_clues *clues, rt_number_type type, rt_buffer_contents *likely);

#endif
