/* What `diff` keeps of a sampled call, as a line of text. */
#ifndef RT_AUDIT_ANALYSIS_DIGESTS_H
#define RT_AUDIT_ANALYSIS_DIGESTS_H

#include "audit/analysis/samples.h"
#include "audit/analysis/summary.h"
#include "base/text.h"

rt_call_digest rt_digest_of(rt_view_set views);

rt_phrase rt_digest_line(const rt_call_digest *digest);

/* The released lines end after `results`. */
typedef struct rt_saved_digest {
    uint64_t call, nanoseconds, key, arguments, coverage, inputs, results;
    bool has_outcome;
    uint64_t outcome, count, leader;
    double size, projection[2];
} rt_saved_digest;

rt_status rt_read_digest(const char *line, rt_saved_digest *digest);

/* All NaNs are alike. */
uint64_t rt_comparable_word(rt_number_type type, const uint64_t *words);

#endif
