/* Handing a tree to the SIMD routine that replays it (arith/simd/replay.c). */
#ifndef RT_MODEL_REPLAY_H
#define RT_MODEL_REPLAY_H

#include <roundtree/replay.h>

#include "arith/simd.h"
#include "tree/tree.h"

/* Scratch for replaying trees of up to this many leaves. Release it with free(). */
rt_status rt_replay_stack_new(size_t leaves, double **stack);

/* A job on inputs[leaf·RT_LANES + lane], with moments. */
rt_replay_job rt_replay_job_for(const rt_tree *tree, rt_format format, const double *inputs,
                                double *stack);

/* Given nodes[i] for each leaf, fills in the rounded sum of every other node. */
void rt_replay_nodes(const rt_tree *tree, rt_format format, double *nodes);

#endif
