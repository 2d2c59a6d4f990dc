/* The inputs that the ranks put into a call. No input is sent with the call: each rank makes its
 * own from the description of the batch, and the leader can make any rank's to judge the
 * results.
 *
 * A slot is one real number of a rank's vector. So an element is one slot, or two if it is
 * complex. */
#ifndef RT_RECOVER_PATTERNS_H
#define RT_RECOVER_PATTERNS_H

#include <roundtree/model.h>

#include "model/call.h"
#include "model/inputs.h"

typedef enum rt_pattern {
    RT_PATTERN_WORKLOAD, /* the experiment's inputs, with one trial in each slot */
    RT_PATTERN_ROWS,     /* zeros, but each marked slot has one recorded row of those inputs */
    RT_PATTERN_RANDOM,   /* the inputs of rt_standard_experiment, with one trial in each slot */
    RT_PATTERN_REPEATED, /* one random trial, copied into every slot of a call */
    RT_PATTERN_INTEGERS, /* small integers, whose sum is exact in any order */
    RT_PATTERN_PROBES,   /* small units, but each marked slot has two huge values that cancel */
    RT_PATTERN_TOKENS,   /* tokens for the tracing op; if there are marks, only in their slots */
    RT_PATTERN_RANGES,   /* see rt_range_value; f64 only */
} rt_pattern;

/* A slot that gets a special input. */
typedef struct rt_mark {
    uint32_t slot; /* counted on through all the calls of the batch */
    /* For a probe, the ranks that get the huge value and its negative. For a recorded row, `plus`
     * is the row's number. */
    uint32_t plus, minus;
} rt_mark;

/* What the digest of a trace holds beside its additions. */
typedef enum rt_trace_extra {
    RT_NO_EXTRA,
    RT_WITH_VOLUME,  /* how many elements the rank added */
    RT_WITH_CALLERS, /* the library's frames around its first addition */
} rt_trace_extra;

/* A series of calls that the ranks make as one task. */
typedef struct rt_batch {
    rt_call call;
    rt_pattern pattern;
    uint64_t first_call; /* how many calls came before, so that these get fresh trials */
    size_t calls;
    size_t marks;     /* how many marks go with the batch */
    uint64_t salt;    /* selects a set of tokens */
    uint64_t stagger; /* unless 0, the seed of small delays that vary the ranks' order of arrival */
    rt_trace_extra extra;
} rt_batch;

/* What one rank needs to make its input to one call of a batch. */
typedef struct rt_filling {
    const rt_batch *batch;
    const rt_mark *marks;
    size_t index; /* of the call in the batch */
    size_t rank;
    const rt_experiment *workload;
    double *scratch; /* room for one number for each slot */
} rt_filling;

/* Writes the rank's vector to `input`, in the call's format. Tokens are written by rt_fill_tokens.
 */
rt_status rt_fill_input(const rt_filling *filling, void *input);

/* Whether the format holds enough integers exactly, at this rank count, for RT_PATTERN_INTEGERS
 * and RT_PATTERN_PROBES. */
bool rt_format_can_count(const rt_call *call);

double rt_integer_input(const rt_call *call, size_t rank, size_t slot);

/* A range of ranks, packed into a number that a double holds exactly. Such numbers test whether a
 * collective keeps the ranks' order; see runner_calls.c. */
#define RT_RANGE_BASE 0x1p26

static inline double rt_range_value(int first, int last) {
    return first * RT_RANGE_BASE + last;
}

#endif
