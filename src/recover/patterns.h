/* What the ranks put into a call. Each makes its own input, and the leader can make anyone's. */
#ifndef RT_RECOVER_PATTERNS_H
#define RT_RECOVER_PATTERNS_H

#include <roundtree/model.h>

#include "model/call.h"
#include "model/inputs.h"

#include <mpi.h>

typedef enum rt_pattern {
    RT_PATTERN_WORKLOAD, /* the experiment's inputs, one trial to a slot */
    RT_PATTERN_ROWS,     /* zeros, but for the marks' recorded rows of those inputs */
    RT_PATTERN_RANDOM,   /* the same from rt_verification */
    RT_PATTERN_REPEATED, /* one random trial in every slot of a call */
    RT_PATTERN_INTEGERS, /* whose sum is exact in any order */
    RT_PATTERN_PROBES,   /* ones, but for the marks' two huge values */
    RT_PATTERN_TOKENS,   /* with the tracing op; in the marks' slots alone, if there are marks */
    RT_PATTERN_RANGES,   /* f64 only: ranges of ranks, with rt_range_op */
} rt_pattern;

/* A slot, counted through all of a batch's calls, and for a probe its two ranks. A recorded
 * row's number is in `plus`. */
typedef struct rt_mark {
    uint32_t slot, plus, minus;
} rt_mark;

/* What the digest of a trace holds beside its additions. */
typedef enum rt_trace_extra {
    RT_NO_EXTRA,
    RT_WITH_VOLUME,  /* how many elements the rank added */
    RT_WITH_CALLERS, /* the library's frames around its first addition */
} rt_trace_extra;

/* Calls that follow one another. */
typedef struct rt_batch {
    rt_call call;
    rt_pattern pattern;
    uint64_t first_call; /* which tells the trials that they carry */
    size_t calls;
    size_t marks;
    uint64_t salt;    /* of tokens */
    uint64_t stagger; /* unless 0, the seed of small delays that vary the ranks' order of arrival */
    rt_trace_extra extra;
} rt_batch;

typedef struct rt_filling {
    const rt_batch *batch;
    const rt_mark *marks;
    size_t index; /* of the call in the batch */
    size_t rank;
    const rt_experiment *workload;
    double *scratch; /* one for each slot */
} rt_filling;

rt_status rt_fill_input(const rt_filling *filling, void *input);

/* Standard normal inputs with a seed of their own. A user's inputs may add exactly in any order,
 * and so could not tell one tree from another. */
rt_experiment rt_verification(rt_format format);

/* Whether the format counts far enough for RT_PATTERN_INTEGERS and RT_PATTERN_PROBES. */
bool rt_format_can_count(const rt_call *call);

double rt_integer_input(const rt_call *call, size_t rank, size_t slot);

/* A range of ranks as one number, and an associative op that joins two if they meet in order. */
double rt_range_value(int first, int last);
MPI_Op rt_range_op(void);

/* The size of the smallest subtree that holds a probe's two ranks; 0 if `sum` is no such answer. */
uint32_t rt_probe_answer(const rt_call *call, double sum);

#endif
