/* Counter-based random bits: any rank or thread can make any draw, in any order. */
#ifndef RT_ARITH_RANDOM_H
#define RT_ARITH_RANDOM_H

#include <stdint.h>

/* Random123's SSE and AES extras go unused, and would tie this header to x86. */
#define R123_USE_SSE 0
#include <Random123/threefry.h>

typedef struct rt_random_pair {
    uint64_t first, second;
} rt_random_pair;

/* 128 random bits that depend on the four arguments alone: two make the key, and two the
 * counter. The generator is Threefry-2x64 with 13 rounds, the fewest that its authors found to
 * pass BigCrush. */
static inline __attribute__((always_inline)) rt_random_pair
rt_random(uint64_t seed, uint64_t stream, uint64_t major, uint64_t minor) {
    threefry2x64_ctr_t bits = threefry2x64_R(13, (threefry2x64_ctr_t){{major, minor}},
                                             (threefry2x64_key_t){{seed, stream}});
    return (rt_random_pair){bits.v[0], bits.v[1]};
}

#endif
