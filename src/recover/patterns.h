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

#include <mpi.h>

typedef enum rt_pattern {
    RT_PATTERN_WORKLOAD, /* the experiment's inputs, with one trial in each slot */
    RT_PATTERN_ROWS,     /* zeros, but each marked slot has one recorded row of those inputs */
    RT_PATTERN_RANDOM,   /* the inputs of rt_verification, with one trial in each slot */
    RT_PATTERN_REPEATED, /* one random trial, copied into every slot of a call */
    RT_PATTERN_INTEGERS, /* small integers, whose sum is exact in any order */
    RT_PATTERN_PROBES,   /* small units, but each marked slot has two huge values that cancel */
    RT_PATTERN_TOKENS,   /* tokens for the tracing op; if there are marks, only in their slots */
    RT_PATTERN_RANGES,   /* ranges of ranks for rt_range_op; f64 only */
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

/* Writes the rank's vector to `input`, in the call's format. */
rt_status rt_fill_input(const rt_filling *filling, void *input);

/* Standard normal inputs with a seed of their own. A user's inputs may add exactly in any order,
 * and so could not tell one tree from another. */
rt_experiment rt_verification(rt_format format);

/* Whether the format holds enough integers exactly, at this rank count, for RT_PATTERN_INTEGERS
 * and RT_PATTERN_PROBES. */
bool rt_format_can_count(const rt_call *call);

double rt_integer_input(const rt_call *call, size_t rank, size_t slot);

/* These two test whether a collective keeps the ranks' order for an op that does not commute.
 * Each rank puts in the range of just itself, packed into one number. The op joins 0-2 and 3-5
 * to 0-5, but gives NaN unless its right operand starts just after its left one. */
double rt_range_value(int first, int last);
MPI_Op rt_range_op(void);

/* Reads the result of a probe: the number of leaves in the smallest subtree that holds both its
 * ranks. Returns 0 if no tree could give `sum`.
 *
 * One rank puts in a huge +M, another −M, and the rest one unit each. M swallows every unit that
 * is added to it, until +M and −M cancel. So only the units outside that subtree remain:
 *
 *     ((+M + 1) + −M) + 1 = 1, so the subtree has 4 − 1 = 3 leaves */
uint32_t rt_probe_answer(const rt_call *call, double sum);

#endif
