/* The vector type of the instruction set being compiled. The build defines RT_ISA and
 * RT_VECTOR_BYTES. Every operation works lane by lane, so the width cannot change a result. */
#ifndef RT_ARITH_SIMD_VECTOR_H
#define RT_ARITH_SIMD_VECTOR_H

#include "arith/simd.h"

#if RT_VECTOR_BYTES > 16
#include <immintrin.h>
#endif

#define RT_PASTE(name, isa) rt_##name##_##isa
#define RT_EXPAND_AND_PASTE(name, isa) RT_PASTE(name, isa)
/* RT_SIMD(slice) is rt_slice_avx2 in the build for AVX2, and so on. arith/simd.h documents the
 * routines. */
#define RT_SIMD(name) RT_EXPAND_AND_PASTE(name, RT_ISA)

rt_block_outcome RT_SIMD(slice)(const double *values, size_t count, uintptr_t upcoming,
                                rt_accumulator *sum);
bool RT_SIMD(slice_products)(const double *x, const double *y, size_t count, rt_accumulator *sum);
void RT_SIMD(scatter)(const double *values, size_t count, rt_accumulator *sum);
double RT_SIMD(sum_short)(rt_format format, const double *values, size_t count);
bool RT_SIMD(multiply)(const double *x, const double *y, size_t count, double *rounded,
                       double *rests);
void RT_SIMD(widen)(const float *x, const float *y, size_t count, double *products);
void RT_SIMD(add_bounded)(const rt_pair *left, rt_pair *sums, size_t count);
void RT_SIMD(replay)(const rt_replay_job *job, rt_replay_lanes *lanes);
void RT_SIMD(round)(rt_format format, double *values, size_t count);
void RT_SIMD(add_to_pairs)(double *high, double *low, const double *terms, size_t count);
bool RT_SIMD(round_pairs)(const double *high, const double *low, size_t count, double *sums);
void RT_SIMD(add_to_each)(rt_running_sums sums, const double *terms, size_t count);
void RT_SIMD(add_to_one)(rt_running_sums sum, const double *terms, size_t count);
void RT_SIMD(read_reals)(rt_strided from, size_t count, bool negated, double *values);
void RT_SIMD(hide)(const double *values, rt_strided mask, size_t count, double *shown);
void RT_SIMD(uniform)(const rt_draw_job *job, double *out);
void RT_SIMD(normal)(const rt_draw_job *job, double *out);

/* Inlined even where the compiler would not, so that constant arguments specialise the loops. */
#define SPECIALISED static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 8")

#define WIDTH (RT_VECTOR_BYTES / sizeof(double))

typedef double vector __attribute__((vector_size(RT_VECTOR_BYTES)));
typedef int64_t vector_bits __attribute__((vector_size(RT_VECTOR_BYTES))); /* and masks */

typedef uint64_t vector_words __attribute__((vector_size(RT_VECTOR_BYTES)));

static inline vector load(const double *from) {
    vector v;
    memcpy(&v, from, sizeof v);
    return v;
}

/* From values[at] on, with zeros from values[count] on. */
static inline vector load_some(const double *values, size_t at, size_t count) {
    if (at >= count)
        return (vector){0};
#if RT_VECTOR_BYTES == 64
    return _mm512_maskz_loadu_pd((__mmask8)((1U << (count - at)) - 1), values + at);
#elif RT_VECTOR_BYTES == 32
    return _mm256_maskload_pd(values + at,
                              (__m256i)((vector_bits){0, 1, 2, 3} < (int64_t)(count - at)));
#else
    return (vector){values[at], at + 1 < count ? values[at + 1] : 0};
#endif
}

/* Runs the statement on each two vectors of the values, as `a` and `b`, filled up with zeros at the
 * end. Combining the two first halves the chain of dependent instructions. */
#define FOR_EACH_TWO_VECTORS(a, b, values, count, statement)                                       \
    do {                                                                                           \
        size_t at = 0;                                                                             \
        _Pragma("GCC unroll 2") for (; at + 2 * WIDTH <= (count); at += 2 * WIDTH) {               \
            const vector a = load((values) + at);                                                  \
            const vector b = load((values) + at + WIDTH);                                          \
            statement;                                                                             \
        }                                                                                          \
        if (at < (count)) {                                                                        \
            const vector a = load_some(values, at, count);                                         \
            const vector b = load_some(values, at + WIDTH, count);                                 \
            statement;                                                                             \
        }                                                                                          \
    } while (0)

static inline void prefetch(uintptr_t address) {
    __builtin_prefetch((const void *)address, 0, 2); /* NOLINT(performance-no-int-to-ptr) */
}

static inline void store(double *to, vector v) {
    memcpy(to, &v, sizeof v);
}

static inline vector broadcast(double x) {
    return x - (vector){0};
}

#if RT_VECTOR_BYTES > 16
/* x·y − z, rounded once. */
static inline vector multiply_and_subtract(vector x, vector y, vector z) {
#if RT_VECTOR_BYTES == 64
    return _mm512_fmsub_pd(x, y, z);
#else
    return _mm256_fmsub_pd(x, y, z);
#endif
}
#endif

/* a − b as 1·a − b, with the same bits. Some CPUs have multiply-add units beside their adders,
 * which a loop of additions would leave idle. */
static inline vector subtract_aside(vector a, vector b) {
#if RT_VECTOR_BYTES > 16
    return multiply_and_subtract(broadcast(1), a, b);
#else
    return a - b;
#endif
}

/* In an order that depends on the width, so only for sums that are exact or bounded. */
static inline double add_lanes(vector v) {
#if RT_VECTOR_BYTES == 64
    return _mm512_reduce_add_pd(v);
#elif RT_VECTOR_BYTES == 32
    return (v[0] + v[2]) + (v[1] + v[3]);
#else
    return v[0] + v[1];
#endif
}

static inline vector masked(vector v, uint64_t mask) {
    return (vector)((vector_bits)v & (int64_t)mask);
}

static inline vector absolute(vector v) {
    return masked(v, ~RT_SIGN_MASK);
}

static inline vector choose(vector_bits mask, vector if_set, vector if_clear) {
    return (vector)(((vector_bits)if_set & mask) | ((vector_bits)if_clear & ~mask));
}

static inline vector clamp(vector v, double low, double high) {
    v = choose(v > low, v, broadcast(low));
    return choose(v < high, v, broadcast(high));
}

#endif
