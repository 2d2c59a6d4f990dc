/* The two ways to find the trees in which a call adds; docs/extraction.md explains both. Only
 * the runner's leader calls these functions, and they study the algorithm that it has selected.
 *
 * The elements of a vector may have different trees, so the result is a forest. It sorts the
 * elements into kinds that share a tree, and has the trees of at most `max_trees` kinds. It is
 * only a hypothesis until rt_verify has checked it. RT_NO_TREE means that what the call did fits
 * no tree. */
#ifndef RT_RECOVER_EXTRACT_H
#define RT_RECOVER_EXTRACT_H

#include "io/trace_file.h"
#include "recover/subject.h"
#include "tree/forest.h"

/* Runs the call with an op that records its additions. `stagger` is as in rt_batch. Unless
 * `signature` is NULL, it gets the trace's signature, even if no tree fits. */
rt_status rt_extract_by_trace(rt_runner *runner, const rt_call *call, size_t max_trees,
                              uint64_t stagger, uint64_t *signature, rt_forest **forest);

/* Works the trees out from what MPI_SUM itself gives for chosen numbers. This takes more calls
 * than tracing, but also works where a library treats MPI_SUM unlike a user's op. */
rt_status rt_extract_by_probe(rt_runner *runner, const rt_call *call, size_t max_trees,
                              rt_forest **forest);

/* Traces the call and gives its signature: a hash of which rank made which addition. Two
 * algorithms with one tree still have different signatures if they add on different ranks. With
 * RT_NO_EXTRA, the signature does not cover how many elements each addition had. */
rt_status rt_trace_signature(rt_runner *runner, const rt_call *call, uint64_t stagger,
                             rt_trace_extra extra, uint64_t *signature);

/* Traces the call, and writes a file for each rank into the folder. The caller sets the header's
 * `name`, `order` and `verified`. */
rt_status rt_save_traces(rt_runner *runner, const rt_call *call, rt_trace_header header,
                         const char *folder);

#endif
