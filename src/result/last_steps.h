/* What the ranks of a killed job were doing last, as far as their collective calls show it. */
#ifndef RT_RESULT_LAST_STEPS_H
#define RT_RESULT_LAST_STEPS_H

#include "result/call_path.h"

// clang-format off
#define RT_RANK_GROUP_FIELDS(F)                                                                    \
    F(RANGES, world_ranks, "in the job")                                                           \
    F(TEXT, mpi_function, "what they called, such as `MPI_Allreduce` or `MPI_Finalize`")           \
    F(NUMBER, count, "of a reduction: its element count")                                          \
    F(TEXT, type, "its numbers' type, if the audit can read it")                                   \
    F(TEXT, op, "its op, or `own`")                                                                \
    F(NUMBER, root, "of a reduce")                                                                 \
    F(GROUP, call, rt_call_path)
RT_RECORD(rt_rank_group, RT_RANK_GROUP_FIELDS, "Ranks that made the same call")

#define RT_LAST_STEP_FIELDS(F)                                                                     \
    F(COUNT, leaves, "the communicator's rank count")                                              \
    F(MARK, is_world, "it is `MPI_COMM_WORLD`")                                                    \
    F(COUNT, step, "the call's place among the collective calls there that the audit sees, from 1") \
    F(LIST, groups, rt_rank_group, "what the ranks called, in at most 8 groups")                    \
    F(RANGES, behind, "the ranks that are known not to have got that far")                         \
    F(LIST, earlier, rt_rank_group,                                                                \
      "two of the ranks in the earliest kept call that they made from different places")
RT_RECORD(rt_last_step, RT_LAST_STEP_FIELDS, "A collective call of a killed job")
// clang-format on

#endif
