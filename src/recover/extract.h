/* The two ways to find the trees of a call, for the runner's leader and its selected algorithm.
 *
 * Both give a hypothesis that is still to be verified, with the trees of at most `max_trees` kinds.
 * RT_NO_TREE means that what the call did fits no tree. */
#ifndef RT_RECOVER_EXTRACT_H
#define RT_RECOVER_EXTRACT_H

#include "io/trace_file.h"
#include "recover/runner.h"

/* Unless it is NULL, `signature` is set as below, also if no tree fits. */
rt_status rt_extract_by_trace(rt_runner *runner, const rt_call *call, size_t max_trees,
                              uint64_t stagger, uint64_t *signature, rt_forest **forest);

rt_status rt_extract_by_probe(rt_runner *runner, const rt_call *call, size_t max_trees,
                              rt_forest **forest);

/* A digest of which rank made which addition. It tells apart algorithms that share a tree, and
 * without an extra it does not depend on the count. */
rt_status rt_trace_signature(rt_runner *runner, const rt_call *call, uint64_t stagger,
                             rt_trace_extra extra, uint64_t *signature);

/* Traces the call and writes each rank's file. Of the header it takes name, order and verified. */
rt_status rt_save_traces(rt_runner *runner, const rt_call *call, rt_trace_header header,
                         const char *folder);

#endif
