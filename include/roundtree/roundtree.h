/* All of libroundtree. The collectives of libroundtree-mpi are in roundtree/mpi.h. */
#ifndef ROUNDTREE_ROUNDTREE_H
#define ROUNDTREE_ROUNDTREE_H

#include <roundtree/accumulator.h>
#include <roundtree/exact.h>
#include <roundtree/find.h>
#include <roundtree/format.h>
#include <roundtree/gemm.h>
#include <roundtree/inputs.h>
#include <roundtree/kernel.h>
#include <roundtree/model.h>
#include <roundtree/replay.h>
#include <roundtree/status.h>
#include <roundtree/terms.h>
#include <roundtree/theory.h>
#include <roundtree/tree.h>

#endif
