/* This instruction set's table of SIMD routines. */
#include "arith/simd/vector.h"

#define QUOTED(word) #word
#define NAME_OF(isa) QUOTED(isa)

const rt_simd_routines RT_SIMD(table) = {
    .name = NAME_OF(RT_ISA),
    .slice = RT_SIMD(slice),
    .slice_products = RT_SIMD(slice_products),
    .scatter = RT_SIMD(scatter),
    .sum_short = RT_SIMD(sum_short),
    .multiply = RT_SIMD(multiply),
    .widen = RT_SIMD(widen),
    .add_to_pairs = RT_SIMD(add_to_pairs),
    .round_pairs = RT_SIMD(round_pairs),
    .add_bounded = RT_SIMD(add_bounded),
    .add_to_each = RT_SIMD(add_to_each),
    .add_to_one = RT_SIMD(add_to_one),
    .read_reals = RT_SIMD(read_reals),
    .hide = RT_SIMD(hide),
#ifndef RT_SUMS_ONLY
    .replay = RT_SIMD(replay),
    .round = RT_SIMD(round),
    .uniform = RT_SIMD(uniform),
    .normal = RT_SIMD(normal),
#endif
};
