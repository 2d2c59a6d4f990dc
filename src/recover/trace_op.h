/* The instrumented MPI_Op. MPI gives an op no argument of its own, so a process has one trace. */
#ifndef RT_RECOVER_TRACE_OP_H
#define RT_RECOVER_TRACE_OP_H

#include "recover/patterns.h"
#include "tree/trace.h"

rt_token_space rt_token_space_of(const rt_call *call, uint64_t salt);

/* Empties `trace`, and returns a commutative op that records into it. */
MPI_Op rt_trace_op_begin(const rt_batch *batch, rt_trace *trace);

/* A digest of what the batch's `extra` asked for. */
uint64_t rt_trace_op_extra(void);

/* Fails if the trace ran out of memory. */
rt_status rt_trace_op_end(MPI_Op op);

uint64_t rt_token_load(const void *slots, size_t slot, size_t bytes);
void rt_token_fill(void *slots, size_t first, size_t count, size_t bytes, uint64_t token);

/* How many slots from `first` hold its token; at least one. It may stop short of the run's end. */
size_t rt_token_run(const void *slots, size_t first, size_t end, size_t bytes);

#endif
