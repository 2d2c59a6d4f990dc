/* The tracing op: an MPI_Op that records each addition that the library makes. Its operands are
 * not numbers but tokens, which tree/trace.h explains. MPI gives an op no argument of its own,
 * so a process can record only one trace at a time. */
#ifndef RT_RECOVER_TRACE_OP_H
#define RT_RECOVER_TRACE_OP_H

#include "recover/patterns.h"
#include "tree/trace.h"

#include <mpi.h>

/* A token takes the place of a number, so it has as many bits as the call's format. */
rt_token_space rt_token_space_of(const rt_call *call, uint64_t salt);

/* rt_fill_input for RT_PATTERN_TOKENS. */
void rt_fill_tokens(const rt_filling *filling, void *input);

/* Empties `trace`, and returns a commutative op that records into it. */
MPI_Op rt_trace_op_begin(const rt_batch *batch, rt_trace *trace);

/* A digest of what the batch's `extra` asked for. */
uint64_t rt_trace_op_extra(void);

/* Frees the op. Fails if the trace ran out of memory. */
rt_status rt_trace_op_end(MPI_Op op);

/* These two read the token in one slot, and write one token into `count` slots. A slot has
 * `bytes` bytes. */
uint64_t rt_token_load(const void *slots, size_t slot, size_t bytes);
void rt_token_fill(void *slots, size_t first, size_t count, size_t bytes, uint64_t token);

/* The length of a run of slots that starts at `first`, ends before `end`, and holds one token
 * throughout. It is at least 1, but need not be the longest such run. */
size_t rt_token_run(const void *slots, size_t first, size_t end, size_t bytes);

#endif
