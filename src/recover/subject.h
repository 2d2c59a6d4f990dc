/* What the search for a collective's trees needs of a runner, which makes the calls under study.
 *
 * There are two runners, and a program links one of them: that of runner.h for MPI's collectives,
 * and foreign/foreign_runner.c for those of any other library. So the files that include only this
 * header serve both, and need no MPI. */
#ifndef RT_RECOVER_SUBJECT_H
#define RT_RECOVER_SUBJECT_H

#include "base/hash.h"
#include "base/text.h"
#include "recover/patterns.h"

typedef struct rt_runner rt_runner;

/* The algorithm that makes the calls. */
typedef struct rt_subject {
    const char *name;
    bool is_exact; /* it promises the correctly rounded sum, and so has no tree */
    bool can_be_traced;
} rt_subject;

rt_subject rt_runner_subject(const rt_runner *runner);

/* Says who would crash on this call, and why. The phrase is empty if it is safe. */
rt_phrase rt_runner_danger(const rt_runner *runner, const rt_call *call);

/* The most calls that one batch can hold. */
static inline size_t rt_batch_limit(const rt_call *call) {
    enum { BATCH_SLOTS = 1 << 18 };
    return RT_MAX(BATCH_SLOTS / rt_call_slots(call), 1);
}

/* Makes the batch's calls. `marks` has batch->marks entries. The results can be read until the
 * runner's next task. */
rt_status rt_runner_run(rt_runner *runner, const rt_batch *batch, const rt_mark *marks);

/* The results that the call's reader got, one call after another. The runner owns the memory. */
const double *rt_runner_values(rt_runner *runner, const rt_batch *batch);

/* A hash of a rank's results in the latest batch. */
uint64_t rt_runner_digest(const rt_runner *runner, int rank);

/* The rest is what the runners share. */

/* The microseconds for which a rank waits before a call of a staggered batch. */
static inline unsigned rt_delay_of(const rt_batch *batch, size_t index, int rank) {
    enum { MOST_MICROSECONDS = 400 };
    return (unsigned)(rt_hash(rt_hash(batch->stagger, index), (uint64_t)rank) % MOST_MICROSECONDS);
}

static inline uint64_t rt_digest_of_bytes(const char *data, size_t bytes) {
    uint64_t digest = 0;
    for (size_t at = 0; at < bytes; at += sizeof digest) {
        uint64_t word = 0;
        memcpy(&word, data + at, RT_MIN(bytes - at, sizeof word));
        digest += rt_hash(at, word);
    }
    return digest;
}

#endif
