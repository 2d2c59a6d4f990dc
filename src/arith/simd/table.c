/* This instruction set's table of kernels. */
#include "arith/simd/vector.h"

#define QUOTED(word) #word
#define NAME_OF(isa) QUOTED(isa)

const rt_kernels RT_KERNEL(table) = {
    .name = NAME_OF(RT_ISA),
    .slice = RT_KERNEL(slice),
    .scatter = RT_KERNEL(scatter),
    .sum_short = RT_KERNEL(sum_short),
    .multiply = RT_KERNEL(multiply),
    .widen = RT_KERNEL(widen),
    .replay = RT_KERNEL(replay),
    .round = RT_KERNEL(round),
    .add_to_pairs = RT_KERNEL(add_to_pairs),
    .round_pairs = RT_KERNEL(round_pairs),
    .add_bounded = RT_KERNEL(add_bounded),
    .uniform = RT_KERNEL(uniform),
    .normal = RT_KERNEL(normal),
};
